//! `sdr` on CSDP and SDPA, in the native solver's compact formulation.
//!
//! They take real matrices and a linear objective. So each Hermitian block is doubled in size, and
//! the loss ‖r‖² is the trace of T in one more block, [[T, r], [rᵀ, 1]] ⪰ 0. That costs one row.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::engine::Job;
use crate::linalg::{Complex, Matrix, Vector};
use crate::model::{RadarLoss, Scenario};
use crate::workload::{beside_native, figure4, jobs, largest_difference};

/// A problem in SDPA's sparse format: maximise tr(A₀X) subject to tr(AᵢX) = bᵢ and X ⪰ 0.
#[derive(Default)]
struct Sdp {
    targets: Vec<f64>,
    entries: String,
}

impl Sdp {
    /// Adds an entry to the row being built, or to the objective before the first row.
    fn entry(&mut self, block: usize, (i, j): (usize, usize), value: f64) {
        if value != 0.0 {
            let row = self.targets.len();
            writeln!(self.entries, "{row} {} {} {} {value:e}", block + 1, i + 1, j + 1)
                .expect("a string");
        }
    }

    /// Starts the row Σ weight·tr(A·X) = target, with one weight for each Hermitian block.
    fn row(&mut self, matrix: &Matrix, weights: impl Iterator<Item = f64>, target: f64) {
        self.targets.push(target);
        let size = matrix.nrows();
        for (block, weight) in weights.enumerate() {
            for (i, j) in (0..2 * size).flat_map(|i| (i..2 * size).map(move |j| (i, j))) {
                let value = matrix[(i % size, j % size)];
                self.entry(
                    block,
                    (i, j),
                    0.5 * weight * if i / size == j / size { value.re } else { -value.im },
                );
            }
        }
    }
}

/// For one target, in units of one antenna's power.
fn state(scenario: &Scenario) -> String {
    let (antennas, users) = (scenario.antennas(), scenario.users().len());
    let (residuals, loss_block, slack_block) = (2 * antennas - 1, users + 1, users + 2);
    let everywhere = || std::iter::repeat_n(1.0, users + 1);
    let projector = |vector: Vector| vector.normalize() * vector.normalize().adjoint();
    let mut sdp = Sdp::default();
    (0..residuals).for_each(|i| sdp.entry(loss_block, (i, i), -1.0));

    let mut form = RadarLoss::new(scenario).mismatch;
    form.set_diagonal(&form.diagonal().add_scalar(1e-13));
    let factor = form.cholesky().expect("a mean of squares").unpack() / antennas as f64;
    for (index, weights) in factor.column_iter().enumerate() {
        let toeplitz = Matrix::from_fn(antennas, antennas, |i, j| match i.abs_diff(j) {
            0 => Complex::from(weights[0]),
            lag => Complex::new(
                weights[2 * lag - 1],
                if i > j { weights[2 * lag] } else { -weights[2 * lag] },
            ),
        });
        sdp.row(&toeplitz, everywhere(), 0.0);
        sdp.entry(loss_block, (index, residuals), -0.5);
    }
    sdp.targets.push(1.0);
    sdp.entry(loss_block, (residuals, residuals), 1.0);
    for m in 0..antennas {
        sdp.row(
            &projector(Vector::from_fn(antennas, |i, _| f64::from(i == m).into())),
            everywhere(),
            1.0,
        );
    }
    for (k, user) in scenario.users().iter().enumerate() {
        let channel = scenario.user_channel(k);
        let noise = user.noise / (scenario.antenna_power() * channel.norm_squared());
        sdp.row(
            &projector(channel),
            (0..=users).map(|block| if block == k { user.min_sinr.recip() } else { -1.0 }),
            noise,
        );
        sdp.entry(slack_block, (k, k), -1.0);
    }
    let eve = scenario.targets()[0];
    let weights = (0..=users).map(|block| if block < users { 1.0 } else { -eve.max_sinr });
    let noise = eve.noise / (scenario.antenna_power() * eve.gain * eve.gain);
    sdp.row(&projector(scenario.steering_vector(eve.angle_deg)), weights, eve.max_sinr * noise);
    sdp.entry(slack_block, (users, users), 1.0);

    let sizes = format!(
        "{}{} -{}",
        format!("{} ", 2 * antennas).repeat(users + 1),
        residuals + 1,
        users + 1
    );
    let targets: Vec<_> = sdp.targets.iter().map(|target| format!("{target:e}")).collect();
    format!("{}\n{}\n{sizes}\n{}\n{}", targets.len(), users + 3, targets.join(" "), sdp.entries)
}

