//! `wayword matrix`.

use crate::{
    options,
    progress::{Reporter, job_context},
    realtime,
};
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};
use wayword_answer::{Matrix, MatrixRow, Service, cell, place_text};
use wayword_engine::{Error, Place};
use wayword_jobs::{Patterns, blob, locations::Locations, log};
use wayword_preprocess::Progress;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword matrix city.wayword homes.csv schools.csv --pattern bike > costs.csv
  wayword matrix city.wayword homes.csv schools.csv --pattern transit --depart 07:00 --window 1h --percentiles 25,50,75")]
#[command(args = options::flags(Service::Matrix), args = realtime::flags())]
#[group(skip)]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// id, and either lat,lon or location
    origins: PathBuf,
    /// id, and either lat,lon or location
    destinations: PathBuf,
    /// How many threads to use; 0 means all cores
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: u16,
}

fn warn(file: &Path, id: &str, fault: &Error) {
    log(format_args!("warning: {} id {id}: {fault}; its costs are blank", file.display()));
}

fn log_place(file: &Path, id: &str, place: Option<&Place>) {
    if let Some(place) = place {
        log(format_args!("{} id {id} is {}", file.display(), place_text(place)));
    }
}

pub fn run(args: &Args, flags: &clap::ArgMatches) -> anyhow::Result<()> {
    let atlas = std::sync::Arc::new(realtime::applied(flags, blob::open_checked(&args.blob)?)?);
    let origins = Locations::read(&args.origins)?;
    let destinations = Locations::read(&args.destinations)?;
    let question = options::question(Service::Matrix, flags, &atlas)?;
    let patterns = Patterns::default();
    let context = job_context(&atlas, &question, &patterns, args.threads);

    let to_cells: Vec<_> = destinations.ids.iter().map(|id| cell(id)).collect();
    let format = |number: usize, row: MatrixRow| {
        if let Some(fault) = &row.fault {
            warn(&args.origins, &origins.ids[number], fault);
        }
        log_place(&args.origins, &origins.ids[number], row.place.as_ref());
        let from = cell(&origins.ids[number]);
        let mut text = Vec::new();
        for (column, to) in to_cells.iter().enumerate() {
            [&from, ",", to].into_iter().for_each(|part| text.extend_from_slice(part.as_bytes()));
            for costs in &row.costs {
                text.push(b',');
                if let Some(cost) = costs[column] {
                    write!(text, "{cost}")?;
                }
            }
            text.push(b'\n');
        }
        io::Result::Ok(text)
    };
    let mut out = io::stdout();
    let progress = Reporter::quiet("routing", origins.ids.len() as u64);
    writeln!(out, "from_id,to_id,{}", Matrix::columns(&question, "cost").join(","))?;
    let prepared = |matrix: &Matrix<'_>| {
        matrix.faults().iter().for_each(|(number, fault)| warn(&args.destinations, &destinations.ids[*number], fault));
        for (id, place) in destinations.ids.iter().zip(&matrix.places) {
            log_place(&args.destinations, id, place.as_ref());
        }
    };
    Ok(wayword_jobs::matrix::run(context, &origins.locations, destinations.locations, prepared, format, |text| {
        progress.advance(1);
        Ok(progress.suspend(|| out.write_all(&text?))?)
    })?)
}
