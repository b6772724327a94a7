//! Sets of problems, and the time that a back end takes on them.

use std::sync::Arc;

use crate::conic::Backend;
use crate::engine::{Evaluation, Job, Status, evaluate};
use crate::method_named;
use crate::model::{Array, Metric, PerNode, Settings, TargetModel};

fn thresholds(base: Settings) -> impl Iterator<Item = Settings> {
    (10..=18).map(move |db| Settings { user_sinr_db: PerNode::Shared(db.into()), ..base.clone() })
}

pub fn figure4() -> Vec<Settings> {
    [2, 4]
        .into_iter()
        .flat_map(|users| thresholds(Settings { users, ..Settings::default() }))
        .collect()
}

pub fn figure11(angle_errors_deg: &[f64]) -> Vec<Settings> {
    let base = |error: &f64| Settings {
        users: 3,
        targets: TargetModel::Fixed(vec![-40.0, 0.0, 40.0]),
        angle_error_deg: PerNode::Shared(*error),
        ..Settings::default()
    };
    angle_errors_deg.iter().map(base).flat_map(thresholds).collect()
}

pub fn figure12() -> Vec<Settings> {
    (0..=6)
        .map(|tenths| Settings {
            csi_error: PerNode::Shared(f64::from(tenths) / 10.0),
            ..Settings::default()
        })
        .collect()
}

pub fn sized(antennas: usize, users: usize) -> Vec<Settings> {
    let paper = Settings::default();
    vec![Settings { array: Array { antennas, ..paper.array }, users, ..paper }]
}

/// A method on the first trials of each point, with the figures' seed.
pub fn jobs(method: &str, points: &[Settings], trials: usize) -> Vec<Job> {
    let method = method_named(method);
    let scenarios =
        (0..trials).flat_map(|trial| points.iter().map(move |point| point.draw(1, trial)));
    scenarios.map(|scenario| Job::new(method.clone(), Arc::new(scenario))).collect()
}

pub struct Timed(pub Vec<Evaluation>);

impl Timed {
    /// The median of three runs on `native`, which is quick enough to be disturbed; one otherwise.
    pub fn new(jobs: &[Job], backend: Backend) -> Self {
        let repeats = if backend == Backend::Native { 3 } else { 1 };
        let mut runs: Vec<_> =
            (0..repeats).map(|_| Self(evaluate(jobs, backend, &|_| {}))).collect();
        runs.sort_by(|a, b| a.milliseconds().total_cmp(&b.milliseconds()));
        runs.swap_remove(repeats / 2)
    }

    fn mean(&self, value: impl Fn(&Evaluation) -> f64) -> f64 {
        self.0.iter().map(value).sum::<f64>() / self.0.len() as f64
    }

    /// The mean time to state, solve and recover one design.
    pub fn milliseconds(&self) -> f64 {
        self.mean(|evaluation| 1e3 * evaluation.cost.seconds)
    }

    pub fn iterations(&self) -> f64 {
        self.mean(|evaluation| evaluation.cost.iterations.into())
    }

    pub fn failed(&self) -> usize {
        self.0.iter().filter(|evaluation| evaluation.status == Status::Failed).count()
    }

    pub fn losses(&self) -> Vec<Option<f64>> {
        let solved = |e: &Evaluation| {
            e.score.filter(|_| e.status == Status::Solved).map(|score| score.metrics[Metric::Loss])
        };
        self.0.iter().map(solved).collect()
    }
}

/// The largest relative difference between two solvers' losses, where both have one.
pub fn largest_difference(ours: &[Option<f64>], theirs: &[Option<f64>]) -> f64 {
    let both = ours.iter().zip(theirs).filter_map(|(ours, theirs)| ours.zip(*theirs));
    both.map(|(ours, theirs)| (theirs / ours - 1.0).abs()).fold(0.0, f64::max)
}
