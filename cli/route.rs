//! `wayword route`.

use crate::{options, realtime};
use std::{io::Write, path::PathBuf};
use wayword_answer::{Answer, Question, Service};
use wayword_jobs::{blob, log};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword route city.wayword 'Via Dante 12' Duomo --pattern walk
  wayword route city.wayword 45.4642,9.1900 45.4781,9.2273 --pattern 'car[!toll]'
  wayword route city.wayword stop:11096 stop:11091 --pattern 'ride{1,2}' --depart 08:10 --format json
  wayword route city.wayword 45.4642,9.1900 45.4781,9.2273 --pattern bike --format gpx > ride.gpx")]
#[command(args = options::flags(Service::Route), args = realtime::flags())]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    ends: Ends,
    /// How to print the route
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(clap::Args)]
pub struct Ends {
    /// A blob made by `wayword build`
    pub blob: PathBuf,
    /// A name or an address, LAT,LON, node:ID or stop:ID
    #[arg(allow_hyphen_values = true)]
    pub from: String,
    /// A name or an address, LAT,LON, node:ID or stop:ID
    #[arg(allow_hyphen_values = true)]
    pub to: String,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Geojson,
    Gpx,
}

pub fn run(args: &Args, flags: &clap::ArgMatches) -> anyhow::Result<u8> {
    let atlas = std::sync::Arc::new(realtime::applied(flags, blob::open(&args.ends.blob)?)?);
    let question = options::question(Service::Route, flags, &atlas)?;
    let from = args.ends.from.parse()?;
    let to = args.ends.to.parse()?;
    // An overlay outlives no process, so only a question of many searches can repay one.
    let answer = match question.options.window.is_some() || question.options.best_order {
        true => question.route_with(&wayword_jobs::Patterns::default().of(&atlas), &mut atlas.router(), from, to)?,
        false => question.route(&mut atlas.router(), from, to)?,
    };
    let output = match args.format {
        Format::Text => answer.text(),
        Format::Json => answer.json_pretty() + "\n",
        Format::Geojson => answer.geojson()? + "\n",
        Format::Gpx => answer.gpx()?,
    };
    std::io::stdout().write_all(output.as_bytes())?;
    if matches!(args.format, Format::Geojson) && !answer.routes.is_empty() {
        answer.resolved.lines(&answer.audience).iter().for_each(log);
    }
    if matches!(args.format, Format::Geojson | Format::Gpx) && !answer.routes.is_empty() {
        log_warnings(&answer);
    }
    Ok(args.ends.status(&answer, &question))
}

fn log_warnings(answer: &Answer<'_>) {
    answer.warnings.iter().for_each(|warning| log(format_args!("warning: {warning}")));
}

impl Ends {
    /// The exit status. If there is no route, this logs why.
    pub fn status(&self, answer: &Answer<'_>, question: &Question) -> u8 {
        let Some(no_route) = &answer.no_route else { return 0 };
        answer.resolved.lines(&answer.audience).iter().for_each(log);
        log_warnings(answer);
        let pattern = question.pattern.expression();
        log(format_args!("no route from {} to {} matches `{pattern}`: {}", self.from, self.to, no_route.message));
        1
    }
}
