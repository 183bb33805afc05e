//! `wayword reach`.

use crate::{options, realtime};
use std::{
    io::{BufWriter, Write},
    path::PathBuf,
};
use wayword_answer::{Service, place_of, place_text, quoted};
use wayword_engine::Location;
use wayword_jobs::{blob, log};
use wayword_names::located;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword reach city.wayword 45.4642,9.1900 --within 30m --pattern transit --depart 08:00 --format geojson
  wayword reach graph.wayword node:a --within 500")]
#[command(args = options::flags(Service::Reach), args = realtime::flags())]
#[group(skip)]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// A name or an address, LAT,LON, node:ID or stop:ID
    #[arg(allow_hyphen_values = true)]
    from: Location,
    /// csv lists junctions and stops, the nearest first; geojson draws isochrones
    #[arg(long, value_enum, default_value_t = Format::Csv)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Csv,
    Geojson,
}

pub fn run(args: &Args, flags: &clap::ArgMatches) -> anyhow::Result<()> {
    let atlas = realtime::applied(flags, blob::open(&args.blob)?)?;
    let question = options::question(Service::Reach, flags, &atlas)?;
    let mut router = atlas.router();
    let from = located(&router.view, args.from.clone())?;
    if let Some(place) = place_of(&from) {
        let side = if question.options.arrive_by.is_some() { "To" } else { "From" };
        log(format_args!("{side} {}", place_text(&place)));
    }
    let mut out = BufWriter::new(std::io::stdout().lock());
    match args.format {
        Format::Geojson => writeln!(out, "{}", question.isochrones(&mut router, from)?)?,
        Format::Csv => {
            let reach = question.reach(&mut router, from)?;
            writeln!(out, "location,lat,lon,cost")?;
            for place in reach.locations {
                let point = place.point.map_or(",".into(), |point| point.to_string());
                writeln!(out, "{},{point},{}", quoted(&place.location.to_string()), place.cost)?;
            }
        }
    }
    Ok(out.flush()?)
}
