//! `wayword update`.

use crate::{build::Closing, progress::Reporter};
use std::{path::PathBuf, time::Instant};
use wayword_preprocess::Update;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword update city.wayword --traffic speeds.csv --output city.wayword
  wayword update graph.wayword --delays delays.csv --output congested.wayword")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// Car speeds for a map: from,to,kmh and optionally time
    #[arg(long, value_name = "FILE", required_unless_present = "delays", conflicts_with = "delays")]
    traffic: Option<PathBuf>,
    /// Time-of-day costs for a table: from,to,time,cost
    #[arg(long, value_name = "FILE")]
    delays: Option<PathBuf>,
    /// The blob to write, which may be the same
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    closing: Closing,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let mut update = Update::default();
    let start = Instant::now();
    update.blob = args.blob;
    update.output = args.output;
    update.threads = args.threads;
    update.traffic = args.traffic;
    update.delays = args.delays;
    let files = [&update.blob, &update.output].into_iter().chain(&update.traffic).chain(&update.delays);
    let draft = args.closing.prepare(files.map(PathBuf::as_path))?;
    let report = wayword_preprocess::update(&update, &Reporter::new())?;
    Closing::finish(draft, &report, &update.output, start);
    Ok(())
}
