//! The path-following loop, which keeps every lane busy until the problems run out.

use super::batch::Batch;
use super::lanes::{Lane, Vectorised};
use super::standard::Standard;
use super::step;
use super::termination::{Monitor, Verdict};
use crate::linalg::Matrix;

/// Where one problem's path ended.
pub(super) struct End {
    pub verdict: Verdict,
    pub iterations: u32,
    pub blocks: Vec<Matrix>,
    pub scalars: Vec<f64>,
    pub multipliers: Vec<f64>,
}

/// Some problems, all of one shape.
pub(super) struct Follow<'a>(pub &'a [&'a Standard]);

impl Vectorised for Follow<'_> {
    type Output = Vec<End>;

    fn run<L: Lane>(self) -> Vec<End> {
        let problems = self.0;
        let shape = &problems[0].shape;
        let mut batch = Batch::<L>::new(shape);
        let mut waiting = 0..problems.len();
        // A spare lane repeats the first problem, to no effect.
        let mut fill = |batch: &mut Batch<L>, lane| {
            let next = waiting.next();
            batch.start(lane, problems[next.unwrap_or(0)]);
            next.map(|index| (index, Monitor::new()))
        };
        let mut lanes: Vec<_> = (0..L::WIDTH).map(|lane| fill(&mut batch, lane)).collect();
        let mut ends = Vec::with_capacity(problems.len());
        let mut last = [L::splat(0.7); 2];

        while ends.len() < problems.len() {
            batch.linearise();
            batch.predict();
            let centre = step::centre(&mut batch, shape.degree(), last);
            batch.correct(centre);
            let lengths = step::lengths(&mut batch);
            batch.advance(lengths);
            last = lengths;
            let progress = batch.progress();

            for (lane, slot) in lanes.iter_mut().enumerate() {
                let Some((index, monitor)) = slot else {
                    batch.start(lane, problems[0]);
                    continue;
                };
                if super::tune(9, 0.0) > 0.0 {
                    eprint!("a {:.3} {:.3} ", lengths[0].get(lane), lengths[1].get(lane));
                }
                let moved = lengths[0].get(lane) > 0.0;
                if let Some(verdict) = monitor.judge(problems[*index], &progress, lane, moved) {
                    let ((blocks, scalars), multipliers) =
                        (batch.primal(lane), batch.multipliers(lane));
                    ends.push((
                        *index,
                        End {
                            verdict,
                            iterations: monitor.iterations,
                            blocks,
                            scalars,
                            multipliers,
                        },
                    ));
                    *slot = fill(&mut batch, lane);
                    last.iter_mut().for_each(|l| l.set(lane, 0.7));
                }
            }
        }
        ends.sort_by_key(|(index, _)| *index);
        ends.into_iter().map(|(_, end)| end).collect()
    }
}
