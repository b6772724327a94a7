//! One trial's problem: everything that a design may know.

use xxhash_rust::xxh3::Xxh3;

use super::array::{ANGLE_ALLOWANCE_DEG, Array, POINTS_PER_DEG};
use crate::linalg::{Matrix, Vector};

/// A legitimate user. All quantities are linear.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct User {
    /// The least SINR that the user must get, Γc.
    pub min_sinr: f64,
    /// Noise power, σc².
    pub noise: f64,
    /// The true channel is within this Euclidean distance of the known one, u.
    pub csi_error: f64,
}

/// A radar target, which is also an eavesdropper (Eve). All quantities but angles are linear.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Target {
    /// The known direction, θq.
    pub angle_deg: f64,
    /// The true direction is within this of the known one, Δθ.
    pub angle_error_deg: f64,
    /// The greatest SINR that Eve may get, Γe.
    pub max_sinr: f64,
    /// Noise power, σe².
    pub noise: f64,
    /// Path amplitude, |β|.
    pub gain: f64,
}

impl Target {
    /// Where Eve may be: θq + 0.1°·i within ±Δθ, and both ends, in rising order.
    pub fn interval_deg(&self) -> Vec<f64> {
        let reach = self.angle_error_deg;
        let steps = ((reach + ANGLE_ALLOWANCE_DEG) * POINTS_PER_DEG).floor();
        let whole = steps as i32;
        let mut offsets: Vec<f64> =
            (-whole..=whole).map(|i| f64::from(i) / POINTS_PER_DEG).collect();
        if reach - steps / POINTS_PER_DEG > ANGLE_ALLOWANCE_DEG {
            offsets.insert(0, -reach);
            offsets.push(reach);
        }
        offsets.iter().map(|offset| self.angle_deg + offset).collect()
    }

    /// Eve's SINR when the array sends these powers of data and of radar signal toward her.
    pub(crate) fn sinr(&self, data_power: f64, radar_power: f64) -> f64 {
        let gain = self.gain * self.gain;
        gain * data_power / (gain * radar_power + self.noise)
    }
}

/// The covariance R★ that `mse` is measured against.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reference {
    /// The `radar-only` optimum.
    RadarOnly,
    /// The minimum-sidelobe design of Stoica, Li and Xie (2007), for one target.
    MinSidelobe {
        /// The pattern falls to half its peak at θ₀ ± half of this.
        half_power_width_deg: f64,
        /// Sidelobes start at θ₀ ± half of this.
        main_lobe_width_deg: f64,
    },
}

/// One trial's problem: the array, the users with their channels, and the targets.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    pub(crate) array: Array,
    pub(crate) power: f64,
    pub(crate) channel: Matrix,
    pub(crate) users: Vec<User>,
    pub(crate) targets: Vec<Target>,
    /// Δ, before any widening for an uncertain direction.
    pub(crate) beam_width_deg: f64,
    /// η.
    pub(crate) cross_correlation_weight: f64,
    pub(crate) reference: Reference,
}

impl Scenario {
    /// The number of antennas, M.
    pub fn antennas(&self) -> usize {
        self.array.antennas
    }

    /// The total transmit power, Pt.
    pub fn power(&self) -> f64 {
        self.power
    }

    /// The power of each antenna, Pt/M.
    pub fn antenna_power(&self) -> f64 {
        self.power / self.antennas() as f64
    }

    /// The K×M channel H. Row k is hₖᴴ, so the users receive Hx.
    pub fn channel(&self) -> &Matrix {
        &self.channel
    }

    /// The column vector hₖ.
    pub fn user_channel(&self, user: usize) -> Vector {
        self.channel.row(user).adjoint()
    }

    /// The K users, in the order of H's rows.
    pub fn users(&self) -> &[User] {
        &self.users
    }

    /// The targets.
    pub fn targets(&self) -> &[Target] {
        &self.targets
    }

    /// The steering vector a(θ).
    pub fn steering_vector(&self, angle_deg: f64) -> Vector {
        self.array.steering_vector(angle_deg)
    }

    /// Whether any channel or direction may differ from the known one.
    pub(crate) fn is_uncertain(&self) -> bool {
        self.users.iter().any(|user| user.csi_error > 0.0)
            || self.targets.iter().any(|target| target.angle_error_deg > 0.0)
    }

    /// The width of the beam on a target: max(Δ, 2Δθ).
    pub(crate) fn beam_width_on(&self, target: &Target) -> f64 {
        self.beam_width_deg.max(2.0 * target.angle_error_deg)
    }

    /// A hash of all that the loss and the radar-only optimum depend on.
    pub(crate) fn radar_fingerprint(&self) -> u128 {
        let array = &self.array;
        let whole = [
            array.antennas as f64,
            array.spacing,
            array.element_gain(),
            self.power,
            self.cross_correlation_weight,
        ];
        let beams = self.targets.iter().flat_map(|t| [t.angle_deg, self.beam_width_on(t)]);
        let mut hasher = Xxh3::new();
        feed(&mut hasher, whole.into_iter().chain(beams));
        hasher.digest128()
    }

    /// A hash of all that a design may depend on, which leaves out only R★.
    ///
    /// Users' precoder files are matched by it, so its definition must never change.
    pub(crate) fn fingerprint(&self) -> u128 {
        let mut hasher = Xxh3::new();
        hasher.update(&self.radar_fingerprint().to_le_bytes());
        feed(&mut hasher, [self.users.len() as f64, self.targets.len() as f64]);
        feed(&mut hasher, self.channel.iter().flat_map(|entry| [entry.re, entry.im]));
        feed(&mut hasher, self.users.iter().flat_map(|u| [u.min_sinr, u.noise, u.csi_error]));
        let targets = self.targets.iter();
        feed(&mut hasher, targets.flat_map(|t| [t.angle_error_deg, t.max_sinr, t.noise, t.gain]));
        hasher.digest128()
    }
}

fn feed(hasher: &mut Xxh3, values: impl IntoIterator<Item = f64>) {
    for value in values {
        // Adding zero turns −0 into +0.
        hasher.update(&(value + 0.0).to_le_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_holds_its_centre_and_both_ends() {
        let interval = |angle_error_deg| {
            Target { angle_deg: 1.0, angle_error_deg, max_sinr: 1.0, noise: 1.0, gain: 1.0 }
                .interval_deg()
        };
        assert_eq!(interval(0.0), [1.0]);
        assert_eq!(interval(0.125), [0.875, 0.9, 1.0, 1.1, 1.125]);
        assert_eq!(interval(0.3).len(), 7);
        assert_eq!(interval(5.0).len(), 101);
    }
}
