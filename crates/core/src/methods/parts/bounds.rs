//! The Cramér-Rao bounds as linear forms under matrix inequalities.
//!
//! Each form is one at R = I. It is accurate while R is within a few orders of magnitude of the
//! matrix that it is whitened at: I, or an `anchor` solution of the same constraints.

use dfrc_conic::{Affine, Hermitian, Probe, Problem, Solution};

use super::probes::{axis, probe, require_zero};
use super::recovery::covariance;
use crate::linalg::{Matrix, Vector, cholesky, columns, modulus};
use crate::methods::design::Unsolved;
use crate::methods::task::Task;
use crate::model::Scenario;
use crate::model::basis::Basis;
use crate::model::radar::Fisher;

const NAME: &str = "objective";
/// A coefficient of order one that comes out below this is zero but for rounding.
const ROUNDING: f64 = 1e-13;

/// A form that is at least a bound, and equals it at an optimum, when multiplied by `scale`.
pub(super) struct Bound {
    pub form: Affine,
    pub scale: f64,
}

/// The mean bound on the angles, tr(C·J⁻¹·Cᵀ), in the terms of [`Fisher`].
///
/// J is at most the information if some Hermitian S with Re S = J leaves Φ − diag(0, S) ⪰ 0. That
/// complex inequality of size 2Q has half the rows of the real one of size 3Q.
pub(super) fn angle_bound(
    problem: &mut Problem,
    task: &Task,
    total: &Hermitian,
    anchor: Option<&Solution>,
) -> Result<Bound, Unsolved> {
    let scenario = task.scenario();
    let isotropic = task.radar.model.fisher.as_ref().ok_or_else(|| {
        Unsolved::Infeasible("unidentifiable targets: every design's bound is infinite".to_owned())
    })?;
    let anchored = anchor.and_then(|solution| {
        let matrix = covariance(solution, total, scenario).unscale(scenario.antenna_power());
        Fisher::whitened_at(scenario, Some(&cholesky(&matrix, 0.0)?))
    });
    let fisher = anchored.as_ref().unwrap_or(isotropic);
    let count = scenario.targets().len();
    let directions: Vec<_> = columns(&fisher.directions).map(|u| probe(scenario, u)).collect();
    let gram = |i: usize, j: usize| -> Affine {
        let weights = fisher.derivatives[i].ad_mul(&fisher.derivatives[j]);
        let places = (0..weights.nrows()).flat_map(|m| (0..weights.ncols()).map(move |n| (m, n)));
        let terms = places.filter(|at| modulus(weights[*at]) > ROUNDING);
        terms.map(|(m, n)| total.between(&directions[n], &directions[m]) * weights[(m, n)]).sum()
    };

    // A real matrix is positive semidefinite if it is the real part of a Hermitian one that is.
    let (slack, inverse) = (problem.psd_block(2 * count), problem.psd_block(2 * count));
    for row in 0..2 * count {
        for column in 0..=row {
            let difference = gram(row, column) - slack.entry(row, column);
            if column >= count {
                problem
                    .require(NAME, difference.equals(inverse.entry(row - count, column - count)));
            } else {
                require_zero(problem, NAME, difference, row != column);
            }
        }
    }
    // [[J, Cᵀ], [C, T]] ⪰ 0 says that T ⪰ C·J⁻¹·Cᵀ.
    let weights = fisher.to_angles.normalize();
    for (row, column) in (0..count).flat_map(|row| (0..count).map(move |column| (row, column))) {
        problem.require(NAME, inverse.entry(count + row, column).equals(weights[(row, column)]));
    }
    Ok(Bound {
        form: (count..2 * count).map(|index| inverse.entry(index, index)).sum(),
        scale: fisher.to_angles.norm_squared() / isotropic.to_angles.norm_squared(),
    })
}

