//! Finds a constant factor or offset between two curves.

use crate::analysis::brief;

/// A shift is constant if the points scatter about it by less than this share of it.
const SCATTER: f64 = 0.15;
/// The same, as the most that a ratio's natural logarithm may scatter.
const SCATTER_OF_LOG: f64 = 0.3;
/// A shift under this share of our values is within what digitising gets wrong.
const LEAST_SHARE: f64 = 0.02;
const LEAST_DB: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shift {
    Factor(f64),
    Offset(f64),
}

impl Shift {
    /// From pairs of a published value and ours. A factor on a quantity in dB shows as an offset.
    pub(super) fn between(pairs: &[[f64; 2]], in_db: bool) -> Option<Self> {
        let (offset, scatter) = centre(pairs.iter().map(|[published, ours]| published - ours))?;
        let (size, _) = centre(pairs.iter().map(|[_, ours]| ours.abs()))?;
        let least = if in_db { LEAST_DB } else { LEAST_SHARE * size };
        let by_offset =
            (offset.abs() > least).then_some((scatter / offset.abs(), Self::Offset(offset)));

        let nonzero = pairs.iter().filter(|pair| **pair != [0.0; 2]);
        let by_factor = centre(nonzero.map(|[published, ours]| libm::log(published / ours)))
            .filter(|&(log, scatter)| !in_db && log.abs() > LEAST_SHARE && scatter < SCATTER_OF_LOG)
            .map(|(log, scatter)| (scatter / log.abs(), Self::Factor(libm::exp(log))));

        // Both fit a level curve, and then the factor is the likelier.
        let fits = [by_factor, by_offset].into_iter().flatten().filter(|fit| fit.0 < SCATTER);
        fits.reduce(|first, second| if second.0 + 1e-9 < first.0 { second } else { first })
            .map(|fit| fit.1)
    }

    pub(super) fn describe(self, in_db: bool) -> String {
        let shift = match self {
            Self::Factor(factor) => format!(
                "ours times a constant factor of {} (an offset of {} dB)",
                brief(factor),
                brief(10.0 * libm::log10(factor))
            ),
            Self::Offset(db) if in_db => format!(
                "ours plus a constant offset of {} dB (a factor of {})",
                brief(db),
                brief(libm::exp10(db / 10.0))
            ),
            Self::Offset(offset) => format!("ours plus a constant offset of {}", brief(offset)),
        };
        format!("the published curve is {shift}, which usually means another normalisation")
    }
}

/// The mean of two or more finite values, and their RMS distance from it.
fn centre(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let values: Vec<f64> = values.collect();
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let variance = values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / count;
    (values.len() >= 2 && variance.is_finite()).then(|| (mean, variance.sqrt()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shift(published: [f64; 4], in_db: bool) -> Option<String> {
        let pairs: Vec<_> =
            published.into_iter().zip([0.0, 1.0, 2.0, 4.0]).map(<[f64; 2]>::from).collect();
        Shift::between(&pairs, in_db).map(|shift| shift.describe(in_db))
    }

    #[test]
    fn a_constant_shift_shows_through_digitising_error() {
        assert!(
            shift([0.0, 101.0, 198.0, 400.0], false)
                .unwrap()
                .contains("factor of 100 (an offset of 20 dB)")
        );
        assert!(shift([0.51, 1.49, 2.5, 4.5], false).unwrap().contains("offset of 0.5,"));
        assert!(
            shift([-10.0, -9.0, -8.0, -6.0], true).unwrap().contains("-10 dB (a factor of 0.1)")
        );
    }

    #[test]
    fn agreement_and_a_change_of_shape_are_no_shift() {
        assert_eq!(shift([0.0, 1.0, 2.0, 4.0], false), None);
        assert_eq!(shift([0.0, 1.01, 2.02, 4.04], false), None);
        assert_eq!(shift([0.0, 1.0, 4.0, 16.0], false), None);
        assert_eq!(shift([0.0, 2.0, 4.0, 8.0], true), None);
    }
}
