//! A feed's times and bans for changes, where the streets offer a way round them.
//!
//! The graph holds each rule on the direct change, but a walk over the streets forgets where it began. Remembering
//! that everywhere would multiply the search, so it is done only for exits at which a best route was seen to break a rule.
//! Each such search relaxes the rules, so the first route that keeps them all is the best.

use super::{
    Clock, Criteria, Lease, ParetoSearch, Potentials,
    task::{Hop, Output, Path, Task},
};
use crate::{Error, direction::Direction, error::damaged, view::View};
use alloc::vec::Vec;
use wayword_formats::{Action, ArchivedTimetable, ChangeRule, Cost, Layer, VertexId};

/// The time that the feed requires between an exit and a platform: 0 without a rule, and infinite for a ban.
pub fn required(timetable: &ArchivedTimetable, exit: VertexId, platform: VertexId) -> Cost {
    let rules = &timetable.change_rules;
    let platform = timetable.platform(platform).unwrap_or(usize::MAX) as u32;
    let found = rules.get(rules.all().partition_point(|rule| (rule.exit, rule.platform) < (exit, platform)));
    found.filter(|rule| (rule.exit, rule.platform) == (exit, platform)).map_or(Cost::ZERO, time_of)
}

fn time_of(rule: ChangeRule) -> Cost {
    if rule.seconds == u32::MAX { Cost::INFINITE } else { Cost::from_seconds(rule.seconds) }
}

/// The longest time that any rule of an exit requires.
pub fn longest(timetable: &ArchivedTimetable, exit: VertexId) -> Cost {
    let rules = &timetable.change_rules;
    let from_here = rules.range(rules.all().partition_point(|rule| rule.exit < exit)..rules.len()).iter();
    from_here.take_while(|rule| rule.exit == exit).map(time_of).max().unwrap_or_default()
}

/// The exits at which a best route of one query has broken a rule. Sorted.
#[derive(Default)]
pub struct WatchedExits(Vec<VertexId>);

impl WatchedExits {
    /// Repeats a multi-criteria search until all its optima keep the rules. The path is then that of the first.
    pub(crate) fn search<'q>(
        &mut self,
        task: &Task<'q>,
        space: &Clock<'_>,
        potentials: &mut Potentials<'_>,
        criteria: Criteria<'_>,
        out: &mut Output<'_>,
    ) -> Result<Lease<'q, ParetoSearch>, Error> {
        let mut search = task.pool.lease::<ParetoSearch>();
        loop {
            search.run(task, space, potentials, &Criteria { watched: &self.0, ..criteria }, out.stats)?;
            let broken = search.optima.iter().rev().find_map(|optimum| {
                search.path(task, optimum, out.path);
                if space.direction() == Direction::Backward {
                    out.path.hops.reverse();
                }
                first_broken_rule(task.product.view, out.path)
            });
            let Some(exit) = broken else { return Ok(search) };
            // Only in a damaged blob can a route break the rule of an exit that is watched already.
            let position = self.0.binary_search(&exit).err().ok_or_else(damaged)?;
            self.0.insert(position, exit);
        }
    }
}

/// Whether a change goes on over an edge. After a visit or another vehicle it is a new journey.
pub fn continues(action: Action) -> bool {
    matches!(action, Action::Travel(Layer::Walk) | Action::NextBoarding)
}

/// The first exit after which a path changes sooner than the feed allows.
pub fn first_broken_rule(view: &View<'_>, path: &Path) -> Option<VertexId> {
    let timetable = view.timetable.filter(|timetable| !timetable.change_rules.is_empty())?;
    let mut left = None;
    let mut here = VertexId::NONE;
    for hop in &path.hops {
        match *hop {
            Hop::Edge(id) => {
                let edge = view.graph.edge(id);
                left = left.filter(|_| continues(view.alphabet.action(edge.class)));
                here = edge.head;
            }
            Hop::Ride(run) => {
                let lines = view.timetable_of(run)?;
                if let Some((exit, since)) = left
                    && run.times(lines, run.board).1 - since < required(timetable, exit, here).0 as i64
                {
                    return Some(exit);
                }
                left = Some((lines.calls.of(run.line).at(run.alight.into()).alight, run.times(lines, run.alight).0));
            }
        }
    }
    None
}
