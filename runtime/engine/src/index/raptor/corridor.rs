//! The earliest arrival under a pattern that the best journey of its wider pattern does not match.
//!
//! Every journey of the pattern is one of the wider pattern. So two passes find the *corridor* of those that arrive by some
//! time: the platforms that they board at, and how late. A heap search on the pattern itself need not leave it.

use super::{
    journeys::{PassId, Raptor},
    legs::Corridor,
    pass_query::{Goal, PassQuery},
    transit_core::{UNREACHED, narrow},
};
use crate::{
    error::{Error, damaged},
    search::{Failure, Forward},
};
use alloc::collections::BTreeMap;
use wayword_formats::{CoreId, Cost, Id};

/// What the pattern may cost more than the wider one, as one in so many. Each is tried if the last was too little.
const MARGINS: [u64; 3] = [12, 3, 1];

impl Raptor<'_> {
    fn corridor(&mut self, depart: i64, span: u32) -> Result<Corridor, Error> {
        let due = depart + i64::from(span);
        self.run(PassId::Outer, PassQuery::forward(depart, span + 1, Goal::Everywhere), None)?;
        self.run(
            PassId::Backward,
            PassQuery::backward(due, span + 1, Goal::Everywhere, depart),
            Some((PassId::Outer, span)),
        )?;
        let mut leads = BTreeMap::new();
        for costs in self.memory.passes[PassId::Backward as usize].labels.costs.chunks(self.core.stride()) {
            for platform in self.core.platforms().filter(|&platform| costs[platform] < UNREACHED) {
                let lead = leads.entry(self.core.node(CoreId::new(platform)).vertex).or_insert(Cost::INFINITE);
                *lead = Cost(costs[platform].into()).min(*lead);
            }
        }
        Ok(Corridor { span: Cost(span.into()), leads })
    }

    /// `least` is the wider pattern's cost. It gives up, as on a journey that does not match, if the pattern costs far more.
    pub fn earliest_in_corridor(&mut self, space: &Forward<'_>, least: Cost) -> Result<Option<Cost>, Failure> {
        let longest = narrow(self.task.bound) - 1;
        for share in MARGINS {
            let span = narrow(least + Cost(least.0 / share)).min(longest);
            let corridor = self.corridor(space.depart, span)?;
            let outer = self.outer.as_mut().ok_or_else(damaged)?;
            let cost = outer.search_within(&corridor, space, self.path, self.stats)?;
            if cost.is_some() || span == longest {
                return Ok(cost);
            }
        }
        Err(Failure::GaveUp)
    }
}
