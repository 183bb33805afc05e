//! `wayword matrix`.

use crate::{batch::trips::location, blob, log, options::CommonFlags, pipeline, progress::Reporter, render};
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};
use wayword_preprocess::{
    Progress,
    tables::{Header, Table},
};
use wayword_runtime::{Engine, Error, Location, Query, Router};

/// From this many origins on, customizing an overlay is quicker than a search from each.
const WORTH_AN_OVERLAY: usize = 100;

#[derive(clap::Args)]
#[command(after_help = "Example:
  wayword matrix city.wayword homes.csv schools.csv --pattern bike > costs.csv")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// id, and either lat,lon or location
    origins: PathBuf,
    /// id, and either lat,lon or location
    destinations: PathBuf,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    query: CommonFlags,
}

/// Each row's id as a CSV cell, and its location.
fn read(path: &Path) -> anyhow::Result<(Vec<String>, Vec<Location>)> {
    let mut table = Table::open(path, Header::with(&[&["id", "lat", "lon"], &["id", "location"]]))?;
    let [id] = table.fields(["id"])?;
    let place = table.fields(["location", "lat", "lon"])?;
    let mut rows = Vec::new();
    while let Some(row) = table.row()? {
        rows.push((render::cell(row.required(id)?).into_owned(), location(&row, place)?));
    }
    Ok(rows.into_iter().unzip())
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let atlas = blob::open_checked(&args.blob)?;
    let (from_ids, origins) = read(&args.origins)?;
    let (to_ids, locations) = read(&args.destinations)?;
    let mut pattern = args.query.pattern(&atlas, 0)?;
    if origins.len() >= WORTH_AN_OVERLAY
        && !pattern.depends_on_time()
        && pattern.index_bytes(&atlas, Engine::Overlay) == 0
    {
        pattern = wayword_preprocess::customize(&atlas, &pattern).unwrap_or(pattern);
    }
    let timing = args.query.timing(&atlas, &pattern)?;
    let destinations = atlas.router().destinations(&pattern, locations)?;
    let complain = |file: &Path, id: &str, fault: &Error| {
        log(format_args!("warning: {} id {id}: {fault}; its costs are blank", file.display()))
    };
    destinations.faults().iter().for_each(|(number, fault)| complain(&args.destinations, &to_ids[*number], fault));

    let row = |router: &mut Router<'_>, (id, from): (&String, &Location)| {
        let costs =
            match router.matrix_row(&args.query.apply(Query::around(from.clone(), &pattern), timing), &destinations) {
                Err(fault @ (Error::UnknownLocation { .. } | Error::OffTheMap { .. })) => {
                    complain(&args.origins, id, &fault);
                    vec![None; to_ids.len()]
                }
                costs => costs.map_err(io::Error::other)?,
            };
        let mut text = Vec::new();
        for (to, cost) in to_ids.iter().zip(costs) {
            [id, ",", to, ","].into_iter().for_each(|part| text.extend_from_slice(part.as_bytes()));
            cost.map(|cost| write!(text, "{cost}")).transpose()?;
            text.push(b'\n');
        }
        io::Result::Ok(text)
    };
    let mut out = io::stdout();
    let mut jobs = from_ids.iter().zip(&origins);
    let progress = Reporter::quiet("routing", origins.len() as u64);
    writeln!(out, "from_id,to_id,cost")?;
    pipeline::in_order(
        args.threads,
        || Ok(jobs.next()),
        || atlas.router(),
        row,
        |text| {
            progress.advance(1);
            progress.suspend(|| out.write_all(&text?))
        },
    )
}
