//! What there is to draw in a blob, by class and by position. It holds ids, and the blob holds the shapes.

use crate::requests::extent::Extent;
use alloc::{collections::BTreeMap, string::String, vec, vec::Vec};
use wayword_engine::View;
use wayword_formats::{
    Action, ArchivedBackdrop, Backdrop, BaseCosts, Bounds, DirectedSegment, Form, Id, Point, RideShapes, SORTS,
    SegmentId, SiteId, StopId, ids,
};

/// This many successive items share a bounding box. Their ids follow a Hilbert curve, so they lie close together.
const RUN: usize = 64;
/// A stop's class is the first of these vehicles that calls there.
const VEHICLES: [&str; 4] = ["rail", "ferry", "metro", "tram"];

/// A layer of a tile.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Theme {
    Water,
    Green,
    Rail,
    Places,
    Streets,
    Lines,
    Stops,
    Edges,
    Nodes,
}

impl Theme {
    pub fn name(self) -> &'static str {
        ["water", "green", "rail", "places", "streets", "lines", "stops", "edges", "nodes"][self as usize]
    }
}

#[derive(Clone, Copy)]
pub enum Item {
    Street(SegmentId),
    /// Between two of a table's nodes.
    Straight([SiteId; 2]),
    /// A vehicle's way to one of the timetable's calls, from the call before.
    Hop(u32),
    /// One of the backdrop's figures, without its holes.
    Figure(u32),
    Stop(StopId),
    Node(SiteId),
}

fn backdrop<'a>(view: &View<'a>) -> Option<&'a ArchivedBackdrop> {
    view.section::<Backdrop>(0).ok().flatten()
}

/// The points between a call's stop and the one before.
fn bends(view: &View<'_>, call: usize) -> impl Iterator<Item = Point> {
    let shapes = view.section::<RideShapes>(0).ok().flatten();
    shapes.into_iter().flat_map(move |shapes| shapes.hops.of(shapes.hop_of_call.at(call) as usize))
}

impl Item {
    pub fn holes(self, view: &View<'_>) -> impl Iterator<Item = Self> {
        let (figures, first) = match (self, backdrop(view)) {
            (Self::Figure(figure), Some(backdrop)) => (Some(&backdrop.figures), figure + 1),
            _ => (None, 0),
        };
        let is_hole =
            move |&figure: &u32| figures.and_then(|all| all.get(figure as usize)).is_some_and(|figure| figure.is_hole);
        (first..).take_while(is_hole).map(Self::Figure)
    }

    pub fn name<'a>(self, view: &View<'a>) -> &'a str {
        match (self, view.timetable) {
            (Self::Street(segment), _) => view.map.texts.at(view.map.segments.at(segment).name),
            (Self::Stop(stop), Some(timetable)) => timetable.texts.at(timetable.stops.at(stop).name),
            (Self::Node(site), _) => view.map.nodes.texts.at(site),
            (Self::Figure(figure), _) => {
                backdrop(view).map_or("", |all| all.texts.at(all.figures.at(figure as usize).name))
            }
            _ => "",
        }
    }

    pub fn points(self, view: &View<'_>) -> Vec<Point> {
        let point = |site| view.point(site);
        match self {
            Self::Street(segment) => view.shape(segment).collect(),
            Self::Straight(ends) => ends.map(point).into(),
            Self::Stop(stop) => Vec::from_iter(view.timetable.map(|timetable| point(timetable.stops.at(stop).site))),
            Self::Node(site) => vec![point(site)],
            Self::Hop(call) => {
                let stop = |call| {
                    view.timetable.map(|timetable| point(timetable.stops.at(timetable.calls.items.at(call).stop).site))
                };
                let call = call as usize;
                stop(call - 1).into_iter().chain(bends(view, call)).chain(stop(call)).collect()
            }
            Self::Figure(figure) => {
                backdrop(view).into_iter().flat_map(|all| all.shapes.of(figure as usize)).map(|point| point.0).collect()
            }
        }
    }
}

/// All items of one class.
pub struct Group {
    pub theme: Theme,
    pub class: String,
    pub form: Form,
    items: Vec<Item>,
    boxes: Vec<Bounds>,
}

impl Group {
    /// The items of each run whose bounding box `touches` accepts, so some may lie outside the wanted area.
    pub fn near(&self, touches: impl Fn(Bounds) -> bool) -> impl Iterator<Item = Item> {
        let runs = self.items.chunks(RUN).zip(&self.boxes);
        runs.filter(move |&(_, &bounds)| touches(bounds)).flat_map(|(run, _)| run.iter().copied())
    }
}

type Sorted<'a> = BTreeMap<(Theme, &'a str), Vec<Item>>;

