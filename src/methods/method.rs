//! What a method is.

use std::collections::BTreeMap;
use std::pin::Pin;
use std::sync::Arc;

use crate::model::{Precoders, Promise, Scenario, Tolerance};

/// The value of each of a method's parameters.
pub(crate) type Parameters = BTreeMap<String, f64>;
type Pending = Pin<Box<dyn Future<Output = Result<Design, Unsolved>>>>;

/// A number that a spec can set and sweep.
#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    pub default: f64,
    pub allowed: std::ops::RangeInclusive<f64>,
    pub description: String,
}

/// One trial, as a method sees it.
pub struct Task {
    pub(crate) scenario: Arc<Scenario>,
}

impl Task {
    /// The trial's scenario.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }
}

/// A method's answer.
pub struct Design {
    pub(crate) precoders: Precoders,
}

impl From<Precoders> for Design {
    fn from(precoders: Precoders) -> Self {
        Self { precoders }
    }
}

/// Why there are no precoders.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Unsolved {
    /// No design exists, for the reason given.
    Infeasible(String),
    /// None was found, for the reason given.
    Failed(String),
}

/// A way to design precoders.
#[derive(Clone)]
pub struct Method {
    pub(crate) name: String,
    pub(crate) label: String,
    pub(crate) description: String,
    pub(crate) promises: Vec<Promise>,
    pub(crate) tolerance: Tolerance,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) design: Arc<dyn Fn(Task) -> Pending + Send + Sync>,
}

impl Method {
    /// A method that specs call `name`.
    pub fn new(
        name: &str,
        design: impl AsyncFn(&Task) -> Result<Design, Unsolved> + Send + Sync + 'static,
    ) -> Self {
        let design = Arc::new(design);
        Self {
            name: name.to_owned(),
            label: name.to_owned(),
            description: String::new(),
            promises: Vec::new(),
            tolerance: Tolerance::default(),
            parameters: Vec::new(),
            design: Arc::new(move |task| {
                let design = Arc::clone(&design);
                Box::pin(async move { design(&task).await })
            }),
        }
    }

    /// Why this method cannot take scenarios like this one, with the fix.
    pub(crate) fn refusal(&self, _scenario: &Scenario) -> Option<String> {
        None
    }
}
