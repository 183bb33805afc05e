//! The invariants of the network's sections. Each check relies on those before it.

use super::{Verdict, blame, check, lists, optional, packed, within};
use crate::{Error, view::View};
use wayword_formats::*;

/// Unix seconds within some thousand years, so that milliseconds and their sums cannot overflow.
const SANE_SECONDS: core::ops::Range<i64> = -(1 << 36)..1 << 36;

pub fn all(view: &View<'_>) -> Result<(), Error> {
    blame::<Alphabet>(alphabet(view.alphabet))?;
    blame::<About>(about(view))?;
    optional::<Passages>(view, |section| passages(view, section))?;
    blame::<Map>(map(view))?;
    super::graph::all(view)?;
    blame::<Snapping>(snapping(view))?;
    blame::<Attachments>(view.graph.attachments.map_or(Ok(()), |section| attachments(view, section)))?;
    optional::<Timetable>(view, |section| timetable(view, section))?;
    optional::<Delays>(view, |section| delays(view, section))?;
    optional::<Roads>(view, |section| roads(view, section))?;
    optional::<BaseCosts>(view, |section| {
        let listed = view.graph.listed.first_edge as usize..view.graph.edge_id_bound();
        check(section.edges.iter().all(|base| listed.contains(&base.edge.index())), "an id lies outside its array")?;
        within(section.edges.iter().map(|base| base.class), view.alphabet.actions.len())
    })
}

fn alphabet(alphabet: &ArchivedAlphabet) -> Verdict {
    check(alphabet.tags.is_sound(), "its tags are malformed")?;
    lists(&alphabet.class_tags, alphabet.actions.len())?;
    check(!alphabet.actions.is_empty(), "it has no class")?;
    within(alphabet.class_tags.items.iter(), alphabet.tags.texts.len())
}

fn about(view: &View<'_>) -> Verdict {
    check(view.about.input_names.is_sound(), "its names are malformed")?;
    check(
        view.facts.cost_scale == 1000 || view.facts.cost_scale > 0 && view.is_table() && view.delays.is_none(),
        "its unit of cost is wrong",
    )?;
    within(view.facts.footpath.some().into_iter(), view.alphabet.actions.len())
}

fn passages(view: &View<'_>, passages: &ArchivedPassages) -> Verdict {
    check(passages.lengths.len() == view.map.segments.len() + passages.places.len(), "it does not fit the map")?;
    within(passages.kinds.iter().map(|kind| kind.class), view.alphabet.actions.len())
}

pub fn is_on_the_globe(point: Point) -> bool {
    point.lat.unsigned_abs() <= 900_000_000 && point.lon.unsigned_abs() <= 1_800_000_000
}

fn map(view: &View<'_>) -> Verdict {
    let map = view.map;
    let sites = view.graph.site_count();
    check(
        map.nodes.is_sound() && view.osm_ids.is_none_or(|ids| ids.is_sound()) && map.texts.is_sound(),
        "its names are malformed",
    )?;
    packed(map.points.is_sound() && map.segments.is_sound() && map.subjects.is_sound())?;
    let stops = view.timetable.map_or(0, |timetable| timetable.stops.len());
    let links = view.graph.attachments.map_or(0, |attachments| attachments.links.len());
    check(view.node_count() + stops + links == sites, "a site has no name")?;
    packed(view.graph.attachments.is_none_or(|attachments| attachments.points.is_sound()))?;
    check(
        view.graph.point_count() == sites || map.points.is_empty() && view.is_table() && stops == 0,
        "a site has no position",
    )?;
    lists(&map.shapes, map.segments.len())?;
    let mut points =
        view.graph.points().chain(map.shapes.items.iter()).chain(map.places.iter().map(|place| place.point));
    check(points.all(is_on_the_globe), "a point is off the globe")?;
    within(map.segments.iter().flat_map(|segment| segment.ends), view.node_count().min(map.points.len()))?;
    check(ids(map.segments.len()).all(|segment| view.shape(segment).count() >= 2), "a shape is no line")?;
    within(
        map.segments.iter().map(|segment| segment.name).chain(map.places.iter().map(|place| place.name)),
        map.texts.len(),
    )?;
    let listed = view.graph.listed;
    let stored_subjects = if listed.passages.is_some() { 0 } else { listed.edge_count() };
    check(
        map.subjects.len() == stored_subjects || map.subjects.is_empty() && map.segments.is_empty(),
        "an edge has no subject",
    )
}

