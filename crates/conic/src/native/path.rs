//! The path-following loop, which keeps every lane busy until the problems run out.

use super::batch::{Arrival, Batch};
use super::block::Side;
use super::lanes::{Lane, Vectorised};
use super::standard::{Iterate, Standard};
use super::step_length::max_step;
use super::strategy::Strategy;
use super::termination::{Monitor, Verdict};
use crate::answer::Iteration;
use crate::settings::Settings;

/// The centring parameter σ follows the last step's length. The first iteration takes this one.
const INITIAL_STEP_LENGTH: f64 = 0.7;

/// One problem's way from a starting point.
#[derive(Clone)]
pub(super) struct Attempt {
    pub verdict: Verdict,
    pub iterations: u32,
    /// `None` before the first verdict.
    pub iterate: Option<Iterate>,
    pub log: Vec<Iteration>,
    /// The shorter of the last primal and dual steps.
    step_length: f64,
}

impl Attempt {
    pub(super) fn new() -> Self {
        Self {
            verdict: Verdict::Unfinished,
            iterations: 0,
            iterate: None,
            log: Vec::new(),
            step_length: INITIAL_STEP_LENGTH,
        }
    }
}

/// The method, for some problems that all have one shape. It carries on their attempts.
pub(super) struct PathFollowing<'a> {
    pub problems: &'a [&'a Standard],
    pub attempts: &'a mut [Attempt],
    pub strategy: Strategy,
    pub settings: &'a Settings,
}

impl Vectorised for PathFollowing<'_> {
    type Output = ();

    fn run<L: Lane>(self) {
        let Self { problems, attempts, strategy, settings } = self;
        let mut batch = Batch::<L>::new(&problems[0].shape, settings);
        // Single precision leaves at least one iteration, since only double gives a verdict.
        let mut waiting = (0..problems.len())
            .filter(|index| !L::IS_SINGLE || problems[*index].max_iterations > 1);
        // The problem in each lane, and its monitor.
        let mut lanes: Vec<Option<(usize, Monitor)>> = vec![None; L::WIDTH];
        loop {
            let empty = lanes.iter_mut().enumerate().filter(|(_, state)| state.is_none());
            let arrivals = empty.zip(&mut waiting).map(|((lane, state), index)| {
                *state = Some((index, Monitor::new()));
                Arrival {
                    lane,
                    problem: problems[index],
                    iterate: attempts[index].iterate.as_ref(),
                }
            });
            batch.load(&arrivals.collect::<Vec<_>>(), &strategy);
            if lanes.iter().all(Option::is_none) {
                return;
            }
            let last_step = |lane: usize| lanes[lane].map(|(index, _)| attempts[index].step_length);

            batch.linearise();
            if settings.should_stop() {
                return;
            }
            let centring = L::from_fn(|lane| strategy.centring(last_step(lane).unwrap_or(0.0)));
            batch.predict(centring, L::splat(strategy.corrector_weight));
            batch.correct();
            let is_busy = L::from_fn(|lane| lanes[lane].is_some().into());
            let limits = [Side::Primal, Side::Dual].map(|side| max_step(&mut batch, side, is_busy));
            let lengths = |lane: usize| strategy.step_lengths(limits.map(|limit| limit[lane]));
            batch.advance([0, 1].map(|side| L::from_fn(|lane| lengths(lane)[side])));
            let progress = batch.progress();

            for (lane, state) in lanes.iter_mut().enumerate() {
                let Some((index, monitor)) = state else { continue };
                let (problem, attempt) = (problems[*index], &mut attempts[*index]);
                attempt.iterations += 1;
                attempt.step_length = lengths(lane)[0].min(lengths(lane)[1]);
                let progress = progress.lane(lane, attempt.iterations, attempt.step_length);
                if settings.log {
                    attempt.log.push(progress.line(problem));
                }
                let verdict = match L::IS_SINGLE {
                    true => progress.needs_double_precision(problem).then_some(Verdict::Unfinished),
                    false => monitor.judge(problem, settings, &progress),
                };
                if let Some(verdict) = verdict {
                    (attempt.verdict, attempt.iterate) =
                        (verdict, Some(batch.iterate(lane, &progress)));
                    *state = None;
                }
            }
        }
    }
}
