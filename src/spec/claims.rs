//! The `claims` section: statements about the results, in a form that `dfrc check` can test.

use std::borrow::Cow;
use std::collections::BTreeMap;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

use super::experiment::Outline;
use super::formula::{evaluate, setting_names};
use super::invalid::{Invalid, unknown};
use super::quantity::{Average, Quantity};
use super::selector::{Selector, same_value};

/// A statement about the results. It holds exactly one test.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    /// The statement, in words.
    pub says: String,
    /// What it is about. The default is the figure's first quantity.
    pub y: Option<Measure>,
    /// The series that it is about. The default is all.
    pub series: Option<Selectors>,
    /// The part of the sweep that it is about.
    #[serde(default, rename = "where")]
    pub region: BTreeMap<String, Span>,
    /// The swept key that a trend runs along. The default is the figure's x.
    pub along: Option<String>,
    /// The one trial that it is about. The default is the mean over all, or a pattern figure's trial.
    pub trial: Option<usize>,
    /// The trials that count. The default is the figure's.
    pub average: Option<Average>,

    /// Test: how each series moves along the sweep.
    pub trend: Option<Trend>,
    /// Test: each point is higher than this.
    pub above: Option<Yardstick>,
    /// Test: each point is lower than this.
    pub below: Option<Yardstick>,
    /// Test: no point is lower than this.
    pub at_least: Option<Yardstick>,
    /// Test: no point is higher than this.
    pub at_most: Option<Yardstick>,
    /// Test: each point is within the tolerance of this.
    pub close_to: Option<Yardstick>,
    /// Test: the difference from this is smaller at the end of the sweep than at its start.
    pub approaches: Option<Yardstick>,
    /// Test: the ratio to this is nearer one at the end of the sweep than at its start.
    pub approaches_in_ratio: Option<Yardstick>,
    /// Test: this swept key has a larger effect than the one that `along` names.
    pub moves_more_with: Option<String>,

    /// The tolerance of `flat`, `close_to`, `at_least` and `at_most`.
    pub within: Option<Amount>,
    /// The least effect that counts for `rises`, `falls`, `above` and `below`.
    pub by: Option<Amount>,
    /// The verdict on record. `dfrc check` exits with 1 when it finds another.
    pub expect: Option<Finding>,
}

/// What the results say of a claim.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Finding {
    Fails,
    Inconclusive,
    Holds,
}

impl Finding {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Fails => "fails",
            Self::Inconclusive => "inconclusive",
            Self::Holds => "holds",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Trend {
    Rises,
    Falls,
    Flat,
}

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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "write a series, such as `sdr` or `SDR, K=2`, or a list of them")]
pub(crate) enum Selectors {
    One(Selector),
    Many(Vec<Selector>),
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

/// What a claim is about: a quantity, or a feature of the patterns that a figure over angle stores.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "&str")]
pub(crate) enum Measure {
    Quantity(Quantity),
    Pattern(Feature),
}

/// One number that describes a design over the whole angle grid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Feature {
    /// The beampattern's mean outside the beams.
    MeanSidelobe,
    /// The beampattern's highest peak outside the beams.
    PeakSidelobe,
    /// The mean over angle of Eve's linear SINR, in dB.
    MeanEveSinrDb,
}

impl Measure {
    fn all() -> impl Iterator<Item = Self> {
        let features = [Feature::MeanSidelobe, Feature::PeakSidelobe, Feature::MeanEveSinrDb];
        Quantity::all().map(Self::Quantity).chain(features.map(Self::Pattern))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Quantity(quantity) => quantity.name(),
            Self::Pattern(Feature::MeanSidelobe) => "mean_sidelobe",
            Self::Pattern(Feature::PeakSidelobe) => "peak_sidelobe",
            Self::Pattern(Feature::MeanEveSinrDb) => "mean_eve_sinr_db",
        }
    }
}

impl TryFrom<String> for Measure {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let found = Self::all().find(|measure| measure.name() == name);
        found.ok_or_else(|| unknown("quantity", &name, Self::all().map(Self::name)))
    }
}

impl From<Measure> for &str {
    fn from(measure: Measure) -> Self {
        measure.name()
    }
}

impl JsonSchema for Measure {
    fn schema_name() -> Cow<'static, str> {
        "Measure".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"enum": Self::all().map(Self::name).collect::<Vec<_>>()})
    }
}

