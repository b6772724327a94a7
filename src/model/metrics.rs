//! The scores of a design. All come from the precoders, never from relaxed matrices.

use std::ops::Index;

use super::array::Pattern;
use super::loss::RadarLoss;
use super::precoders::Precoders;
use super::scenario::{Scenario, Target};
use super::units::{rate, to_db};
use super::worst_case::worst_user_sinr;
use crate::linalg::Matrix;

/// An `mse` below this share of the loss is solver noise.
pub(crate) const MSE_FLOOR: f64 = 1e-8;

/// One score of a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Metric {
    Loss,
    Mse,
    MinUserSinrDb,
    MaxEveSinrDb,
    SumRate,
    SecrecyRate,
    WorstUserSinrDb,
    WorstEveSinrDb,
    WorstSecrecyRate,
}

impl Metric {
    pub(crate) const ALL: [Self; 9] = [
        Self::Loss,
        Self::Mse,
        Self::MinUserSinrDb,
        Self::MaxEveSinrDb,
        Self::SumRate,
        Self::SecrecyRate,
        Self::WorstUserSinrDb,
        Self::WorstEveSinrDb,
        Self::WorstSecrecyRate,
    ];

    /// The name in specs and result columns.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Loss => "loss",
            Self::Mse => "mse",
            Self::MinUserSinrDb => "min_user_sinr_db",
            Self::MaxEveSinrDb => "max_eve_sinr_db",
            Self::SumRate => "sum_rate",
            Self::SecrecyRate => "secrecy_rate",
            Self::WorstUserSinrDb => "worst_user_sinr_db",
            Self::WorstEveSinrDb => "worst_eve_sinr_db",
            Self::WorstSecrecyRate => "worst_secrecy_rate",
        }
    }

    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Loss => "Radar loss: pattern mismatch plus weighted cross-correlation",
            Self::Mse => "Mean squared distance from the reference beampattern",
            Self::MinUserSinrDb => "Least user SINR, in dB",
            Self::MaxEveSinrDb => "Greatest Eve SINR, in dB",
            Self::SumRate => "Sum of the users' rates, in bit/s/Hz",
            Self::SecrecyRate => "Least user rate minus greatest Eve rate, at least 0, in bit/s/Hz",
            Self::WorstUserSinrDb => "Least user SINR over the channel error balls, in dB",
            Self::WorstEveSinrDb => "Greatest Eve SINR over the angle intervals, in dB",
            Self::WorstSecrecyRate => "Secrecy rate from the two worst SINRs, in bit/s/Hz",
        }
    }
}

/// Each user's and each Eve's linear SINR.
#[derive(Clone, Debug)]
pub(crate) struct Sinrs {
    pub users: Vec<f64>,
    pub eves: Vec<f64>,
}

impl Sinrs {
    /// At the known channels and directions.
    pub(crate) fn nominal(scenario: &Scenario, precoders: &Precoders) -> Self {
        let users = scenario.users.iter().enumerate();
        let eve = |t: &Target| precoders.eve_sinr(t, &scenario.steering_vector(t.angle_deg));
        Self {
            users: users
                .map(|(k, user)| precoders.user_sinr(k, &scenario.user_channel(k), user.noise))
                .collect(),
            eves: scenario.targets.iter().map(eve).collect(),
        }
    }

    /// The worst over each user's error ball and each Eve's interval.
    pub(crate) fn worst(scenario: &Scenario, precoders: &Precoders) -> Self {
        let users = scenario.users.iter().enumerate();
        let eve = |target: &Target| {
            let directions =
                target.interval_deg().into_iter().map(|at| scenario.steering_vector(at));
            directions.map(|direction| precoders.eve_sinr(target, &direction)).fold(0.0, f64::max)
        };
        Self {
            users: users
                .map(|(k, user)| worst_user_sinr(precoders, k, user, &scenario.user_channel(k)))
                .collect(),
            eves: scenario.targets.iter().map(eve).collect(),
        }
    }

    /// Whether every user reaches Γc, to within a tenth of what the check allows.
    pub(crate) fn serve(&self, scenario: &Scenario) -> bool {
        const RELATIVE_SHORTFALL: f64 = 2e-5;
        self.users
            .iter()
            .zip(&scenario.users)
            .all(|(sinr, user)| *sinr >= user.min_sinr * (1.0 - RELATIVE_SHORTFALL))
    }

    pub(crate) fn least_user(&self) -> f64 {
        self.users.iter().copied().fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn greatest_eve(&self) -> f64 {
        self.eves.iter().copied().fold(0.0, f64::max)
    }

    /// max(0, log₂(1 + least user SINR) − log₂(1 + greatest Eve SINR)).
    pub(crate) fn secrecy_rate(&self) -> f64 {
        (rate(self.least_user()) - rate(self.greatest_eve())).max(0.0)
    }
}

/// A design's value of each [`Metric`], in the order of [`Metric::ALL`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Metrics(pub [f64; Metric::ALL.len()]);

impl Metrics {
    /// Scores a design from its covariance and SINRs, against the reference pattern of R★.
    pub(crate) fn new(
        scenario: &Scenario,
        covariance: &Matrix,
        [nominal, worst]: [&Sinrs; 2],
        loss: &RadarLoss,
        reference: &Pattern,
    ) -> Self {
        Self(Metric::ALL.map(|metric| match metric {
            Metric::Loss => loss.of(covariance),
            Metric::Mse => loss.mean_squared_error(&scenario.array.pattern(covariance), reference),
            Metric::MinUserSinrDb => to_db(nominal.least_user()),
            Metric::MaxEveSinrDb => to_db(nominal.greatest_eve()),
            Metric::SumRate => nominal.users.iter().copied().map(rate).sum(),
            Metric::SecrecyRate => nominal.secrecy_rate(),
            Metric::WorstUserSinrDb => to_db(worst.least_user()),
            Metric::WorstEveSinrDb => to_db(worst.greatest_eve()),
            Metric::WorstSecrecyRate => worst.secrecy_rate(),
        }))
    }
}

impl Index<Metric> for Metrics {
    type Output = f64;

    fn index(&self, metric: Metric) -> &f64 {
        &self.0[metric as usize]
    }
}
