//! Pictures and the report.
//!
//! `kinds` turns results into a `chart`, which `render` lays out as SVG and converts.

mod chart;
mod font;
mod kinds;
mod look;
mod names;
mod render;
mod report;
mod table;
mod text;

use std::path::{Path, PathBuf};

pub(crate) use report::{Section, report};

use crate::analysis::Comparison;
use crate::error::Result;
use crate::spec::Experiment;
use crate::store::{Results, write_atomically};

/// Writes an experiment's figure as `STEM.png`, `.svg`, `.pdf` and `.csv`, and returns those paths.
pub(crate) fn write_figure(
    experiment: &Experiment,
    results: &Results,
    comparison: Option<&Comparison>,
    stem: &Path,
) -> Result<Vec<PathBuf>> {
    let (chart, table) = kinds::build(experiment, results, comparison)?;
    let name = title_or_name(experiment);
    let titled = render::draw(&chart, experiment.title.as_deref().unwrap_or_default(), name);
    // In a paper, the caption does the title's job.
    let (png, pdf) = rayon::join(|| titled.to_png(), || render::draw(&chart, "", name).to_pdf());
    let files = [
        (".png", png?),
        (".svg", titled.svg.into_bytes()),
        (".pdf", pdf?),
        (".csv", table.to_csv().into_bytes()),
    ];
    let write = |(extension, bytes): (&str, Vec<u8>)| {
        let mut path = stem.to_owned();
        path.as_mut_os_string().push(extension);
        write_atomically(&path, bytes).map(|()| path)
    };
    files.into_iter().map(write).collect()
}

fn title_or_name(experiment: &Experiment) -> &str {
    experiment.title.as_deref().unwrap_or(&experiment.name)
}

#[cfg(test)]
mod tests;
