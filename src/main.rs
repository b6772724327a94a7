//! The `dfrc` command, with the bundled methods.

fn main() -> std::process::ExitCode {
    dfrc::main(Vec::new())
}