fn snapping(view: &View<'_>) -> Verdict {
    view.snapping.streets.iter().try_for_each(|streets| tree(streets, view.map.segments.len()))?;
    tree(view.site_tree(), view.graph.point_count())
}

fn attachments(view: &View<'_>, attachments: &ArchivedAttachments) -> Verdict {
    let graph = &view.graph;
    let is_share = |share: f32| (0.0..=1.0).contains(&share);
    let fits =
        |link: Attachment| is_share(link.fraction) && link.inward.max(link.outward).index() < graph.vertex_count();
    check(attachments.links.iter().all(fits), "a stop is attached to nothing")?;
    let is_walked = |edge| view.alphabet.action(graph.passage(edge).class) == Action::Travel(Layer::Walk);
    let is_along_a_street = |StreetPart { street, stretch: [from, to] }| {
        let is_street =
            street.segment().index() < view.map.segments.len() && graph.walk_along(street).is_some_and(is_walked);
        is_street && is_share(from) && is_share(to) && from <= to
    };
    check(attachments.parts.iter().all(is_along_a_street), "a part lies on no street")
}

/// Checks an R-tree whose items must be ids below `count`.
pub(super) fn tree(tree: &wayword_formats::ArchivedTree, count: usize) -> Verdict {
    packed(tree.items.is_sound())?;
    lists(&tree.levels, tree.levels.len())?;
    let mut children = tree.items.len().div_ceil(tree.bucket_size());
    for level in 0..tree.levels.len() {
        let nodes = tree.levels.of(level);
        let slots = nodes.iter().flat_map(|boxes| boxes.least[0].into_iter().zip(boxes.most[0]));
        let fits = nodes.len() == children.div_ceil(Tree::FANOUT) && children > usize::from(level > 0);
        check(fits && slots.skip(children).all(|(least, most)| least > most), "a tree's levels do not fit")?;
        children = nodes.len();
    }
    check(children == usize::from(!tree.levels.is_empty()), "a tree has no single root")?;
    within(tree.items.iter().map(|leaf| leaf.id as usize), count)
}

fn calendar(calendar: &ArchivedCalendar) -> Verdict {
    let days = calendar.day_count.to_native() as usize;
    check(
        (1..=usize::from(u16::MAX)).contains(&days) && calendar.first_day.to_native().unsigned_abs() < 1 << 20,
        "its dates are out of range",
    )?;
    check(
        calendar.services.is_sound() && calendar.day_starts.is_sound() && calendar.zone.is_sound(),
        "its calendar is malformed",
    )?;
    check(
        ids(calendar.services.len()).all(|service| calendar.services.of(service).len() == days.div_ceil(32)),
        "a service lacks days",
    )?;
    let is_in_order =
        |zone| calendar.day_starts.of(zone).len() == days && calendar.day_starts.of(zone).iter().is_sorted();
    check(
        ids(calendar.day_starts.len()).all(is_in_order)
            && calendar.day_starts.items.iter().all(|s| SANE_SECONDS.contains(&s)),
        "its days are out of order",
    )?;
    check(
        calendar.offsets.iter().all(|offset| offset.seconds.unsigned_abs() <= 86_400),
        "a time zone's offset is out of range",
    )
}

