//! Summaries, claims and comparisons, from stored rows.

mod bootstrap;
mod cells;
mod check;
mod compare;
#[cfg(test)]
pub(crate) mod fixture;
mod patterns;
mod series;
mod summary;
mod table;

pub(crate) use bootstrap::Estimate;
pub(crate) use cells::{Counts, Estimates};
pub(crate) use check::{Verdict, check};
pub(crate) use compare::{CompareOptions, Comparison, SeriesComparison, compare};
pub(crate) use patterns::{over_angle, shown_trial};
pub(crate) use series::{CurvePoint, Series, curves, samples, series};
pub(crate) use summary::Summary;
pub(crate) use table::brief;
