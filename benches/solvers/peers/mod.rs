//! `sdr` on four other solvers, in the native solver's compact formulations.

mod complex;
mod real;
mod statement;

use dfrc_core::engine::Job;

use crate::workload::{beside_native, figure4, jobs, largest_difference};
use complex::Peer;
use statement::{Statement, Variables};

/// Prints one peer's rows, and gives its ratio to `native` with the variables that suit it better.
fn rows(name: &str, jobs: &[Job], mut solve: impl FnMut(&Statement) -> (Option<f64>, f64)) -> f64 {
    // The first solve pays for loading and compiling.
    solve(&Statement::new(&jobs[0].scenario, Variables::Whole));
    let [whole, split] =
        [("whole", Variables::Whole), ("split", Variables::Split)].map(|(label, variables)| {
            row(&format!("{name} | {label}"), jobs, |job| {
                solve(&Statement::new(&job.scenario, variables))
            })
        });
    whole.min(split)
}

fn row(label: &str, jobs: &[Job], mut solve: impl FnMut(&Job) -> (Option<f64>, f64)) -> f64 {
    let mut answer = |job: &Job| {
        let (loss, seconds) = solve(job);
        (loss.map(|loss| loss * job.scenario.antenna_power().powi(2)), seconds)
    };
    let (native, answers) = beside_native(jobs, |part| part.iter().map(&mut answer).collect());
    let (losses, seconds): (Vec<_>, Vec<f64>) = answers.into_iter().unzip();
    let (count, solved) = (jobs.len(), losses.iter().flatten().count());
    let (ours, theirs) = (native.milliseconds(), 1e3 * seconds.iter().sum::<f64>() / count as f64);
    let (ratio, difference) = (theirs / ours, largest_difference(&native.values("loss"), &losses));
    println!(
        "| {label} | {ours:.3} | {theirs:.1} | {ratio:.0}× | {solved} of {count} | {difference:.0e} |"
    );
    ratio
}

pub fn compare() {
    let (jobs, folder) =
        (jobs("sdr", &figure4(), 8), tempfile::tempdir().expect("a scratch folder"));
    println!(
        "| Peer | Variables | `native`, ms | Peer, ms | Ratio | Solved by the peer | Loss differs by |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|");
    let mut ratios = vec![
        ("CSDP", rows("CSDP", &jobs, |statement| real::csdp(folder.path(), statement))),
        ("SDPA", rows("SDPA", &jobs, |statement| real::sdpa(folder.path(), statement))),
    ];
    for name in ["QICS", "SCS"] {
        let mut peer = Peer::start(name);
        ratios.push((name, rows(name, &jobs, |statement| peer.solve(statement))));
    }
    let (fastest, ratio) =
        ratios.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).expect("four peers");
    println!("\nThe fastest peer is {fastest}; `native` is {ratio:.0} times as fast.");
}
