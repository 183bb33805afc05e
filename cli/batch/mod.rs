//! `wayword batch`.

mod answer;
mod loads;
mod patterns;

pub mod trips;

use crate::{blob, draft::Draft, log, options::QueryFlags, pipeline, progress::Reporter};
use answer::{COLUMNS, Tally};
use loads::Loads;
use std::{
    io::{self, Write},
    path::PathBuf,
    time::Instant,
};
use trips::Trips;
use wayword_preprocess::Progress;
use wayword_runtime::Engine;

/// Rows go to the threads in groups, which spares a handover for each.
const GROUP: usize = 64;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword batch city.wayword trips.csv --pattern transit > answers.csv
  wayword batch city.wayword trips.csv --pattern car --cost-only --threads 1
  wayword batch city.wayword trips.csv --format geojsonl > routes.geojsonl")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// id; from,to or from_lat,from_lon,to_lat,to_lon; optionally pattern, depart or arrive_by, which replace the flags.
    /// `-` reads standard input
    trips: PathBuf,
    /// Leave out meters and legs, which spares unpacking each route
    #[arg(long)]
    cost_only: bool,
    /// geojsonl is one GeoJSON feature a line, with the columns as its properties
    #[arg(long, value_enum, default_value_t = Format::Csv)]
    format: Format,
    /// Also write the number of trips on each edge in each hour
    #[arg(long, value_name = "FILE", conflicts_with = "cost_only")]
    loads: Option<PathBuf>,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    query: QueryFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Csv,
    Geojsonl,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let atlas = blob::open_checked(&args.blob)?;
    let start = Instant::now();
    if args.format == Format::Geojsonl {
        anyhow::ensure!(!args.cost_only, "--cost-only has no shapes for GeoJSON; leave one of them out");
        blob::need_coordinates(&atlas)?;
    }
    let may_customize =
        args.query.engine == Engine::Auto && args.query.overdo == 0.0 && !args.query.extras.is_constraining();
    let mut trips = Trips::open(&args.trips, &atlas, &args.query, may_customize)?;
    let mut loads = Loads::default();
    let draft = args.loads.as_ref().map(|path| Draft::new(path, [args.blob.as_path(), &args.trips])).transpose()?;
    // Someone may be waiting for each answer before they send the next row.
    let group = if args.trips.is_file() { GROUP } else { 1 };
    let mut out = io::stdout();
    let mut tally = Tally::default();
    let progress = Reporter::quiet("routing", trips.expected());
    if args.format == Format::Csv {
        writeln!(out, "{}", COLUMNS.join(","))?;
    }
    let outcome = pipeline::in_order(
        args.threads,
        || trips.next_group(group),
        || atlas.router(),
        |router, trips| answer::group(router, trips, args),
        |(bytes, counts, more): (Vec<u8>, Tally, Loads)| {
            loads.merge(more);
            progress.advance(counts.total());
            tally += counts;
            progress.suspend(|| out.write_all(&bytes))
        },
    );
    drop(progress);
    outcome?;
    draft.map(|draft| draft.publish(loads.into_csv().as_bytes())).transpose()?;
    let Tally { ok, no_route, error } = tally;
    log(format_args!(
        "{} trips in {:.2} s: {ok} ok, {no_route} no_route, {error} error",
        tally.total(),
        start.elapsed().as_secs_f64()
    ));
    Ok(())
}
