//! How far to step, and how near the central path to aim.
//!
//! The distance to the cone's boundary is found by trial Cholesky factorisations: lanes can do
//! those in step, they cost less than an eigenvalue, and a step that passes is safe by construction.

use super::batch::Batch;
use super::block::Side;
use super::lanes::{Lane, MAX_WIDTH};
use super::tune;

/// Trial lengths, close together where they are common.
const LADDER: [f64; 15] =
    [0.1, 0.2, 0.3, 0.4, 0.5, 0.58, 0.66, 0.73, 0.8, 0.86, 0.91, 0.95, 0.98, 1.0, 1.06];
const COARSE: [f64; 3] = [0.45, 0.72, 0.9];
const SEVEN: [f64; 7] = [0.25, 0.45, 0.6, 0.72, 0.82, 0.9, 0.96];
/// Below the ladder, the length is halved until it is this short.
const SHORTEST: f64 = 1e-8;

/// The highest rung that stays inside the cones, by bisection, or zero if none does.
fn climb<L: Lane>(batch: &mut Batch<L>, side: Side, ladder: &[f64]) -> L {
    let mut passed = [0; MAX_WIDTH];
    let mut stride = ladder.len().div_ceil(2);
    while stride > 0 {
        let inside = batch.admits(side, L::from_fn(|lane| ladder[passed[lane] + stride - 1]));
        (0..L::WIDTH)
            .filter(|lane| inside.get(*lane) > 0.0)
            .for_each(|lane| passed[lane] += stride);
        stride /= 2;
    }
    L::from_fn(|lane| passed[lane].checked_sub(1).map_or(0.0, |rung| ladder[rung]))
}

fn reach<L: Lane>(batch: &mut Batch<L>, side: Side) -> L {
    let mut reach = climb(batch, side, &LADDER);
    let mut length = LADDER[0] / 2.0;
    while length > SHORTEST && (0..L::WIDTH).any(|lane| reach.get(lane) == 0.0) {
        reach = reach.max(batch.admits(side, L::splat(length)) * L::splat(length));
        length /= 2.0;
    }
    reach
}

/// The primal and dual step lengths. Both are zero in a lane that is stuck.
pub(super) fn lengths<L: Lane>(batch: &mut Batch<L>) -> [L; 2] {
    let reaches = [Side::Primal, Side::Dual].map(|side| reach(batch, side));
    reaches.map(|reach| {
        L::from_fn(|lane| {
            let least = reaches[0].get(lane).min(reaches[1].get(lane));
            let share = tune(2, 0.9) + tune(3, 0.08) * least.min(1.0);
            let reach = if tune(4, 0.0) > 0.0 { least } else { reach.get(lane) };
            if least == 0.0 { 0.0 } else { (share * reach).min(1.0) }
        })
    })
}

/// The σμ for the corrector to aim at, once the predictor is known.
pub(super) fn centre<L: Lane>(batch: &mut Batch<L>, degree: f64, last: [L; 2]) -> L {
    let [now, dxz, xdz, dxdz] = batch.products();
    let mode = tune(5, 0.0);
    let [p, d] = if mode == 3.0 {
        last
    } else {
        [Side::Primal, Side::Dual].map(|side| {
            climb(
                batch,
                side,
                if mode == 0.0 {
                    &LADDER[..]
                } else if mode == 1.0 {
                    &SEVEN[..]
                } else {
                    &COARSE[..]
                },
            )
        })
    };
    L::from_fn(|lane| {
        let (p, d) = (p.get(lane).min(1.0), d.get(lane).min(1.0));
        let now = now.get(lane);
        let ratio = if mode == 3.0 || tune(8, 0.0) > 0.0 {
            1.0 - p.min(d)
        } else {
            (now + p * dxz.get(lane) + d * xdz.get(lane) + p * d * dxdz.get(lane)) / now
        };
        (ratio.clamp(0.0, 1.0).powf(tune(6, 2.0)) * tune(10, 1.0)).max(tune(7, 0.0)) * now / degree
    })
}
