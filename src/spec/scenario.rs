//! The keys of a spec's `scenario`, and the settings that they describe.

use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::channel::{Channel, ChannelKind, GivenChannel};
use super::invalid::Invalid;
use super::numbers::{
    Amplitude, Angle, AngleError, Count, Decibels, Noise, Power, Spacing, Weight, Width,
};
use super::shapes::{Either, OneOrMany};
use crate::limits;
use crate::model::{
    Array, ChannelModel, PerNode, Reference, Settings, Steering, TargetModel, from_db,
};

/// The keys that take one value for all users, or a list with one for each.
pub(super) const USER_KEYS: [&str; 6] =
    ["user_angles_deg", "rician_factor_db", "user_gain", "user_noise", "user_sinr_db", "csi_error"];
/// The same for targets.
pub(super) const TARGET_KEYS: [&str; 4] =
    ["eve_gain", "eve_noise", "eve_sinr_db", "angle_error_deg"];
/// The keys whose values are not numbers.
pub(super) const WORD_KEYS: [&str; 3] = ["steering", "channel", "mse_reference"];

/// A key that counts only when another key has one of some values.
pub(super) struct Condition {
    pub key: &'static str,
    pub on: &'static str,
    pub values: &'static [&'static str],
}

pub(super) const CONDITIONS: [Condition; 4] = [
    Condition { key: "user_angles_deg", on: "channel", values: &["line-of-sight", "rician"] },
    Condition { key: "rician_factor_db", on: "channel", values: &["rician"] },
    Condition { key: "half_power_width_deg", on: "mse_reference", values: &["min-sidelobe"] },
    Condition { key: "main_lobe_width_deg", on: "mse_reference", values: &["min-sidelobe"] },
];

