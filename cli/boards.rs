//! `wayword departures` and `wayword trip`.

use crate::{options, realtime};
use std::{io::Write, path::PathBuf};
use wayword_answer::{Service, place_text, printable};
use wayword_engine::Location;
use wayword_jobs::{blob, log};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Csv,
    Json,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword departures city.wayword Duomo
  wayword departures city.wayword stop:11096 --depart 08:10 --count 20 --realtime updates.pb")]
#[command(args = options::flags(Service::Departures), args = realtime::flags())]
#[group(skip)]
pub struct DeparturesArgs {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// A stop's or a station's name, stop:ID, or a place for the stops near it
    #[arg(allow_hyphen_values = true)]
    stop: Location,
    /// How to print the departures
    #[arg(long, value_enum, default_value_t = Format::Csv)]
    format: Format,
}

#[derive(clap::Args)]
#[command(after_help = "Example:
  wayword trip city.wayword 4711 --date 2026-06-01")]
#[command(args = options::flags(Service::Trip), args = realtime::flags())]
#[group(skip)]
pub struct TripArgs {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// The feed's trip_id, or FEED:ID where several feeds have it
    #[arg(allow_hyphen_values = true)]
    trip_id: String,
    /// How to print the calls
    #[arg(long, value_enum, default_value_t = Format::Csv)]
    format: Format,
}

pub fn departures(args: &DeparturesArgs, flags: &clap::ArgMatches) -> anyhow::Result<()> {
    let atlas = realtime::applied(flags, blob::open(&args.blob)?)?;
    let view = atlas.view();
    let board = options::question(Service::Departures, flags, &atlas)?.departures(&view, args.stop.clone())?;
    if args.format == Format::Json {
        return Ok(writeln!(std::io::stdout(), "{}", board.json())?);
    }
    board.place.iter().for_each(|place| log(format_args!("From {}", place_text(place))));
    board.warnings.iter().for_each(|warning| log(format_args!("warning: {}", printable(warning))));
    Ok(std::io::stdout().write_all(board.csv().as_bytes())?)
}

pub fn trip(args: &TripArgs, flags: &clap::ArgMatches) -> anyhow::Result<()> {
    let atlas = realtime::applied(flags, blob::open(&args.blob)?)?;
    let view = atlas.view();
    let calls = options::question(Service::Trip, flags, &atlas)?.trip(&view, &args.trip_id)?;
    if args.format == Format::Json {
        return Ok(writeln!(std::io::stdout(), "{}", calls.json())?);
    }
    if calls.run.is_cancelled {
        log("warning: this trip is cancelled");
    }
    for stop in calls.run.ride.stops().filter(|stop| stop.is_skipped) {
        log(format_args!("warning: it does not stop at {}", printable(stop.name)));
    }
    Ok(std::io::stdout().write_all(calls.csv().as_bytes())?)
}
