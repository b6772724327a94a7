//! Holds a design to its promises, from the precoders and the scenario alone.

use super::metrics::Sinrs;
use super::precoders::Precoders;
use super::scenario::Scenario;
use super::units::{from_db, to_db};

/// A constraint that a method says its designs meet. A design that misses one is `failed`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Promise {
    /// Every antenna sends exactly Pt/M.
    AntennaPower,
    /// The array sends at most Pt.
    TotalPower,
    /// Every user gets at least Γc over the known channel.
    UserSinr,
    /// Every Eve gets at most Γe in the known direction.
    EveSinr,
    /// No user hears another's stream or the radar's.
    Nulls,
    /// Every user gets at least Γc anywhere in the channel error ball.
    WorstUserSinr,
    /// Every Eve gets at most Γe anywhere in her interval.
    WorstEveSinr,
}

impl Promise {
    pub(crate) const ALL: [Self; 7] = [
        Self::AntennaPower,
        Self::TotalPower,
        Self::UserSinr,
        Self::EveSinr,
        Self::Nulls,
        Self::WorstUserSinr,
        Self::WorstEveSinr,
    ];

    /// The name in specs.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::AntennaPower => "antenna_power",
            Self::TotalPower => "total_power",
            Self::UserSinr => "user_sinr",
            Self::EveSinr => "eve_sinr",
            Self::Nulls => "nulls",
            Self::WorstUserSinr => "worst_user_sinr",
            Self::WorstEveSinr => "worst_eve_sinr",
        }
    }
}

/// How far, as a relative error in linear units, a design may miss a promise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tolerance {
    /// On antenna and total power, and on a null's depth as a share of the user's signal.
    pub power: f64,
    pub sinr: f64,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { power: 1e-6, sinr: from_db(0.001) - 1.0 }
    }
}

/// A broken promise.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Miss {
    pub promise: Promise,
    /// The antenna, user or target, from 0.
    pub node: usize,
    /// The relative error, in linear units.
    pub size: f64,
}

impl std::fmt::Display for Miss {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (node, size, db) = (self.node, self.size, to_db(1.0 + self.size));
        write!(f, "broke {}: ", self.promise.name())?;
        match self.promise {
            Promise::AntennaPower => write!(f, "antenna {node} is off by {size:.1e} relative"),
            Promise::TotalPower => write!(f, "over by {size:.1e} relative"),
            Promise::Nulls => write!(f, "user {node} hears {size:.1e} of its signal's power"),
            Promise::UserSinr | Promise::WorstUserSinr => {
                write!(f, "user {node} is {:.4} dB short", -to_db(1.0 - size))
            }
            Promise::EveSinr | Promise::WorstEveSinr => write!(f, "Eve {node} is {db:.4} dB over"),
        }
    }
}

/// The largest miss beyond the tolerance, if there is one.
pub(crate) fn largest_miss(
    scenario: &Scenario,
    precoders: &Precoders,
    [nominal, worst]: [&Sinrs; 2],
    promises: &[Promise],
    tolerance: Tolerance,
) -> Option<Miss> {
    let sent =
        |m: usize| precoders.data().row(m).norm_squared() + precoders.radar().row(m).norm_squared();
    let powers = || (0..scenario.antennas()).map(|m| sent(m) / scenario.antenna_power());
    let shortfalls = |sinrs: &Sinrs| -> Vec<f64> {
        sinrs
            .users
            .iter()
            .zip(&scenario.users)
            .map(|(sinr, user)| 1.0 - sinr / user.min_sinr)
            .collect()
    };
    let excesses = |sinrs: &Sinrs| -> Vec<f64> {
        sinrs
            .eves
            .iter()
            .zip(&scenario.targets)
            .map(|(sinr, eve)| sinr / eve.max_sinr - 1.0)
            .collect()
    };
    let leak = |k: usize| {
        let (signal, interference) =
            precoders.signal_and_interference(k, &scenario.user_channel(k));
        interference / signal.max(f64::MIN_POSITIVE)
    };
    let misses = promises.iter().flat_map(|&promise| {
        let (sizes, allowed) = match promise {
            Promise::AntennaPower => (powers().map(|p| (p - 1.0).abs()).collect(), tolerance.power),
            Promise::TotalPower => {
                (vec![powers().sum::<f64>() / scenario.antennas() as f64 - 1.0], tolerance.power)
            }
            Promise::Nulls => ((0..scenario.users.len()).map(leak).collect(), tolerance.power),
            // Falling short by a factor 1 + ε is a relative error of ε/(1 + ε).
            Promise::UserSinr => (shortfalls(nominal), tolerance.sinr / (1.0 + tolerance.sinr)),
            Promise::WorstUserSinr => (shortfalls(worst), tolerance.sinr / (1.0 + tolerance.sinr)),
            Promise::EveSinr => (excesses(nominal), tolerance.sinr),
            Promise::WorstEveSinr => (excesses(worst), tolerance.sinr),
        };
        let broken =
            sizes.into_iter().enumerate().filter(move |(_, size)| size.is_nan() || *size > allowed);
        broken.map(move |(node, size)| Miss { promise, node, size })
    });
    misses.max_by(|a, b| a.size.total_cmp(&b.size))
}
