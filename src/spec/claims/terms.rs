//! The values that a claim's keys take.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::spec::{Outline, Selector, brief, evaluate, same_value, setting_names};

/// What a series is set against.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, deny_unknown_fields, expecting = "write a number, a series or {formula: ...}")]
pub(crate) enum Yardstick {
    Number(f64),
    /// What it leaves out is as in the claim's own series.
    Series(Selector),
    Formula {
        formula: String,
    },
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
    Percentage(String),
}

impl TryFrom<TypedAmount> for Amount {
    type Error = &'static str;

    fn try_from(typed: TypedAmount) -> Result<Self, Self::Error> {
        let (size, in_percent) = match typed {
            TypedAmount::Number(size) => (Some(size), false),
            TypedAmount::Percentage(text) => {
                (text.strip_suffix('%').and_then(|size| size.trim().parse().ok()), true)
            }
        };
        let size = size.filter(|size| (0.0..f64::INFINITY).contains(size));
        let size = size.ok_or("write a number that is not negative, or a percentage such as 5%")?;
        Ok(Self { size, in_percent })
    }
}

impl From<Amount> for TypedAmount {
    fn from(Amount { size, in_percent }: Amount) -> Self {
        if in_percent { Self::Percentage(format!("{size}%")) } else { Self::Number(size) }
    }
}
