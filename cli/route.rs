//! `wayword route`.

use crate::{blob, log, options::QueryFlags, render};
use std::{io::Write, path::PathBuf, process::ExitCode, time::Duration};
use wayword_runtime::{Query, Route};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword route city.wayword 45.4642,9.1900 45.4781,9.2273 --pattern 'car[!toll]'
  wayword route city.wayword stop:11096 stop:11091 --pattern 'ride{1,2}' --depart 08:10 --format json
  wayword route city.wayword 45.4642,9.1900 45.4781,9.2273 --pattern bike --format gpx > ride.gpx")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// LAT,LON, node:ID or stop:ID
    #[arg(allow_hyphen_values = true)]
    from: String,
    /// LAT,LON, node:ID or stop:ID
    #[arg(allow_hyphen_values = true)]
    to: String,
    /// Show every departure worth taking for this long, such as 1h
    #[arg(long, value_name = "DURATION", value_parser = crate::duration::parse)]
    window: Option<Duration>,
    /// Show up to this many sensibly different routes
    #[arg(long, value_name = "N", conflicts_with = "window")]
    alternatives: Option<usize>,
    /// How to print the route
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    query: QueryFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Geojson,
    Gpx,
}

fn as_text(routes: &[Route<'_>]) -> String {
    let titled = |(number, route): (u32, &Route<'_>)| {
        let rides = match route.legs().filter_map(|leg| leg.ride()).count() {
            0 => String::new(),
            rides => format!(", {}", render::count(rides, "ride")),
        };
        format!("Choice {number} of {}{rides}: {}", routes.len(), render::text(route))
    };
    if let [only] = routes { render::text(only) } else { (1..).zip(routes).map(titled).collect::<Vec<_>>().join("\n") }
}

pub fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let atlas = blob::open(&args.blob)?;
    let pattern = args.query.pattern(&atlas)?;
    let timing = args.query.timing(&atlas, &pattern)?;
    if let Format::Geojson | Format::Gpx = args.format {
        blob::need_coordinates(&atlas)?;
    }
    let query = args.query.apply(Query::new(args.from.parse()?, args.to.parse()?, &pattern), timing);
    let mut router = atlas.router();
    let routes = match args.alternatives {
        Some(count) => router.alternatives(&query, count)?,
        None => router.choices(&query, args.window)?,
    };
    let output = match args.format {
        Format::Text => as_text(&routes),
        Format::Json => format!("{:#}\n", render::json(&routes, &pattern, router.stats())),
        Format::Geojson => format!("{}\n", render::geojson(&routes)),
        Format::Gpx => render::gpx(&routes),
    };
    std::io::stdout().write_all(output.as_bytes())?;
    if !routes.is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    let hint = if pattern.matches_no_edge() {
        ": it needs a kind of edge that this blob lacks (see `wayword inspect`)"
    } else {
        ""
    };
    log(format_args!("no route from {} to {} matches `{}`{hint}", args.from, args.to, pattern.expression()));
    Ok(ExitCode::from(1))
}