fn timetable(view: &View<'_>, timetable: &ArchivedTimetable) -> Verdict {
    calendar(&timetable.calendar)?;
    let ArchivedTimetable { lines, calls, trips, stops, texts, calendar, .. } = timetable;
    let [door, aboard, platform] =
        [timetable.first_door, timetable.first_aboard, timetable.first_platform].map(|v| v.to_native() as usize);
    check([door, aboard, platform, view.graph.vertex_count()].is_sorted(), "its vertices are out of order")?;
    check(
        texts.is_sound() && timetable.stop_ids.is_sound() && timetable.stop_ids.texts.len() == stops.len(),
        "its names are malformed",
    )?;
    lists(calls, lines.len())?;
    lists(trips, lines.len())?;
    lists(&timetable.boardings, view.graph.vertex_count() - platform)?;
    lists(&timetable.alightings, aboard - door)?;
    lists(&timetable.platforms, stops.len())?;
    within(calls.items.iter().map(|call| call.stop).chain(timetable.platforms.items.iter()), stops.len())?;
    within(calls.items.iter().filter_map(|call| call.alight.some()), aboard)?;
    within(
        calls.items.iter().filter(|call| call.board != u32::MAX).map(|call| call.board as usize),
        timetable.boardings.len(),
    )?;
    within(stops.iter().map(|stop| stop.site), view.graph.point_count())?;
    let names = stops.iter().flat_map(|stop| [stop.name, stop.feed]).chain(lines.iter().map(|line| line.name));
    within(names.chain(trips.items.iter().map(|trip| trip.headsign)), texts.len())?;
    within(lines.iter().map(|line| line.class), view.alphabet.actions.len())?;
    within(lines.iter().map(|line| line.zone as usize), calendar.day_starts.len())?;
    within(
        lines.iter().map(|line| line.days).chain(trips.items.iter().map(|trip| trip.days)),
        calendar.services.len(),
    )?;
    let exists =
        |call: LineCall| call.line.index() < lines.len() && (call.position as usize) < calls.of(call.line).len();
    check(
        timetable.boardings.items.iter().chain(timetable.alightings.items.iter()).all(exists),
        "a call does not exist",
    )?;
    check(timetable.change_rules.iter().is_sorted(), "its rules for changes are out of order")?;
    for line in ids::<LineId>(lines.len()) {
        let count = calls.of(line).len();
        let its_trips = trips.of(line);
        check((2..=usize::from(u16::MAX)).contains(&count) && !its_trips.is_empty(), "a line has no trips or calls")?;
        check(
            its_trips.iter().all(|trip| u64::from(trip.first_timing) + count as u64 <= timetable.timings.len() as u64),
            "a trip lacks times",
        )?;
        let times = |trip: Trip| {
            let timings = (0..count).map(move |position| timetable.timing(trip, position));
            timings.flat_map(move |timing| {
                [timing.arrive, timing.depart].map(|time| u64::from(trip.start) + u64::from(time))
            })
        };
        check(its_trips.iter().all(|trip| times(trip).is_sorted()), "a trip runs backwards")?;
        check(
            its_trips.iter().is_sorted_by(|&a, &b| times(a).zip(times(b)).all(|(a, b)| a <= b)),
            "a trip overtakes another of its line",
        )?;
    }
    Ok(())
}

fn delays(view: &View<'_>, delays: &ArchivedDelays) -> Verdict {
    packed(delays.edges.is_sound())?;
    lists(&delays.functions, delays.functions.len())?;
    check(
        delays.edges.len() == view.graph.edge_id_bound() && delays.classes.len() == view.alphabet.actions.len(),
        "it does not fit the graph",
    )?;
    within(
        delays.edges.iter().filter(|delay| delay.scale > 0).map(|delay| delay.function as usize),
        delays.functions.len(),
    )?;
    let is_function = |knots: Row<'_, Knot>| {
        knots.iter().is_sorted_by(|a, b| a.time < b.time)
            && knots.iter().next_back().is_some_and(|last| last.time < Knot::DAY)
    };
    check(
        ids(delays.functions.len()).all(|function| is_function(delays.functions.of(function))),
        "a function's times are out of order",
    )?;
    let keeps_order = |Delay { function, scale }| {
        let knots = delays.functions.of(function as usize);
        knots.iter().zip(knots.iter().cycle().skip(1)).all(|(a, b)| a.keeps_order_until(b, scale))
    };
    check(delays.edges.iter().filter(|delay| delay.scale > 0).all(keeps_order), "a later start arrives earlier")
}

fn roads(view: &View<'_>, roads: &ArchivedRoads) -> Verdict {
    let count = view.map.segments.len();
    let speed_count = if view.graph.listed.passages.is_some() { 0 } else { 2 * count };
    packed(roads.speeds.is_sound())?;
    lists(&roads.nodes, count)?;
    within([ClassId::load(&roads.closed)].into_iter(), view.alphabet.actions.len())?;
    within(roads.speeds.iter().map(|speed| speed as usize), roads.kmh.len())?;
    let fits = |(segment, street): (SegmentId, Segment)| {
        let named = street.ends.into_iter().filter(|&end| view.node_id(end).is_some()).count();
        [0, view.shape(segment).count() - named].contains(&roads.nodes.span(segment).len())
    };
    check(
        roads.speeds.len() == speed_count && ids(count).zip(view.map.segments.iter()).all(fits),
        "it does not fit the map",
    )
}
