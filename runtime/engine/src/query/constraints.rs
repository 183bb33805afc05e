//! What a query asks beyond its pattern: vias, budgets, a simple path or a grammar.

use super::grammar::Grammar;
use crate::{location::Location, metric::Metric, view::View};
use alloc::vec::Vec;
use core::time::Duration;

#[derive(Clone, Debug, Default)]
pub struct Constraints<'a> {
    /// Each via with the time to stay there.
    pub vias: Vec<(Location, Duration)>,
    /// Whether a via that is a waypoint is left in the direction in which it was reached.
    pub continues_straight: bool,
    pub max_walk: Option<f64>,
    pub max_meters: Option<f64>,
    pub max_shared: Option<u32>,
    pub epsilon: f64,
    pub is_simple: bool,
    pub grammar: Option<&'a Grammar>,
}

impl Constraints<'_> {
    pub fn has_vias(&self) -> bool {
        !self.vias.is_empty()
    }

    pub fn has_budgets(&self) -> bool {
        self.max_walk.or(self.max_meters).is_some() || self.max_shared.is_some()
    }

    /// Whether the constraints rule out routes that the pattern matches, in a way that no automaton could.
    pub fn rule_out_routes(&self) -> bool {
        self.has_budgets() || self.is_simple || self.grammar.is_some()
    }

    /// Whether there is no constraint but perhaps a budget on the length or on walking.
    pub fn limit_only_distances(&self) -> bool {
        !self.has_vias() && !self.bind_more_than_distances()
    }

    pub fn bind_more_than_distances(&self) -> bool {
        self.max_shared.is_some() || self.is_simple || self.grammar.is_some()
    }

    /// Whether there is any constraint at all.
    pub fn are_given(&self) -> bool {
        self.has_vias() || self.rule_out_routes()
    }

    /// Why the constraints conflict with each other or with the blob, if they do.
    pub(crate) fn fault(&self, view: &View<'_>, metric: &Metric<'_>, is_arrive_by: bool) -> Option<&'static str> {
        let depends_on_time = metric.is_time_dependent();
        let is_amount = |amount: f64| (0.0..=1e12).contains(&amount);
        let faults = [
            (
                ![self.max_walk, self.max_meters, Some(self.epsilon)].into_iter().flatten().all(is_amount),
                "a budget or an epsilon is a number from 0 up",
            ),
            (
                self.has_vias() && self.bind_more_than_distances(),
                "a via cannot be combined with a limit on sharing, a grammar or a simple path; ask for each part",
            ),
            (
                self.grammar.is_some() && (self.has_budgets() || self.is_simple),
                "a grammar cannot be combined with a budget or a simple path",
            ),
            (
                self.grammar.is_some_and(|grammar| grammar.blob != view.directory().checksum),
                "the grammar was compiled for another blob; compile it with this one",
            ),
            (self.epsilon > 0.0 && !self.has_budgets(), "epsilon belongs to a budget; give one, or leave it out"),
            (
                self.epsilon > 0.0 && depends_on_time,
                "epsilon's bound does not hold where costs depend on time; leave it out",
            ),
            (self.max_walk.is_some() && view.is_table(), "a table has no walking; limit its length instead"),
            (
                self.max_shared.is_some() && depends_on_time && is_arrive_by,
                "the best route changes with the departure, so a limit on sharing needs one; give it instead of an arrival",
            ),
            (
                self.grammar.is_some() && metric.longest_walk().is_some(),
                "a grammar cannot be combined with `longest_walk`; leave out one of them",
            ),
            (
                self.grammar.is_some() && metric.is_bicriteria(),
                "where costs depend on time, a grammar cannot be combined with preferences; leave out one of them",
            ),
            (
                self.are_given() && metric.is_bicriteria() && is_arrive_by,
                "where costs depend on time, preferences with a via, a budget or a simple path need a departure; give it instead of an arrival",
            ),
        ];
        faults.into_iter().find(|&(is_fault, _)| is_fault).map(|(_, cause)| cause)
    }
}
