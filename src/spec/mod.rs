//! YAML to a validated experiment.

mod claims;
mod experiment;
mod figure;
mod formula;
mod invalid;
mod load;
mod quantity;
mod selector;

pub(crate) use claims::{Amount, Claim, Feature, Finding, Measure, Relation, Test, Trend, Yardstick};
pub(crate) use experiment::{Axis, Experiment, MethodEntry, MethodName, Outline, Point};
pub(crate) use figure::{AxisStyle, Figure, LegendPlace, OverAngle, Scale, Subject, TrialChoice};
pub(crate) use formula::{evaluate, setting_at, setting_names};
pub(crate) use invalid::{Invalid, Step, suggest, unknown};
pub(crate) use load::{Overrides, load};
pub(crate) use quantity::{Abscissa, Average, Quantity, Share};
pub(crate) use selector::{Selection, Selector, same_value, series_label, setting_label};
