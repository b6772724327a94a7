//! The limits on the transmit power.

use dfrc_conic::{Affine, Hermitian, Problem};

use super::probes::{axis, power_of};
use crate::model::{PowerLimit, Scenario};

/// The array sends all that the scenario's `power_limit` allows: Pt/M from each antenna, or Pt.
pub fn require_power(problem: &mut Problem, total: &Hermitian, scenario: &Scenario) {
    for power in limited_powers(total, scenario, scenario.power_limit()) {
        problem.require(constraint_name(scenario.power_limit()), power.equals(1.0));
    }
}

/// Every antenna sends exactly Pt/M, whatever the scenario's `power_limit`.
pub fn require_antenna_power(problem: &mut Problem, total: &Hermitian, scenario: &Scenario) {
    for power in limited_powers(total, scenario, PowerLimit::PerAntenna) {
        problem.require(constraint_name(PowerLimit::PerAntenna), power.equals(1.0));
    }
}

/// The array sends at most `multiple` times what the scenario's `power_limit` allows.
pub(crate) fn require_power_within(
    problem: &mut Problem,
    total: &Hermitian,
    scenario: &Scenario,
    multiple: f64,
) {
    for power in limited_powers(total, scenario, scenario.power_limit()) {
        problem.require(constraint_name(scenario.power_limit()), power.at_most(multiple));
    }
}

/// Each power that a limit is on, as a share of what it allows.
fn limited_powers(total: &Hermitian, scenario: &Scenario, limit: PowerLimit) -> Vec<Affine> {
    let antennas = scenario.antennas();
    match limit {
        PowerLimit::PerAntenna => (0..antennas).map(|m| total.along(&axis(scenario, m))).collect(),
        PowerLimit::Total => vec![power_of(total, scenario) * (antennas as f64).recip()],
    }
}

pub(crate) fn constraint_name(limit: PowerLimit) -> &'static str {
    match limit {
        PowerLimit::PerAntenna => "antenna power",
        PowerLimit::Total => "total power",
    }
}
