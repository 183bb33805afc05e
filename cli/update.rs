//! `wayword update`.

use crate::{
    build::{BadFeeds, Closing},
    progress::Reporter,
};
use std::{path::PathBuf, time::Instant};
use wayword_preprocess::Update;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword update city.wayword --gtfs buses.zip --gtfs trams.zip --output city.wayword
  wayword update city.wayword --traffic speeds.csv --output city.wayword
  wayword update graph.wayword --delays delays.csv --output congested.wayword")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// A timetable; repeats. Together they replace all that the blob has
    #[arg(long, value_name = "ZIP|FOLDER", conflicts_with_all = ["traffic", "delays"])]
    gtfs: Vec<PathBuf>,
    /// Car speeds for a map: from,to,kmh and optionally time
    #[arg(long, value_name = "FILE", required_unless_present_any = ["delays", "gtfs"], conflicts_with = "delays")]
    traffic: Option<PathBuf>,
    /// Time-of-day costs for a table: from,to,time,cost
    #[arg(long, value_name = "FILE")]
    delays: Option<PathBuf>,
    /// The blob to write, which may be the same
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    bad_feeds: BadFeeds,
    /// Refuse a feed that has a faulty row, or has expired
    #[arg(long, requires = "gtfs")]
    strict: bool,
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
    update.gtfs = args.gtfs;
    update.strict = args.strict;
    update.skip_bad_feeds = args.bad_feeds.skip_bad_feeds;
    update.last_good = args.bad_feeds.last_good;
    update.max_loss = args.bad_feeds.max_loss;
    let draft = args.closing.prepare(update.files_read().chain([&*update.blob, &update.output]))?;
    let report = wayword_preprocess::update(&update, &Reporter::new())?;
    Closing::finish(draft, &report, &update.output, start);
    Ok(())
}
