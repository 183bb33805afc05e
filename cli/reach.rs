//! `wayword reach`.

use crate::{blob, options::CommonFlags, render};
use anyhow::anyhow;
use std::{
    io::{BufWriter, Write},
    path::PathBuf,
};
use wayword_runtime::{Location, Query};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword reach city.wayword 45.4642,9.1900 --within 30m --pattern transit --depart 08:00 --format geojson
  wayword reach graph.wayword node:a --within 500")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// LAT,LON, node:ID or stop:ID
    #[arg(allow_hyphen_values = true)]
    from: Location,
    /// A duration such as 30m, or on a table a cost. With geojson it repeats, for one isochrone each
    #[arg(long, required = true, value_name = "COST", value_delimiter = ',')]
    within: Vec<String>,
    /// csv lists junctions and stops, the nearest first; geojson draws isochrones
    #[arg(long, value_enum, default_value_t = Format::Csv)]
    format: Format,
    #[command(flatten)]
    query: CommonFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Csv,
    Geojson,
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let atlas = blob::open(&args.blob)?;
    let limit = |text: &String| {
        crate::duration::cost(text, atlas.view().is_table()).map_err(|remedy| anyhow!("--within {text:?}: {remedy}"))
    };
    let limits = args.within.iter().map(limit).collect::<Result<Vec<f64>, _>>()?;
    let pattern = args.query.pattern(&atlas, 0)?;
    let mut router = atlas.router();
    let query = args.query.apply(Query::around(args.from.clone(), &pattern), args.query.timing(&atlas, &pattern)?);
    let mut out = BufWriter::new(std::io::stdout().lock());
    match args.format {
        Format::Geojson => {
            blob::need_coordinates(&atlas)?;
            writeln!(out, "{}", render::isochrones(&mut router, &query, &pattern, &limits)?)?;
        }
        Format::Csv => {
            let reach = router.reach(&query, limits.into_iter().fold(0.0, f64::max))?;
            writeln!(out, "location,lat,lon,cost")?;
            for place in reach.locations {
                let point = place.point.map_or(",".into(), |point| point.to_string());
                writeln!(out, "{},{point},{}", render::quoted(&place.location.to_string()), place.cost)?;
            }
        }
    }
    Ok(out.flush()?)
}
