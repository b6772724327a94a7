//! The vectors along which matrix variables are measured.

use std::f64::consts::TAU;
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_128_with_seed;

use crate::linalg::{Complex, Vector, phasor};

/// A vector u, for forms such as uᴴXu. One that is shorter than X is padded with zeros.
///
/// The native solver's work grows with the number of distinct probes, not of forms.
#[derive(Clone, Debug)]
pub struct Probe(pub(crate) Kind);

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Unit(usize),
    Wave { length: usize, index: usize },
    Dense(Arc<Dense>),
}

#[derive(Debug)]
pub(crate) struct Dense {
    pub vector: Vector,
    pub norm: f64,
    pub hash: u128,
    /// For a steered probe u, the weight of each wave's form in uᴴXu. Otherwise empty.
    pub blend: Vec<f64>,
}

impl Probe {
    /// Any vector.
    pub fn new(vector: Vector) -> Self {
        Self::dense(vector, Vec::new())
    }

    fn dense(vector: Vector, blend: Vec<f64>) -> Self {
        let parts: Vec<_> =
            vector.as_slice().iter().map(|z| [z.re, z.im].map(f64::to_le_bytes)).collect();
        let hash = xxh3_128_with_seed(parts.as_flattened().as_flattened(), blend.len() as u64);
        Self(Kind::Dense(Arc::new(Dense { norm: vector.norm(), vector, hash, blend })))
    }

    /// The vector with a one at `index`: it picks out an entry.
    pub fn unit(index: usize) -> Self {
        Self(Kind::Unit(index))
    }

    /// The 2n−1 unit vectors of length n that turn by [`Self::wave_step`] from entry to entry.
    ///
    /// The forms uᴴXu along them determine X's diagonal sums, and the native solver handles them
    /// by a Fourier transform.
    #[doc(hidden)]
    pub fn waves(length: usize) -> impl Iterator<Item = Self> {
        (0..(2 * length).saturating_sub(1)).map(move |index| Self(Kind::Wave { length, index }))
    }

    /// For each of `steps`, the unit vector of length n that turns by it from entry to entry.
    ///
    /// The form uᴴXu along one is a blend of those along the [waves](Self::waves). So many of them
    /// cost the native solver far less than other vectors, but keep fewer digits in a deep null.
    #[doc(hidden)]
    pub fn steered(length: usize, steps: impl Iterator<Item = f64>) -> impl Iterator<Item = Self> {
        let count = 2 * length - 1;
        let waves: Vec<_> = (0..count).map(|wave| phasor(Self::wave_step(length, wave))).collect();
        steps.map(move |step| {
            let (first, turn) = (Complex::from((length as f64).sqrt().recip()), phasor(step));
            let entries = std::iter::successors(Some(first), |entry| Some(entry * turn));
            // Dirichlet's kernel, by the recurrence of Chebyshev's polynomials of the fourth kind.
            let kernel = |wave: &Complex| {
                let twice_cosine = 2.0 * (turn * wave.conj()).re;
                let next = |(before, last): (f64, f64), _| (last, twice_cosine * last - before);
                (1..length).fold((-1.0, 1.0), next).1 / count as f64
            };
            let vector = Vector::from_iterator(length, entries.take(length));
            Self::dense(vector, waves.iter().map(kernel).collect())
        })
    }

    /// 2π/(2n−1) times 0, 1, −1, 2, −2, …
    #[doc(hidden)]
    pub fn wave_step(length: usize, index: usize) -> f64 {
        let step = TAU * index.div_ceil(2) as f64 / (2 * length - 1) as f64;
        if index.is_multiple_of(2) { -step } else { step }
    }

    /// The least size of a matrix that this can measure.
    pub(crate) fn length(&self) -> usize {
        match &self.0 {
            Kind::Unit(index) => index.saturating_add(1),
            Kind::Wave { length, .. } => *length,
            Kind::Dense(dense) => dense.vector.len(),
        }
    }

    pub(crate) fn norm(&self) -> f64 {
        if let Kind::Dense(dense) = &self.0 { dense.norm } else { 1.0 }
    }

    /// One entry of the vector, or zero past its end.
    #[inline]
    pub(crate) fn entry(&self, m: usize) -> Complex {
        match self.0 {
            _ if m >= self.length() => Complex::ZERO,
            Kind::Unit(index) => Complex::from(f64::from(m == index)),
            Kind::Wave { length, index } => {
                phasor(Self::wave_step(length, index) * m as f64).unscale((length as f64).sqrt())
            }
            Kind::Dense(ref dense) => dense.vector.as_slice()[m],
        }
    }

    /// The vector, padded to `size`.
    pub(crate) fn to_vector(&self, size: usize) -> Vector {
        Vector::from_vec((0..size).map(|m| self.entry(m)).collect())
    }

    /// Equal exactly for equal probes.
    pub(crate) fn identity(&self) -> u128 {
        match &self.0 {
            Kind::Unit(index) => *index as u128,
            Kind::Wave { length, index } => (*length as u128) << 64 | *index as u128,
            Kind::Dense(dense) => dense.hash,
        }
    }
}