/// A claim's one test.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Test<'a> {
    Trend(Trend),
    Level(Relation, &'a Yardstick),
    Approaches { yardstick: &'a Yardstick, in_ratio: bool },
    MovesMoreWith(&'a str),
}

/// How a value stands to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Relation {
    Above,
    Below,
    AtLeast,
    AtMost,
    CloseTo,
}

impl Claim {
    /// The test, and the key that states it.
    pub(crate) fn test(&self) -> Result<(&'static str, Test<'_>), Invalid> {
        let level = |relation| move |yardstick| Test::Level(relation, yardstick);
        let gap = |in_ratio| move |yardstick| Test::Approaches { yardstick, in_ratio };
        let tests = [
            ("trend", self.trend.map(Test::Trend)),
            ("above", self.above.as_ref().map(level(Relation::Above))),
            ("below", self.below.as_ref().map(level(Relation::Below))),
            ("at_least", self.at_least.as_ref().map(level(Relation::AtLeast))),
            ("at_most", self.at_most.as_ref().map(level(Relation::AtMost))),
            ("close_to", self.close_to.as_ref().map(level(Relation::CloseTo))),
            ("approaches", self.approaches.as_ref().map(gap(false))),
            ("approaches_in_ratio", self.approaches_in_ratio.as_ref().map(gap(true))),
            ("moves_more_with", self.moves_more_with.as_deref().map(Test::MovesMoreWith)),
        ];
        let mut given = tests.iter().filter_map(|&(key, test)| Some((key, test?)));
        match (given.next(), given.next()) {
            (Some(test), None) => Ok(test),
            (Some((first, _)), Some((second, _))) => Err(Invalid::at(
                second,
                format!("this claim already has the test `{first}`; make this a claim of its own"),
            )),
            (None, _) => Err(Invalid::new(format!(
                "a claim needs a test; add one of {}",
                tests.map(|(key, _)| format!("`{key}`")).join(", ")
            ))),
        }
    }

    /// The series that the claim names. None means all.
    pub(crate) fn selectors(&self) -> &[Selector] {
        match &self.series {
            None => &[],
            Some(Selectors::One(selector)) => std::slice::from_ref(selector),
            Some(Selectors::Many(selectors)) => selectors,
        }
    }

    /// Refuses a claim that is incomplete, or that names what the outline lacks.
    pub(crate) fn validate(&self, outline: &Outline) -> Result<(), Invalid> {
        let (key, test) = self.test()?;
        self.validate_amounts(test)?;
        let axis = |name: &str| {
            let keys = outline.axes.iter().map(|axis| &axis.key);
            let found = outline.axes.iter().find(|axis| axis.key == name);
            found.ok_or_else(|| unknown("swept key", name, keys))
        };
        for selector in self.selectors() {
            selector.resolve(outline).map_err(|fault| Invalid::at("series", fault))?;
        }
        for (name, span) in &self.region {
            let fault = |message| Invalid::at(name.as_str(), message).under("where");
            let values = &axis(name).map_err(fault)?.values;
            if !values.iter().any(|value| span.contains(*value)) {
                return Err(fault(format!("this holds none of the swept values, {values:?}")));
            }
        }
        if let Some(along) = &self.along {
            axis(along).map_err(|fault| Invalid::at("along", fault))?;
        }
        match test {
            Test::Level(_, yardstick) => yardstick.validate(outline),
            _ if outline.axes.is_empty() => Err("this test needs a `sweep`".to_owned()),
            Test::Approaches { yardstick, .. } => yardstick.validate(outline),
            Test::MovesMoreWith(name) => axis(name).map(drop),
            Test::Trend(_) => Ok(()),
        }
        .map_err(|fault| Invalid::at(key, fault))
    }

    fn validate_amounts(&self, test: Test) -> Result<(), Invalid> {
        use Relation::{Above, AtLeast, AtMost, Below, CloseTo};
        let needs_within = matches!(test, Test::Trend(Trend::Flat) | Test::Level(CloseTo, _));
        let takes_within = needs_within || matches!(test, Test::Level(AtLeast | AtMost, _));
        let takes_by = matches!(
            test,
            Test::Trend(Trend::Rises | Trend::Falls) | Test::Level(Above | Below, _)
        );
        if self.within.is_some() && !takes_within {
            Err(Invalid::at(
                "within",
                "only `flat`, `close_to`, `at_least` and `at_most` take this",
            ))
        } else if self.by.is_some() && !takes_by {
            Err(Invalid::at("by", "only `rises`, `falls`, `above` and `below` take this"))
        } else if self.within.is_none() && needs_within {
            Err(Invalid::new("this test needs a tolerance, such as `within: 5%` or `within: 0.1`"))
        } else {
            Ok(())
        }
    }
}

impl Yardstick {
    fn validate(&self, outline: &Outline) -> Result<(), String> {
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
