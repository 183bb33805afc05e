//! `wayword diff` and `wayword patch`.

use crate::progress::Reporter;
use std::path::PathBuf;
use wayword_answer::bytes;
use wayword_jobs::log;

#[derive(clap::Args)]
#[command(after_help = "Example:
  wayword diff yesterday.wayword today.wayword --output today.patch")]
pub struct DiffArgs {
    /// The blob that devices have
    old: PathBuf,
    /// The blob that they are to get, built with --previous OLD or updated from it
    new: PathBuf,
    /// The patch to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

#[derive(clap::Args)]
#[command(after_help = "Example:
  wayword patch city.wayword today.patch --output city.wayword")]
pub struct PatchArgs {
    /// The blob that the patch was made for
    old: PathBuf,
    /// A patch made by `wayword diff`
    patch: PathBuf,
    /// The blob to write, which may be the same
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
}

pub fn diff(args: &DiffArgs) -> anyhow::Result<()> {
    let size = wayword_preprocess::diff(&args.old, &args.new, &args.output, &Reporter::new())?;
    log(format_args!("Wrote {} ({})", args.output.display(), bytes(size)));
    Ok(())
}

pub fn patch(args: &PatchArgs) -> anyhow::Result<()> {
    let size = wayword_preprocess::patch(&args.old, &args.patch, &args.output, &Reporter::new())?;
    log(format_args!("Wrote {} ({})", args.output.display(), bytes(size)));
    Ok(())
}
