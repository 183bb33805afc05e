//! `wayword verify`.

use anyhow::Context;
use std::path::PathBuf;
use wayword_jobs::{blob, log};

#[derive(clap::Args)]
#[command(after_help = "Example:
  wayword verify city.wayword && cp city.wayword /media/device/")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    blob::open(&args.blob)?.verify().with_context(|| args.blob.display().to_string())?;
    log(format_args!("{}: ok", args.blob.display()));
    Ok(())
}
