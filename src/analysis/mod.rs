//! Summaries, claims and comparisons, from stored rows.

mod bootstrap;
mod cells;
mod comparison;
mod series;
mod summary;
mod table;
mod verdict;

pub(crate) use bootstrap::Estimate;
pub(crate) use cells::{Counts, Estimates};
pub(crate) use comparison::{ComparedPoint, Comparison, SeriesComparison};
pub(crate) use series::{CurvePoint, Series, curves, samples, series};
pub(crate) use summary::Summary;
pub(crate) use table::brief;
pub(crate) use verdict::Verdict;
