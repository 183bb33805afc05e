//! Evaluates time-of-day delays, forwards and backwards.
//!
//! The builder has checked that a later start never arrives earlier. Values are rounded down once, from exact
//! fractions, which keeps that true to the millisecond.

use crate::time::Time;
use wayword_formats::{ArchivedDelays, Cost, Delay, EdgeId, Knot};

/// The delays as one query sees them. Its clock keeps the offset that it started with, since a jump of the clocks
/// would let a later start arrive earlier.
#[derive(Clone, Copy, Default)]
pub struct Traffic<'a> {
    delays: Option<&'a ArchivedDelays>,
    offset_millis: i64,
}

fn extra(delays: &ArchivedDelays, function: u32, scale: u64, local: i64) -> u64 {
    let knots = delays.functions.of(function as usize);
    let time = local.rem_euclid(Knot::DAY.into()) as u32;
    let next = knots.partition_point(|knot| knot.time <= time);
    let before = knots.at(next.checked_sub(1).unwrap_or(knots.len() - 1));
    let after = knots.at(next % knots.len());
    let since = |time: u32| u64::from((time + Knot::DAY - before.time) % Knot::DAY);
    let done = since(time);
    let left = since(after.time + Knot::DAY - 1) + 1 - since(time);
    let sum = u64::from(before.extra) * left + u64::from(after.extra) * done;
    let divisor = (done + left) * u64::from(Delay::WHOLE);
    match sum.checked_mul(scale) {
        Some(product) => product / divisor,
        None => (u128::from(sum) * u128::from(scale) / u128::from(divisor)) as u64,
    }
}

impl<'a> Traffic<'a> {
    pub(super) fn new(delays: Option<&'a ArchivedDelays>, time: Option<Time>) -> Self {
        Self { delays, offset_millis: time.map_or(0, Time::offset_millis) }
    }

    /// A Unix millisecond on the query's clock.
    #[inline]
    pub(crate) fn local(self, time: i64) -> i64 {
        time + self.offset_millis
    }

    /// The delay on `share` of an edge as a function of the Unix millisecond of entry, if there is one.
    #[inline]
    fn function(self, edge: EdgeId, share: f64) -> Option<impl Fn(i64) -> u64> {
        let delays = self.delays?;
        let Delay { function, scale } = delays.edges.at(edge);
        (scale > 0).then_some(move |time| {
            extra(delays, function, (f64::from(scale) * share) as u64, time + self.offset_millis)
        })
    }

    #[inline]
    pub fn on_entering(self, edge: EdgeId, share: f64, time: i64) -> Cost {
        Cost(self.function(edge, share).map_or(0, |extra| extra(time)))
    }

    /// How long before `time` one must enter, for the delay to be over by then.
    #[inline]
    pub fn on_leaving(self, edge: EdgeId, share: f64, time: i64) -> Cost {
        let Some(extra) = self.function(edge, share) else { return Cost::ZERO };
        let is_enough = |lead: i64| lead >= 0 && extra(time - lead) as i64 <= lead;
        // Slopes are mostly gentle, so a bracket grown around this guess is narrow.
        let guess = extra(time - extra(time) as i64) as i64;
        let reach = (0..56)
            .map(|power| 1 << power)
            .find(|reach| is_enough(guess + reach) && !is_enough(guess - reach))
            .unwrap_or(1);
        let mut short = guess - reach;
        let mut enough = guess + reach;
        while enough - short > 1 {
            let middle = short.midpoint(enough);
            if is_enough(middle) { enough = middle } else { short = middle }
        }
        Cost(enough as u64)
    }
}
