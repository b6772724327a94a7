//! The non-negative scalars' iterate: what `block` does, for blocks of size one.

use super::block::Side;
use super::dense::advance;
use super::lanes::{Lane, kernel};
use super::schur::Schur;
use super::standard::Shape;

#[derive(Clone, Copy)]
pub(super) struct Scalar<L> {
    pub primal: L,
    pub dual: L,
    primal_step: L,
    dual_step: L,
    correction: L,
}

pub(super) struct Scalars<'a, L> {
    shape: &'a Shape,
    weights: Vec<L>,
    pub values: Vec<Scalar<L>>,
}

impl<'a, L: Lane> Scalars<'a, L> {
    pub(super) fn new(shape: &'a Shape) -> Self {
        let zero = L::zero();
        let scalar = Scalar {
            primal: zero,
            dual: zero,
            primal_step: zero,
            dual_step: zero,
            correction: zero,
        };
        Self {
            shape,
            weights: vec![zero; shape.scalar_entries.len()],
            values: vec![scalar; shape.scalars],
        }
    }

    /// Takes one lane's weights, and sets its x to `primal`.
    pub(super) fn load(&mut self, lane: usize, weights: &[f64], primal: impl Fn(usize) -> f64) {
        for (index, scalar) in self.values.iter_mut().enumerate() {
            scalar.primal.set(lane, primal(index));
        }
        self.weights.iter_mut().zip(weights).for_each(|(ours, weight)| ours.set(lane, *weight));
    }

    /// Sets one lane's z to Aᵀ(rows) + shift.
    pub(super) fn set_dual(&mut self, lane: usize, rows: &[L], shift: f64) {
        self.values.iter_mut().for_each(|scalar| scalar.dual.set(lane, shift));
        for (entry, weight) in self.shape.scalar_entries.iter().zip(&self.weights) {
            let dual = &mut self.values[entry.index].dual;
            dual.set(lane, dual.get(lane) + weight.get(lane) * rows[entry.row].get(lane));
        }
    }

    /// Adds A(value) to `rows`.
    #[inline(always)]
    pub(super) fn apply(&self, value: impl Fn(&Scalar<L>) -> L, rows: &mut [L]) {
        for (entry, weight) in self.shape.scalar_entries.iter().zip(&self.weights) {
            rows[entry.row] =
                rows[entry.row].add_product(*weight, value(&self.values[entry.index]));
        }
    }

    /// Adds the scalars' share of the Schur complement, and of A(X·Z⁻¹).
    pub(super) fn linearise(&self, schur: &mut Schur<L>, identity_column: &mut [L]) {
        let entries = &self.shape.scalar_entries;
        kernel!({
            let mut first = 0;
            for (at, entry) in
                entries.iter().enumerate().filter(|(_, entry)| entry.row < self.shape.rows)
            {
                while entries[first].index != entry.index {
                    first += 1;
                }
                let scalar = &self.values[entry.index];
                let scaled = self.weights[at] * scalar.primal / scalar.dual;
                identity_column[entry.row] = identity_column[entry.row] + scaled;
                let row = schur.row_mut(entry.row);
                for (other, weight) in entries[first..].iter().zip(&self.weights[first..]) {
                    if other.index != entry.index || other.row > entry.row {
                        break;
                    }
                    row[other.row] = row[other.row].add_product(scaled, *weight);
                }
            }
        });
    }

    pub(super) fn set_direction(&mut self, rows: &[L], shift: L, corrected: bool) {
        kernel!({
            for scalar in &mut self.values {
                scalar.dual_step = -shift;
            }
            for (entry, weight) in self.shape.scalar_entries.iter().zip(&self.weights) {
                let step = &mut self.values[entry.index].dual_step;
                *step = step.add_product(*weight, rows[entry.row]);
            }
            for scalar in &mut self.values {
                let start = if corrected { scalar.correction } else { L::zero() } - scalar.primal;
                scalar.primal_step =
                    start.sub_product(scalar.primal, scalar.dual_step / scalar.dual);
            }
        });
    }

    pub(super) fn set_correction(&mut self, [centre, weight]: [L; 2], rows: &mut [L]) {
        kernel!({
            for scalar in &mut self.values {
                scalar.correction =
                    centre.sub_product(weight * scalar.primal_step, scalar.dual_step) / scalar.dual;
            }
            self.apply(
                #[inline(always)]
                |scalar| scalar.correction,
                rows,
            );
        });
    }

    /// `is_asked` in the lanes where a step of this length keeps every scalar positive, else zero.
    pub(super) fn margin(&self, side: Side, length: L, is_asked: L) -> L {
        kernel!({
            let mut margin = is_asked;
            for scalar in &self.values {
                let moved = match side {
                    Side::Primal => scalar.primal.add_product(scalar.primal_step, length),
                    Side::Dual => scalar.dual.add_product(scalar.dual_step, length),
                };
                margin = moved.if_above(L::zero(), margin, L::zero());
            }
            margin
        })
    }

    pub(super) fn advance(&mut self, [primal, dual]: [L; 2]) {
        kernel!({
            for scalar in &mut self.values {
                scalar.primal = advance(scalar.primal, scalar.primal_step, primal);
                scalar.dual = advance(scalar.dual, scalar.dual_step, dual);
            }
        });
    }
}
