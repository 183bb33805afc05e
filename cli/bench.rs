//! `wayword bench`.

use crate::{options, progress::job_context};
use anyhow::anyhow;
use std::{
    io::{self, Write},
    path::PathBuf,
};
use wayword_answer::{Service, cell, count, printable};
use wayword_jobs::{
    Patterns,
    batch::Detail,
    bench::{self, Comparison, Figures},
    blob,
};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword bench city.wayword
  wayword bench city.wayword --trips trips.csv --pattern car --format csv
  wayword bench graph.wayword --engine astar --overdo 0.25")]
#[command(args = options::flags(Service::Batch))]
#[group(skip)]
pub struct Args {
    /// A blob made by `wayword build`. Without --pattern, each declared pattern is measured
    blob: PathBuf,
    /// Trips as for `batch`, instead of seeded ones
    #[arg(long, value_name = "FILE")]
    trips: Option<PathBuf>,
    /// How many trips to draw, or to take from the file at most [default: 200, or all of the file]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    count: Option<u32>,
    /// The seed of the drawn trips
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Leave out unpacking the routes
    #[arg(long)]
    cost_only: bool,
    /// How to print the figures
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
}

fn print(out: &mut impl Write, format: Format, pattern: &str, trips: usize, comparison: &Comparison) -> io::Result<()> {
    if let Format::Csv = format {
        return comparison.rows.iter().try_for_each(|row| writeln!(out, "{},{}", cell(pattern), row.join(",")));
    }
    writeln!(out, "{} ({})", printable(pattern), count(trips, "trip"))?;
    for row in [&Figures::COLUMNS.map(String::from)].into_iter().chain(&comparison.rows) {
        let cells =
            row.iter().zip(Figures::COLUMNS).skip(1).map(|(cell, name)| format!(" {cell:>0$}", name.len().max(8)));
        writeln!(out, "  {:16}{}", row[0], cells.collect::<String>())?;
    }
    writeln!(out)
}

pub fn run(args: &Args, flags: &clap::ArgMatches) -> anyhow::Result<()> {
    let atlas = std::sync::Arc::new(blob::open_checked(&args.blob)?);
    let question = options::question(Service::Batch, flags, &atlas)?;
    let patterns = Patterns::default();
    let context = job_context(&atlas, &question, &patterns, 1);
    let groups = match &args.trips {
        Some(path) => bench::trips_from_file(context, path, args.count.map_or(usize::MAX, |count| count as usize))?,
        None => bench::drawn_trips(context, args.count.unwrap_or(200), args.seed)?,
    };
    let detail = if args.cost_only { Detail::CostOnly } else { Detail::Whole };

    let mut out = io::stdout().lock();
    if let Format::Csv = args.format {
        writeln!(out, "pattern,{}", Figures::COLUMNS.join(","))?;
    }
    let mut disagreement = None;
    for requests in groups.iter().filter(|requests| !requests.is_empty()) {
        let comparison = Comparison::run(&atlas, &question, requests, detail)?;
        print(&mut out, args.format, requests[0].pattern.expression(), requests.len(), &comparison)?;
        disagreement = disagreement.or(comparison.disagreement);
    }
    disagreement.map_or(Ok(()), |message| Err(anyhow!(message)))
}
