//! The latest departure that arrives in time.
//!
//! A later start never arrives earlier, so whether a departure is in time can be bisected with any engine. Dijkstra and
//! the overlay's bounds also run backwards, which finds it in one search; going forwards then gives the true arrival.

use super::{
    guide::Guide,
    plan::Guidance,
    solver::{Memory, Solver},
};
use crate::{
    Error, Time,
    search::{Backward, Unguided},
    time::Zone,
};
use wayword_formats::Cost;

/// How far back to look where no horizon applies, in seconds.
const LONGEST_LEAD: i64 = 1 << 33;

/// The least of `least..=longest` at which `is_in_time` holds, by growing strides and then bisection.
pub fn least_lead(
    least: i64,
    longest: i64,
    mut is_in_time: impl FnMut(i64) -> Result<bool, Error>,
) -> Result<Option<i64>, Error> {
    let mut late = least - 1;
    let mut lead = least;
    let mut stride = 64;
    while !is_in_time(lead)? {
        if lead >= longest {
            return Ok(None);
        }
        late = lead;
        lead = longest.min(lead + stride);
        stride = 4 * stride;
    }
    while lead - late > 1 {
        let middle = late.midpoint(lead);
        if is_in_time(middle)? { lead = middle } else { late = middle }
    }
    Ok(Some(lead))
}

impl Solver<'_> {
    /// `lead` seconds before `arrive`.
    pub fn before(&self, arrive: Time, lead: i64) -> Time {
        Zone::of(self.product.view).at((arrive.unix_millis().div_euclid(1000) - lead) * 1000)
    }

    /// The cost that a route from `depart` must stay below.
    pub fn time_left(&self, depart: Time, arrive: Time) -> Cost {
        Cost((arrive.unix_millis() - depart.unix_millis()) as u64 + 1).min(self.horizon)
    }

    /// In whole seconds, within the horizon.
    pub fn least_lead(
        &mut self,
        least: i64,
        mut is_in_time: impl FnMut(&mut Self, i64) -> Result<bool, Error>,
    ) -> Result<Option<i64>, Error> {
        least_lead(least, LONGEST_LEAD.min((self.horizon.0 / 1000) as i64), |lead| is_in_time(self, lead))
    }

    /// A lead that no route can beat, or `None` if there is no route.
    fn first_guess(&mut self, arrive: Time) -> Result<Option<Cost>, Error> {
        let space = Backward::new(self.product, Some(arrive));
        let task = self.task(self.horizon);
        let direct = self.ends.direct.iter().map(|[source, target]| space.finish(source, space.leave(target))).min();
        let guidance = self.guidance();
        let Memory { searches: [search, _], guides, stats, .. } = &mut *self.memory;
        let mut guide = match guidance {
            Guidance::None => Guide::None,
            Guidance::LowerBounds(index) => Guide::LowerBounds(guides.bounds.away_from(index, &task)),
            _ => return Ok(Some(Cost::ZERO)),
        };
        let found = search.run(&task.reversed(), &space, &mut guide, &Unguided, stats)?.map(|arrival| arrival.cost);
        Ok(found.into_iter().chain(direct).min().filter(|&lead| lead < self.horizon))
    }

    pub fn arrive_by(&mut self, arrive: Time, with_path: bool) -> Result<Option<(Option<Time>, Cost)>, Error> {
        let view = self.product.view;
        let odd_millis = arrive.unix_millis().rem_euclid(1000);
        let seconds = |lead: Cost| (view.millis(lead) - odd_millis + 999).div_euclid(1000);
        if !self.product.automaton.is_timed() {
            let cost = self.forward(None, self.horizon, with_path)?;
            return Ok(cost.map(|cost| (Some(self.before(arrive, seconds(cost))), cost)));
        }
        let Some(guess) = self.first_guess(arrive)? else { return Ok(None) };
        // Delays follow the clock of the departure, and the backward search assumed that of the arrival.
        let has_jumped =
            view.delays.is_some() && self.before(arrive, seconds(guess)).offset_millis() != arrive.offset_millis();
        let mut answer = None;
        // Each success is later than the one before. A failure may leave another path in memory.
        let lead = self.least_lead(if has_jumped { 0 } else { seconds(guess) }, |solver, lead| {
            let depart = solver.before(arrive, lead);
            answer = solver
                .forward(Some(depart), solver.time_left(depart, arrive), with_path)?
                .map(|cost| (Some(depart), cost));
            Ok(answer.is_some())
        })?;
        match (answer, lead.map(|lead| self.before(arrive, lead))) {
            (None, Some(depart)) => Ok(self
                .forward(Some(depart), self.time_left(depart, arrive), with_path)?
                .map(|cost| (Some(depart), cost))),
            _ => Ok(answer),
        }
    }
}
