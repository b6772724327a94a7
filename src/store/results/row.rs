//! What is kept of one design.

use crate::engine::{Evaluation, Score, Status};
use crate::linalg::outer_square;
use crate::model::{Array, Pattern};

/// The beampatterns of one design.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Patterns {
    /// Of all that is sent, R.
    pub total: Pattern,
    /// Of the data streams alone, WcWcᴴ.
    pub data: Pattern,
}

/// One method's outcome in one trial at one sweep point.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub status: Status,
    pub reason: Option<String>,
    pub score: Option<Score>,
    pub patterns: Option<Patterns>,
}

impl Row {
    /// The row has patterns if the evaluation kept its precoders.
    pub(crate) fn new(evaluation: Evaluation, array: &Array) -> Self {
        let Evaluation { status, reason, score, precoders, .. } = evaluation;
        let patterns = precoders.map(|precoders| Patterns {
            total: array.pattern(&precoders.covariance()),
            data: array.pattern(&outer_square(precoders.data())),
        });
        Self { status, reason, score, patterns }
    }
}
