//! What a method is: a name, its promises, its parameters and a design function.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::pin::Pin;
use std::sync::Arc;

use super::task::Task;
use crate::model::{Precoders, Promise, Scenario, Tolerance};

/// The value of each of a method's parameters.
pub(crate) type Parameters = BTreeMap<String, f64>;
type Pending = Pin<Box<dyn Future<Output = Result<Design, Unsolved>>>>;

/// A number that a spec can set and sweep.
#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    pub default: f64,
    pub allowed: RangeInclusive<f64>,
    pub description: String,
}

/// A method's answer. Make one from [`Precoders`], which are all that is scored.
#[derive(Clone, Debug)]
pub struct Design {
    pub(crate) precoders: Precoders,
    pub(crate) loss_bound: Option<f64>,
    pub(crate) repaired: bool,
}

impl From<Precoders> for Design {
    fn from(precoders: Precoders) -> Self {
        Self { precoders, loss_bound: None, repaired: false }
    }
}

/// Why there are no precoders. Write the text as a short kind, a colon, then the details.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Unsolved {
    /// No design exists, and this says what proves it.
    Infeasible(String),
    /// None was found, for this reason.
    Failed(String),
}

/// A way to design precoders.
///
/// ```
/// use dfrc::{Design, Matrix, Method, Precoders, Promise, Task, Unsolved};
///
/// async fn design(task: &Task) -> Result<Design, Unsolved> {
///     let scenario = task.scenario();
///     let matched = scenario.channel().adjoint().normalize();
///     let data = matched.scale((task.parameter("share") * scenario.power()).sqrt());
///     Ok(Precoders::new(data, Matrix::zeros(scenario.antennas(), 0)).into())
/// }
///
/// let method = Method::new("matched", design)
///     .label("Matched filter")
///     .promises([Promise::TotalPower])
///     .parameter("share", 1.0, 0.0..=1.0, "The share of the power that is sent");
/// ```
#[derive(Clone)]
pub struct Method {
    pub(crate) name: String,
    pub(crate) label: String,
    pub(crate) description: String,
    pub(crate) promises: Vec<Promise>,
    pub(crate) tolerance: Tolerance,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) design: Arc<dyn Fn(Task) -> Pending + Send + Sync>,
    refuse: fn(&Scenario) -> Option<String>,
}

impl Method {
    /// A method that specs call `name`.
    ///
    /// `design` is `async` only so that it can pause at [`Task::solve`] while the problems of many
    /// trials are solved together. It must await nothing else, and depend on its task alone. If it
    /// panics, that trial is `failed` and the run goes on.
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
            refuse: |_| None,
        }
    }

    /// Its name in legends.
    #[must_use]
    pub fn label(self, label: &str) -> Self {
        Self { label: label.to_owned(), ..self }
    }

    /// Its line in `dfrc list`.
    #[must_use]
    pub fn description(self, description: &str) -> Self {
        Self { description: description.to_owned(), ..self }
    }

    /// The constraints that its designs are checked against.
    #[must_use]
    pub fn promises(self, promises: impl IntoIterator<Item = Promise>) -> Self {
        Self { promises: promises.into_iter().collect(), ..self }
    }

    /// Adds a number that specs can set and sweep, and that [`Task::parameter`] reads.
    #[must_use]
    pub fn parameter(
        mut self,
        name: &str,
        default: f64,
        allowed: RangeInclusive<f64>,
        description: &str,
    ) -> Self {
        let (name, description) = (name.to_owned(), description.to_owned());
        self.parameters.push(Parameter { name, default, allowed, description });
        self
    }

    /// Sets the test that turns scenarios away before a run starts.
    pub(super) fn refusing(self, refuse: fn(&Scenario) -> Option<String>) -> Self {
        Self { refuse, ..self }
    }

    /// Why this method cannot take scenarios like this one, with the fix.
    pub(crate) fn refusal(&self, scenario: &Scenario) -> Option<String> {
        (self.refuse)(scenario)
    }
}
