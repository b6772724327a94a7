//! The values that a claim's keys take.

use std::fmt;

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use crate::spec::{Outline, Selector, brief, evaluate, same_value, setting_names};

/// What a series is set against.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields, expecting = "write a number, a series or {formula: ...}")]
pub(crate) enum Yardstick {
    Number(#[serde(deserialize_with = "number_even_in_quotes")] f64),
    /// What it leaves out is as in the claim's own series.
    Series(Selector),
    Formula {
        formula: String,
    },
}

fn number_even_in_quotes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    let number = match TypedAmount::deserialize(deserializer)? {
        TypedAmount::Number(number) => Some(number),
        TypedAmount::Text(text) => text.parse().ok(),
    };
    number.filter(|number| number.is_finite()).ok_or_else(|| D::Error::custom("not a number"))
}

impl Yardstick {
    pub(super) fn validate(&self, outline: &Outline) -> Result<(), String> {
        match self {
            Self::Number(_) => Ok(()),
            Self::Series(selector) if selector.0.contains(['(', '*']) => {
                let hint = |fault| format!("{fault}; for a formula, write {{formula: ...}}");
                selector.resolve(outline).map(drop).map_err(hint)
            }
            Self::Series(selector) => selector.resolve(outline).map(drop),
            Self::Formula { formula } => {
                evaluate(formula, &setting_names(&outline.axes), &|_| 1.0).map(drop)
            }
        }
    }
}

impl fmt::Display for Yardstick {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => f.write_str(&brief(*number)),
            Self::Series(selector) => f.write_str(&selector.0),
            Self::Formula { .. } => f.write_str("the formula"),
        }
    }
}

/// Some of a swept key's values. A range includes its ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields, expecting = "write a number, a list or {from: A, to: B}")]
pub(crate) enum Span {
    One(f64),
    Many(Vec<f64>),
    Range { from: Option<f64>, to: Option<f64> },
}

impl Span {
    pub(crate) fn contains(&self, value: f64) -> bool {
        let is = |typed: &f64| same_value(*typed, value);
        match self {
            Self::One(typed) => is(typed),
            Self::Many(typed) => typed.iter().any(is),
            Self::Range { from, to } => {
                from.is_none_or(|end| value > end || is(&end))
                    && to.is_none_or(|end| value < end || is(&end))
            }
        }
    }
}

/// A size in the quantity's own unit (`0.1`), or relative to what it is set against (`5%`).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "TypedAmount", into = "TypedAmount")]
pub(crate) struct Amount {
    pub size: f64,
    pub in_percent: bool,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "write a number, or a percentage such as 5%")]
enum TypedAmount {
    Number(f64),
    Text(String),
}

impl TryFrom<TypedAmount> for Amount {
    type Error = &'static str;

    fn try_from(typed: TypedAmount) -> Result<Self, Self::Error> {
        let (size, in_percent) = match typed {
            TypedAmount::Number(size) => (Some(size), false),
            TypedAmount::Text(text) => {
                (text.strip_suffix('%').unwrap_or(&text).trim().parse().ok(), text.ends_with('%'))
            }
        };
        let size = size.filter(|size| (0.0..f64::INFINITY).contains(size));
        let size = size.ok_or("write a number that is not negative, or a percentage such as 5%")?;
        Ok(Self { size, in_percent })
    }
}

impl From<Amount> for TypedAmount {
    fn from(Amount { size, in_percent }: Amount) -> Self {
        if in_percent { Self::Text(format!("{size}%")) } else { Self::Number(size) }
    }
}
