//! How far published curves are from ours.

use serde::Serialize;

/// Published curves beside ours, on one panel of the figure.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Comparison {
    /// The names of the quantities on the two axes.
    pub x: String,
    pub y: String,
    pub series: Vec<SeriesComparison>,
    /// Remarks on the file as a whole.
    pub notes: Vec<String>,
}

/// One published curve beside the one of ours that it names.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct SeriesComparison {
    /// Our label, such as `SDR, K=2`.
    #[serde(rename = "series")]
    pub label: String,
    /// The label in the file.
    pub published_as: String,
    /// An index among the experiment's methods.
    #[serde(skip)]
    pub method: usize,
    /// In rising order of x.
    #[serde(skip)]
    pub points: Vec<ComparedPoint>,
    /// The points at which we have a value. The statistics are over these.
    pub compared: usize,
    pub rms_difference: Option<f64>,
    /// The largest absolute difference.
    pub largest_difference: Option<f64>,
    /// `None` too where our curve has no interval.
    pub share_inside_interval: Option<f64>,
    /// Published over ours, if that is about the same at every point and explains the difference.
    pub constant_factor: Option<f64>,
    /// Published minus ours, likewise.
    pub constant_offset: Option<f64>,
    /// The factor or the offset, in words.
    pub note: Option<String>,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct ComparedPoint {
    pub x: f64,
    pub published: f64,
    /// `None` beyond our sweep, and where no trial was solved.
    pub ours: Option<f64>,
    /// Published minus ours.
    pub difference: Option<f64>,
    /// Our 95% interval, if we have more than one trial.
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub inside_interval: Option<bool>,
}
