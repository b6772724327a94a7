//! Whole commands, beside a build of the first release.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const RELEASE: &str = "7b242dd";
/// The two builds take turns, and each one's best time counts.
const TURNS: usize = 3;

/// The program that `DFRC_RELEASE` names, or else one built from the repository's history.
fn released_program() -> PathBuf {
    if let Some(path) = std::env::var_os("DFRC_RELEASE") {
        return std::path::absolute(path).expect("a path");
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(RELEASE);
    let run = |program: &str, arguments: &[&str]| {
        let status = Command::new(program).args(arguments).current_dir(&folder).status();
        assert!(status.is_ok_and(|status| status.success()), "`{program}` failed in {folder:?}");
    };
    if !folder.join("Cargo.toml").exists() {
        std::fs::create_dir_all(&folder).expect("a folder for the release");
        run("git", &["clone", "--quiet", env!("CARGO_MANIFEST_DIR"), "."]);
        run("git", &["checkout", "--quiet", RELEASE]);
        // An empty table keeps it out of the workspace that surrounds it.
        let manifest = std::fs::read_to_string(folder.join("Cargo.toml")).expect("its manifest");
        std::fs::write(folder.join("Cargo.toml"), manifest + "\n[workspace]\n")
            .expect("its manifest");
    }
    run("cargo", &["build", "--release", "--locked", "--target-dir", "target"]);
    folder.join("target/release/dfrc")
}

/// The time of `dfrc run` in an empty folder that holds `one.yaml`: figure 4 with one method.
fn seconds(program: &Path, method: &str, arguments: &str) -> f64 {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let spec = format!("extends: fig4\nmethods: [{method}]\n");
    std::fs::write(folder.path().join("one.yaml"), spec).expect("a scratch file");
    let mut command = Command::new(program);
    command.arg("run").args(arguments.split(' ')).current_dir(folder.path());
    let clock = Instant::now();
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status().expect("dfrc starts");
    assert!(status.success(), "`{} run {arguments}` ended with {status}", program.display());
    clock.elapsed().as_secs_f64()
}

pub fn compare() {
    let programs = [released_program(), env!("CARGO_BIN_EXE_dfrc").into()];
    let figures: Vec<_> = (3..=12).map(|number| format!("fig{number}")).collect();
    // One shard solves, checks, scores and stores every trial, and draws nothing.
    let trials = "one.yaml --threads 1 --shard 0/1";
    println!("| Work | {RELEASE}, s | Now, s | Ratio | Target |\n|---|--:|--:|--:|--:|");
    for (work, method, arguments, target) in [
        ("`sdr` on figure 4's 9,000 problems, one thread", "sdr", trials.to_owned(), 1.7),
        ("Figures 3 to 12", "sdr", figures.join(" "), 3.0),
        ("Figure 11", "sdr", "fig11".to_owned(), 4.0),
        ("Figure 12", "sdr", "fig12".to_owned(), 2.5),
        (
            "`max-secrecy` at K = 2 and 4, one thread",
            "max-secrecy",
            format!("{trials} --trials 32 --set user_sinr_db=10"),
            4.0,
        ),
    ] {
        let mut best = [f64::INFINITY; 2];
        for turn in 0..2 * TURNS {
            best[turn % 2] = best[turn % 2].min(seconds(&programs[turn % 2], method, &arguments));
        }
        let [then, now] = best;
        println!("| {work} | {then:.2} | {now:.2} | {:.1}× | {target}× |", then / now);
    }
}