/// The array, the users and the targets.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(rename = "Scenario")]
pub(super) struct ScenarioKeys {
    /// Antennas in the uniform linear array, M: 10, or a given channel's columns
    pub antennas: Option<Count<{ limits::ANTENNAS }>>,
    /// Antenna spacing in wavelengths, d/λ
    spacing: Spacing,
    /// Scale of a steering vector: unit-norm or unit-modulus
    steering: SteeringScale,
    /// Total transmit power Pt, linear
    power: Power,
    /// Total transmit power in dB, in place of power
    power_db: Option<Decibels>,
    /// Users, K: 2, or a given channel's rows, or the number of user angles
    pub users: Option<Count<{ limits::USERS }>>,
    /// rayleigh, rician, line-of-sight, {re, im} or {file, variable, axes}
    pub channel: Channel,
    /// Each user's direction, for a rician or line-of-sight channel
    user_angles_deg: Option<OneOrMany<Angle>>,
    /// Direct over scattered power of a rician channel, κ
    rician_factor_db: OneOrMany<Decibels>,
    /// Amplitude on each user's channel
    user_gain: OneOrMany<Amplitude>,
    /// Users' noise power σc², linear
    user_noise: OneOrMany<Noise>,
    /// Least SINR that a user must get, Γc
    user_sinr_db: OneOrMany<Decibels>,
    /// Radius u of the ball that holds a user's true channel
    csi_error: OneOrMany<Amplitude>,
    /// Directions of the targets, who eavesdrop: a list, or {uniform: [low, high], count}
    targets_deg: Either<OneOrMany<Angle>, RandomTargets>,
    /// Amplitude of the path to a target, |β|
    eve_gain: OneOrMany<Amplitude>,
    /// Targets' noise power σe², linear
    eve_noise: OneOrMany<Noise>,
    /// Greatest SINR that a target may get, Γe
    eve_sinr_db: OneOrMany<Decibels>,
    /// A target's true direction is within this of the known one, Δθ
    angle_error_deg: OneOrMany<AngleError>,
    /// Width of the desired beam on each target, Δ
    beam_width_deg: Width,
    /// Weight η of the targets' cross-correlation in the radar loss
    cross_correlation_weight: Weight,
    /// The pattern that mse is measured against: radar-only or min-sidelobe
    mse_reference: ReferenceKind,
    /// Full width at half power of the min-sidelobe reference
    half_power_width_deg: Width,
    /// Full width between the sidelobes of the min-sidelobe reference
    main_lobe_width_deg: Width,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum SteeringScale {
    UnitNorm,
    UnitModulus,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum ReferenceKind {
    RadarOnly,
    MinSidelobe,
}

/// Targets that each trial draws anew.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct RandomTargets {
    /// The lowest and the highest direction
    uniform: [Angle; 2],
    /// The number of targets
    count: Count<{ limits::TARGETS }>,
}

impl Default for RandomTargets {
    fn default() -> Self {
        Self { uniform: [Angle(-60.0), Angle(60.0)], count: Count(1) }
    }
}

impl Default for ScenarioKeys {
    fn default() -> Self {
        use OneOrMany::One;
        let model = Settings::default();
        Self {
            antennas: None,
            spacing: Spacing(model.array.spacing),
            steering: SteeringScale::UnitNorm,
            power: Power(model.power),
            power_db: None,
            users: None,
            channel: Either::Plain(ChannelKind::Rayleigh),
            user_angles_deg: None,
            rician_factor_db: One(Decibels(10.0)),
            user_gain: One(Amplitude(model.user_gain.of(0))),
            user_noise: One(Noise(model.user_noise.of(0))),
            user_sinr_db: One(Decibels(model.user_sinr_db.of(0))),
            csi_error: One(Amplitude(model.csi_error.of(0))),
            targets_deg: Either::Map(RandomTargets::default()),
            eve_gain: One(Amplitude(model.eve_gain.of(0))),
            eve_noise: One(Noise(model.eve_noise.of(0))),
            eve_sinr_db: One(Decibels(model.eve_sinr_db.of(0))),
            angle_error_deg: One(AngleError(model.angle_error_deg.of(0))),
            beam_width_deg: Width(model.beam_width_deg),
            cross_correlation_weight: Weight(model.cross_correlation_weight),
            mse_reference: ReferenceKind::RadarOnly,
            half_power_width_deg: Width(20.0),
            main_lobe_width_deg: Width(40.0),
        }
    }
}

/// A scenario key, as `dfrc list` shows it.
pub(crate) struct KeyInfo {
    pub name: String,
    pub description: String,
    /// Null if it has none, or if other keys decide it.
    pub default: serde_json::Value,
}

/// Every scenario key, in the order of [`ScenarioKeys`].
pub(crate) fn scenario_keys() -> &'static [KeyInfo] {
    static KEYS: LazyLock<Vec<KeyInfo>> = LazyLock::new(|| {
        let schema = schemars::schema_for!(ScenarioKeys).to_value();
        let info = |(name, property): (&String, &serde_json::Value)| KeyInfo {
            name: name.clone(),
            description: property["description"].as_str().unwrap_or_default().to_owned(),
            default: property["default"].clone(),
        };
        schema["properties"].as_object().into_iter().flatten().map(info).collect()
    });
    &KEYS
}

impl ScenarioKeys {
    pub(super) fn user_count(&self, given: Option<&GivenChannel>) -> usize {
        let implied = match (given, &self.user_angles_deg) {
            (Some(given), _) => given.shape().0,
            (None, Some(OneOrMany::Many(angles))) => angles.len().clamp(1, limits::USERS),
            (None, _) => Settings::default().users,
        };
        self.users.map_or(implied, |users| users.0)
    }

    pub(super) fn target_count(&self) -> usize {
        match &self.targets_deg {
            Either::Plain(angles) => angles.as_slice().len(),
            Either::Map(random) => random.count.0,
        }
    }

