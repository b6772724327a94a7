//! A second check of solved designs, written from the definitions and sharing no code with the first.

use std::f64::consts::TAU;

use crate::engine::Job;
use crate::linalg::{Complex, Matrix};
use crate::model::{Draws, Precoders, Promise, Purpose};

/// The check's tolerances, with room for this file's different rounding.
const POWER_TOLERANCE: f64 = 1.001e-6;
const SINR_FACTOR: f64 = 1.000_231;
const SAMPLED_CHANNELS: usize = 20;

/// The first of the method's promises that the precoders break.
pub fn broken_promise(job: &Job, precoders: &Precoders) -> Option<Promise> {
    let scenario = &job.scenario;
    let (channel, antennas) = (scenario.channel(), scenario.antennas());
    // What each row of a channel matrix receives: of each data stream, and of the radar's.
    let received = |rows: &Matrix, row: usize| {
        let data = (rows.row(row) * precoders.data()).map(|gain| gain.norm_sqr());
        (data, (rows.row(row) * precoders.radar()).norm_squared())
    };
    let signal_and_rest = |rows: &Matrix, k: usize| {
        let (mut data, radar) = received(rows, k);
        (std::mem::take(&mut data[k]), data.sum() + radar)
    };
    let serves = |rows: &Matrix| {
        scenario.users().iter().enumerate().all(|(k, user)| {
            let (signal, rest) = signal_and_rest(rows, k);
            signal * SINR_FACTOR >= user.min_sinr * (rest + user.noise)
        })
    };
    let hides = |over_interval: bool| {
        scenario.targets().iter().all(|eve| {
            let angles = if over_interval { eve.interval_deg() } else { vec![eve.angle_deg] };
            let amplitude = eve.gain * scenario.array.element_gain().sqrt();
            let rows = Matrix::from_fn(angles.len(), antennas, |at, m| {
                let phase =
                    -TAU * scenario.array.spacing * m as f64 * angles[at].to_radians().sin();
                Complex::new(phase.cos(), phase.sin()) * amplitude
            });
            let mut heard = (0..angles.len()).map(|at| received(&rows, at));
            heard
                .all(|(data, radar)| data.sum() <= SINR_FACTOR * eve.max_sinr * (radar + eve.noise))
        })
    };
    let mut draws = Draws::new(0, 0, Purpose::Waveform);
    let mut on_spheres = || {
        let mut errors = Matrix::from_fn(channel.nrows(), antennas, |_, _| draws.complex_normal());
        for (mut error, user) in errors.row_iter_mut().zip(scenario.users()) {
            error.scale_mut(user.csi_error / error.norm());
        }
        channel + errors
    };
    let covariance = precoders.data() * precoders.data().adjoint()
        + precoders.radar() * precoders.radar().adjoint();

    job.method.promises.iter().copied().find(|promise| !match promise {
        Promise::AntennaPower => covariance
            .diagonal()
            .iter()
            .all(|sent| (sent.re / scenario.antenna_power() - 1.0).abs() <= POWER_TOLERANCE),
        Promise::TotalPower => covariance.trace().re <= scenario.power() * (1.0 + POWER_TOLERANCE),
        Promise::UserSinr => serves(channel),
        Promise::WorstUserSinr => {
            serves(channel) && (0..SAMPLED_CHANNELS).all(|_| serves(&on_spheres()))
        }
        Promise::EveSinr => hides(false),
        Promise::WorstEveSinr => hides(true),
        Promise::Nulls => (0..channel.nrows())
            .map(|k| signal_and_rest(channel, k))
            .all(|(signal, rest)| rest <= POWER_TOLERANCE * signal),
    })
}
