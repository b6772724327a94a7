//! Where the solver starts on each kind of problem, as multiples of the identity.
//!
//! It takes fewest iterations from a little beyond the optimum. These are measured on arrays of 6 to
//! 16 antennas, and half or twice a value costs about one iteration. They pick among tied designs.

use dfrc_conic::{Hermitian, Problem};

pub(crate) struct Start {
    /// For the variables over the antennas.
    large: f64,
    /// For all others.
    small: f64,
    dual: f64,
}

impl Start {
    pub(super) const SPLIT_TOTAL: Self = Self { large: 1.5, small: 0.6, dual: 0.03 };
    pub(super) const SPLIT_DATA: Self = Self { large: 1.0, small: 0.2, dual: 0.1 };
    pub(super) const ZERO_FORCING: Self = Self { large: 1.5, small: 0.5, dual: 0.015 };
    pub(crate) const BALLS: Self = Self { large: 0.7, small: 0.08, dual: 0.03 };
    pub(crate) const REPAIR: Self = Self { large: 0.8, small: 0.25, dual: 0.085 };

    /// `total` is the sum of the variables over the antennas.
    pub(crate) fn set(&self, problem: &mut Problem, total: &Hermitian) {
        problem.start_at(self.small, self.dual);
        problem.start_blocks_at(total, self.large);
    }
}
