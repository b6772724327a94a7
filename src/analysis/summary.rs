//! Every metric's mean in every cell, as `results/NAME.csv` and as a table for the terminal.

use super::bootstrap::{Bootstrap, Estimate, mean};
use super::cells::{Counts, Estimates, observations};
use super::table::{aligned, brief, exact};
use crate::error::Result;
use crate::model::Metric;
use crate::spec::{Average, Experiment, Quantity, Share};
use crate::store::{Results, text::csv_safe};

const SHARES: [Quantity; 2] =
    [Quantity::Share(Share::AtRadarOptimum), Quantity::Share(Share::Repaired)];

/// One row for each sweep point and method, the last fastest.
pub(crate) struct Summary {
    keys: Vec<String>,
    average: Average,
    /// The metrics that the terminal's table shows.
    shown: Vec<Metric>,
    rows: Vec<Row>,
}

struct Row {
    values: Vec<f64>,
    method: String,
    counts: Counts,
    /// In the order of [`SHARES`].
    shares: Vec<Option<f64>>,
    /// In the order of [`Metric::ALL`].
    metrics: Vec<Option<Estimate>>,
}

impl Summary {
    /// Averages over the trials that the experiment's figure does, one column in memory at a time.
    pub(crate) fn new(experiment: &Experiment, results: &Results) -> Result<Self> {
        let average = Average::Solved; // FIGURE
        let shown = vec![Metric::Mse, Metric::SecrecyRate]; // FIGURE
        let methods = experiment.methods.len();
        let cells = || (0..experiment.points.len() * methods).map(|i| (i / methods, i % methods));
        let blank = |(point, method): (usize, usize)| Row {
            values: experiment.points[point].values.clone(),
            method: experiment.methods[method].id.clone(),
            counts: Counts::of(results.outcomes().cell(point, method)),
            shares: Vec::new(),
            metrics: Vec::new(),
        };
        let mut rows: Vec<Row> = cells().map(blank).collect();

        for share in SHARES {
            let trials = observations(results, share, average)?;
            for (row, (point, method)) in rows.iter_mut().zip(cells()) {
                row.shares.push((row.counts.solved > 0).then(|| mean(trials.cell(point, method))));
            }
        }
        let bootstrap = Bootstrap::new(results.header.seed, results.header.trials);
        for metric in Metric::ALL {
            let means = Estimates::with(&bootstrap, results, Quantity::Metric(metric), average)?;
            for (row, (point, method)) in rows.iter_mut().zip(cells()) {
                row.metrics.push(means.at(point, method));
            }
        }
        let keys = experiment.axes.iter().map(|axis| axis.key.clone()).collect();
        Ok(Self { keys, average, shown, rows })
    }

    pub(crate) fn to_csv(&self) -> String {
        let mut header: Vec<String> = self.keys.iter().map(|key| csv_safe(key).into()).collect();
        header.extend(["method", "solved", "infeasible", "failed"].map(String::from));
        header.extend(SHARES.map(|share| share.name().to_owned()));
        header.push("average".to_owned());
        for name in Metric::ALL.map(Metric::name) {
            header.extend(["mean", "low", "high", "median"].map(|part| format!("{name}_{part}")));
        }

        let cell = |value: Option<f64>| value.map(exact).unwrap_or_default();
        let record = |row: &Row| {
            let mut cells = row.start(csv_safe(&row.method).into_owned());
            cells.extend(row.shares.iter().copied().map(cell));
            cells.push(self.average.name().to_owned());
            for estimate in &row.metrics {
                let parts = estimate.map(|e| [e.mean, e.low, e.high, e.median]);
                cells.extend((0..4).map(|part| cell(parts.map(|parts| parts[part]))));
            }
            cells
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        for record in std::iter::once(header).chain(self.rows.iter().map(record)) {
            writer.write_record(record).expect("equal records can be written to memory");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory needs no flush")).into_owned()
    }

    /// The counts, and the figure's metrics with their intervals.
    pub(crate) fn table(&self) -> String {
        let mut header = self.keys.clone();
        header.extend(["method", "solved", "infeasible", "failed"].map(String::from));
        header.extend(self.shown.iter().map(|metric| format!("{} [95% interval]", metric.name())));
        let line = |row: &Row| {
            let mut cells = row.start(row.method.clone());
            cells.extend(self.shown.iter().map(|&metric| match row.metrics[metric as usize] {
                None => "-".to_owned(),
                Some(Estimate { mean, count: 1, .. }) => brief(mean),
                Some(e) => format!("{} [{}, {}]", brief(e.mean), brief(e.low), brief(e.high)),
            }));
            cells
        };
        aligned(&std::iter::once(header).chain(self.rows.iter().map(line)).collect::<Vec<_>>())
    }
}

impl Row {
    /// The swept values, the method and the counts.
    fn start(&self, method: String) -> Vec<String> {
        let Counts { solved, infeasible, failed } = self.counts;
        let counts = [solved, infeasible, failed].map(|count| count.to_string());
        self.values.iter().copied().map(exact).chain([method]).chain(counts).collect()
    }
}
