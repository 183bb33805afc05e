//! A query's best route: from its departure, or from the latest departure that arrives in time.
//!
//! A later start never arrives earlier, so the latest departure can be found by bisection with any engine. Most methods
//! also run backwards, which finds the departure in one search. A forward search from there then gives the true arrival.
//!
//! With preferences, the departure is the one whose lead and extras together are least.

use super::{Algorithm, Attempt, Best, Departure, Solver};
use crate::{Time, When, time::Zone};
use wayword_formats::Cost;

/// How far back to look where no horizon applies, in seconds.
const LONGEST_LEAD: i64 = 1 << 33;

/// The least lead, in whole seconds from `least` up to the horizon, at which `is_in_time` holds. It is found by growing
/// strides and then bisection.
pub fn least_lead<E>(
    least: i64,
    horizon: Cost,
    mut is_in_time: impl FnMut(i64) -> Result<bool, E>,
) -> Result<Option<i64>, E> {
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

impl Solver<'_, '_> {
    pub fn best(&mut self, with_path: bool) -> Attempt<Option<Best>> {
        let with_path = with_path || self.problem.has_extras();
        let depart = match self.problem.when {
            Some(When::Arrive(arrive)) => return self.arriving_by(arrive, with_path),
            Some(When::Depart(depart)) => Some(depart),
            None => None,
        };
        let cost = self
            .method
            .earliest(Departure { time: depart, within: self.problem.horizon(), with_path }, &mut self.out)?;
        Ok(cost.map(|cost| Best { depart, cost }))
    }

    /// The last whole second at which a route can leave.
    pub fn latest_departure(&mut self, arrive: Time) -> Attempt<Option<Time>> {
        let problem = self.problem;
        // RAPTOR on the pattern itself gives the exact lead, and not only a bound.
        if matches!(problem.plan.algorithm, Algorithm::Raptor(core) if !core.is_wider)
            && !problem.query.constraints.rule_out_routes()
        {
            let lead = self.method.latest(arrive, &mut self.out)?;
            return Ok(lead.map(|lead| Zone::of(problem.view).before(arrive, problem.whole_seconds(lead, arrive))));
        }
        Ok(self.arriving_by(arrive, false)?.and_then(|best| best.depart))
    }

    fn arriving_by(&mut self, arrive: Time, with_path: bool) -> Attempt<Option<Best>> {
        let problem = self.problem;
        let zone = Zone::of(problem.view);
        if !problem.task.product.metric.is_time_dependent() {
            let departure = Departure { time: None, within: problem.horizon(), with_path };
            let Some(cost) = self.method.earliest(departure, &mut self.out)? else { return Ok(None) };
            let lead = problem.whole_seconds(problem.time_of(self.out.path, Best { depart: None, cost })?, arrive);
            return Ok(Some(Best { depart: Some(zone.before(arrive, lead)), cost }));
        }
        let Some(guess) = self.method.latest(arrive, &mut self.out)?.map(|lead| problem.whole_seconds(lead, arrive))
        else {
            return Ok(None);
        };
        // Delays and opening hours follow the clock of the departure, and the backward search assumed that of the arrival.
        let has_jumped = (problem.task.product.automaton.has_delays() || problem.query.prepared.waits_for_opening())
            && zone.before(arrive, guess).offset_millis() != arrive.offset_millis();
        let least = if has_jumped && !problem.has_extras() { 0 } else { guess };
        let mut try_lead = |lead: i64| -> Attempt<Option<Best>> {
            let depart = zone.before(arrive, lead);
            let departure = Departure { time: Some(depart), within: problem.time_left(depart, arrive), with_path };
            Ok(self.method.earliest(departure, &mut self.out)?.map(|cost| Best { depart: Some(depart), cost }))
        };
        let mut last_try = None;
        let lead = least_lead(least, problem.horizon(), |lead| -> Attempt<bool> {
            last_try = try_lead(lead)?;
            Ok(last_try.is_some())
        })?;
        // A failed try after the last success has overwritten the path, so the successful lead is searched again.
        match (last_try, lead) {
            (None, Some(lead)) => try_lead(lead),
            _ => Ok(last_try),
        }
    }
}
