//! The users' SINR constraints at their known channels.

use super::power;
use super::variables::Covariances;
use crate::linalg::{Vector, modulus};
use crate::methods::design::Unsolved;
use crate::model::{PowerLimit, Precoders, Scenario, to_db};
use dfrc_conic::{Affine, Certificate, Problem};

/// A user in the units of the problem: a channel of unit norm, and antennas of unit power.
pub(crate) struct ScaledUser {
    pub index: usize,
    pub channel: Vector,
    pub noise: f64,
    pub csi_error: f64,
    pub min_sinr: f64,
    /// The SNR if all the power that the limit allows served only this user.
    pub best_snr: f64,
}

impl ScaledUser {
    /// All users, or the proof that one of them cannot be served even alone.
    pub(crate) fn all_reachable(scenario: &Scenario) -> Result<Vec<Self>, Unsolved> {
        let users = Self::all(scenario)?;
        match users.iter().find(|user| user.best_snr < user.min_sinr) {
            None => Ok(users),
            Some(user) => {
                let limit = power::constraint_name(scenario.power_limit());
                let conflict = Certificate::new([limit, &user.constraint_name()]);
                let best_db = to_db(user.best_snr);
                Err(Unsolved::Infeasible(format!("{conflict}, which is at most {best_db:.2} dB")))
            }
        }
    }

    /// All users, if each has a channel.
    pub(crate) fn all(scenario: &Scenario) -> Result<Vec<Self>, Unsolved> {
        let scaled = scenario.users().iter().enumerate().map(|(index, user)| {
            let channel = scenario.user_channel(index);
            let best_gain = match scenario.power_limit() {
                PowerLimit::PerAntenna => channel.iter().copied().map(modulus).sum::<f64>().powi(2),
                PowerLimit::Total => channel.norm_squared() * scenario.antennas() as f64,
            };
            let channel = scenario.basis.coordinates(channel);
            let norm = channel.norm();
            if norm == 0.0 {
                return Err(Unsolved::Infeasible(format!(
                    "zero channel: user {index} cannot get any SINR"
                )));
            }
            Ok(Self {
                index,
                channel: channel.unscale(norm),
                noise: user.noise / scenario.antenna_power() / norm / norm,
                csi_error: user.csi_error / norm,
                min_sinr: user.min_sinr,
                best_snr: best_gain * scenario.antenna_power() / user.noise,
            })
        });
        scaled.collect()
    }

    /// Its interference plus noise under some precoders, in the units of the problem.
    pub(crate) fn interference(&self, scenario: &Scenario, precoders: &Precoders) -> f64 {
        let (heard, channel) =
            (precoders.after_cancellation(scenario), scenario.user_channel(self.index));
        let (_, interference) = heard.signal_and_interference(self.index, &channel);
        (1.0 + interference / scenario.users()[self.index].noise) * self.noise
    }

    pub(super) fn constraint_name(&self) -> String {
        format!("user {}'s SINR", self.index)
    }
}

/// Each user's SINR is at least Γc: hᴴRₖh ≥ Γc·(hᴴ(R − Rₖ)h + σc²).
///
/// For users who cancel the radar streams, Rcom stands in R's place.
///
/// # Errors
/// [`Unsolved::Infeasible`] if some user cannot reach Γc even with the whole array. That bound
/// takes the scenario's power limit for granted.
pub fn require_user_sinr(
    problem: &mut Problem,
    covariances: &Covariances,
    scenario: &Scenario,
) -> Result<(), Unsolved> {
    for user in ScaledUser::all_reachable(scenario)? {
        require_sinr(problem, covariances, scenario, &user);
    }
    Ok(())
}

/// [`require_user_sinr`] for one user.
pub(crate) fn require_sinr(
    problem: &mut Problem,
    covariances: &Covariances,
    scenario: &Scenario,
    user: &ScaledUser,
) {
    let margin = sinr_margin(covariances, scenario, user, user.min_sinr);
    problem.require(user.constraint_name(), margin.at_least(0.0));
}

/// A user's signal, less `level` times its interference plus noise.
pub(crate) fn sinr_margin(
    covariances: &Covariances,
    scenario: &Scenario,
    user: &ScaledUser,
    level: f64,
) -> Affine {
    let [signal, interference] = covariances.at_user(scenario, user.index, &user.channel);
    signal - (interference + user.noise) * level
}
