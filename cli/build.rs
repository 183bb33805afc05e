//! `wayword build`.

use crate::{draft::Draft, progress::Reporter};
use std::{
    path::{Path, PathBuf},
    time::Instant,
};
use wayword_answer::{bytes, printable};
use wayword_jobs::log;
use wayword_preprocess::{Config, Report, Skipped};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword build data-samples/town.toml
  wayword build --osm city.osm.pbf --gtfs city.zip --output city.wayword \\
      --pattern transit --pattern 'errand=walk @pharmacy walk'
  wayword build --edges edges.csv --nodes nodes.csv --output graph.wayword")]
pub struct Args {
    /// A TOML file with these flags as keys, and [[check]] routes. A flag replaces its key
    config: Option<PathBuf>,
    /// The blob to write
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// A map: .osm.pbf, .osm or .osm.gz; repeats, and the maps may overlap
    #[arg(long, value_name = "FILE", help_heading = "Inputs")]
    osm: Vec<PathBuf>,
    /// Keep only the streets, places and trips that reach into this box, in degrees
    #[arg(long, value_name = "WEST,SOUTH,EAST,NORTH", allow_hyphen_values = true, help_heading = "Inputs")]
    bbox: Option<String>,
    /// A timetable; repeats
    #[arg(long, value_name = "ZIP|FOLDER", help_heading = "Inputs")]
    gtfs: Vec<PathBuf>,
    /// Rental stations, as GBFS station_information.json; repeats
    #[arg(long, value_name = "FILE", help_heading = "Inputs")]
    gbfs: Vec<PathBuf>,
    /// Heights: an SRTM tile (.hgt, also zipped or gzipped) or a GeoTIFF in degrees; repeats
    #[arg(long, value_name = "FILE", help_heading = "Inputs")]
    elevation: Vec<PathBuf>,
    /// A kind of place to visit: library=amenity=library or depot=depots.csv; repeats
    #[arg(long, value_name = "KIND=SOURCE", help_heading = "Inputs")]
    place: Vec<String>,
    /// A table of directed edges: from,to,cost and optionally meters,tags
    #[arg(long, value_name = "FILE", help_heading = "Inputs")]
    edges: Option<PathBuf>,
    /// The coordinates of a table's nodes: id,lat,lon
    #[arg(long, value_name = "FILE", help_heading = "Inputs")]
    nodes: Option<PathBuf>,
    /// A DIMACS graph: .gr or .gr.gz
    #[arg(long, value_name = "FILE", help_heading = "Inputs")]
    dimacs: Option<PathBuf>,
    /// Car speeds between OSM nodes: from,to,kmh and optionally time
    #[arg(long, value_name = "FILE", help_heading = "Inputs")]
    traffic: Option<PathBuf>,
    /// Time-of-day costs for a table's edges: from,to,time,cost
    #[arg(long, value_name = "FILE", help_heading = "Inputs")]
    delays: Option<PathBuf>,
    /// A pattern to precompute; repeats [default: transit, car, bike and walk, or .* for a table]
    #[arg(long, short, value_name = "[NAME=]EXPR")]
    pattern: Vec<String>,
    /// Keep only these of walk, bike, rental, car and ride
    #[arg(long, value_name = "LAYER,…")]
    layers: Vec<String>,
    /// What to precompute: overlay, landmarks, flags, containers, all or none; repeats
    /// [default: overlay]
    #[arg(long, value_name = "KIND")]
    index: Vec<String>,
    /// Each declared pattern's own landmarks: bas, adv, spe, adv-lc or mix-lc [default with --index landmarks: mix-lc]
    #[arg(long, value_name = "METHOD")]
    landmark_method: Option<String>,
    /// The least time between two rides [default: 60]
    #[arg(long, value_name = "SECONDS")]
    min_change: Option<u32>,
    /// The time to get into or out of a car, or onto or off a bike, midway [default: 60]
    #[arg(long, value_name = "SECONDS")]
    switch_time: Option<u32>,
    /// The speed of walking [default: 5]
    #[arg(long, value_name = "KMH")]
    walk_speed: Option<f64>,
    /// The speed of cycling [default: 16]
    #[arg(long, value_name = "KMH")]
    bike_speed: Option<f64>,
    /// The side of the road that cars keep to, which decides what turns cost: left or right [default: right]
    #[arg(long, value_name = "SIDE")]
    drive_on: Option<String>,
    /// Leave out the index of names, so that locations are only positions and ids
    #[arg(long)]
    no_names: bool,
    /// Leave out the water, green, railways and names of towns that the map page draws
    #[arg(long)]
    no_backdrop: bool,
    /// Make a much smaller blob, for devices and downloads: slower queries, no OSM ids and no backdrop
    #[arg(long)]
    compact: bool,
    /// Last night's blob, whose order is kept wherever the map allows: a quicker build, and a small patch
    #[arg(long, value_name = "FILE")]
    previous: Option<PathBuf>,
    #[command(flatten)]
    bad_feeds: BadFeeds,
    /// Stop at a faulty row of a feed instead of skipping and counting it
    #[arg(long)]
    strict: bool,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    closing: Closing,
}

