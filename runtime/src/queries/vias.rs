//! Routes by way of some locations.
//!
//! Each part is an ordinary query for one chunk of the pattern. Arriving earlier never hurts, so it is enough to keep the
//! best way to each via in each state.

use crate::{
    Error, Pattern, Query, Route, Router, Stats, Time,
    query::When,
    router::{least_lead, now},
    time::Zone,
};
use alloc::{vec, vec::Vec};
use wayword_formats::State;

/// Each part takes a query for every pair of states.
const MAX_STATES: usize = 64;

impl<'a> Router<'a> {
    fn chain(&mut self, query: &Query<'_>, depart: Option<Time>, work: &mut Stats) -> Result<Option<Route<'a>>, Error> {
        let view = self.view;
        let vias = &query.extras.vias;
        let pattern = query.pattern;
        let mut best = vec![(State(0), Route::empty(&view, depart))];
        let mut from = &query.from;
        for (number, (to, stay)) in
            vias.iter().map(|(via, stay)| (via, Some(*stay))).chain([(&query.to, None)]).enumerate()
        {
            let ends: Vec<Option<State>> =
                if number < vias.len() { pattern.word_states().map(Some).collect() } else { vec![None] };
            let mut onward = Vec::new();
            for end in ends {
                let mut winner: Option<Route<'a>> = None;
                for (state, so_far) in &best {
                    let chunk: Pattern = pattern.chunk(&view, *state, end)?;
                    let when = depart.map(|depart| {
                        When::Depart(Zone::of(&view).at(depart.unix_millis() + view.millis(so_far.exact_cost())))
                    });
                    let part = self.route(&Query {
                        from: from.clone(),
                        to: to.clone(),
                        pattern: &chunk,
                        when,
                        extras: Default::default(),
                        ..*query
                    })?;
                    *work = Stats {
                        settled: work.settled + self.stats().settled,
                        touched: work.touched + self.stats().touched,
                        ..self.stats()
                    };
                    query.limits.check(0, work.settled)?;
                    let whole = part.map(|part| so_far.clone().followed_by(part, stay.map(|stay| view.cost_of(stay))));
                    winner = winner.into_iter().chain(whole).min_by_key(Route::exact_cost);
                }
                onward.extend(winner.map(|route| (end.unwrap_or_default(), route)));
            }
            best = onward;
            from = to;
        }
        let has_rides = pattern.automaton.layers().has(wayword_formats::Layer::Ride);
        Ok(best
            .pop()
            .map(|(_, route)| route)
            .filter(|route| !has_rides || route.exact_cost() <= view.cost_of(query.horizon)))
    }

    pub(crate) fn by_vias(&mut self, query: &Query<'_>) -> Result<Option<Route<'a>>, Error> {
        query.extras.check(&self.view, query)?;
        if !query.pattern.belongs_to(&self.view) {
            return Err(Error::FOREIGN_PATTERN);
        }
        if query.pattern.word_states().count() > MAX_STATES {
            return Err(Error::Query { cause: "a pattern of over 64 states cannot take vias; simplify it" });
        }
        let view = self.view;
        let mut work = Stats::default();
        let found = match query.when {
            Some(When::Arrive(arrive)) => {
                let before = |lead: i64| Zone::of(&view).at((arrive.unix_millis().div_euclid(1000) - lead) * 1000);
                let has_rides = query.pattern.automaton.layers().has(wayword_formats::Layer::Ride);
                let longest = if has_rides { query.horizon.as_secs().min(1 << 33) as i64 } else { 1 << 33 };
                let mut latest = None;
                least_lead(0, longest, |lead| {
                    let route = self.chain(query, Some(before(lead)), &mut work)?;
                    let route = route.filter(|route| {
                        before(lead).unix_millis() + view.millis(route.exact_cost()) <= arrive.unix_millis()
                    });
                    Ok(route.map(|route| latest = Some(route)).is_some())
                })?;
                latest
            }
            Some(When::Depart(depart)) => self.chain(query, Some(depart), &mut work)?,
            None => self.chain(query, query.pattern.depends_on_time().then(|| now(&view)).transpose()?, &mut work)?,
        };
        self.memory.stats = work;
        Ok(found)
    }
}
