//! The least value of a Hermitian form over a ball, found exactly (Moré and Sorensen 1983).

use nalgebra::{Dyn, SymmetricEigen};

use dfrc_conic::{Complex, Matrix, Vector, modulus};

use super::products::columns;

/// Keeps A + λI invertible, for an A of unit norm.
const LEAST_EXCESS: f64 = 1e-40;
/// Newton's iteration takes about six steps, and some tens close to the hard case.
const MAX_STEPS: usize = 200;

/// The x that minimises xᴴAx over ‖x − centre‖ ≤ radius, for a Hermitian A of any sign.
pub(crate) fn minimise_over_ball(form: &Matrix, centre: &Vector, radius: f64) -> Vector {
    trust_region(form, centre, radius).map_or_else(|| centre.clone(), |(offset, _)| centre + offset)
}

/// The offset from the centre that minimises xᴴAx over the ball, then A's eigenvectors from the
/// lowest eigenvalue up.
pub(crate) fn descent_directions(form: &Matrix, centre: &Vector, radius: f64) -> Vec<Vector> {
    let Some((offset, eigen)) = trust_region(form, centre, radius) else {
        return vec![centre.scale(0.0)];
    };
    let mut pairs: Vec<_> = eigen.eigenvalues.iter().zip(columns(&eigen.eigenvectors)).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(b.0));
    std::iter::once(offset).chain(pairs.into_iter().map(|(_, vector)| vector)).collect()
}

/// That offset, and the eigenvectors that gave it.
fn trust_region(
    form: &Matrix,
    centre: &Vector,
    radius: f64,
) -> Option<(Vector, SymmetricEigen<Complex, Dyn>)> {
    let scale = form.norm();
    let eigen = form.unscale(scale).try_symmetric_eigen(f64::EPSILON, 100_000)?;
    let coordinates = eigen.eigenvectors.ad_mul(centre);
    let (lowest_index, lowest) = eigen.eigenvalues.argmin();
    // The minimiser's offset is −(A + λI)⁻¹A·centre, for a λ above this floor.
    let floor = (-lowest).max(0.0);
    let shrink =
        |i: usize, excess: f64| eigen.eigenvalues[i] / (eigen.eigenvalues[i] + floor + excess);
    // One over the reach is concave in the excess, so Newton's steps on it rise to the root.
    let mut excess = LEAST_EXCESS;
    for _ in 0..MAX_STEPS {
        let (mut reach_squared, mut fall) = (0.0, 0.0);
        for (i, part) in coordinates.iter().enumerate() {
            let square = part.scale(shrink(i, excess)).norm_sqr();
            reach_squared += square;
            fall += square / (eigen.eigenvalues[i] + floor + excess);
        }
        let step = (reach_squared.sqrt() / radius - 1.0) * reach_squared / fall;
        if step.is_nan() || step <= f64::EPSILON * excess {
            break;
        }
        excess += step;
    }
    let mut offset = Vector::from_fn(centre.len(), |i, _| -coordinates[i] * shrink(i, excess));
    // The hard case: the centre has no part along the lowest eigenvector, which takes what is left.
    let spare = radius * radius - offset.norm_squared();
    if lowest < 0.0 && spare > 0.0 {
        let part = offset[lowest_index];
        let direction =
            if modulus(part) > 0.0 { part.unscale(modulus(part)) } else { Complex::ONE };
        offset[lowest_index] = direction.scale((part.norm_sqr() + spare).sqrt());
    }
    Some((&eigen.eigenvectors * offset, eigen))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For A = diag(−1, 1), a centre (offset, 1) and a radius of 1.
    fn least_value(offset: f64) -> f64 {
        let form = Matrix::from_diagonal(&Vector::from_vec(vec![-Complex::ONE, Complex::ONE]));
        let centre = Vector::from_vec(vec![offset.into(), Complex::ONE]);
        let worst = minimise_over_ball(&form, &centre, 1.0);
        assert!(((&worst - centre).norm() - 1.0).abs() < 1e-12, "{offset}");
        worst.dotc(&(form * &worst)).re
    }

    #[test]
    fn the_least_value_is_continuous_up_to_the_hard_case() {
        // At no offset the minimiser is (√3/2, 1/2), and the value falls by √3 for each unit of it.
        for offset in [0.0, 1e-300, 1e-30, 1e-15, 1e-9, 1e-7] {
            let expected = -0.5 - 3.0_f64.sqrt() * offset;
            assert!((least_value(offset) - expected).abs() < 1e-12, "{offset}");
        }
    }
}