fn add_streets<'a>(view: &View<'a>, sorted: &mut Sorted<'a>) {
    let mut classes = vec![None; view.map.segments.len()];
    // A street that traffic has closed is still there.
    let graph = view.graph.without_congestion();
    let edges = graph.edge_ids().map(|id| (id, graph.passage(id).class));
    let before_traffic = view.section::<BaseCosts>(0).into_iter().flatten().flat_map(|base| base.edges.iter());
    for (id, class) in edges.chain(before_traffic.map(|base| (base.edge, base.class))) {
        if let (Some(street), Action::Travel(_)) = (view.graph.subject(id), view.alphabet.action(class)) {
            classes[DirectedSegment(street).segment().index()].get_or_insert(class);
        }
    }
    for (segment, class) in ids(classes.len()).zip(classes) {
        // The builder lists a street's class right after its layer.
        if let Some(class) = class.and_then(|class| view.alphabet.tags_of(class).nth(1)) {
            sorted.entry((Theme::Streets, class)).or_default().push(Item::Street(segment));
        }
    }
}

fn add_backdrop(view: &View<'_>, sorted: &mut Sorted<'_>) {
    let figures = backdrop(view).into_iter().flat_map(|backdrop| (0..).zip(backdrop.figures.iter()));
    for (number, figure) in figures.filter(|(_, figure)| !figure.is_hole) {
        let Some(sort) = SORTS.get(figure.sort as usize) else { continue };
        let theme = [Theme::Water, Theme::Green, Theme::Rail, Theme::Places]
            .into_iter()
            .find(|theme| theme.name() == sort.layer);
        theme.into_iter().for_each(|theme| sorted.entry((theme, sort.class)).or_default().push(Item::Figure(number)));
    }
}

/// Straight lines from stop to stop would fan across the streets, so a line without a shape shows only where there is room.
fn add_timetable<'a>(view: &View<'a>, has_room: bool, sorted: &mut Sorted<'a>) {
    let Some(timetable) = view.timetable else { return };
    let importance = |vehicle: &str| VEHICLES.iter().position(|&known| known == vehicle).unwrap_or(VEHICLES.len());
    let mut hops = BTreeMap::new();
    let mut served = BTreeMap::new();
    for line in ids(timetable.lines.len()) {
        let vehicle = view.alphabet.tags_of(timetable.lines.at(line).class).nth(1).unwrap_or("other");
        let stops = timetable.calls.of(line).iter().map(|call| call.stop);
        for stop in stops.clone() {
            let best = served.entry(stop).or_insert(vehicle);
            *best = if importance(vehicle) < importance(best) { vehicle } else { best };
        }
        let sites = stops.map(|stop| timetable.stops.at(stop).site);
        let calls = timetable.calls.span(line).skip(1);
        if has_room || calls.clone().any(|call| bends(view, call).next().is_some()) {
            for ((from, to), call) in sites.clone().zip(sites.skip(1)).zip(calls) {
                hops.entry((vehicle, from.min(to), from.max(to))).or_insert(call as u32);
            }
        }
    }
    for ((vehicle, ..), call) in hops {
        sorted.entry((Theme::Lines, vehicle)).or_default().push(Item::Hop(call));
    }
    for (stop, vehicle) in served {
        sorted.entry((Theme::Stops, vehicle)).or_default().push(Item::Stop(stop));
    }
}

fn add_table(view: &View<'_>, sorted: &mut Sorted<'_>) {
    let graph = view.graph;
    let mut pairs = Vec::new();
    for tail in graph.vertices() {
        let ends = graph.edges_from(tail).map(|(_, edge)| [tail, edge.head].map(|vertex| graph.site(vertex)));
        pairs.extend(ends.map(|[a, b]| [a.min(b), a.max(b)]));
    }
    pairs.sort_unstable();
    pairs.dedup();
    sorted.insert((Theme::Edges, "edge"), pairs.into_iter().map(Item::Straight).collect());
    sorted.insert((Theme::Nodes, "node"), ids(view.graph.point_count()).map(Item::Node).collect());
}

/// Lists all that the blob has to draw, sorted by theme and class.
pub fn groups(view: &View<'_>, extent: &Extent) -> Vec<Group> {
    let mut sorted = Sorted::new();
    if !view.is_table() {
        add_streets(view, &mut sorted);
        add_backdrop(view, &mut sorted);
        add_timetable(view, extent.is_sparse || !extent.has_streets, &mut sorted);
    } else if view.has_coordinates() {
        add_table(view, &mut sorted);
    }
    let group = |((theme, class), mut items): ((Theme, &str), Vec<Item>)| {
        items.shrink_to_fit();
        let boxes = items.chunks(RUN).map(|run| Bounds::around(run.iter().flat_map(|item| item.points(view))));
        let form = match theme {
            Theme::Stops | Theme::Nodes => Form::Point,
            _ => SORTS
                .iter()
                .find(|sort| sort.layer == theme.name() && sort.class == class)
                .map_or(Form::Line, |sort| sort.form),
        };
        Group { theme, form, class: class.into(), boxes: boxes.collect(), items }
    };
    sorted.into_iter().map(group).collect()
}
