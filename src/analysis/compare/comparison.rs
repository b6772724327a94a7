//! How far published curves are from ours.

use std::fmt;

use serde::Serialize;

use crate::analysis::table::{aligned, brief};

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

impl Comparison {
    pub(crate) fn to_json(&self) -> serde_json::Value {
        #[derive(Serialize)]
        struct Labelled<'a> {
            series: &'a str,
            published_as: &'a str,
            #[serde(flatten)]
            point: &'a ComparedPoint,
        }
        let points = self.series.iter().flat_map(|series| {
            let (label, published_as) = (&series.label, &series.published_as);
            series.points.iter().map(move |point| Labelled { series: label, published_as, point })
        });
        let mut json = serde_json::json!(self);
        json["points"] = serde_json::json!(points.collect::<Vec<_>>());
        json
    }
}

/// A table of points for each series, then one of all series.
impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = |value: Option<f64>| value.map_or("-".to_owned(), brief);
        let header = |names: &[&str]| names.iter().map(ToString::to_string).collect::<Vec<_>>();
        let mut totals =
            vec![header(&["series", "points", "RMS difference", "largest", "inside our interval"])];
        for series in &self.series {
            let mut rows =
                vec![header(&[&self.x, "published", "ours", "difference", "our 95% interval", ""])];
            rows.extend(series.points.iter().map(|point| {
                let numbers = [Some(point.x), Some(point.published), point.ours, point.difference];
                let ends = point.low.zip(point.high);
                let interval = ends.map(|(low, high)| format!("[{}, {}]", brief(low), brief(high)));
                let place = point.inside_interval.map(|is| if is { "inside" } else { "outside" });
                let words = [interval.unwrap_or("-".to_owned()), place.unwrap_or("").to_owned()];
                numbers.map(number).into_iter().chain(words).collect()
            }));
            writeln!(f, "{}: {}\n{}", series.label, self.y, aligned(&rows))?;
            totals.push(vec![
                series.label.clone(),
                format!("{} of {}", series.compared, series.points.len()),
                number(series.rms_difference),
                number(series.largest_difference),
                series
                    .share_inside_interval
                    .map_or("-".to_owned(), |s| format!("{:.0}%", 100.0 * s)),
            ]);
        }
        writeln!(f, "{}", aligned(&totals))?;
        for series in &self.series {
            series.note.iter().try_for_each(|note| writeln!(f, "{}: {note}.", series.label))?;
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "{note}."))
    }
}
