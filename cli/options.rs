//! The flags that all queries share.

use crate::extras::ExtraFlags;
use std::time::Duration;
use wayword_runtime::{Atlas, Engine, Error, Pattern, Query, Time};

#[derive(clap::Args)]
#[command(next_help_heading = "Query")]
pub struct QueryFlags {
    /// A declared pattern's name, or an expression [default: the first declared]
    #[arg(long, short, value_name = "PATTERN")]
    pattern: Option<String>,
    /// TRANSIMS's form of a pattern, such as wcw: w walk, i bike, c car, b bus, r rail, t any ride, or a table's tags
    #[arg(long, value_name = "LETTERS", conflicts_with = "pattern")]
    modes: Option<String>,
    /// When to leave, in the data's local time: 08:10 or 2026-06-01T08:10 [default: now]
    #[arg(long, value_name = "TIME")]
    depart: Option<String>,
    /// Find the latest departure that arrives by then
    #[arg(long, value_name = "TIME", conflicts_with = "depart")]
    arrive_by: Option<String>,
    /// Bias `astar` towards the target: faster, and at most 1 + F times the best cost
    #[arg(long, value_name = "F", default_value_t = 0.0, value_parser = overdo)]
    pub overdo: f64,
    /// The search to use; all give the same cost
    #[arg(long, default_value = "auto", value_parser = engine_parser())]
    pub engine: Engine,
    /// The longest that a journey with rides may take, such as 90m or 2h
    #[arg(long, default_value = "24h", value_name = "DURATION", value_parser = crate::duration::parse)]
    pub horizon: Duration,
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
    pub fn has_pattern(&self) -> bool {
        self.pattern.is_some() || self.modes.is_some()
    }

    /// Also readies the other flags for this blob.
    pub fn pattern(&self, atlas: &Atlas) -> anyhow::Result<Pattern> {
        self.extras.load(atlas)?;
        let pattern = match (&self.pattern, &self.modes) {
            (Some(text), _) => atlas.pattern(text),
            (_, Some(letters)) => atlas.modes(letters),
            _ => atlas.default_pattern(),
        };
        Ok(self.extras.refine(atlas, pattern?)?)
    }

    pub fn time(&self, atlas: &Atlas, now: Time) -> Result<Option<Timing>, Error> {
        let depart = self.depart.as_ref().map(|text| atlas.time(text, now).map(Timing::Depart));
        depart.or_else(|| self.arrive_by.as_ref().map(|text| atlas.time(text, now).map(Timing::ArriveBy))).transpose()
    }

    /// The flags' time, or now if the pattern needs one.
    pub fn timing(&self, atlas: &Atlas, pattern: &Pattern) -> Result<Option<Timing>, Error> {
        let now = crate::blob::now(atlas);
        Ok(self.time(atlas, now)?.or(pattern.depends_on_time().then_some(Timing::Depart(now))))
    }

    /// The pattern and the time are the caller's, since a row of a batch may have its own.
    pub fn apply<'a>(&'a self, query: Query<'a>, timing: Option<Timing>) -> Query<'a> {
        let query = self.extras.apply(query).engine(self.engine).horizon(self.horizon).overdo(self.overdo);
        match timing {
            Some(Timing::Depart(time)) => query.depart(time),
            Some(Timing::ArriveBy(time)) => query.arrive_by(time),
            None => query,
        }
    }
}
