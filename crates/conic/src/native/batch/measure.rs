//! What is read from the lanes: each iterate's errors, and the iterate itself.

use super::Batch;
use crate::native::lanes::{Lane, kernel};
use crate::native::schur::dot;
use crate::native::standard::Iterate;
use crate::native::termination::Progress;

impl<L: Lane> Batch<'_, L> {
    /// Measures the iterate afresh, so that no rounding error in the steps can hide.
    #[inline(never)]
    pub(in crate::native) fn progress(&mut self) -> Progress<L> {
        let shape = self.shape;
        let [residuals, sizes] = &mut self.work;
        residuals.fill(L::zero());
        sizes.fill(L::zero());
        for block in &mut self.blocks {
            block.map.apply(&block.primal, residuals, &mut self.scratch);
            block.map.add_term_sizes(&self.scratch, sizes);
        }
        let (blocks, scalars, mixing) = (&self.blocks, &self.scalars, &self.mixing);
        let (targets, multipliers, shift) = (&self.targets, &self.multipliers, self.shift);
        let complementarity = &mut self.complementarity;
        kernel!({
            scalars.apply(
                #[inline(always)]
                |scalar| scalar.primal,
                residuals,
            );
            for (residual, target) in residuals.iter_mut().zip(targets) {
                *residual = *target - *residual;
            }
            mixing.apply(residuals);

            let mut trace = L::zero();
            *complementarity = L::zero();
            for block in blocks {
                *complementarity = *complementarity + block.primal.inner(&block.dual);
                for m in 0..block.primal.rows() {
                    trace = trace + block.primal[(m, m)].re;
                }
            }
            for scalar in &scalars.values {
                *complementarity = complementarity.add_product(scalar.primal, scalar.dual);
                trace = trace + scalar.primal;
            }

            let (half, constraints) = (L::splat(0.5), shape.squares..shape.rows);
            let mut objective = -residuals[shape.rows];
            let mut gap = complementarity.add_product(shift, trace)
                + dot(&residuals[constraints.clone()], &multipliers[constraints.clone()]).abs();
            for (residual, multiplier) in residuals[..shape.squares].iter().zip(multipliers) {
                objective = objective.add_product(half * *residual, *residual);
                gap = gap.add_product(half * (*residual - *multiplier), *residual - *multiplier);
            }
            let (mut infeasibility, mut ray_norm) = (L::zero(), L::zero());
            for row in constraints.clone() {
                infeasibility = infeasibility.max(residuals[row].abs());
                ray_norm = ray_norm + multipliers[row].abs();
            }
            let mut violation = L::zero();
            for slack in &shape.slacks {
                let excess = residuals[slack.row] - scalars.values[slack.index].primal;
                violation = violation
                    .max(excess / (sizes[slack.row] + targets[slack.row].abs() + L::splat(1e-12)));
            }

            let unmixed = &mut residuals[..shape.squares];
            unmixed.copy_from_slice(&multipliers[..shape.squares]);
            mixing.apply_transposed(unmixed);
            let mut square_multiplier_norm = L::zero();
            for multiplier in &*unmixed {
                square_multiplier_norm = square_multiplier_norm + multiplier.abs();
            }
            let ray_objective = dot(&targets[constraints.clone()], &multipliers[constraints]);
            Progress {
                objective,
                gap,
                primal_infeasibility: infeasibility,
                violation,
                ray_objective,
                ray_norm,
                square_multiplier_norm,
                dual_infeasibility: shift,
                epsilon: L::EPSILON,
                iterations: 0,
                step_length: 0.0,
            }
        })
    }

    /// One lane's iterate, whose progress this is.
    #[inline(never)]
    pub(in crate::native) fn iterate(&self, lane: usize, progress: &Progress<f64>) -> Iterate {
        Iterate {
            blocks: self.blocks.iter().map(|block| block.primal.lane(lane)).collect(),
            scalars: self.scalars.values.iter().map(|scalar| scalar.primal.get(lane)).collect(),
            multipliers: self.multipliers[..self.shape.rows].iter().map(|y| y.get(lane)).collect(),
            dual_infeasibility: progress.dual_infeasibility,
            complementarity: self.complementarity.get(lane),
            objective: progress.objective,
        }
    }
}
