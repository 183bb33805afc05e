//! How long a visit waits for its place to be open for the whole stay.
//!
//! Waiting keeps a later start from ever arriving earlier, so every search for costs that depend on time stays exact.

use super::Metric;
use crate::{direction::Direction, view::View};
use wayword_formats::{Action, ArchivedSchedules, Cost, EdgeId, Holds, Passage, PlaceId};

const MINUTE: i64 = 60_000;
/// A place that does not open for this long is not visited.
const LONGEST_WAIT: i64 = 7 * 1440 * MINUTE;

/// The least wait after which a schedule is open for `stay`. Backwards, `from` is the end of the stay, and the wait follows it.
fn wait(schedules: &ArchivedSchedules, schedule: u32, from: i64, stay: i64, direction: Direction) -> Cost {
    let mut waited = 0;
    let mut passed = 0;
    while waited <= LONGEST_WAIT {
        let millisecond = if direction == Direction::Forward { from + passed } else { from - passed - 1 };
        let spell = schedules.spell(schedule, millisecond.div_euclid(MINUTE));
        passed = if direction == Direction::Forward { spell.end * MINUTE - from } else { from - spell.start * MINUTE };
        if spell.holds == Holds::No {
            waited = passed;
        } else if passed - waited >= stay {
            return Cost(waited as u64);
        }
    }
    Cost::INFINITE
}

impl Metric<'_> {
    /// The wait at an edge that is entered at a local millisecond or, backwards, left then.
    #[inline]
    pub(crate) fn wait(&self, view: &View<'_>, id: EdgeId, local: i64, direction: Direction) -> Cost {
        if self.waits_for_opening {
            self.wait_at_visit(view, id, local, direction).unwrap_or_default()
        } else {
            Cost::ZERO
        }
    }

    #[inline(never)]
    fn wait_at_visit(&self, view: &View<'_>, id: EdgeId, local: i64, direction: Direction) -> Option<Cost> {
        let visit: Passage = view.graph.passage(id);
        let place = (view.alphabet.action(visit.class) == Action::Visit).then(|| view.graph.subject(id))??;
        let conditions = view.conditions()?;
        let schedule = conditions.hours_schedules.at(conditions.hours.get(PlaceId(place))? as usize);
        // Half of the edge's own weight is the walk to the door. Even a visit without a stay needs the door open for a moment.
        let to_door = i64::from(visit.weight / 2);
        let whole = self.time(visit).0 as i64;
        let stay = (whole - i64::from(visit.weight)).max(1);
        let from = if direction == Direction::Forward { local + to_door } else { local - whole + to_door + stay };
        Some(wait(&conditions.schedules, schedule, from, stay, direction))
    }
}
