//! A query's best route: from its departure, or from the latest departure that arrives in time.
//!
//! A later start never arrives earlier, so whether a departure is in time can be bisected with any engine. Dijkstra,
//! CCH potentials and the rounds also run backwards, which finds it in one search; going forwards then gives the true arrival.
//!
//! With preferences, the departure is the one whose lead and extras together are least.

use super::{
    earliest::{Best, Solver, Strategy},
    plan::Method,
};
use crate::{
    error::Error,
    query::When,
    search::{Backward, Dijkstra, Unguided},
    time::{Time, Zone},
};
use wayword_formats::Cost;

/// How far back to look where no horizon applies, in seconds.
const LONGEST_LEAD: i64 = 1 << 33;

/// The least lead, in whole seconds from `least` up to the horizon, at which `is_in_time` holds. It is found by growing
/// strides and then bisection.
pub fn least_lead(
    least: i64,
    horizon: Cost,
    mut is_in_time: impl FnMut(i64) -> Result<bool, Error>,
) -> Result<Option<i64>, Error> {
    let longest = LONGEST_LEAD.min((horizon.0 / 1000) as i64);
    let mut too_short = least - 1;
    let mut lead = least;
    let mut stride = 64;
    while !is_in_time(lead)? {
        if lead >= longest {
            return Ok(None);
        }
        too_short = lead;
        lead = longest.min(lead + stride);
        stride *= 4;
    }
    while lead - too_short > 1 {
        let middle = too_short.midpoint(lead);
        if is_in_time(middle)? { lead = middle } else { too_short = middle }
    }
    Ok(Some(lead))
}

impl Solver<'_> {
    pub fn best(&mut self, strategy: Strategy, with_path: bool) -> Result<Option<Best>, Error> {
        let with_path = with_path || self.product.metric.has_extras();
        let depart = match self.when {
            Some(When::Arrive(arrive)) => return self.arrive_by(strategy, arrive, with_path),
            Some(When::Depart(depart)) => Some(depart),
            None => None,
        };
        Ok(strategy(self, depart, self.horizon, with_path)?.map(|cost| Best { depart, cost }))
    }

    /// The cost that a route from `depart` must stay below.
    pub fn time_left(&self, depart: Time, arrive: Time) -> Cost {
        Cost((arrive.unix_millis() - depart.unix_millis() + 1).max(0) as u64)
    }

    /// A lead that no route can beat, or `None` if there is no route.
    fn search_backwards(&mut self, arrive: Time) -> Result<Option<Cost>, Error> {
        if self.product.metric.is_bicriteria() {
            return self.lightest_lead(arrive);
        }
        if let Method::Raptor(network, _) = self.plan.method {
            return self.lead_by_rounds(network, arrive);
        }
        let space = Backward::new(self.product, Some(arrive));
        let task = self.task(self.horizon);
        let Some(mut guide) = self.plan.guidance().away_from(&task) else { return Ok(Some(Cost::ZERO)) };
        let found = task.pool.lease::<Dijkstra>().run(&task.reversed(), &space, &mut guide, &Unguided, self.stats)?;
        let direct = self.ends.direct.iter().map(|[source, target]| space.finish(source, space.leave(target)));
        Ok(direct.chain(found.map(|arrival| arrival.cost)).min().filter(|&lead| lead < self.horizon))
    }

    fn lightest_lead(&mut self, arrive: Time) -> Result<Option<Cost>, Error> {
        let Method::Raptor(network, _) = self.plan.method else {
            return Ok(self.lightest_leads(arrive, false)?.first().map(|lead| lead.time));
        };
        let choices = self.choices_until(network, self.product.view, arrive.unix_millis())?;
        let best = choices.iter().rev().min_by_key(|route| route.extra_millis() - route.departure_millis());
        Ok(best.map(|best| Cost((arrive.unix_millis() - best.departure_millis()) as u64)))
    }

    /// The last whole second at which a route under the pattern alone can leave.
    pub(super) fn latest_departure(&mut self, arrive: Time) -> Result<Option<Time>, Error> {
        if matches!(self.plan.method, Method::Raptor(network, _) if !network.is_wider) {
            let lead = self.search_backwards(arrive)?;
            return Ok(lead.map(|lead| Zone::of(self.product.view).before(arrive, self.whole_seconds(lead, arrive))));
        }
        Ok(self.arrive_by(Solver::earliest_arrival, arrive, false)?.and_then(|best| best.depart))
    }

    /// A lead, counted from the last whole second up to the arrival.
    pub(super) fn whole_seconds(&self, lead: Cost, arrive: Time) -> i64 {
        (self.product.view.millis(lead) - arrive.unix_millis().rem_euclid(1000) + 999).div_euclid(1000)
    }

    fn arrive_by(&mut self, strategy: Strategy, arrive: Time, with_path: bool) -> Result<Option<Best>, Error> {
        let zone = Zone::of(self.product.view);
        if !self.product.metric.is_time_dependent() {
            let Some(cost) = strategy(self, None, self.horizon, with_path)? else { return Ok(None) };
            let lead = self.whole_seconds(self.time_of(Best { depart: None, cost })?, arrive);
            return Ok(Some(Best { depart: Some(zone.before(arrive, lead)), cost }));
        }
        let Some(guess) = self.search_backwards(arrive)?.map(|lead| self.whole_seconds(lead, arrive)) else {
            return Ok(None);
        };
        // Delays follow the clock of the departure, and the backward search assumed that of the arrival.
        let has_jumped =
            self.product.automaton.has_delays() && zone.before(arrive, guess).offset_millis() != arrive.offset_millis();
        let has_extras = self.product.metric.has_extras();
        let horizon = self.horizon;
        let mut try_lead = |lead: i64| {
            let depart = zone.before(arrive, lead);
            let bound = self.time_left(depart, arrive).min(horizon);
            Ok::<_, Error>(
                strategy(self, Some(depart), bound, with_path)?.map(|cost| Best { depart: Some(depart), cost }),
            )
        };
        let mut last_try = None;
        let lead = least_lead(if has_jumped && !has_extras { 0 } else { guess }, horizon, |lead| {
            last_try = try_lead(lead)?;
            Ok(last_try.is_some())
        })?;
        // Each success is later than the one before, but a failure after it has left another path behind.
        match (last_try, lead) {
            (None, Some(lead)) => try_lead(lead),
            _ => Ok(last_try),
        }
    }
}
