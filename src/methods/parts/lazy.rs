//! A long family of constraints on neighbouring angles, of which only the violated are added.

use crate::conic::{Problem, Solution};
use crate::methods::method::Unsolved;
use crate::methods::task::Task;

/// Far more than any family here needs: each round at least halves the gaps that are violated.
const MAX_ROUNDS: usize = 60;

pub(in crate::methods) struct LazyRows {
    /// The members of the family that the problem holds.
    pub enforced: Vec<usize>,
    /// Always adding this many keeps different trials' problems of one shape, to share lanes.
    pub rows_per_round: usize,
    pub tolerance: f64,
}

impl LazyRows {
    /// Solves until no member's violation exceeds the tolerance.
    pub(in crate::methods) async fn solve(
        &mut self,
        task: &Task,
        mut problem: Problem,
        require: impl Fn(&mut Problem, usize),
        violations: impl Fn(&Solution) -> Vec<f64>,
    ) -> Result<Solution, Unsolved> {
        let mut stated = 0;
        for _ in 0..MAX_ROUNDS {
            self.enforced[stated..].iter().for_each(|member| require(&mut problem, *member));
            stated = self.enforced.len();
            let solution = task.solve(problem.clone()).await?;
            if !self.enforce_violated(&violations(&solution)) {
                return Ok(solution);
            }
        }
        Err(Unsolved::Failed(format!(
            "lazy constraints: some are violated after {MAX_ROUNDS} rounds"
        )))
    }

    /// Picks the next round's members, and says whether there is to be one.
    fn enforce_violated(&mut self, violations: &[f64]) -> bool {
        let gap_to = |enforced: &[usize], member: usize| {
            enforced.iter().map(|other| other.abs_diff(member)).min().unwrap_or(1)
        };
        let mut gaps: Vec<_> =
            (0..violations.len()).map(|member| gap_to(&self.enforced, member)).collect();
        if !violations
            .iter()
            .zip(&gaps)
            .any(|(violation, gap)| *gap > 0 && *violation > self.tolerance)
        {
            return false;
        }
        for _ in 0..self.rows_per_round {
            // Weighing by the gap spreads the new rows over a bulge, not all at its top.
            let urgency = |member: usize| match violations[member] {
                violation if violation > 0.0 => violation * gaps[member] as f64,
                slack => slack / gaps[member] as f64,
            };
            let free = (0..violations.len()).filter(|member| gaps[*member] > 0);
            let Some(next) = free.max_by(|a, b| urgency(*a).total_cmp(&urgency(*b))) else { break };
            self.enforced.push(next);
            gaps.iter_mut()
                .enumerate()
                .for_each(|(member, gap)| *gap = next.abs_diff(member).min(*gap));
        }
        true
    }
}
