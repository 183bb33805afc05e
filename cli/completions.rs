//! `wayword completions`.

use clap_complete::Shell;
use std::io::Write;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword completions bash > ~/.local/share/bash-completion/completions/wayword
  wayword completions fish > ~/.config/fish/completions/wayword.fish")]
pub struct Args {
    /// The shell to write them for
    shell: Shell,
}

pub fn run(args: &Args, mut command: clap::Command) -> anyhow::Result<()> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "wayword", &mut script);
    Ok(std::io::stdout().write_all(&script)?)
}
