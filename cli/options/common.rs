//! The flags of every query, with or without a single target: what the route must match, when, and within what limits.

use super::Timing;
use crate::duration::parse as duration;
use std::time::Duration;
use wayword_runtime::{Atlas, Error, Pattern, Query, Time};

/// The kind in `--stay` that stands for every via.
const VIA: &str = "via";

#[derive(clap::Args)]
#[command(next_help_heading = "Query")]
pub struct CommonFlags {
    /// A declared pattern's name, or an expression [default: the first declared]
    #[arg(long, short, value_name = "PATTERN")]
    pattern: Option<String>,
    /// TRANSIMS's form of a pattern, such as wcw: w walk, i bike, c car, b bus, r rail, t any ride, or a table's tags
    #[arg(long, value_name = "LETTERS", conflicts_with = "pattern")]
    modes: Option<String>,
    /// When to leave, in the data's local time: 08:10 or 2026-06-01T08:10 [default: now]
    #[arg(long, value_name = "TIME")]
    depart: Option<String>,
    /// The longest that a journey with rides may take, such as 90m or 2h
    #[arg(long, default_value = "24h", value_name = "DURATION", value_parser = duration)]
    horizon: Duration,
    /// Visit a place of each of these kinds, in the best order; up to 6
    #[arg(long, value_name = "KIND,…", value_delimiter = ',')]
    visit: Vec<String>,
    /// Stay at each visit of a kind, at every via, or at the via of that number: pharmacy=10m, via=5m, 2=1h; repeats
    #[arg(long, value_name = "WHERE=DURATION", value_parser = stay)]
    stay: Vec<(String, Duration)>,
    /// Turn left at most this often
    #[arg(long, value_name = "K")]
    max_left_turns: Option<u32>,
    /// Give up with an error after this many steps [default: 5000000 for budgets, grammars and --simple]
    #[arg(long, value_name = "STEPS")]
    max_work: Option<u64>,
    /// Give up with an error once a search holds this much memory
    #[arg(long, value_name = "MIB", default_value_t = 2048)]
    max_memory: u32,
}

fn stay(text: &str) -> Result<(String, Duration), String> {
    let (place, time) = text.split_once('=').ok_or("write where and how long, such as pharmacy=10m or via=5m")?;
    Ok((place.trim().into(), duration(time)?))
}

impl CommonFlags {
    pub fn has_pattern(&self) -> bool {
        self.pattern.is_some() || self.modes.is_some()
    }

    /// For a query with that many vias.
    pub fn pattern(&self, atlas: &Atlas, vias: usize) -> anyhow::Result<Pattern> {
        for (place, _) in &self.stay {
            let number = if place == VIA { Some(1) } else { place.parse::<usize>().ok() };
            anyhow::ensure!(
                number.is_none_or(|number| (1..=vias).contains(&number)),
                "--stay {place}=… has no via to stay at; add --via"
            );
        }
        let pattern = match (&self.pattern, &self.modes) {
            (Some(text), _) => atlas.pattern(text),
            (_, Some(letters)) => atlas.modes(letters),
            _ => atlas.default_pattern(),
        };
        Ok(self.refine(atlas, pattern?)?)
    }

    pub fn refine(&self, atlas: &Atlas, mut pattern: Pattern) -> Result<Pattern, Error> {
        if let Some(turns) = self.max_left_turns {
            pattern = pattern.with_max_left_turns(atlas, turns)?;
        }
        if !self.visit.is_empty() {
            pattern = pattern.with_visits(atlas, &self.visit.iter().map(String::as_str).collect::<Vec<_>>())?;
        }
        let mut kinds = self.stay.iter().filter(|(place, _)| place != VIA && place.parse::<usize>().is_err());
        kinds.try_fold(pattern, |pattern, (kind, stay)| pattern.with_stay(atlas, kind, *stay))
    }

    /// `number` counts from 1.
    pub fn stay_at_via(&self, number: usize) -> Duration {
        let stay = |place: &str| self.stay.iter().rfind(|(own, _)| own == place).map(|&(_, stay)| stay);
        stay(&number.to_string()).or(stay(VIA)).unwrap_or_default()
    }

    pub fn departure(&self, atlas: &Atlas, now: Time) -> Result<Option<Timing>, Error> {
        self.depart.as_ref().map(|text| atlas.time(text, now).map(Timing::Depart)).transpose()
    }

    /// The departure, or now if the pattern needs one.
    pub fn timing(&self, atlas: &Atlas, pattern: &Pattern) -> Result<Option<Timing>, Error> {
        let now = crate::blob::now(atlas);
        Ok(self.departure(atlas, now)?.or(pattern.depends_on_time().then_some(Timing::Depart(now))))
    }

    /// The pattern and the time are the caller's, since a row of a batch may have its own.
    pub fn apply<'a>(&self, query: Query<'a>, timing: Option<Timing>) -> Query<'a> {
        let query = query.horizon(self.horizon).max_memory_bytes(u64::from(self.max_memory) << 20);
        let query = self.max_work.into_iter().fold(query, Query::max_work);
        match timing {
            Some(Timing::Depart(time)) => query.depart(time),
            Some(Timing::ArriveBy(time)) => query.arrive_by(time),
            None => query,
        }
    }
}
