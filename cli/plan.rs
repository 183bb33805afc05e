//! `wayword plan`.

use crate::{options, realtime, route::Ends};
use std::io::Write;
use wayword_answer::Service;
use wayword_jobs::{Patterns, blob};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword plan city.wayword 'Via Dante 12' Lambrate
  wayword plan city.wayword 45.4642,9.1900 45.4781,9.2273 --arrive-by 09:00 --count 3 --format json")]
#[command(args = options::flags(Service::Plan), args = realtime::flags())]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    ends: Ends,
    /// How to print the journeys
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: &Args, flags: &clap::ArgMatches) -> anyhow::Result<u8> {
    let Ends { blob, from, to } = &args.ends;
    let atlas = std::sync::Arc::new(realtime::applied(flags, blob::open(blob)?)?);
    let question = options::question(Service::Plan, flags, &atlas)?;
    let plan = question.plan(&Patterns::default().of(&atlas), &mut atlas.router(), from.parse()?, to.parse()?)?;
    let output = if args.format == Format::Json { plan.json_pretty() + "\n" } else { plan.text() };
    std::io::stdout().write_all(output.as_bytes())?;
    Ok(args.ends.status(&plan.answer, &question))
}
