//! `wayword find`.

use std::{io::Write, path::PathBuf};
use wayword_answer::{Found, place_text};
use wayword_jobs::{blob, log};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword find city.wayword 'via dante 12'
  wayword find city.wayword farmacia --near 45.4642,9.1900 --limit 3
  wayword find city.wayword 45.4642,9.1900")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// An address or a name, or LAT,LON for what lies there
    #[arg(allow_hyphen_values = true)]
    text: String,
    /// Put the places near here first
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    near: Option<String>,
    /// The most places to print, up to 100 [default: 10]
    #[arg(long, value_name = "N")]
    limit: Option<String>,
}

pub fn run(args: &Args) -> anyhow::Result<u8> {
    let found = Found::new(&blob::open(&args.blob)?, &args.text, args.near.as_deref(), args.limit.as_deref())?;
    std::io::stdout().write_all(found.csv().as_bytes())?;
    let Some(best) = found.0.first() else {
        log(format_args!("no place fits {}", args.text));
        return Ok(1);
    };
    if best.missing_number.is_some() {
        log(format_args!("The best is {}", place_text(best)));
    }
    Ok(0)
}
