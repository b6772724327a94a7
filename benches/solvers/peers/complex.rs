//! QICS and SCS, which take complex cones as they are. `complex.py` calls them.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use dfrc_core::Matrix;
use serde_json::{Value, json};

use super::statement::{Form, Statement};

/// A Python process that answers one problem for each line that it reads.
pub struct Peer {
    process: Child,
    answers: Lines<BufReader<ChildStdout>>,
}

impl Peer {
    pub fn start(name: &str) -> Self {
        let mut process = Command::new("python3")
            .args(["-c", include_str!("complex.py"), name])
            .envs(
                ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"]
                    .map(|key| (key, "1")),
            )
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("python3 starts");
        let answers = BufReader::new(process.stdout.take().expect("it is piped")).lines();
        Self { process, answers }
    }

    /// The loss, if solved, and the seconds by the solver's own clock.
    pub fn solve(&mut self, statement: &Statement) -> (Option<f64>, f64) {
        let term = |(block, matrix): &(usize, Matrix)| {
            let entries: Vec<_> = matrix.transpose().iter().map(|z| [z.re, z.im]).collect();
            json!([block, entries])
        };
        let form = |form: &Form| form.iter().map(term).collect::<Value>();
        let rows = |rows: &[(Form, f64)]| -> (Vec<Value>, Vec<f64>) {
            rows.iter().map(|(row, number)| (form(row), *number)).unzip()
        };
        let ((equalities, values), (inequalities, floors)) =
            (rows(&statement.equalities), rows(&statement.inequalities));
        let problem = json!({
            "block_sizes": statement.block_sizes,
            "residuals": statement.residuals.iter().map(form).collect::<Value>(),
            "equalities": equalities,
            "values": values,
            "inequalities": inequalities,
            "floors": floors,
        });
        let sent = writeln!(self.process.stdin.as_mut().expect("it is piped"), "{problem}");
        let answer =
            sent.ok().and_then(|()| serde_json::from_str(&self.answers.next()?.ok()?).ok());
        answer.expect("the peer answers; it needs `pip install qics scs`")
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // Waiting closes its input, at which it ends.
        let _ = self.process.wait();
    }
}
