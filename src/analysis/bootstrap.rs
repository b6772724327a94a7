//! Means with 95% intervals, by a seeded percentile bootstrap over trials.

use crate::model::Resamples;

/// A mean over trials. With one trial, the interval is that trial's value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub mean: f64,
    pub low: f64,
    pub high: f64,
    pub median: f64,
    /// The trials in the mean.
    pub count: usize,
}

impl Estimate {
    /// The estimate on another scale, given by a rising function.
    pub(super) fn map(self, scale: impl Fn(f64) -> f64) -> Self {
        let [mean, low, high, median] = [self.mean, self.low, self.high, self.median].map(scale);
        Self { mean, low, high, median, ..self }
    }
}

/// One set of resamples for a whole run. Sharing it keeps trials paired across methods and points.
pub(super) struct Bootstrap(Resamples);

impl Bootstrap {
    pub(super) fn new(seed: u64, trials: usize) -> Self {
        Self(Resamples::new(seed, trials))
    }

    /// The mean of the trials that have a finite value, unless none has.
    pub(super) fn estimate(&self, trials: &[Option<f64>]) -> Option<Estimate> {
        let finite = |trial: &Option<f64>| trial.filter(|value| value.is_finite());
        let trials = &trials.iter().map(finite).collect::<Vec<_>>();
        let mut values: Vec<f64> = trials.iter().flatten().copied().collect();
        let least = values.iter().copied().reduce(f64::min)?;
        let greatest = values.iter().copied().fold(least, f64::max);
        // Rounding must not take a mean outside its data, nor an interval off its mean.
        let bounded = |value: f64| value.max(least).min(greatest);
        let mean = bounded(mean(trials));
        let is_constant = least == greatest;
        let (low, high) =
            if is_constant { (mean, mean) } else { interval(self.resampled_means(trials))? };
        Some(Estimate {
            mean,
            low: bounded(low).min(mean),
            high: bounded(high).max(mean),
            median: median(&mut values),
            count: values.len(),
        })
    }

    /// The mean in each resample: NaN where it drew no trial that has a value.
    pub(super) fn resampled_means(&self, trials: &[Option<f64>]) -> Vec<f64> {
        self.0.means(trials)
    }
}

/// The mean of the trials that have a value.
pub(super) fn mean(trials: &[Option<f64>]) -> f64 {
    let values = || trials.iter().flatten();
    values().sum::<f64>() / values().count() as f64 + 0.0
}

/// The central 95% of a statistic's resamples, leaving out those that are NaN.
pub(super) fn interval(mut resamples: Vec<f64>) -> Option<(f64, f64)> {
    resamples.retain(|value| !value.is_nan());
    let last = resamples.len().checked_sub(1)?;
    let mut ranked = |rank| *resamples.select_nth_unstable_by(rank, f64::total_cmp).1;
    Some((ranked(last / 40), ranked(last - last / 40)))
}

/// The median of one or more values, which it reorders.
pub(super) fn median(values: &mut [f64]) -> f64 {
    let count = values.len();
    let mut ranked = |rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1;
    f64::midpoint(ranked((count - 1) / 2), ranked(count / 2))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Draws, Purpose};

    fn uniform(seed: u64, trials: usize) -> Vec<Option<f64>> {
        let mut draws = Draws::new(seed, 0, Purpose::Targets);
        (0..trials).map(|_| Some(draws.uniform())).collect()
    }

    #[test]
    fn an_interval_has_the_width_that_theory_gives_with_or_without_groups() {
        for trials in [400, 1_500, 200_000] {
            let estimate = Bootstrap::new(1, trials).estimate(&uniform(2, trials)).unwrap();
            let expected = 2.0 * 1.96 / (12.0 * trials as f64).sqrt();
            assert!(((estimate.high - estimate.low) / expected - 1.0).abs() < 0.15, "{trials}");
        }
    }

    #[test]
    fn about_95_in_100_intervals_hold_the_true_mean() {
        let bootstrap = Bootstrap::new(1, 100);
        let estimates = (0..400).filter_map(|seed| bootstrap.estimate(&uniform(seed, 100)));
        let covered = estimates.filter(|estimate| (estimate.low..estimate.high).contains(&0.5));
        assert!((366..=392).contains(&covered.count()));
    }

    #[test]
    fn a_heavy_tail_never_takes_an_interval_below_the_data() {
        let mut trials = vec![Some(1e-15); 50];
        trials[7] = Some(1e-5);
        let estimate = Bootstrap::new(1, 50).estimate(&trials).unwrap();
        assert!((1e-15..2e-15).contains(&estimate.low) && estimate.high > 2.0 * estimate.mean);
        assert_eq!(estimate.median, 1e-15);
    }

    #[test]
    fn trials_without_a_value_are_left_out() {
        let bootstrap = Bootstrap::new(1, 3);
        let only = Estimate { mean: 0.1, low: 0.1, high: 0.1, median: 0.1, count: 1 };
        assert_eq!(bootstrap.estimate(&[None, Some(0.1), None]), Some(only));
        assert_eq!(Bootstrap::new(1, 1).estimate(&[Some(0.1)]), Some(only));
        assert_eq!(bootstrap.estimate(&[None; 3]), None);
        let pair = Estimate { mean: 2.0, low: 1.0, high: 3.0, median: 2.0, count: 2 };
        assert_eq!(bootstrap.estimate(&[Some(1.0), None, Some(3.0)]), Some(pair));
    }
}
