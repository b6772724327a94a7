//! Turns jobs into checked, scored designs, solving their conic problems in batches.

mod job;

pub(crate) use job::{Cost, Evaluation, Job, Score, Status};

use crate::conic::Backend;

/// Evaluates every job, on the current rayon pool. Each answer depends on its own job alone.
///
/// Equal problems among the jobs are solved once. `progress` hears of each few jobs as they end.
pub(crate) fn evaluate(
    _jobs: &[Job],
    _backend: Backend,
    _progress: &(dyn Fn(usize) + Sync),
) -> Vec<Evaluation> {
    unimplemented!("the engine")
}

/// Roughly the bytes that one thread needs to evaluate jobs like this one.
pub(crate) fn working_memory(_job: &Job) -> u64 {
    unimplemented!("the engine")
}
