//! `wayword batch`.

use crate::{
    draft::Draft,
    options,
    progress::{Reporter, job_context},
    realtime,
};
use std::{
    io::{self, Write},
    path::PathBuf,
    time::Instant,
};
use wayword_answer::{Service, need_coordinates};
use wayword_jobs::{
    Patterns,
    batch::{self, Detail, Rows, Tally, Trips},
    blob, log,
};
use wayword_preprocess::Progress;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword batch city.wayword trips.csv --pattern transit > answers.csv
  wayword batch city.wayword trips.csv --pattern car --cost-only --threads 1
  wayword batch city.wayword trips.csv --format geojsonl > routes.geojsonl")]
#[command(args = options::flags(Service::Batch), args = realtime::flags())]
#[group(skip)]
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
    /// How many threads to use; 0 means all cores
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: u16,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Csv,
    Geojsonl,
}

pub fn run(args: &Args, flags: &clap::ArgMatches) -> anyhow::Result<()> {
    let sources = realtime::sources(flags)?;
    let atlas = std::sync::Arc::new(wayword_jobs::realtime::once(blob::open_checked(&args.blob)?, &sources)?);
    let start = Instant::now();
    if args.format == Format::Geojsonl {
        anyhow::ensure!(!args.cost_only, "--cost-only has no shapes for GeoJSON; leave one of them out");
        need_coordinates(atlas.view().has_coordinates())?;
    }
    let question = options::question(Service::Batch, flags, &atlas)?;
    let trips = Trips::open(&args.trips)?;
    let snapshots = sources.iter().filter_map(|source| source.file());
    let inputs =
        [args.blob.as_path(), &args.trips].into_iter().chain(options::files(Service::Batch, flags)).chain(snapshots);
    let draft = args.loads.as_ref().map(|path| Draft::new(path, inputs)).transpose()?;
    let patterns = Patterns::default();
    let context = job_context(&atlas, &question, &patterns, args.threads);
    let rows = Rows {
        is_geojson: args.format == Format::Geojsonl,
        detail: Detail::new(args.cost_only, &question)?,
        counts_loads: args.loads.is_some(),
    };

    let progress = Reporter::quiet("routing", trips.expected);
    let tally = batch::write_file(context, trips, rows, |text, count| {
        progress.advance(count);
        progress.suspend(|| io::stdout().write_all(text.as_bytes()))
    })?;
    drop(progress);
    let total = tally.total();
    let Tally { ok, no_route, error, loads } = tally;
    if let Some(draft) = draft {
        draft.publish(loads.into_csv().as_bytes())?;
    }
    let seconds = start.elapsed().as_secs_f64();
    log(format_args!("{total} trips in {seconds:.2} s: {ok} ok, {no_route} no_route, {error} error"));
    Ok(())
}
