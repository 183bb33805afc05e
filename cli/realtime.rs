//! The flags for live data.

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use std::time::Duration;
use wayword_engine::Atlas;
use wayword_jobs::realtime::{self, Source, Sources};

const SOURCE: &str = "realtime";
const HEADER: &str = "realtime-header";
const TIMEOUT: &str = "realtime-timeout";
pub const HEADING: &str = "Live data";

/// As they were given. They are checked later, since clap would quote a key in its message.
pub struct RealtimeFlags(ArgMatches);

impl clap::Args for RealtimeFlags {
    fn augment_args(command: Command) -> Command {
        let flag = |name, value, help| Arg::new(name).long(name).value_name(value).help(help).help_heading(HEADING);
        let timeout = format!("How long a URL may take to answer [default: {}]", Sources::DEFAULT_TIMEOUT_SECONDS);
        command.args([
            flag(SOURCE, "[FEED=]SOURCE", "A file or URL of GTFS-Realtime or GBFS station status; repeats".to_owned())
                .action(ArgAction::Append),
            flag(
                HEADER,
                "HEADER",
                "'NAME: VALUE' for the URL before it, or @FILE to keep a key off the command line".into(),
            )
            .action(ArgAction::Append),
            flag(TIMEOUT, "SECONDS", timeout).value_parser(value_parser!(u32).range(1..=3600)),
        ])
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for RealtimeFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.clone()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = matches.clone();
        Ok(())
    }
}

impl RealtimeFlags {
    /// Each value of a flag, after its position on the command line.
    fn given(&self, name: &'static str) -> impl Iterator<Item = (usize, &'static str, &String)> {
        let values = self.0.get_many::<String>(name).into_iter().flatten();
        self.0.indices_of(name).into_iter().flatten().zip(values).map(move |(position, value)| (position, name, value))
    }

    pub fn sources(&self) -> anyhow::Result<Vec<Source>> {
        let seconds = self.0.get_one(TIMEOUT).copied().unwrap_or(Sources::DEFAULT_TIMEOUT_SECONDS);
        let mut sources = Sources::new(Duration::from_secs(seconds.into()));
        let mut in_order = Vec::from_iter(self.given(SOURCE).chain(self.given(HEADER)));
        in_order.sort_unstable();
        for (_, name, value) in in_order {
            if name == SOURCE { sources.add(value)? } else { sources.add_header(value)? }
        }
        Ok(sources.into_vec())
    }

    /// The atlas with what the sources say now.
    pub fn applied_to(&self, atlas: Atlas) -> anyhow::Result<Atlas> {
        Ok(realtime::once(atlas, &self.sources()?)?)
    }
}
