//! `wayword inspect`.

use std::{io::Write, path::PathBuf};
use wayword_answer::{printable, summary_json, summary_lines};
use wayword_jobs::blob;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword inspect city.wayword
  wayword inspect city.wayword --json")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let summary = blob::open(&args.blob)?.summary()?;
    let mut out = std::io::stdout().lock();
    if args.json {
        return Ok(writeln!(out, "{}", summary_json(&summary))?);
    }
    Ok(summary_lines(&summary).iter().try_for_each(|line| writeln!(out, "{}", printable(line)))?)
}
