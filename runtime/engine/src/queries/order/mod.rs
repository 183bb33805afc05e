//! The best order of some stops: the travelling salesman's path, with the pattern spanning all of it.
//!
//! What a part costs depends on the situations at its two ends, so there is a table of weights for each pair of those.

mod exact;
mod heuristic;

use super::{Table, vias::Situation};
use crate::{Router, error::Error, location::Location, prepared::Chunks, query::Query};
use alloc::{vec, vec::Vec};

const MOST_EXACT: usize = 12;
const MOST_STOPS: usize = 500;

/// Where a trip begins and ends. An end that is not given is whichever stop suits best.
#[derive(Clone, Copy)]
pub struct Termini<'l> {
    pub from: Option<&'l Location>,
    pub to: Option<&'l Location>,
    /// Whether the last stop must stay the last.
    pub keeps_last: bool,
}

/// The weights between all pairs of a stop and a situation. The index `stops` stands for both the start and the end.
struct Weights {
    stops: usize,
    situations: usize,
    /// Infinite where there is no route.
    cells: Vec<f64>,
}

/// A stop and a situation there.
type Visit = (usize, usize);

impl Weights {
    fn terminal(&self) -> Visit {
        (self.stops, 0)
    }

    fn position(&self, from: Visit, to: Visit) -> usize {
        let node = |(stop, situation): Visit| stop * self.situations + situation;
        node(from) * (self.stops + 1) * self.situations + node(to)
    }

    fn between(&self, from: Visit, to: Visit) -> f64 {
        self.cells[self.position(from, to)]
    }
}

struct Tables<'w, 'a, 'q> {
    router: &'w mut Router<'a>,
    query: &'q Query<'q>,
    chunks: Chunks,
    settled: u64,
}

impl Tables<'_, '_, '_> {
    /// A matrix of weights, row by row. If `end` is `None`, the routes complete a match.
    fn table(
        &mut self,
        origins: &[Location],
        destinations: &[Location],
        start: Situation,
        end: Option<Situation>,
    ) -> Result<Vec<f64>, Error> {
        let view = self.router.view;
        let Some(chunk) = start.chunk(end, &view, self.query.prepared, &mut self.chunks)? else {
            return Ok(vec![f64::INFINITY; origins.len() * destinations.len()]);
        };
        let on_rental = start.on_rental(end);
        let query = Query { prepared: &chunk, on_rental, constraints: Default::default(), ..self.query.clone() };
        let cells = Table { query: &query, origins, destinations, with_meters: false }.fill(self.router)?;
        self.settled += self.router.stats.settled;
        query.limits.check(0, self.settled)?;
        Ok(cells.into_iter().map(|cell| cell.map_or(f64::INFINITY, |cell| cell.weight)).collect())
    }

    fn weights(&mut self, stops: &[Location], Termini { from, to, keeps_last }: Termini<'_>) -> Result<Weights, Error> {
        let situations = Situation::all(&self.router.view, self.query.prepared)?;
        let count = stops.len();
        let nodes = (count + 1) * situations.len();
        self.query.limits.check(nodes * nodes * size_of::<f64>(), 0)?;
        let mut weights =
            Weights { stops: count, situations: situations.len(), cells: vec![f64::INFINITY; nodes * nodes] };
        let mut set = |from: Visit, to: Visit, weight: f64| {
            let position = weights.position(from, to);
            weights.cells[position] = weight;
        };
        let free_if = |holds: bool| vec![if holds { 0.0 } else { f64::INFINITY }; count];
        for (number, &here) in situations.iter().enumerate() {
            let inward = match from {
                Some(from) => self.table(core::slice::from_ref(from), stops, Situation::START, Some(here))?,
                None => free_if(number == 0),
            };
            let outward = match to {
                Some(to) => self.table(stops, core::slice::from_ref(to), here, None)?,
                None => free_if(self.query.prepared.pattern.words.accepting[here.state] == 1 && here.rental.is_none()),
            };
            for stop in 0..count {
                set((count, 0), (stop, number), inward[stop]);
                if !keeps_last || stop == count - 1 {
                    set((stop, number), (count, 0), outward[stop]);
                }
            }
            for (next, &there) in situations.iter().enumerate() {
                for (cell, weight) in self.table(stops, stops, here, Some(there))?.into_iter().enumerate() {
                    set((cell / count, number), (cell % count, next), weight);
                }
            }
        }
        Ok(weights)
    }
}

/// The best order of the query's vias, between its two ends.
pub fn best_order_of_vias(router: &mut Router<'_>, query: &Query<'_>) -> Result<Option<Vec<usize>>, Error> {
    let vias = Vec::from_iter(query.constraints.vias.iter().map(|(via, _)| via.clone()));
    best_order(router, query, &vias, Termini { from: Some(&query.from), to: Some(&query.to), keeps_last: false })
}

/// Returns the positions of the stops in their best order, or `None` if no order has a route.
pub fn best_order(
    router: &mut Router<'_>,
    query: &Query<'_>,
    stops: &[Location],
    ends: Termini<'_>,
) -> Result<Option<Vec<usize>>, Error> {
    query.check(&router.view)?;
    if query.prepared.depends_on_time() {
        return Err(Error::Query {
            cause: "the best order needs fixed costs; choose a pattern without rides or traffic by the time of day",
        });
    }
    if stops.len() > MOST_STOPS {
        return Err(Error::Query { cause: "at most 500 stops can be put in order; split the trip" });
    }
    if stops.is_empty() {
        return Ok(Some(Vec::new()));
    }
    let weights = Tables { router, query, chunks: Chunks::default(), settled: 0 }.weights(stops, ends)?;
    if stops.len() > MOST_EXACT {
        return Ok(heuristic::order(&weights));
    }
    let labels = (stops.len() * weights.situations) << stops.len();
    query.limits.check(labels * size_of::<f64>(), (labels * weights.situations) as u64)?;
    Ok(exact::order(&weights))
}
