//! Seeded random problems, with far more than their natural share of hard cases.

use std::sync::Arc;

use crate::engine::Job;
use crate::linalg::Matrix;
use crate::method_named;
use crate::model::{
    Array, Draws, PerNode, Purpose, Scenario, Settings, Steering, TargetModel, from_db,
};

/// How often each method is drawn. Those that take many solves are rarer.
const METHOD_WEIGHTS: [(&str, usize); 10] = [
    ("radar-only", 4),
    ("sdr", 26),
    ("zf", 18),
    ("benchmark1", 12),
    ("benchmark2", 10),
    ("robust-sdr", 16),
    ("robust-zf", 8),
    ("comm-only", 2),
    ("min-leakage", 3),
    ("max-secrecy", 1),
];

/// One random problem.
pub struct Case {
    pub job: Job,
    /// Whether both thresholds are within ±30 dB.
    pub moderate: bool,
}

/// The class of problems whose relaxation is tight, so that a failure is the solver's alone.
pub const CONVEX: &str = "Convex";

impl Case {
    pub fn class(&self) -> &'static str {
        match self.job.method.name.as_str() {
            "comm-only" => "`comm-only`",
            "max-secrecy" => "`max-secrecy`",
            "min-leakage" => "`min-leakage`",
            _ if self.job.scenario.users()[0].csi_error > 0.0 => "`robust-sdr` with channel error",
            _ => CONVEX,
        }
    }
}

struct Dice(Draws);

impl Dice {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.uniform()
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.0.index(count) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.index(choices.len())]
    }

    fn method(&mut self) -> &'static str {
        let names =
            METHOD_WEIGHTS.iter().flat_map(|(name, weight)| std::iter::repeat_n(*name, *weight));
        self.pick(&names.collect::<Vec<_>>())
    }

    fn angles(&mut self) -> Vec<f64> {
        let count = self.pick(&[1, 1, 1, 2, 3]);
        let mut angles: Vec<f64> = (0..count).map(|_| self.between(-90.0, 90.0)).collect();
        if self.one_in(10) {
            angles[0] = self.pick(&[-90.0, 90.0]);
        }
        if self.one_in(6) {
            angles[count - 1] = angles[0];
        }
        angles
    }
}

pub fn draw(seed: u64, index: usize) -> Case {
    let mut dice = Dice(Draws::new(seed, index as u64, Purpose::Waveform));
    let name = dice.method();
    let with_ball = name == "robust-sdr" && dice.one_in(2);
    let antennas = dice.pick(if with_ball {
        &[1, 2, 3, 4, 6, 8]
    } else {
        &[1, 2, 3, 4, 4, 6, 6, 8, 8, 10, 10, 16][..]
    });
    let users = match dice.0.index(8) {
        0 if antennas <= 6 => antennas,
        1 if antennas <= 6 => antennas + 1,
        _ => 1 + dice.0.index(antennas.min(4)),
    };
    let reach_db = if dice.one_in(4) { 60.0 } else { 30.0 };
    let thresholds_db = [(); 2].map(|()| dice.between(-reach_db, reach_db));

    // Power, the channels' amplitude and the noise: the paper's, a real link's, or any.
    let (power, gain, noise) = match dice.0.index(3) {
        0 => (1.0, 1.0, 0.01),
        1 => (40.0, 1e-6, 1e-13),
        _ => {
            let (power, gain) =
                (from_db(dice.between(-30.0, 30.0)), from_db(dice.between(-70.0, 10.0)));
            (power, gain, power * gain * gain / from_db(dice.between(-10.0, 60.0)))
        }
    };
    let shared = PerNode::Shared;
    let ball_radius = gain * (antennas as f64).sqrt() * from_db(dice.between(-30.0, -3.0));
    let steering = dice.pick(&[Steering::UnitNorm, Steering::UnitModulus]);
    let settings = Settings {
        array: Array { antennas, spacing: dice.pick(&[0.5, 0.5, 0.5, 0.25, 0.35, 1.0]), steering },
        power,
        users,
        user_gain: shared(gain),
        user_noise: shared(noise),
        user_sinr_db: shared(thresholds_db[0]),
        csi_error: shared(if with_ball { ball_radius } else { 0.0 }),
        targets: TargetModel::Fixed(dice.angles()),
        eve_gain: shared(gain * from_db(dice.between(-10.0, 10.0))),
        eve_noise: shared(noise),
        eve_sinr_db: shared(thresholds_db[1]),
        angle_error_deg: shared(if name.starts_with("robust") {
            dice.pick(&[0.0, 0.25, 2.0, 5.0])
        } else {
            0.0
        }),
        beam_width_deg: dice.pick(&[0.01, 5.0, 10.0, 10.0, 30.0, 90.0]),
        cross_correlation_weight: dice.pick(&[0.0, 1.0, 1.0, 10.0]),
        ..Settings::default()
    };
    let mut scenario = settings.draw(seed, index);
    degrade(&mut scenario, gain, &mut dice);
    Case {
        job: Job { keep_precoders: true, ..Job::new(method_named(name), Arc::new(scenario)) },
        moderate: thresholds_db.iter().all(|db| db.abs() <= 30.0),
    }
}

/// Sometimes gives a user another's channel, nearly that, a target's line of sight, or nothing.
fn degrade(scenario: &mut Scenario, gain: f64, dice: &mut Dice) {
    let (users, antennas) = scenario.channel.shape();
    let (first, last) =
        (scenario.channel.row(0).into_owned(), scenario.channel.row(users - 1).into_owned());
    let toward_target =
        scenario.steering_vector(scenario.targets[0].angle_deg).normalize().adjoint();
    let row = match dice.0.index(20) {
        0 => first,
        1 => first + last.scale(from_db(dice.between(-30.0, -10.0))),
        2 | 3 => toward_target.scale(gain * (antennas as f64).sqrt()),
        4 if dice.one_in(3) => Matrix::zeros(1, antennas).row(0).into_owned(),
        _ => last,
    };
    scenario.channel.set_row(users - 1, &row);
}
