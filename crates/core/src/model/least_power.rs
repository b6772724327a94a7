//! A proof that the users' thresholds need more than the total power.

use super::scenario::Scenario;
use crate::linalg::Matrix;

/// Each step multiplies the bound by about Γc where users interfere, so few are needed.
const MAX_STEPS: usize = 200;
/// The bound must exceed Pt by this share, which is far more than its rounding error.
const MARGIN: f64 = 1e-6;
/// Powers that rise by less than this share in a step have settled below the limit.
const SETTLED: f64 = 1e-9;

impl Scenario {
    /// Whether no precoders within Pt give every user Γc, whatever else they must do. It is false
    /// if `should_stop` ends the search.
    ///
    /// The powers λₖ of the dual uplink rise from zero under λₖ ← Γₖ / hₖᴴ(I + Σ λⱼhⱼhⱼᴴ)⁻¹hₖ, over the
    /// other users j. Every iterate is dual feasible, so Σ λₖσₖ² is a lower bound on the power. Taking
    /// the inverse through a QR factorisation keeps its digits where a solver's certificate has none.
    pub(crate) fn users_need_more_power(&self, should_stop: impl Fn() -> bool) -> bool {
        let (count, antennas) = self.channel.shape();
        let mut uplink = vec![0.0_f64; count];
        let (limit, mut needed) = (self.power * (1.0 + MARGIN), 0.0);
        for _ in 0..MAX_STEPS {
            for (k, user) in self.users.iter().enumerate() {
                if should_stop() {
                    return false;
                }
                let root = Matrix::from_fn(count + antennas, antennas, |row, m| match row {
                    _ if row >= count => f64::from(row - count == m).into(),
                    _ if row == k => 0.0.into(),
                    _ => self.channel[(row, m)].scale(uplink[row].sqrt()),
                });
                let mut whitened = self.user_channel(k);
                root.qr().r().ad_solve_upper_triangular_unchecked_mut(&mut whitened);
                uplink[k] = user.min_sinr / whitened.norm_squared();
                // A zero channel's infinity must not reach the next factorisation.
                if uplink[k] * user.noise > limit {
                    return true;
                }
            }
            let before = needed;
            needed = uplink.iter().zip(&self.users).map(|(power, user)| power * user.noise).sum();
            if needed > limit || needed <= before * (1.0 + SETTLED) {
                break;
            }
        }
        needed > limit
    }
}
