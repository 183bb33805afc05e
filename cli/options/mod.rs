//! The flags of a query from one location to another.

mod common;
mod extras;

pub use common::CommonFlags;

use extras::ExtraFlags;
use wayword_runtime::{Atlas, Engine, Error, Pattern, Query, Time};

#[derive(clap::Args)]
#[command(next_help_heading = "Query")]
pub struct QueryFlags {
    #[command(flatten)]
    pub common: CommonFlags,
    /// Find the latest departure that arrives by then
    #[arg(long, value_name = "TIME", conflicts_with = "depart")]
    arrive_by: Option<String>,
    /// Bias `astar` towards the target: faster, and at most 1 + F times the best cost
    #[arg(long, value_name = "F", default_value_t = 0.0, value_parser = overdo)]
    pub overdo: f64,
    /// The search to use; all give the same cost
    #[arg(long, default_value = "auto", value_parser = engine_parser())]
    pub engine: Engine,
    #[command(flatten)]
    pub extras: ExtraFlags,
}

/// When a trip is to be made.
#[derive(Clone, Copy)]
pub enum Timing {
    Depart(Time),
    ArriveBy(Time),
}

fn overdo(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|overdo| (0.0..=1000.0).contains(overdo))
        .ok_or("write a number from 0 to 1000, such as 0.15")
}

fn engine_parser() -> impl clap::builder::TypedValueParser<Value = Engine> {
    use clap::builder::TypedValueParser;
    clap::builder::PossibleValuesParser::new(Engine::all().map(Engine::name)).try_map(|name| name.parse::<Engine>())
}

impl QueryFlags {
    /// Also readies the other flags for this blob.
    pub fn pattern(&self, atlas: &Atlas) -> anyhow::Result<Pattern> {
        self.extras.load(atlas)?;
        self.common.pattern(atlas, self.extras.via.len())
    }

    pub fn time(&self, atlas: &Atlas, now: Time) -> Result<Option<Timing>, Error> {
        match &self.arrive_by {
            Some(text) => atlas.time(text, now).map(Timing::ArriveBy).map(Some),
            None => self.common.departure(atlas, now),
        }
    }

    /// The flags' time, or now if the pattern needs one.
    pub fn timing(&self, atlas: &Atlas, pattern: &Pattern) -> Result<Option<Timing>, Error> {
        match self.arrive_by {
            Some(_) => self.time(atlas, crate::blob::now(atlas)),
            None => self.common.timing(atlas, pattern),
        }
    }

    pub fn apply<'a>(&'a self, query: Query<'a>, timing: Option<Timing>) -> Query<'a> {
        self.extras.apply(self.common.apply(query, timing), &self.common).engine(self.engine).overdo(self.overdo)
    }
}
