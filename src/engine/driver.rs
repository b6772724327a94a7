//! Runs many methods in step: each goes on until it needs a solver, then all problems are solved.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};
use std::time::Instant;

use indexmap::IndexMap;
use xxhash_rust::xxh3::Xxh3Builder;

use super::job::{Cost, Job};
use super::panics::catch_panic;
use crate::conic::{Answer, Backend, Problem};
use crate::methods::{Design, Mailbox, Radar, Task, Unsolved};

/// What a method returned, unchecked.
pub(super) struct Attempt {
    pub result: Result<Design, Unsolved>,
    pub cost: Cost,
}

/// A method on its way through one job.
struct Running {
    future: Pin<Box<dyn Future<Output = Result<Design, Unsolved>>>>,
    mailbox: Mailbox,
    result: Option<Result<Design, Unsolved>>,
    cost: Cost,
}

impl Running {
    fn new(job: &Job, radar: Arc<Radar>) -> Self {
        let mailbox = Mailbox::default();
        let (scenario, parameters) = (Arc::clone(&job.scenario), Arc::clone(&job.parameters));
        let future =
            (job.method.design)(Task { scenario, parameters, radar, mailbox: mailbox.clone() });
        Self { future, mailbox, result: None, cost: Cost::default() }
    }

    /// Lets the method go on until it returns or hands over a problem.
    fn resume(&mut self) {
        let clock = Instant::now();
        let polled =
            catch_panic(|| self.future.as_mut().poll(&mut Context::from_waker(Waker::noop())));
        self.result = match polled {
            Ok(Poll::Ready(result)) => Some(result),
            Ok(Poll::Pending) if !self.mailbox.borrow().is_empty() => None,
            Ok(Poll::Pending) => Some(Err(Unsolved::Failed(
                "stuck: the method awaits something other than a solve".to_owned(),
            ))),
            Err(message) => Some(Err(Unsolved::Failed(format!("panic: {message}")))),
        };
        self.cost.seconds += clock.elapsed().as_secs_f64();
    }
}

/// Runs each job's method to its end, on this thread.
pub(super) fn drive<'a>(
    work: impl Iterator<Item = (&'a Job, Arc<Radar>)>,
    backend: Backend,
) -> Vec<Attempt> {
    drive_with(work, |problems| backend.solve(problems))
}

/// [`drive`], with `solve` as the back end.
pub(super) fn drive_with<'a>(
    work: impl Iterator<Item = (&'a Job, Arc<Radar>)>,
    mut solve: impl FnMut(&[&Problem]) -> Vec<Answer>,
) -> Vec<Attempt> {
    let mut running: Vec<_> = work.map(|(job, radar)| Running::new(job, radar)).collect();
    loop {
        let mut problems: IndexMap<u128, Problem, Xxh3Builder> = IndexMap::default();
        let mut requests = Vec::new();
        for (owner, method) in
            running.iter_mut().enumerate().filter(|(_, method)| method.result.is_none())
        {
            method.resume();
            for (problem, reply) in method.mailbox.take() {
                let entry = problems.entry(problem.fingerprint());
                requests.push((owner, entry.index(), reply));
                entry.or_insert(problem);
            }
        }
        if requests.is_empty() {
            let attempt = |method: Running| Attempt {
                result: method.result.expect("it has no request left"),
                cost: method.cost,
            };
            return running.into_iter().map(attempt).collect();
        }
        let answers = solve(&problems.values().collect::<Vec<_>>());
        for (owner, problem, reply) in requests {
            let (answer, cost) = (&answers[problem], &mut running[owner].cost);
            cost.seconds += answer.seconds;
            cost.solves += 1;
            cost.iterations += answer.iterations;
            reply.replace(Some(answer.outcome.clone()));
        }
    }
}
