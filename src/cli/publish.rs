//! What `run`, `merge` and `plot` share: from finished work to the files that users see.

use std::path::PathBuf;

use super::{note, print};
use crate::analysis::{self, CompareOptions, Comparison, Summary};
use crate::error::{Error, Result};
use crate::plot;
use crate::run::Plan;
use crate::spec::Experiment;
use crate::store::{Block, Layout, Lock, Results, Staging, write_atomically};

/// One experiment's files, all written, and what to say of them.
pub(super) struct Published {
    table: String,
    files: Vec<PathBuf>,
    /// What makes the command fail although its files are written.
    faults: Vec<Error>,
}

/// Writes a plan's blocks as results, with their summary and figure.
pub(super) fn publish(
    plan: &Plan,
    blocks: impl Iterator<Item = Result<Block>>,
    layout: &Layout,
    timings: bool,
) -> Result<Published> {
    let name = &plan.experiment.name;
    let _lock = lock_files(name, layout)?;
    let staging = Staging::new(&layout.results_folder(), name)?;
    let mut files = vec![layout.parquet(name)];
    let draft = staging.draft_of(&files[0]);
    let tally = plan.write_results(blocks, &draft)?;
    if timings {
        write_atomically(&staging.draft_of(&layout.timings(name)), tally.timings_csv())?;
        files.push(layout.timings(name));
    }
    let mut published = present(&plan.experiment, &Results::open(&draft)?, staging, layout)?;
    published.files.splice(..0, files);
    published.faults.extend(tally.failure_report().map(Error::Failure));
    Ok(published)
}

/// Writes the summary and the figure of stored results again.
pub(super) fn republish(
    experiment: &Experiment,
    results: &Results,
    layout: &Layout,
) -> Result<Published> {
    let name = &experiment.name;
    let _lock = lock_files(name, layout)?;
    if Results::open(&layout.parquet(name))?.header != results.header {
        return Err(Error::Failure(format!("a run has just replaced {name}'s results and figure")));
    }
    present(experiment, results, Staging::new(&layout.results_folder(), name)?, layout)
}

/// Held only while files are written, so that `plot` need not wait for a long run.
fn lock_files(name: &str, layout: &Layout) -> Result<Lock> {
    Lock::acquire(&layout.results_folder(), &format!("{name} (files)"), &note)
}

/// Adds the summary to the staged results and commits them, and then the figure.
fn present(
    experiment: &Experiment,
    results: &Results,
    staging: Staging,
    layout: &Layout,
) -> Result<Published> {
    let (summary, figure) =
        rayon::join(|| Summary::new(experiment, results), || draw(experiment, results, layout));
    let (summary, path) = (summary?, layout.summary(&experiment.name));
    write_atomically(&staging.draft_of(&path), summary.to_csv())?;
    staging.commit()?;

    let (figure, overlay_fault) = figure?;
    let files = [vec![path], figure.commit()?].concat();
    let table = format!("{}\n{}", heading(experiment), summary.table());
    Ok(Published { table, files, faults: overlay_fault.into_iter().collect() })
}

/// Stages the figure. Published curves that do not suit the results cost only their overlay.
fn draw(
    experiment: &Experiment,
    results: &Results,
    layout: &Layout,
) -> Result<(Staging, Option<Error>)> {
    let (comparison, fault) = match named_comparison(experiment, results) {
        Ok(comparison) => (comparison, None),
        Err(fault) => (None, Some(fault)),
    };
    let staging = Staging::new(&layout.figures_folder(), &experiment.name)?;
    let stem = staging.draft_of(&layout.figure_stem(&experiment.name));
    plot::write_figure(experiment, results, comparison.as_ref(), &stem)?;
    Ok((staging, fault))
}

/// The comparison with the curves that a spec names, if it names any.
pub(super) fn named_comparison(
    experiment: &Experiment,
    results: &Results,
) -> Result<Option<Comparison>> {
    let compare =
        |curves| analysis::compare(experiment, results, curves, &CompareOptions::default());
    match experiment.curves.as_deref().map(compare).transpose() {
        // `--set` may well remove a series or the axis that the curves are of.
        Err(fault) if !experiment.overrides.sets.is_empty() => {
            note(format_args!("warning: the published curves are left out: {fault}"));
            Ok(None)
        }
        outcome => outcome,
    }
}

fn heading(experiment: &Experiment) -> String {
    let Experiment { name, trials, seed, .. } = experiment;
    let plural = if *trials == 1 { "" } else { "s" };
    format!("{name}: {trials} trial{plural}, seed {seed}")
}

impl Published {
    /// Prints the summary table, and then as [`Self::list_files`].
    pub(super) fn show(mut self) -> Vec<Error> {
        self.faults.extend(print(&self.table).err());
        self.list_files()
    }

    /// Names the files, and hands over the faults.
    pub(super) fn list_files(self) -> Vec<Error> {
        let files: Vec<_> = self.files.iter().map(|file| file.display().to_string()).collect();
        note(format_args!("wrote {}", files.join(", ")));
        self.faults
    }
}

/// Ends a command that went on past its faults. It reports each, with the last one's exit code.
pub(super) fn conclude(mut faults: Vec<Error>) -> Result<()> {
    let last = faults.pop();
    faults.iter().for_each(|fault| note(format_args!("error: {fault}")));
    last.map_or(Ok(()), Err)
}
