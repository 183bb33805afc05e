//! A query and its options.

mod constraints;
pub(crate) mod grammar;

pub use constraints::Constraints;
pub use grammar::{Grammar, compile_grammar};

use crate::{Engine, Error, Location, Prepared, Time, metric::Metric, search::Limits, snap::Endpoint, view::View};
use alloc::string::String;
use core::time::Duration;
use wayword_formats::Cost;

#[derive(Clone, Copy, Debug)]
pub enum When {
    Depart(Time),
    Arrive(Time),
}

/// The public `Query` sets these fields, and documents them.
#[derive(Clone, Debug)]
pub struct Query<'a> {
    pub from: Location,
    pub to: Location,
    /// For each end, whether the traveller is on a rented bike there, as only a via allows.
    pub on_rental: [bool; 2],
    pub prepared: &'a Prepared,
    pub when: Option<When>,
    pub overdo: f64,
    pub engine: Engine,
    pub horizon: Duration,
    /// A search may leave out the journeys that take longer than this before their first ride, or after their last.
    pub longest_ends: [Cost; 2],
    pub limits: Limits<'static>,
    pub constraints: Constraints<'a>,
}

impl<'a> Query<'a> {
    pub fn new(from: Location, to: Location, prepared: &'a Prepared) -> Self {
        Self {
            from,
            to,
            on_rental: [false; 2],
            prepared,
            when: None,
            overdo: 0.0,
            engine: Engine::Auto,
            horizon: Duration::from_secs(24 * 3600),
            longest_ends: [Cost::INFINITE; 2],
            limits: Limits::DEFAULT,
            constraints: Constraints::default(),
        }
    }

    /// A query that carries only a pattern and options. Its two ends are placeholders.
    pub fn without_ends(prepared: &'a Prepared) -> Self {
        Self::new(Location::Node(String::new()), Location::Node(String::new()), prepared)
    }

    pub(crate) fn endpoints(&self) -> [Endpoint<'_>; 2] {
        let [starts_on_rental, ends_on_rental] = self.on_rental;
        [
            Endpoint { location: &self.from, is_on_rental: starts_on_rental },
            Endpoint { location: &self.to, is_on_rental: ends_on_rental },
        ]
    }

    /// The query's time. If it has none and its costs depend on time, it departs now.
    pub(crate) fn when_or_now(&self, view: &View<'_>) -> Result<Option<When>, Error> {
        if self.when.is_some() || !self.prepared.depends_on_time() {
            return Ok(self.when);
        }
        now(view).map(|now| Some(When::Depart(now)))
    }

    /// Fails if the query contradicts itself or the blob.
    pub(crate) fn check(&self, view: &View<'_>) -> Result<(), Error> {
        self.prepared.check_belongs_to(view)?;
        let is_arrive_by = matches!(self.when, Some(When::Arrive(_)));
        if let Some(cause) = self.constraints.fault(view, &Metric::new(view, self.prepared), is_arrive_by) {
            return Err(Error::Query { cause });
        }
        if self.constraints.rule_out_routes()
            && (!matches!(self.engine, Engine::Auto | Engine::Dijkstra) || self.overdo > 0.0)
        {
            let cause = "budgets, grammars and simple paths need `auto` or `dijkstra`, and no overdo";
            return Err(Error::Engine { engine: self.engine, cause });
        }
        if !(0.0..=1000.0).contains(&self.overdo) {
            return Err(Error::Query { cause: "overdo is a number from 0 to 1000, such as 0.15" });
        }
        Ok(())
    }
}

#[cfg(feature = "std")]
fn now(view: &View<'_>) -> Result<Time, Error> {
    Ok(crate::system::now(view))
}

#[cfg(not(feature = "std"))]
fn now(_: &View<'_>) -> Result<Time, Error> {
    Err(Error::Query { cause: "this pattern depends on the time, and there is no clock; give a departure" })
}
