//! Turns jobs into checked, scored designs, solving their conic problems in batches.

mod conflict;
mod driver;
mod job;
mod panics;
mod references;
mod schedule;
mod scoring;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rayon::prelude::*;

pub(crate) use conflict::least_conflict;
pub(crate) use job::{Cost, Evaluation, Job, Score, Status};
pub(crate) use panics::catch_panic;
use references::References;
use schedule::Schedule;
pub(crate) use schedule::working_memory;

use crate::conic::Backend;

/// Evaluates every job, on the current rayon pool. Each answer depends on its own job alone.
///
/// Equal problems among the jobs are solved once. `progress` hears of each few jobs as they end.
pub(crate) fn evaluate(
    jobs: &[Job],
    backend: Backend,
    progress: &(dyn Fn(usize) + Sync),
) -> Vec<Evaluation> {
    let schedule = Schedule::new(jobs);
    let references = References::solve(&schedule.distinct, backend);
    let chunks = schedule.chunks.par_iter().with_max_len(1).map(|chunk| {
        let work = chunk
            .iter()
            .map(|&index| (schedule.distinct[index], Arc::clone(&references.of(index).radar)));
        let attempts = driver::drive(work, backend).into_iter().zip(chunk);
        let evaluations: Vec<_> = attempts
            .map(|(attempt, &index)| {
                (index, scoring::evaluate(schedule.distinct[index], attempt, references.of(index)))
            })
            .collect();
        progress(chunk.iter().map(|index| schedule.copies[*index]).sum());
        evaluations
    });
    let mut evaluations: Vec<_> = chunks.flatten_iter().collect();
    evaluations.sort_unstable_by_key(|(index, _)| *index);
    schedule.originals.iter().map(|index| evaluations[*index].1.clone()).collect()
}
