//! The invariants of the conditions. They come before any check that reads an edge for a traveller.

use super::{Verdict, blame, check, lists, packed, within};
use crate::{Error, view::View};
use wayword_formats::*;

pub fn all(view: &View<'_>) -> Result<(), Error> {
    let Some(conditions) = view.conditions() else { return Ok(()) };
    blame::<Conditions>(schedules(&conditions.schedules).and_then(|()| rules(view, conditions)))?;
    blame::<Conditions>(hours(view, conditions))?;
    let kinds = view.graph.listed.passages.map_or(usize::MAX, |passages| passages.kinds.len());
    super::optional::<KindTerms>(view, |terms| {
        check(terms.kinds.len() == kinds, "it does not fit the passages")?;
        within(terms.kinds.iter().map(|terms| terms as usize), Gait::ALL.len() + conditions.terms.len())
    })
}

fn schedules(ArchivedSchedules { seasons, weeks, days }: &ArchivedSchedules) -> Verdict {
    lists(seasons, seasons.len())?;
    lists(days, days.len())?;
    check((0..seasons.len()).all(|schedule| !seasons.of(schedule).is_empty()), "a schedule is empty")?;
    within(seasons.items.iter().map(|season| season.week as usize), weeks.len())?;
    within(weeks.iter().flatten().map(|day| day as usize), days.len())?;
    let is_whole = |day: usize| {
        let mut ends = days.of(day).iter().map(|span| i64::from(span.end));
        ends.clone().is_sorted() && ends.next_back() == Some(DAY_MINUTES)
    };
    check((0..days.len()).all(is_whole), "a day does not end at midnight")
}

fn rules(view: &View<'_>, conditions: &ArchivedConditions) -> Verdict {
    let ArchivedConditions { terms, guards, rules, changes, .. } = conditions;
    lists(guards, guards.len())?;
    lists(rules, rules.len())?;
    within(rules.items.iter().map(|clause| clause.schedule as usize), conditions.schedules.seasons.len())?;
    within(
        guards
            .items
            .iter()
            .map(|test| test.rule)
            .chain(terms.iter().map(|terms| terms.speed))
            .map(|rule| rule as usize),
        rules.len(),
    )?;
    within(terms.iter().map(|terms| terms.guard as usize), guards.len())?;
    let action = |class| view.alphabet.actions.get(class).map(Action::from_code);
    let travels = |terms: Terms| matches!(action(terms.class), Some(Action::Travel(_)));
    let is_closed = terms.is_empty() || action(ClassId::load(&conditions.closed)) == Some(Action::Closed);
    check(terms.iter().all(travels) && is_closed, "its terms have no class")?;
    let minutes = changes.iter().map(i64::from).chain([DAY_MINUTES]);
    check(minutes.is_sorted_by(|one, next| one < next), "its changes are out of order")
}

fn hours(view: &View<'_>, conditions: &ArchivedConditions) -> Verdict {
    let ArchivedConditions { hours, hours_texts, hours_schedules, .. } = conditions;
    packed(hours.is_sound())?;
    let fits =
        hours.len() <= view.map.places.len() && hours_texts.is_sound() && hours_texts.len() == hours_schedules.len();
    check(fits, "its hours do not fit the places")?;
    within(hours.iter().map(|hours| hours as usize), hours_schedules.len())?;
    within(hours_schedules.iter().map(|schedule| schedule as usize), conditions.schedules.seasons.len())
}

/// The overlay has been checked. Whether an arc is as long as its halves is seen when a route is unpacked.
pub fn shortened(view: &View<'_>, overlay: OverlayView<'_>, shortened: &ArchivedShortened) -> Verdict {
    let ArchivedShortened { sides, firsts, arcs, halves, paths } = shortened;
    let count = super::graph::member_count(sides, 2 * overlay.node_count()).ok_or("it does not fit its overlay")?;
    packed(halves.is_sound())?;
    let is_whole = firsts.len() == count + 1 && firsts.at(0) == 0 && firsts.at(count) as usize == halves.len();
    check(is_whole && firsts.iter().is_sorted() && arcs.count() == Some(halves.len()), "its arcs are cut short")?;
    lists(paths, paths.len())?;
    let is_edge =
        |id: EdgeId| id.index() < view.graph.edge_id_bound() && view.graph.head(id).index() < view.graph.vertex_count();
    check(paths.items.iter().all(is_edge), "a path has an unknown edge")?;
    let first_id = overlay.first_shortened_id() as usize;
    for list in 0..count {
        let span = shortened.list(list);
        let depth = overlay.nodes.at(Rank(sides.member(list).0 / 2)).depth;
        let depths = [depth].into_iter().chain(arcs.range(span.clone()).map(|arc| arc.depth));
        check(depths.is_sorted_by(|lower, upper| lower > upper), "an arc leads to no ancestor")?;
        check(arcs.range(span.clone()).all(|arc| arc.length.0 <= u32::MAX.into()), "an arc is too long")?;
        let is_made = |Halves { first, gap }| match gap {
            0 => (first as usize) < paths.len(),
            _ => (first.max(first.wrapping_sub(gap)) as usize) < first_id + span.start,
        };
        check(halves.range(span.clone()).all(is_made), "an arc has no halves")?;
    }
    Ok(())
}