/// tr(R⁻¹)/M.
pub(super) fn extended_target_bound(
    problem: &mut Problem,
    scenario: &Scenario,
    total: &Hermitian,
    anchor: Option<&Solution>,
) -> Bound {
    let size = scenario.variable_size();
    if total.size() == 2 * size && anchor.is_none() {
        let form = corner_inverse_trace(problem, total, &vec![1.0; size]);
        return Bound { form: form * (size as f64).recip(), scale: 1.0 };
    }
    // The power s in n unheard dimensions adds n²/s.
    let groups = match &scenario.basis {
        Basis::Heard { unheard, .. } => vec![(0..size - 1, 1), (size - 1..size, unheard.ncols())],
        _ => vec![(0..size, 1)],
    };
    let mut terms = Vec::new();
    for (indices, dimensions) in groups {
        let axes = indices.clone().map(|index| axis(scenario, index)).collect();
        let weighed = match anchor {
            Some(solution) => whitened_axes(solution, total, scenario, indices, axes),
            None => axes.into_iter().map(|axis| (axis, dimensions as f64)).collect::<Vec<_>>(),
        };
        terms.push((weighed, (dimensions * dimensions) as f64));
    }
    let sum: f64 = terms
        .iter()
        .flat_map(|(axes, factor)| axes.iter().map(move |(_, level)| factor / level))
        .sum();
    let form =
        terms.iter().map(|(axes, factor)| inverse_trace(problem, total, axes) * (factor / sum));
    Bound { form: form.sum(), scale: sum / scenario.antennas() as f64 }
}

/// The eigenvectors of a solution's covariance over some axes, each with its eigenvalue.
fn whitened_axes(
    solution: &Solution,
    total: &Hermitian,
    scenario: &Scenario,
    indices: std::ops::Range<usize>,
    axes: Vec<Probe>,
) -> Vec<(Probe, f64)> {
    let value = |i: usize, j: usize| solution.value(&total.between(&axes[i], &axes[j]));
    let eigen = Matrix::from_fn(axes.len(), axes.len(), value).symmetric_eigen();
    let floor = ROUNDING * eigen.eigenvalues.max();
    let along = |(vector, value): (Vector, &f64)| {
        let vector = vector.insert_rows(0, indices.start, 0.0.into());
        let is_over_antennas = matches!(scenario.basis, Basis::Users(_));
        let axis = if is_over_antennas { probe(scenario, vector) } else { Probe::new(vector) };
        (axis, value.max(floor))
    };
    columns(&eigen.eigenvectors).zip(&eigen.eigenvalues).map(along).collect()
}

/// tr(A⁻¹), where A is R over some orthonormal axes, each given with the size that A has along it.
///
/// With A = D^½·Ã·D^½ for those sizes D, Ã is the corner of a new variable.
fn inverse_trace(problem: &mut Problem, total: &Hermitian, axes: &[(Probe, f64)]) -> Affine {
    let size = axes.len();
    let block = problem.psd_block(2 * size);
    for (i, (left, left_size)) in axes.iter().enumerate() {
        for (j, (right, right_size)) in axes[..=i].iter().enumerate() {
            let whitened = total.between(left, right) * (left_size * right_size).sqrt().recip();
            require_zero(problem, NAME, whitened - block.entry(i, j), i != j);
        }
    }
    corner_inverse_trace(problem, &block, &axes.iter().map(|(_, size)| *size).collect::<Vec<_>>())
}

/// tr(D⁻¹Ã⁻¹), where `block` is [[Ã, B], [Bᴴ, T]] and D holds `sizes`.
///
/// That is the least tr(D⁻¹T) under B = I. Fixing only the Hermitian part of B·D⁻¹ leaves the
/// optimum at B = I, and saves n² rows.
fn corner_inverse_trace(problem: &mut Problem, block: &Hermitian, sizes: &[f64]) -> Affine {
    let size = sizes.len();
    for (i, left_size) in sizes.iter().enumerate() {
        for (j, right_size) in sizes[..i].iter().enumerate() {
            let sum =
                block.entry(i, size + j) * *left_size + block.entry(size + i, j) * *right_size;
            require_zero(problem, NAME, sum, true);
        }
        problem.require(NAME, block.entry(i, size + i).equals(1.0));
    }
    (size..).zip(sizes).map(|(at, level)| block.entry(at, at) * level.recip()).sum()
}
