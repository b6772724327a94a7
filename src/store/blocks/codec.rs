//! A block as bytes. Every number keeps its exact bits.

use super::Block;
use crate::engine::{Cost, Score, Status};
use crate::model::{Metric, Metrics, Pattern};
use crate::store::results::{Patterns, Row};

impl Block {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        (self.trials.start, self.trials.end).put(&mut bytes);
        self.rows.put(&mut bytes);
        bytes
    }

    pub(super) fn from_bytes(mut bytes: &[u8]) -> Option<Self> {
        let ((start, end), rows) = take(&mut bytes)?;
        Some(Self { trials: start..end, rows })
    }
}

trait Codec: Sized {
    fn put(&self, to: &mut Vec<u8>);
    fn take(from: &mut &[u8]) -> Option<Self>;
}

fn take<T: Codec>(from: &mut &[u8]) -> Option<T> {
    T::take(from)
}

/// Implements [`Codec`] for numbers, little-endian.
macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Codec for $number {
            fn put(&self, to: &mut Vec<u8>) {
                to.extend(self.to_le_bytes());
            }

            fn take(from: &mut &[u8]) -> Option<Self> {
                let (bytes, rest) = from.split_first_chunk()?;
                *from = rest;
                Some(Self::from_le_bytes(*bytes))
            }
        }
    )*};
}

/// Implements [`Codec`] for a struct, field by field. A forgotten field does not compile.
macro_rules! fields {
    ($name:ty: $($field:tt),*) => {
        impl Codec for $name {
            fn put(&self, to: &mut Vec<u8>) {
                $(self.$field.put(to);)*
            }

            fn take(from: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: take(from)?),* })
            }
        }
    };
}

numbers!(u8, u32, u64, f64);
fields!(Row: status, reason, score, patterns);
fields!(Score: metrics, at_radar_optimum, repaired, loss_above_bound, miss);
fields!(Patterns: total, data);
fields!(Pattern: 0);
fields!(Cost: seconds, solves, iterations);

impl Codec for usize {
    fn put(&self, to: &mut Vec<u8>) {
        (*self as u64).put(to);
    }

    fn take(from: &mut &[u8]) -> Option<Self> {
        u64::take(from)?.try_into().ok()
    }
}

impl Codec for bool {
    fn put(&self, to: &mut Vec<u8>) {
        to.push(u8::from(*self));
    }

    fn take(from: &mut &[u8]) -> Option<Self> {
        Some(u8::take(from)? != 0)
    }
}

impl Codec for Status {
    fn put(&self, to: &mut Vec<u8>) {
        to.push(*self as u8);
    }

    fn take(from: &mut &[u8]) -> Option<Self> {
        let code = u8::take(from)?;
        Self::ALL.into_iter().find(|status| *status as u8 == code)
    }
}

impl Codec for Metrics {
    fn put(&self, to: &mut Vec<u8>) {
        self.0.iter().for_each(|value| value.put(to));
    }

    fn take(from: &mut &[u8]) -> Option<Self> {
        let mut values = [0.0; Metric::ALL.len()];
        for value in &mut values {
            *value = take(from)?;
        }
        Some(Self(values))
    }
}

impl Codec for String {
    fn put(&self, to: &mut Vec<u8>) {
        self.len().put(to);
        to.extend(self.bytes());
    }

    fn take(from: &mut &[u8]) -> Option<Self> {
        Self::from_utf8(take(from)?).ok()
    }
}

impl<T: Codec> Codec for Option<T> {
    fn put(&self, to: &mut Vec<u8>) {
        self.is_some().put(to);
        self.iter().for_each(|value| value.put(to));
    }

    fn take(from: &mut &[u8]) -> Option<Self> {
        if take(from)? { take(from).map(Some) } else { Some(None) }
    }
}

impl<T: Codec> Codec for Vec<T> {
    fn put(&self, to: &mut Vec<u8>) {
        self.len().put(to);
        self.iter().for_each(|item| item.put(to));
    }

    fn take(from: &mut &[u8]) -> Option<Self> {
        (0..usize::take(from)?).map(|_| take(from)).collect()
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn put(&self, to: &mut Vec<u8>) {
        self.0.put(to);
        self.1.put(to);
    }

    fn take(from: &mut &[u8]) -> Option<Self> {
        Some((take(from)?, take(from)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_comes_back_as_it_was_and_a_cut_one_does_not() {
        let score = Score {
            metrics: Metrics(Metric::ALL.map(|metric| 0.1 * f64::from(metric as u8))),
            at_radar_optimum: false,
            repaired: true,
            loss_above_bound: None,
            miss: Some(5e-324),
        };
        let row = Row {
            status: Status::Failed,
            reason: Some("broken promise: Γc".to_owned()),
            score: Some(score),
            patterns: Some(Patterns { total: Pattern(vec![1.0, -2.0]), data: Pattern(vec![]) }),
        };
        let cost = Cost { seconds: 0.25, solves: 2, iterations: 31 };
        let bytes = Block { trials: 16..17, rows: vec![(row.clone(), cost)] }.to_bytes();

        let block = Block::from_bytes(&bytes).unwrap();
        assert_eq!((&block.trials, &block.rows[0].0), (&(16..17), &row));
        assert_eq!(block.to_bytes(), bytes);
        assert!((0..bytes.len()).all(|length| Block::from_bytes(&bytes[..length]).is_none()));
    }
}
