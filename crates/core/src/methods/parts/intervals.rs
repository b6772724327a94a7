//! Constraints at every sample of the targets' intervals.
//!
//! Short intervals are first held whole, as arcs, in one solve. Where that is not close enough to
//! the samples' own problem, the few samples that bind are found in rounds.

use dfrc_conic::{Affine, Problem, Solution};

use super::arc::Arc;
use super::eves::Listener;
use super::lazy::{LazyRows, SLACK};
use super::probes::toward;
use super::recovery::covariance;
use super::variables::{Covariances, Overheard};
use crate::linalg::phasor;
use crate::methods::design::Unsolved;
use crate::methods::task::Task;
use crate::model::basis::Basis;
use crate::model::{Interval, Objective, Pattern, Scenario, Target};

/// The relative excess of Eve's SINR that an unenforced sample may have: 0.0004 dB.
const SAMPLE_TOLERANCE: f64 = 1e-4;
/// A shortfall of gain counts this many times as much, since it is an error in the objective.
const GAIN_WEIGHT: f64 = 10.0;
/// An arc follows a pattern's fastest wave this closely. That wave is a small part of the pattern.
const ARC_ERROR: f64 = 3.0 * SAMPLE_TOLERANCE;
/// The rounds start with this many samples of each interval.
const FIRST_SAMPLES: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// The target's SINR is at most Γe.
    Secrecy,
    /// The power toward it is at least the objective's variable.
    Gain,
}

/// One rule at every sample of one target's interval.
struct Family {
    rule: Rule,
    target: usize,
    /// The number of samples in the families before it.
    first: usize,
    arc: Option<Arc>,
}

/// What a robust method requires wherever each target may be.
pub(crate) struct Intervals {
    families: Vec<Family>,
    rows: LazyRows,
    /// The Eves who have no interval.
    others: Vec<Listener>,
    /// Whether every family with many samples has an arc, and the arcs have served so far.
    tries_arcs: bool,
}

impl Intervals {
    /// Nothing, for a method that takes the known directions for true.
    pub(crate) fn none() -> Self {
        let rows = LazyRows::empty(SAMPLE_TOLERANCE);
        Self { families: Vec::new(), rows, others: Vec::new(), tries_arcs: true }
    }

    /// The objective `target-gain` over each interval, if that is the scenario's.
    pub(crate) fn for_objective(task: &Task) -> Self {
        let mut intervals = Self::none();
        if task.scenario().objective() == Objective::TargetGain {
            intervals.add(task, Rule::Gain);
        }
        intervals
    }

    /// That, and every known Eve's SINR constraint.
    pub(crate) fn new(task: &Task) -> Self {
        let others = Listener::with_channels(task.scenario()).collect();
        let mut intervals = Self { others, ..Self::for_objective(task) };
        if task.scenario().targets_eavesdrop() {
            intervals.add(task, Rule::Secrecy);
        }
        intervals
    }

    /// Where the Eves' constraints measure the covariances.
    pub(crate) fn overheard(scenario: &Scenario) -> Overheard {
        match scenario.targets().iter().all(|target| target.angle_error_deg == 0.0) {
            true => Listener::overheard(&Listener::all(scenario)),
            false => Overheard::Anywhere,
        }
    }

    /// Whether there is nothing to require. Otherwise Rcom and Rrad must be over the antennas.
    pub(super) fn is_empty(&self) -> bool {
        self.families.is_empty()
    }

    fn add(&mut self, task: &Task, rule: Rule) {
        let (scenario, intervals) = (task.scenario(), &task.radar.model.intervals);
        for (target, (known, interval)) in scenario.targets().iter().zip(intervals).enumerate() {
            // The objective itself holds the gain in a known direction.
            if rule == Rule::Gain && known.angle_error_deg == 0.0 {
                continue;
            }
            let (first, samples) = (self.rows.family_size, interval.turns.len());
            self.rows.enforced.extend(first_samples(samples).map(|at| first + at));
            self.rows.family_size += samples;

            // The lower Γe is, the smaller her margin is beside the data's pattern elsewhere.
            let error = ARC_ERROR * known.max_sinr.min(1.0);
            let is_long = samples > FIRST_SAMPLES;
            let arc = (is_long && rule == Rule::Secrecy && scenario.basis == Basis::Antennas)
                .then(|| Arc::new(interval.phase_steps, scenario.antennas(), error))
                .flatten();
            self.tries_arcs &= arc.is_some() || !is_long;
            self.families.push(Family { rule, target, first, arc });
        }
        self.rows.enforced.dedup();
        self.rows.rows_per_round += scenario.targets().len().max(3);
    }

