//! One experiment's part in a running command: its lock, its finished blocks and what is left.

use std::ops::Range;
use std::path::PathBuf;

use super::plan::Plan;
use super::shard::{Shard, ShardLabel};
use super::tally::Tally;
use crate::error::{Error, Result};
use crate::store::{Block, Layout, ShardReader, Staging, Workspace, write_shard};

pub(crate) struct Session<'a> {
    pub plan: &'a Plan,
    pub(super) workspace: Workspace,
    /// The trials that this command answers for: all of them, or a shard's.
    trials: Range<usize>,
}

impl<'a> Session<'a> {
    /// Opens a session for each plan, in order, and waits for any other run that has one open.
    pub(crate) fn open_all(
        plans: &'a [Plan],
        shard: Option<Shard>,
        layout: &Layout,
        notify: &dyn Fn(String),
    ) -> Result<Vec<Self>> {
        // Every command locks in the order of the names, so no two can wait for each other.
        let mut by_name: Vec<_> = plans.iter().enumerate().collect();
        by_name.sort_by_key(|(_, plan)| &plan.experiment.name);
        let open = |(place, plan)| Ok((place, Self::open(plan, shard, layout, notify)?));
        let mut sessions = by_name.into_iter().map(open).collect::<Result<Vec<_>>>()?;
        sessions.sort_by_key(|(place, _)| *place);
        Ok(sessions.into_iter().map(|(_, session)| session).collect())
    }

    fn open(
        plan: &'a Plan,
        shard: Option<Shard>,
        layout: &Layout,
        notify: &dyn Fn(String),
    ) -> Result<Self> {
        let (name, key) = (&plan.experiment.name, plan.provenance.key());
        let owner = shard.map_or_else(|| name.clone(), |shard| shard.stem(name));
        let workspace = Workspace::open(&layout.results_folder(), &owner, key, notify)?;
        let all = plan.experiment.trials;
        // A job array that is submitted again must not solve its finished shards again.
        if let Some(shard) = shard
            && let Ok(earlier) = ShardReader::<ShardLabel>::open(&shard.path(name, layout))
        {
            earlier.blocks(key).try_for_each(|block| workspace.save(&block))?;
        }
        Ok(Self { plan, workspace, trials: shard.map_or(0..all, |shard| shard.trials_of(all)) })
    }

    /// The blocks that are still to be solved: those that are absent, torn or damaged.
    pub(super) fn pending(&self, notify: &dyn Fn(String)) -> Vec<Range<usize>> {
        let blocks = self.plan.blocks(self.trials.clone());
        let pending: Vec<_> = blocks.filter(|block| self.workspace.find(block).is_none()).collect();
        let all = self.trials.len();
        let done = all - pending.iter().map(Range::len).sum::<usize>();
        if done > 0 {
            let name = &self.plan.experiment.name;
            notify(format!("{name}: resuming with {done} of {all} trials done"));
        }
        pending
    }

    /// Every block in order, once all are solved.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = Result<Block>> {
        self.plan.blocks(self.trials.clone()).map(|trials| self.workspace.load(&trials))
    }

    /// Joins the blocks into a shard's file.
    pub(crate) fn write_shard(
        &self,
        shard: Shard,
        layout: &Layout,
    ) -> Result<(PathBuf, Tally<'a>)> {
        let experiment = &self.plan.experiment;
        let label = ShardLabel {
            shard,
            provenance: self.plan.provenance.clone(),
            trials: experiment.trials,
            flags: experiment.overrides.clone(),
        };
        let path = shard.path(&experiment.name, layout);
        let staging = Staging::new(&layout.results_folder(), &shard.stem(&experiment.name))?;
        let mut tally = Tally::new(self.plan);
        let blocks = self.blocks().inspect(|block| block.iter().for_each(|block| tally.add(block)));
        write_shard(&staging.draft_of(&path), &label, label.provenance.key(), blocks)?;
        staging.commit()?;
        Ok((path, tally))
    }

    /// Removes the blocks and releases the lock, once every file is written.
    pub(crate) fn close(self) -> Result<()> {
        self.workspace.remove()
    }
}

/// Refuses specs that would write to the same files, also where file names ignore case.
pub(crate) fn require_distinct_names(specs: &[String], plans: &[Plan]) -> Result<()> {
    let names: Vec<_> = plans.iter().map(|plan| plan.experiment.name.to_lowercase()).collect();
    for (second, name) in names.iter().enumerate() {
        if let Some(first) = names[..second].iter().position(|earlier| earlier == name) {
            return Err(Error::Input(format!(
                "{} and {} are both named `{}`, so one's files would replace the other's; give one \
                 another `name`, or run it with another --out",
                specs[first], specs[second], plans[first].experiment.name
            )));
        }
    }
    Ok(())
}