    /// The settings, once the caller has checked the lengths of the lists.
    pub(super) fn settings(&self, given: Option<&GivenChannel>) -> Result<Settings, Invalid> {
        let implied = given.map_or(Settings::default().array.antennas, |given| given.shape().1);
        let steering = match self.steering {
            SteeringScale::UnitNorm => Steering::UnitNorm,
            SteeringScale::UnitModulus => Steering::UnitModulus,
        };
        let antennas = self.antennas.map_or(implied, |antennas| antennas.0);
        Ok(Settings {
            array: Array { antennas, spacing: self.spacing.0, steering },
            power: self.power_db.map_or(self.power.0, |level| from_db(level.0)),
            users: self.user_count(given),
            channel: given.map_or_else(|| self.drawn_channel(), |given| Ok(given.model()))?,
            user_gain: per_node(&self.user_gain),
            user_noise: per_node(&self.user_noise),
            user_sinr_db: per_node(&self.user_sinr_db),
            csi_error: per_node(&self.csi_error),
            targets: self.targets().map_err(|invalid| invalid.under("targets_deg"))?,
            eve_gain: per_node(&self.eve_gain),
            eve_noise: per_node(&self.eve_noise),
            eve_sinr_db: per_node(&self.eve_sinr_db),
            angle_error_deg: per_node(&self.angle_error_deg),
            beam_width_deg: self.beam_width_deg.0,
            cross_correlation_weight: self.cross_correlation_weight.0,
            reference: self.reference()?,
        })
    }

    fn drawn_channel(&self) -> Result<ChannelModel, Invalid> {
        let angles_deg = self.user_angles_deg.as_ref().map(per_node).ok_or_else(|| {
            let fix = "this channel needs the users' directions; add `user_angles_deg: [-30, 20]`";
            Invalid::at("channel", fix)
        });
        Ok(match self.channel {
            Either::Plain(ChannelKind::LineOfSight) => {
                ChannelModel::LineOfSight { angles_deg: angles_deg? }
            }
            Either::Plain(ChannelKind::Rician) => {
                let factor_db = per_node(&self.rician_factor_db);
                ChannelModel::Rician { angles_deg: angles_deg?, factor_db }
            }
            _ => ChannelModel::Rayleigh,
        })
    }

    fn targets(&self) -> Result<TargetModel, Invalid> {
        let (count, limit) = (self.target_count(), limits::TARGETS);
        match &self.targets_deg {
            _ if count == 0 => Err(Invalid::new("the list is empty; give at least one direction")),
            _ if count > limit => {
                Err(Invalid::new(format!("{count} targets are past the limit of {limit}")))
            }
            Either::Plain(angles) => {
                Ok(TargetModel::Fixed(angles.as_slice().iter().map(|angle| angle.0).collect()))
            }
            Either::Map(RandomTargets { uniform: [low, high], .. }) if low.0 > high.0 => {
                Err(Invalid::at("uniform", "write the lower direction first"))
            }
            Either::Map(RandomTargets { uniform: [low, high], .. }) => {
                Ok(TargetModel::Uniform { from_deg: low.0, to_deg: high.0, count })
            }
        }
    }

    fn reference(&self) -> Result<Reference, Invalid> {
        let (half_power_width_deg, main_lobe_width_deg) =
            (self.half_power_width_deg.0, self.main_lobe_width_deg.0);
        let problem = match (self.mse_reference, self.target_count()) {
            (ReferenceKind::RadarOnly, _) => return Ok(Reference::RadarOnly),
            (ReferenceKind::MinSidelobe, 1) if half_power_width_deg < main_lobe_width_deg => {
                return Ok(Reference::MinSidelobe { half_power_width_deg, main_lobe_width_deg });
            }
            (ReferenceKind::MinSidelobe, 1) => format!(
                "make `half_power_width_deg` ({half_power_width_deg}) less than \
                 `main_lobe_width_deg` ({main_lobe_width_deg})"
            ),
            (ReferenceKind::MinSidelobe, count) => {
                format!("`min-sidelobe` is defined for one target, not {count}; use `radar-only`")
            }
        };
        Err(Invalid::at("mse_reference", problem))
    }
}

fn per_node<T: Copy + Into<f64>>(values: &OneOrMany<T>) -> PerNode {
    match values {
        OneOrMany::One(shared) => PerNode::Shared((*shared).into()),
        OneOrMany::Many(each) => PerNode::Each(each.iter().map(|&value| value.into()).collect()),
    }
}
