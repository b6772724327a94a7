//! What goes into the engine and what comes out.

use std::sync::Arc;

use crate::methods::{Method, Parameters};
use crate::model::{Metrics, Precoders, Scenario};

/// One method on one trial.
#[derive(Clone)]
pub(crate) struct Job {
    pub method: Arc<Method>,
    /// A value for every one of the method's parameters.
    pub parameters: Arc<Parameters>,
    pub scenario: Arc<Scenario>,
    /// Whether the evaluation should hold the precoders, which are large beside the rest.
    pub keep_precoders: bool,
}

impl Job {
    /// A job with the method's default parameters.
    pub(crate) fn new(method: Method, scenario: Arc<Scenario>) -> Self {
        let defaults =
            method.parameters.iter().map(|parameter| (parameter.name.clone(), parameter.default));
        Self {
            parameters: Arc::new(defaults.collect()),
            method: Arc::new(method),
            scenario,
            keep_precoders: false,
        }
    }
}

/// How a trial ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Status {
    /// The precoders passed the constraint check.
    Solved,
    /// A certificate shows that no design exists.
    Infeasible,
    /// Any other miss.
    Failed,
}

impl Status {
    pub(crate) const ALL: [Self; 3] = [Self::Solved, Self::Infeasible, Self::Failed];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::Infeasible => "infeasible",
            Self::Failed => "failed",
        }
    }
}

/// What is known of a design that has precoders, whether or not it kept its promises.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Score {
    pub metrics: Metrics,
    /// The loss is within 1e-6 relative of `radar-only`'s. Many designs then share the optimum, and
    /// the SINRs depend on the solver.
    pub at_radar_optimum: bool,
    /// The first recovered precoders fell short, and further solves mended them.
    pub repaired: bool,
    /// The loss minus the relaxation's lower bound, for a method whose relaxation is not tight.
    pub loss_above_bound: Option<f64>,
    /// The relative size, in linear units, of the largest broken promise.
    pub miss: Option<f64>,
}

/// What a job cost. It varies from run to run, so it never goes into a result row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    /// The job's share of one thread's time in its method and the solver.
    pub seconds: f64,
    /// Conic problems that the method asked for.
    pub solves: u32,
    /// Interior-point iterations over those problems.
    pub iterations: u32,
}

/// A job's outcome.
#[derive(Clone, Debug)]
pub(crate) struct Evaluation {
    pub status: Status,
    /// Why the trial is unsolved: its kind, then a colon and the details.
    pub reason: Option<String>,
    pub score: Option<Score>,
    pub precoders: Option<Precoders>,
    pub cost: Cost,
}
