//! The flags for live data.

use clap::{Arg, ArgAction, ArgMatches, value_parser};
use std::time::Duration;
use wayword_engine::Atlas;
use wayword_jobs::realtime::{self, Source, Sources};

const SOURCE: &str = "realtime";
const HEADER: &str = "realtime-header";
const TIMEOUT: &str = "realtime-timeout";

pub fn flag(name: &'static str, value: &'static str, help: &str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help.to_owned()).help_heading("Live data")
}

/// Sources and headers are checked by [`sources`] and not by clap, whose messages would quote a secret key.
pub fn flags() -> [Arg; 3] {
    let source_help = "A file or URL of GTFS-Realtime or GBFS station status; repeats";
    let header_help = "'NAME: VALUE' for the URL before it, or @FILE to keep a key off the command line";
    let timeout_help = format!("How long a URL may take to answer [default: {}]", Sources::DEFAULT_TIMEOUT_SECONDS);
    [
        flag(SOURCE, "[FEED=]SOURCE", source_help).action(ArgAction::Append),
        flag(HEADER, "HEADER", header_help).action(ArgAction::Append),
        flag(TIMEOUT, "SECONDS", &timeout_help).value_parser(value_parser!(u32).range(1..=3600)),
    ]
}

/// Returns each value of a flag, after its position on the command line.
fn given<'m>(flags: &'m ArgMatches, name: &'static str) -> impl Iterator<Item = (usize, &'static str, &'m String)> {
    let values = flags.get_many::<String>(name).into_iter().flatten();
    flags.indices_of(name).into_iter().flatten().zip(values).map(move |(position, value)| (position, name, value))
}

pub fn sources(flags: &ArgMatches) -> anyhow::Result<Vec<Source>> {
    let seconds = flags.get_one(TIMEOUT).copied().unwrap_or(Sources::DEFAULT_TIMEOUT_SECONDS);
    let mut sources = Sources::new(Duration::from_secs(seconds.into()));
    let mut in_order = Vec::from_iter(given(flags, SOURCE).chain(given(flags, HEADER)));
    in_order.sort_unstable();
    for (_, name, value) in in_order {
        if name == SOURCE { sources.add(value)? } else { sources.add_header(value)? }
    }
    Ok(sources.all)
}

/// Reads each source once, and returns the atlas with that live data.
pub fn applied(flags: &ArgMatches, atlas: Atlas) -> anyhow::Result<Atlas> {
    Ok(realtime::once(atlas, &sources(flags)?)?)
}
