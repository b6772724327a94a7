//! CSDP and SDPA, which take real matrices and a linear objective.
//!
//! Each Hermitian block is doubled in size, and the loss ‖r‖² is the trace of T in one more block,
//! [[T, r], [rᵀ, 1]] ⪰ 0. That costs one row.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use super::statement::{Form, Statement};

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

    /// Starts the row Σ tr(A·X) = target, over the Hermitian blocks.
    fn row(&mut self, form: &Form, target: f64) {
        self.targets.push(target);
        for (block, matrix) in form {
            let size = matrix.nrows();
            for (i, j) in (0..2 * size).flat_map(|i| (i..2 * size).map(move |j| (i, j))) {
                let value = matrix[(i % size, j % size)];
                self.entry(
                    *block,
                    (i, j),
                    0.5 * if i / size == j / size { value.re } else { -value.im },
                );
            }
        }
    }
}

/// Writes the problem where both programs look for it.
fn write(folder: &Path, statement: &Statement) {
    let blocks = statement.block_sizes.len();
    let (residuals, slacks) = (statement.residuals.len(), statement.inequalities.len());
    let (loss_block, slack_block) = (blocks, blocks + 1);
    let mut sdp = Sdp::default();
    (0..residuals).for_each(|i| sdp.entry(loss_block, (i, i), -1.0));
    for (index, form) in statement.residuals.iter().enumerate() {
        sdp.row(form, 0.0);
        sdp.entry(loss_block, (index, residuals), -0.5);
    }
    sdp.targets.push(1.0);
    sdp.entry(loss_block, (residuals, residuals), 1.0);
    statement.equalities.iter().for_each(|(form, value)| sdp.row(form, *value));
    for (index, (form, least)) in statement.inequalities.iter().enumerate() {
        sdp.row(form, *least);
        sdp.entry(slack_block, (index, index), -1.0);
    }

    let doubled = statement.block_sizes.iter().map(|size| format!("{} ", 2 * size));
    let sizes = format!("{}{} -{slacks}", doubled.collect::<String>(), residuals + 1);
    let targets: Vec<_> = sdp.targets.iter().map(|target| format!("{target:e}")).collect();
    let text = format!(
        "{}\n{}\n{sizes}\n{}\n{}",
        targets.len(),
        blocks + 2,
        targets.join(" "),
        sdp.entries
    );
    std::fs::write(folder.join("problem.dat-s"), text).expect("a scratch file");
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

/// The loss, if solved, and the seconds less those of a run that does no iteration.
pub fn csdp(folder: &Path, statement: &Statement) -> (Option<f64>, f64) {
    write(folder, statement);
    let [(_, idle), (output, seconds)] = [0, 100].map(|iterations| {
        std::fs::write(folder.join("param.csdp"), format!("maxiter={iterations}\n"))
            .expect("a scratch file");
        run(folder, "csdp", &["problem.dat-s"])
    });
    (
        number_after(&output, "Primal objective value")
            .filter(|_| output.contains("SDP solved"))
            .map(f64::abs),
        seconds - idle,
    )
}

/// The loss, if solved, and the seconds of the main loop by SDPA's own clock.
pub fn sdpa(folder: &Path, statement: &Statement) -> (Option<f64>, f64) {
    write(folder, statement);
    run(folder, "sdpa", &["-ds", "problem.dat-s", "-o", "answer", "-numThreads", "1"]);
    let output = std::fs::read_to_string(folder.join("answer")).expect("SDPA's answer");
    let solved = output.contains("pdOPT") || output.contains("pdFEAS");
    (
        number_after(&output, "objValDual").filter(|_| solved).map(f64::abs),
        number_after(&output, "main loop time").expect("SDPA's time"),
    )
}
