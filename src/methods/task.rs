//! One trial as a method sees it, and the way its problems reach a solver.

use std::cell::RefCell;
use std::future::poll_fn;
use std::rc::Rc;
use std::sync::Arc;
use std::task::Poll;

use super::method::{Parameters, Unsolved};
use super::parts::LossForm;
use crate::conic::{Outcome, Problem, Solution};
use crate::model::{RadarLoss, Scenario};

/// What all designs for one array and one set of targets share.
#[derive(Clone)]
pub(crate) struct Radar {
    pub loss: Arc<RadarLoss>,
    pub form: LossForm,
    /// The `radar-only` optimum. It is zero, which is also a lower bound, until that is solved.
    pub least_loss: f64,
}

impl Radar {
    pub(crate) fn new(scenario: &Scenario) -> Self {
        let loss = RadarLoss::new(scenario);
        Self { form: LossForm::new(scenario, &loss), loss: Arc::new(loss), least_loss: 0.0 }
    }
}

/// Problems that a paused method has handed over, each with the place for its outcome.
pub(crate) type Mailbox = Rc<RefCell<Vec<(Problem, Rc<RefCell<Option<Outcome>>>)>>>;

/// One trial, as a method sees it.
pub struct Task {
    pub(crate) scenario: Arc<Scenario>,
    pub(crate) parameters: Arc<Parameters>,
    pub(crate) radar: Arc<Radar>,
    pub(crate) mailbox: Mailbox,
}

impl Task {
    /// The trial's scenario.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The value of one of the method's parameters.
    ///
    /// # Panics
    /// If the method declared none of this name.
    pub fn parameter(&self, name: &str) -> f64 {
        *self.parameters.get(name).unwrap_or_else(|| panic!("the method has no parameter `{name}`"))
    }

    /// Hands a problem to the run's back end, and resumes with its answer.
    ///
    /// # Errors
    /// [`Unsolved::Infeasible`] if there is a certificate, and [`Unsolved::Failed`] otherwise.
    pub async fn solve(&self, problem: Problem) -> Result<Solution, Unsolved> {
        let reply = Rc::new(RefCell::new(None));
        self.mailbox.borrow_mut().push((problem, Rc::clone(&reply)));
        match poll_fn(|_| reply.take().map_or(Poll::Pending, Poll::Ready)).await {
            Outcome::Optimal(solution) => Ok(solution),
            Outcome::Infeasible(names) => {
                Err(Unsolved::Infeasible(format!("conflicting constraints: {}", names.join(", "))))
            }
            Outcome::Failed(reason) => Err(Unsolved::Failed(format!("solver: {reason}"))),
        }
    }
}
