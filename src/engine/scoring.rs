//! Checks what a method returned against its promises, and scores it.

use super::driver::Attempt;
use super::job::{Evaluation, Job, Score, Status};
use super::references::Yardstick;
use crate::methods::Unsolved;
use crate::model::{Metric, Metrics, Sinrs, largest_miss};

/// A loss within this share of the radar-only optimum has reached it.
const AT_OPTIMUM: f64 = 1e-6;

pub(super) fn evaluate(
    job: &Job,
    Attempt { result, cost }: Attempt,
    yardstick: &Yardstick,
) -> Evaluation {
    let unsolved = |status, reason| Evaluation {
        status,
        reason: Some(reason),
        score: None,
        precoders: None,
        cost,
    };
    let (design, reference) = match (result, &yardstick.pattern) {
        (_, Err(reason)) => return unsolved(Status::Failed, reason.clone()),
        (Err(Unsolved::Infeasible(reason)), _) => return unsolved(Status::Infeasible, reason),
        (Err(Unsolved::Failed(reason)), _) => return unsolved(Status::Failed, reason),
        (Ok(design), Ok(reference)) => (design, reference),
    };
    let (scenario, precoders, radar) = (&*job.scenario, &design.precoders, &yardstick.radar);
    if let Some(defect) = precoders.defect(scenario) {
        return unsolved(Status::Failed, format!("malformed precoders: {defect}"));
    }

    let nominal = Sinrs::nominal(scenario, precoders);
    let worst = scenario.is_uncertain().then(|| Sinrs::worst(scenario, precoders));
    let sinrs = [&nominal, worst.as_ref().unwrap_or(&nominal)];
    let miss = largest_miss(scenario, precoders, sinrs, &job.method.promises, job.method.tolerance);
    let metrics = Metrics::new(scenario, &precoders.covariance(), sinrs, &radar.loss, reference);
    let loss = metrics[Metric::Loss];
    // The second term is for an optimum of zero, where the loss is rounding error.
    let margin = AT_OPTIMUM * radar.least_loss + 1e-10 * radar.form.unit;
    let score = Score {
        metrics,
        at_radar_optimum: (loss - radar.least_loss).abs() <= margin,
        repaired: design.repaired,
        loss_above_bound: design.loss_bound.map(|bound| (loss - bound).max(0.0)),
        miss: miss.as_ref().map(|miss| miss.size),
    };
    Evaluation {
        status: if miss.is_some() { Status::Failed } else { Status::Solved },
        reason: miss.map(|miss| miss.to_string()),
        score: Some(score),
        precoders: job.keep_precoders.then_some(design.precoders),
        cost,
    }
}