/// What becomes of a feed that cannot be used, in a build or an update.
#[derive(clap::Args)]
pub struct BadFeeds {
    /// Leave out a feed that cannot be used, with a warning, if another is left
    #[arg(long)]
    pub skip_bad_feeds: bool,
    /// Keep a copy of each published feed here, and use it in place of a feed that is bad or has collapsed
    #[arg(long, value_name = "FOLDER")]
    pub last_good: Option<PathBuf>,
    /// How many of its last good copy's trips a feed may lose [default: 50]
    #[arg(long, value_name = "PERCENT")]
    pub max_loss: Option<f64>,
}

impl Args {
    fn into_config(self) -> Result<Config, wayword_preprocess::Error> {
        let mut config = self.config.map(Config::read).transpose()?.unwrap_or_default();
        macro_rules! replace {
            (options: $($option:ident)*; lists: $($list:ident)*) => {
                $(config.$option = self.$option.or(config.$option);)*
                $(config.$list = if self.$list.is_empty() { config.$list } else { self.$list };)*
            };
        }
        replace! {
            options: output bbox edges nodes dimacs traffic delays landmark_method min_change switch_time walk_speed bike_speed drive_on previous threads;
            lists: gtfs gbfs elevation place pattern layers index
        }
        if !self.osm.is_empty() {
            config.set_maps(self.osm);
        }
        config.no_names |= self.no_names;
        config.no_backdrop |= self.no_backdrop;
        config.compact |= self.compact;
        config.strict |= self.strict;
        config.skip_bad_feeds |= self.bad_feeds.skip_bad_feeds;
        config.last_good = self.bad_feeds.last_good.or(config.last_good);
        config.max_loss = self.bad_feeds.max_loss.or(config.max_loss);
        Ok(config)
    }
}

/// The summary at the end of a build or an update.
#[derive(Clone, clap::Args)]
pub struct Closing {
    /// Also write the summary as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
}

impl Closing {
    pub fn prepare<'a>(&self, others: impl IntoIterator<Item = &'a Path>) -> anyhow::Result<Option<Draft>> {
        self.report.as_ref().map(|path| Draft::new(path, others)).transpose()
    }

    /// The blob is published by now. Status 2 would say that it is not, so a report that cannot be written is a warning.
    pub fn finish(draft: Option<Draft>, report: &Report, output: &Path, start: Instant) {
        let skipped: Vec<String> = report.skipped.iter().map(describe).collect();
        log_section("Read", &report.read);
        log_section("Skipped", &skipped);
        log_section("Warnings", &report.warnings);
        let seconds = start.elapsed().as_secs_f64();
        let mut json = serde_json::json!(report);
        log(format_args!("Wrote {} ({}) in {seconds:.1} s", output.display(), bytes(report.bytes)));
        json["output"] = output.to_string_lossy().into();
        json["seconds"] = seconds.into();
        if let Some(Err(fault)) = draft.map(|draft| draft.publish(format!("{json:#}\n").as_bytes())) {
            log(format_args!("warning: the blob is published, but not its report: {fault:#}"));
        }
    }
}

fn describe(skipped: &Skipped) -> String {
    format!("{} {}; first: {}", skipped.count, skipped.reason, skipped.example)
}

fn log_section(title: &str, lines: &[String]) {
    if !lines.is_empty() {
        log(format_args!("{title}:"));
        lines.iter().for_each(|line| log(format_args!("  {}", printable(line))));
    }
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let closing = args.closing.clone();
    let start = Instant::now();
    let config = args.into_config()?;
    let draft =
        closing.prepare(config.files_read().chain(config.output.as_deref()).chain(config.previous.as_deref()))?;
    let report = wayword_preprocess::build(&config, &Reporter::new())?;
    Closing::finish(draft, &report, &config.output.unwrap_or_default(), start);
    Ok(())
}
