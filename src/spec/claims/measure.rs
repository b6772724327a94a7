//! What a claim can be about.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

use crate::spec::{Quantity, unknown};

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
