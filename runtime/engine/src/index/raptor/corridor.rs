//! The earliest arrival under a pattern that the best journey of its wider pattern does not match.
//!
//! Every journey of the pattern is a journey of the wider pattern. So two passes find the *corridor* of the journeys that
//! arrive by some time: the platforms that they board at, and how late. A heap search on the pattern need not leave it.

use super::{
    journeys::{PassId, Raptor},
    pass_query::{Goal, PassQuery},
    transit_core::{UNREACHED, narrow},
};
use crate::{
    error::{Error, damaged},
    search::{Failure, Forward},
};
use alloc::collections::BTreeMap;
use wayword_formats::{CoreId, Cost, Id, VertexId};

/// The margins that are tried in turn, as divisors of the wider pattern's cost.
const MARGINS: [u64; 3] = [12, 3, 1];

/// Where the journeys that cost at most `span` can board.
pub struct Corridor {
    pub span: Cost,
    /// For each platform, how long before the span's end its last useful ride leaves.
    pub leads: BTreeMap<VertexId, Cost>,
}

impl Raptor<'_> {
    fn corridor(&mut self, depart: i64, span: u32) -> Result<Corridor, Error> {
        let due = depart + i64::from(span);
        self.run(PassId::Outer, PassQuery::forward(depart, span + 1, Goal::Everywhere), None)?;
        let backward = PassQuery::backward(due, span + 1, Goal::Everywhere, depart);
        self.run(PassId::Backward, backward, Some((PassId::Outer, span)))?;
        let mut leads = BTreeMap::new();
        for costs in self.memory.passes[PassId::Backward as usize].labels.costs.chunks(self.core.stride()) {
            for platform in self.core.platforms().filter(|&platform| costs[platform] < UNREACHED) {
                let lead = leads.entry(self.core.node(CoreId::new(platform)).vertex).or_insert(Cost::INFINITE);
                *lead = Cost(costs[platform].into()).min(*lead);
            }
        }
        Ok(Corridor { span: Cost(span.into()), leads })
    }

    /// `least` is the wider pattern's cost. The search gives up if the pattern itself costs far more.
    pub fn earliest_in_corridor(&mut self, space: &Forward<'_>, least: Cost) -> Result<Option<Cost>, Failure> {
        let longest = narrow(self.task.bound) - 1;
        for share in MARGINS {
            let span = narrow(least + Cost(least.0 / share)).min(longest);
            let corridor = self.corridor(space.depart, span)?;
            let outer = self.outer.as_ref().ok_or_else(damaged)?;
            let cost = outer.search_within(&corridor, space, &mut self.out)?;
            if cost.is_some() || span == longest {
                return Ok(cost);
            }
        }
        Err(Failure::GaveUp)
    }
}