/// A program's output and its seconds, on one thread.
fn run(folder: &Path, program: &str, arguments: &[&str]) -> (String, f64) {
    let mut command = Command::new(program);
    command
        .args(arguments)
        .current_dir(folder)
        .envs([("OMP_NUM_THREADS", "1"), ("OPENBLAS_NUM_THREADS", "1")]);
    let clock = Instant::now();
    let output = command.output().unwrap_or_else(|error| {
        eprintln!("cannot run {program}: {error}; on Debian, `apt-get install coinor-csdp sdpa`");
        std::process::exit(1)
    });
    (String::from_utf8_lossy(&output.stdout).into_owned(), clock.elapsed().as_secs_f64())
}

fn number_after(text: &str, label: &str) -> Option<f64> {
    let rest = text.split_once(label)?.1.trim_start_matches([' ', '=', ':']);
    rest.split_whitespace().next()?.parse().ok()
}

/// The objective, if solved, and the seconds less those of a run that does no iteration.
fn csdp(folder: &Path) -> (Option<f64>, f64) {
    let [(_, idle), (output, seconds)] = [0, 100].map(|iterations| {
        std::fs::write(folder.join("param.csdp"), format!("maxiter={iterations}\n"))
            .expect("a scratch file");
        run(folder, "csdp", &["problem.dat-s"])
    });
    (
        number_after(&output, "Primal objective value").filter(|_| output.contains("SDP solved")),
        seconds - idle,
    )
}

/// The objective, if solved, and the seconds of the main loop by SDPA's own clock.
fn sdpa(folder: &Path) -> (Option<f64>, f64) {
    run(folder, "sdpa", &["-ds", "problem.dat-s", "-o", "answer", "-numThreads", "1"]);
    let output = std::fs::read_to_string(folder.join("answer")).expect("SDPA's answer");
    let solved = output.contains("pdOPT") || output.contains("pdFEAS");
    (
        number_after(&output, "objValDual").filter(|_| solved),
        number_after(&output, "main loop time").expect("SDPA's time"),
    )
}

pub fn compare() {
    let jobs = jobs("sdr", &figure4(), 8);
    let folder = tempfile::tempdir().expect("a scratch folder");
    println!(
        "| Peer | Problems | `native`, ms | Peer, ms | Ratio | Solved by the peer | Loss differs by |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|");
    for (name, solve) in [("CSDP", csdp as fn(&Path) -> _), ("SDPA", sdpa)] {
        let answer = |job: &Job| {
            std::fs::write(folder.path().join("problem.dat-s"), state(&job.scenario))
                .expect("a scratch file");
            let (objective, seconds) = solve(folder.path());
            (objective.map(|objective| -objective * job.scenario.antenna_power().powi(2)), seconds)
        };
        let (native, answers) = beside_native(&jobs, |part| part.iter().map(answer).collect());
        let (losses, seconds): (Vec<_>, Vec<f64>) = answers.into_iter().unzip();
        let (count, solved) = (jobs.len(), losses.iter().flatten().count());
        let (ours, theirs) =
            (native.milliseconds(), 1e3 * seconds.iter().sum::<f64>() / count as f64);
        let (ratio, difference) = (theirs / ours, largest_difference(&native.losses(), &losses));
        println!(
            "| {name} | {count} of figure 4 | {ours:.2} | {theirs:.1} | {ratio:.0}× | {solved} | {difference:.0e} |"
        );
    }
}
