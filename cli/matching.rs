//! `wayword match`.

use crate::{
    options,
    progress::{Reporter, job_context},
};
use std::{
    io::{self, Write},
    path::PathBuf,
    sync::Arc,
};
use wayword_answer::{MatchFormat, Matched, Service};
use wayword_jobs::{Patterns, blob, log};
use wayword_preprocess::{Progress, traces};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword match city.wayword ride.gpx --pattern bike --format gpx > matched.gpx
  wayword match city.wayword fleet.csv --pattern car --accuracy 20 > fixes.csv")]
#[command(args = options::flags(Service::Match))]
#[group(skip)]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// GPX, or a table with lat,lon and optionally trace, seconds or time, and accuracy
    trace: PathBuf,
    /// csv has a row for each fix; geojson and gpx draw the ways that were taken
    #[arg(long, value_enum, default_value_t = Format::Csv)]
    format: Format,
    /// How many threads to use; 0 means all cores
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u16).range(0..=1024))]
    threads: u16,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Csv,
    Geojson,
    Gpx,
}

pub fn run(args: &Args, flags: &clap::ArgMatches) -> anyhow::Result<u8> {
    let atlas = Arc::new(blob::open(&args.blob)?);
    let question = options::question(Service::Match, flags, &atlas)?;
    let traces = traces::read(&args.trace, question.options.accuracy, |doubt| log(format_args!("warning: {doubt}")))?;
    let patterns = Patterns::default();
    let context = job_context(&atlas, &question, &patterns, args.threads);
    let format = match args.format {
        Format::Csv => MatchFormat::Csv,
        Format::Geojson => MatchFormat::GeoJson,
        Format::Gpx => MatchFormat::Gpx,
    };
    let fix_count: usize = traces.iter().map(|trace| trace.fixes.len()).sum();
    let progress = Reporter::quiet("matching", fix_count as u64);
    let [mut opening, between, closing] = format.frame();
    let mut separator = "";
    let mut matched = 0;
    let render = |trace: Matched<'_, '_>| (trace.items(format).join(between), trace.fixes.len(), trace.matched_count());
    wayword_jobs::matching::run(context, &traces, render, |(text, fixes, matched_fixes)| {
        matched += matched_fixes;
        progress.advance(fixes as u64);
        let before = if text.is_empty() { "" } else { std::mem::replace(&mut separator, between) };
        Ok(progress.suspend(|| write!(io::stdout(), "{}{before}{text}", std::mem::take(&mut opening)))?)
    })?;
    progress.suspend(|| write!(io::stdout(), "{closing}"))?;
    drop(progress);
    log(format_args!("{matched} of {fix_count} fixes match `{}`", question.pattern.expression()));
    Ok(if matched == 0 { 1 } else { 0 })
}
