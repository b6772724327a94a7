//! `dfrc completions`: a script that completes commands and flags in a shell.

use clap::CommandFactory;

use crate::error::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    shell: clap_complete::Shell,
}

pub(super) fn run(args: Args) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::CommandLine::command(), "dfrc", &mut script);
    super::print(String::from_utf8_lossy(&script))
}
