//! Seeded resamples of a run's trials, for the bootstrap.

use super::{Draws, Purpose};

/// With this many, the 25th and the 975th in order bound a 95% interval.
const RESAMPLES: usize = 999;
/// A longer run is resampled in this many groups of trials. Trials are independent, so the groups
/// are too, and the cost stops growing.
const GROUPS: usize = 1024;

/// Draws of the trials with replacement, which depend only on the seed and the number of trials.
pub struct Resamples {
    /// How often each group (a row) is drawn in each resample.
    weights: Vec<[f32; RESAMPLES]>,
    /// The number of trials in each resample.
    sizes: Vec<f64>,
}

impl Resamples {
    pub fn new(seed: u64, trials: usize) -> Self {
        let groups = trials.min(GROUPS);
        let mut draws = Draws::new(seed, 0, Purpose::Bootstrap);
        let mut weights = vec![[0.0; RESAMPLES]; groups];
        for resample in (0..RESAMPLES).flat_map(|resample| std::iter::repeat_n(resample, groups)) {
            weights[draws.index(groups)][resample] += 1.0;
        }
        let mut resamples = Self { weights, sizes: Vec::new() };
        resamples.sizes = resamples.sums(std::iter::repeat_n(1.0, trials));
        resamples
    }

    /// The mean in each resample: NaN where it drew no trial that has a value.
    pub fn means(&self, trials: &[Option<f64>]) -> Vec<f64> {
        let sums = self.sums(trials.iter().map(|value| value.unwrap_or(0.0)));
        let absent = self.sums(trials.iter().map(|value| f64::from(value.is_none())));
        let counts = self.sizes.iter().zip(absent).map(|(size, absent)| size - absent);
        sums.into_iter().zip(counts).map(|(sum, count)| sum / count).collect()
    }

    fn sums(&self, trials: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut groups = vec![0.0; self.weights.len()];
        for (value, group) in trials.zip((0..self.weights.len()).cycle()) {
            groups[group] += value;
        }
        let mut sums = vec![0.0; RESAMPLES];
        let mut terms =
            groups.into_iter().zip(&self.weights).filter(|term| term.0 != 0.0).peekable();
        while terms.peek().is_some() {
            // Four groups in each pass save most of the loads and stores of the sums.
            let [a, b, c, d] =
                std::array::from_fn(|_| terms.next().unwrap_or((0.0, &[0.0; RESAMPLES])));
            for (resample, sum) in sums.iter_mut().enumerate() {
                let term = |(group, weights): (f64, &[f32; RESAMPLES])| {
                    f64::from(weights[resample]) * group
                };
                *sum = *sum + term(a) + term(b) + term(c) + term(d);
            }
        }
        sums
    }
}
