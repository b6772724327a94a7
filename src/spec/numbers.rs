//! Numbers with a range. One statement of each range serves the check and the JSON Schema.
//!
//! The ranges are far wider than any link budget, yet keep every product in the model finite.

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

macro_rules! bounded {
    ($($name:ident: $low:expr, $high:expr, $what:literal;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
        #[schemars(inline)]
        pub(super) struct $name(#[schemars(range(min = $low, max = $high))] pub f64);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let value = f64::deserialize(deserializer)?;
                within(value, &($low..=$high), $what).map(Self).map_err(D::Error::custom)
            }
        }

        impl From<$name> for f64 {
            fn from(number: $name) -> Self {
                number.0
            }
        }
    )*};
}

/// No amplitude, of a gain, an error or a channel entry, is larger.
pub(super) const LARGEST_AMPLITUDE: f64 = 1e15;

bounded! {
    Power: 1e-15, 1e15, "a positive linear power (not dB)";
    Noise: 1e-30, 1e30, "a positive linear power (not dB)";
    Decibels: -150.0, 150.0, "a level in dB";
    Amplitude: 0.0, LARGEST_AMPLITUDE, "a linear amplitude";
    Angle: -90.0, 90.0, "degrees off broadside";
    AngleError: 0.0, 90.0, "degrees";
    Width: 1e-9, 180.0, "a positive width in degrees";
    Spacing: 1e-6, 1e3, "a positive spacing in wavelengths";
    Weight: 0.0, 1e9, "a weight";
    RelativeError: 0.0, 1.0, "a relative error";
}

/// `value`, or the message that asks for `what` in the range.
pub(super) fn within(
    value: f64,
    range: &std::ops::RangeInclusive<f64>,
    what: &str,
) -> Result<f64, String> {
    if range.contains(&value) {
        return Ok(value);
    }
    let [shown, low, high] = [value, *range.start(), *range.end()].map(brief);
    Err(format!("{shown} is out of range; give {what} from {low} to {high}"))
}

/// A number as a person would type it: `10`, `0.25`, `1e-13`.
pub(crate) fn brief(number: f64) -> String {
    let is_long = number != 0.0 && !(1e-4..1e7).contains(&number.abs());
    if is_long { format!("{number:e}") } else { number.to_string() }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[schemars(inline)]
pub(super) struct Count<const LIMIT: usize>(#[schemars(range(min = 1, max = LIMIT))] pub usize);

impl<'de, const LIMIT: usize> Deserialize<'de> for Count<LIMIT> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let count = f64::deserialize(deserializer)?;
        let problem = if count > LIMIT as f64 {
            "is past the limit"
        } else if count < 1.0 || count.fract() != 0.0 {
            "is not a count"
        } else {
            return Ok(Self(count as usize));
        };
        let count = brief(count);
        Err(D::Error::custom(format!("{count} {problem}; give a whole number from 1 to {LIMIT}")))
    }
}
