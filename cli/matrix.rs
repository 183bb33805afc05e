//! `wayword matrix`, and the rows that `wayword access` sums up.

use crate::{
    options,
    progress::{Reporter, job_context},
    realtime,
};
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    sync::Arc,
};
use wayword_answer::{Matrix, MatrixRow, Question, Service, cell, place_text};
use wayword_engine::{Atlas, Error, Place};
use wayword_jobs::{Patterns, blob, locations::Locations, log};
use wayword_preprocess::Progress;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword matrix city.wayword homes.csv schools.csv --pattern bike > costs.csv
  wayword matrix city.wayword homes.csv schools.csv --pattern transit --depart 07:00 --window 1h --percentiles 25,50,75")]
#[command(args = options::flags(Service::Matrix), args = realtime::flags())]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    files: Files,
}

#[derive(clap::Args)]
pub struct Files {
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

pub struct Job<'a> {
    files: &'a Files,
    pub atlas: Arc<Atlas>,
    pub question: Question,
    origins: Locations,
    pub destinations: Locations,
}

fn warn(file: &Path, id: &str, fault: &Error) {
    log(format_args!("warning: {} id {id}: {fault}; its costs are blank", file.display()));
}

fn log_place(file: &Path, id: &str, place: Option<&Place>) {
    if let Some(place) = place {
        log(format_args!("{} id {id} is {}", file.display(), place_text(place)));
    }
}

impl<'a> Job<'a> {
    /// `quantities` names the destinations' columns of numbers.
    pub fn new(
        files: &'a Files,
        flags: &clap::ArgMatches,
        service: Service,
        quantities: &[&str],
    ) -> anyhow::Result<Self> {
        let atlas = Arc::new(realtime::applied(flags, blob::open_checked(&files.blob)?)?);
        let origins = Locations::read(&files.origins, &[])?;
        let destinations = Locations::read(&files.destinations, quantities)?;
        let question = options::question(service, flags, &atlas)?;
        Ok(Self { files, atlas, question, origins, destinations })
    }

    /// Prints a header, and then what `lines` writes for each origin's cell of id and its row.
    pub fn print(
        &self,
        header: &str,
        lines: impl Fn(&mut Vec<u8>, &str, &MatrixRow) -> io::Result<()> + Sync,
    ) -> anyhow::Result<()> {
        let Self { files, atlas, question, origins, destinations } = self;
        let patterns = Patterns::default();
        let context = job_context(atlas, question, &patterns, files.threads);
        let format = |number: usize, row: MatrixRow| {
            let id = &origins.ids[number];
            row.fault.iter().for_each(|fault| warn(&files.origins, id, fault));
            log_place(&files.origins, id, row.place.as_ref());
            let mut text = Vec::new();
            lines(&mut text, &cell(id), &row).map(|()| text)
        };
        let prepared = |matrix: &Matrix<'_>| {
            matrix
                .faults()
                .iter()
                .for_each(|(number, fault)| warn(&files.destinations, &destinations.ids[*number], fault));
            for (id, place) in destinations.ids.iter().zip(&matrix.places) {
                log_place(&files.destinations, id, place.as_ref());
            }
        };
        let mut out = io::stdout();
        let progress = Reporter::quiet("routing", origins.ids.len() as u64);
        writeln!(out, "{header}")?;
        Ok(wayword_jobs::matrix::run(
            context,
            &origins.locations,
            destinations.locations.clone(),
            prepared,
            format,
            |text| {
                progress.advance(1);
                Ok(progress.suspend(|| out.write_all(&text?))?)
            },
        )?)
    }
}

pub fn run(args: &Args, flags: &clap::ArgMatches) -> anyhow::Result<()> {
    let job = Job::new(&args.files, flags, Service::Matrix, &[])?;
    let to_cells: Vec<_> = job.destinations.ids.iter().map(|id| cell(id)).collect();
    let header = format!("from_id,to_id,{}", Matrix::columns(&job.question, "cost").join(","));
    let reached_only = job.question.options.reached_only;
    job.print(&header, |text, from, row| {
        for (column, to) in to_cells.iter().enumerate().filter(|&(column, _)| !reached_only || row.reaches(column)) {
            [from, ",", to].into_iter().for_each(|part| text.extend_from_slice(part.as_bytes()));
            for costs in &row.costs {
                text.push(b',');
                if let Some(cost) = costs[column] {
                    write!(text, "{cost}")?;
                }
            }
            text.push(b'\n');
        }
        Ok(())
    })
}
