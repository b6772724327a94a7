//! Cholesky factors of the blocks: for their inverses, and to test that a step keeps them positive.

use super::dense::{Cx, Dense, conj_dot};
use super::lanes::{Lane, kernel};

/// Scratch space to factor Hermitian matrices up to some size.
pub(super) struct Factoriser<L> {
    /// L of A = L·Lᴴ, with the reciprocals of its diagonal on the diagonal.
    factor: Dense<L>,
    /// L⁻ᴴ.
    inverse_factor: Dense<L>,
}

impl<L: Lane> Factoriser<L> {
    pub(super) fn new(size: usize) -> Self {
        Self { factor: Dense::zeros(size, size), inverse_factor: Dense::zeros(size, size) }
    }

    /// Positive in the lanes where A + length·step ≻ 0, and NaN or not positive elsewhere.
    pub(super) fn margin(&mut self, matrix: &Dense<L>, step: &Dense<L>, length: L) -> L {
        kernel!({
            self.factorise(
                matrix.rows(),
                #[inline(always)]
                |at| matrix[at].add_scaled(step[at], length),
            )
        })
    }

    /// Returns the last pivot. A bad pivot before it makes it NaN.
    #[inline(always)]
    fn factorise(&mut self, size: usize, entry: impl Fn((usize, usize)) -> Cx<L>) -> L {
        self.factor.reshape(size, size);
        let mut pivot = L::zero();
        for j in 0..size {
            let (above, below) = self.factor.entries_mut().split_at_mut((j + 1) * size);
            let (done, rest) = above[j * size..].split_at_mut(j);
            pivot = entry((j, j)).re;
            for value in &*done {
                pivot = pivot - value.dot(*value);
            }
            let reciprocal = L::splat(1.0) / pivot.sqrt();
            rest[0] = Cx::real(reciprocal);
            for i in j + 1..size {
                let row = &mut below[(i - j - 1) * size..][..=j];
                row[j] = (entry((i, j)) - conj_dot(row, done)).scale(reciprocal);
            }
        }
        pivot
    }

    /// inverse ← matrix⁻¹, or NaN in the lanes where the matrix is not positive definite.
    pub(super) fn invert(&mut self, matrix: &Dense<L>, inverse: &mut Dense<L>) {
        let size = matrix.rows();
        kernel!({
            self.factorise(
                size,
                #[inline(always)]
                |at| matrix[at],
            );
            let upper = &mut self.inverse_factor;
            upper.reshape(size, size);
            for i in 0..size {
                let row = self.factor.row(i);
                for j in 0..i {
                    upper[(j, i)] = conj_dot(&upper.row(j)[j..i], &row[j..i]).scale(-row[i].re);
                }
                upper[(i, i)] = row[i];
            }
            for i in 0..size {
                for j in 0..=i {
                    inverse[(i, j)] = conj_dot(&upper.row(i)[i..], &upper.row(j)[i..]);
                }
            }
            inverse.mirror();
        });
    }
}
