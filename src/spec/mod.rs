//! YAML to a validated experiment.

mod experiment;
mod invalid;
mod load;

pub(crate) use experiment::{Axis, Experiment, MethodEntry, MethodName, Outline, Point};
pub(crate) use invalid::{Invalid, Step, suggest, unknown};
pub(crate) use load::{Overrides, load};