    /// Solves `problem` with the constraints added. A later call starts from the samples that bound.
    ///
    /// `least_gain` is the variable of the objective `target-gain`, if the problem has it.
    pub(super) async fn solve(
        &mut self,
        task: &Task,
        mut problem: Problem,
        covariances: &Covariances,
        least_gain: Option<&Affine>,
    ) -> Result<Solution, Unsolved> {
        let least_gain = least_gain.cloned().unwrap_or_default();
        let (stage, families) = (Stage { task, covariances, least_gain }, &self.families);
        for eve in &self.others {
            eve.require(&mut problem, covariances.streams(), task.scenario());
        }
        if self.rows.enforced.len() == self.rows.family_size {
            families.iter().for_each(|family| stage.require_samples(&mut problem, family));
            return task.solve(problem).await;
        }
        if self.tries_arcs {
            let mut problem = problem.clone();
            families.iter().for_each(|family| stage.require_whole(&mut problem, family));
            // Only the samples' own problem can show that there is no design.
            match task.solve(problem).await {
                Ok(solution) if stage.arcs_are_close(&solution, families) => return Ok(solution),
                _ => self.tries_arcs = false,
            }
        }
        let require = |problem: &mut Problem, member: usize| {
            let family = families.iter().rfind(|family| family.first <= member);
            let family = family.expect("the first family starts at zero");
            stage.require(problem, family, member - family.first);
        };
        let violations = |solution: &Solution| {
            let patterns = stage.patterns(solution);
            families
                .iter()
                .flat_map(|family| stage.violations(solution, &patterns, family))
                .collect()
        };
        self.rows.solve(task, problem, require, violations).await
    }
}

/// The variables of one problem, in which families are stated and judged.
struct Stage<'a> {
    task: &'a Task,
    covariances: &'a Covariances,
    least_gain: Affine,
}

impl Stage<'_> {
    fn target(&self, family: &Family) -> (&Target, &Interval) {
        let (targets, intervals) =
            (self.task.scenario().targets(), &self.task.radar.model.intervals);
        (&targets[family.target], &intervals[family.target])
    }

    fn require(&self, problem: &mut Problem, family: &Family, sample: usize) {
        let (scenario, angle_deg) =
            (self.task.scenario(), self.target(family).1.angles_deg[sample]);
        match family.rule {
            Rule::Secrecy => {
                let eve = Listener::target(scenario, family.target, angle_deg);
                eve.require(problem, self.covariances.streams(), scenario);
            }
            Rule::Gain => {
                let gain = self.covariances.total.along(&toward(scenario, angle_deg));
                problem.require("objective", gain.at_least(self.least_gain.clone()));
            }
        }
    }

    fn require_samples(&self, problem: &mut Problem, family: &Family) {
        (0..self.target(family).1.turns.len()).for_each(|at| self.require(problem, family, at));
    }

    /// By its arc, if it has one.
    fn require_whole(&self, problem: &mut Problem, family: &Family) {
        let Some(arc) = &family.arc else { return self.require_samples(problem, family) };
        let angle_deg = self.target(family).0.angle_deg;
        let eve = Listener::target(self.task.scenario(), family.target, angle_deg);
        eve.require_over(problem, self.covariances.streams(), arc);
    }

    /// Those of Rcom and of Rrad, which are over the antennas whenever a direction is uncertain.
    fn patterns(&self, solution: &Solution) -> [Pattern; 2] {
        let scenario = self.task.scenario();
        let pattern = |part| scenario.array.pattern(&covariance(solution, part, scenario));
        [&self.covariances.data, &self.covariances.radar].map(pattern)
    }

    /// The relative amount by which each sample breaks the family's rule.
    fn violations(
        &self,
        solution: &Solution,
        patterns: &[Pattern; 2],
        family: &Family,
    ) -> Vec<f64> {
        let (scenario, (target, interval)) = (self.task.scenario(), self.target(family));
        let [data, radar] = patterns.each_ref().map(|pattern| pattern.at_each(&interval.turns));
        let least_gain =
            solution.value(&self.least_gain).re * scenario.array.element_gain() * scenario.power();
        let violation = |(data, radar): (f64, f64)| match family.rule {
            Rule::Secrecy => target.sinr(data, radar) / target.max_sinr - 1.0,
            Rule::Gain => GAIN_WEIGHT * (least_gain / (data + radar).max(f64::MIN_POSITIVE) - 1.0),
        };
        data.into_iter().zip(radar).map(violation).collect()
    }

    /// Whether a design keeps the constraint at every sample of each arc, and the arc asked for no
    /// more than that, both to within the tolerance.
    fn arcs_are_close(&self, solution: &Solution, families: &[Family]) -> bool {
        let patterns = self.patterns(solution);
        let [data, radar] = &patterns;
        families.iter().all(|family| {
            let Some(arc) = &family.arc else { return true };
            let target = self.target(family).0;
            let violations = self.violations(solution, &patterns, family);
            // A peak between samples is above them by at most an eighth of their second difference.
            let peaks = violations.windows(3).filter(|v| v[1] >= v[0].max(v[2]).max(-SLACK));
            let overshoots = peaks.map(|v| ((2.0 * v[1] - v[0] - v[2]) / 8.0).min(-v[1]));

            let noise = target.noise / (target.gain * target.gain);
            let allowed = |step: f64| target.max_sinr * (radar.at(phasor(step)) + noise);
            let errors = arc.errors(|step| allowed(step) - data.at(phasor(step))).into_iter();
            let errors = errors.map(|(step, error)| error / allowed(step));
            violations
                .iter()
                .copied()
                .chain(overshoots)
                .chain(errors)
                .all(|e| e <= SAMPLE_TOLERANCE)
        })
    }
}

/// Some of an interval's samples, from end to end, to start from. They repeat if there are fewer.
pub(super) fn first_samples(samples: usize) -> impl Iterator<Item = usize> {
    (0..FIRST_SAMPLES).map(move |step| step * (samples - 1) / (FIRST_SAMPLES - 1))
}
