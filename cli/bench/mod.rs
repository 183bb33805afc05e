//! `wayword bench`.

mod measure;
mod sample;

use crate::{
    batch::trips::{Request, Trips},
    blob,
    options::QueryFlags,
    render,
};
use anyhow::{anyhow, ensure};
use measure::Figures;
use std::{io::Write, path::PathBuf, sync::Arc};
use wayword_runtime::{Atlas, DeclaredPattern, Engine};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword bench city.wayword
  wayword bench city.wayword --trips trips.csv --pattern car --format csv
  wayword bench graph.wayword --engine astar --overdo 0.25")]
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
    #[command(flatten)]
    query: QueryFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
}

/// The requests, in groups of one pattern.
fn requests(atlas: &Atlas, args: &Args) -> anyhow::Result<Vec<Vec<Request>>> {
    let Some(path) = &args.trips else {
        let chosen = args.query.pattern(atlas)?;
        let compile = |declared: DeclaredPattern| args.query.common.refine(atlas, atlas.pattern(&declared.name)?);
        let patterns: Result<Vec<_>, _> = match args.query.common.has_pattern() {
            true => Ok(vec![chosen]),
            false => atlas.summary()?.patterns.into_iter().map(compile).collect(),
        };
        let time = args.query.time(atlas, blob::now(atlas))?;
        let draw = |pattern| sample::trips(atlas, &Arc::new(pattern), time, args.count.unwrap_or(200), args.seed);
        return Ok(patterns?.into_iter().map(draw).collect());
    };
    let mut trips = Trips::open(path, atlas, &args.query, false)?;
    let mut groups = Vec::<Vec<Request>>::new();
    for trip in trips.next_group(args.count.map_or(usize::MAX, |count| count as usize))?.unwrap_or_default() {
        let request = trip.request.map_err(|fault| anyhow!(fault))?;
        match groups.iter_mut().find(|group| group[0].pattern.expression() == request.pattern.expression()) {
            Some(group) => group.push(request),
            None => groups.push(vec![request]),
        }
    }
    // Brings up a fault that ended the file early.
    trips.next_group(0)?;
    ensure!(!groups.is_empty(), "{} has no trips; add some rows", path.display());
    Ok(groups)
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let atlas = blob::open_checked(&args.blob)?;
    let mut out = std::io::stdout().lock();
    let mut disagreement = None;
    if let Format::Csv = args.format {
        writeln!(out, "pattern,{}", Figures::COLUMNS.join(","))?;
    }
    for group in requests(&atlas, args)?.iter().filter(|group| !group.is_empty()) {
        let chosen = args.query.engine;
        let query = group[0].query(&args.query);
        atlas.router().engine_for(&query)?;
        let others = Engine::all().filter(|&engine| {
            !matches!(engine, Engine::Auto | Engine::Dijkstra) && (chosen == Engine::Auto || chosen == engine)
        });
        let available = others.filter(|&engine| atlas.router().engine_for(&query.clone().engine(engine)).is_ok());
        let reference = Figures::measure(&atlas, group, Engine::Dijkstra, args);
        let measured: Vec<Figures> = available.map(|engine| Figures::measure(&atlas, group, engine, args)).collect();
        let pattern = group[0].pattern.expression();
        let all = [&reference].into_iter().chain(&measured);
        disagreement =
            disagreement.or_else(|| measured.iter().find_map(|figures| figures.disagreement(&reference, group, args)));
        let rows = all.map(|figures| figures.row(&reference));
        match args.format {
            Format::Csv => {
                for row in rows {
                    writeln!(out, "{},{}", render::cell(pattern), row.join(","))?;
                }
            }
            Format::Table => {
                writeln!(out, "{} ({})", render::printable(pattern), render::count(group.len(), "trip"))?;
                for row in [Figures::COLUMNS.map(String::from)].into_iter().chain(rows) {
                    let cells = row
                        .iter()
                        .zip(Figures::COLUMNS)
                        .skip(1)
                        .map(|(cell, name)| format!(" {cell:>0$}", name.len().max(8)));
                    writeln!(out, "  {:16}{}", row[0], cells.collect::<String>())?;
                }
                writeln!(out)?;
            }
        }
    }
    disagreement.map_or(Ok(()), |message| Err(anyhow!(message)))
}
