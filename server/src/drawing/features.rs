//! What there is to draw in a blob. No other file of the server knows how a blob is laid out.

use std::collections::{BTreeMap, BTreeSet};
use wayword_formats::{Action, Bounds, DirectedSegment, Point, SegmentId, SiteId, StopId, VertexId, ids};
use wayword_runtime::{Atlas, internal::View};

/// A street between two junctions, a hop between two stops, or a table's edge.
pub struct Stroke<'a> {
    /// A street's class, `ride:` and a vehicle, or `edge`.
    pub kind: String,
    pub name: &'a str,
    pub points: Vec<Point>,
}

/// A stop, or a table's node.
pub struct Spot<'a> {
    /// The vehicles that call there, or `node`.
    pub kinds: BTreeSet<&'a str>,
    pub name: &'a str,
    pub point: Point,
}

pub struct Extent {
    /// South, west, north and east, or `None` without coordinates.
    pub bounds: Option<[f64; 4]>,
    pub has_streets: bool,
}

impl Extent {
    pub fn of(atlas: &Atlas) -> Self {
        let view = atlas.view();
        let Bounds { min, max } = Bounds::around(view.map.points.iter());
        let (south, west) = min.degrees();
        let (north, east) = max.degrees();
        let bounds = view.has_coordinates().then_some([south, west, north, east]);
        Self { bounds, has_streets: !view.map.segments.is_empty() }
    }
}

fn streets<'a>(view: &View<'a>) -> Vec<Stroke<'a>> {
    let map = view.map;
    let mut classes = vec![None; view.map.segments.len()];
    for id in ids(view.graph.edge_count()) {
        let edge = view.graph.edge(id);
        if let Some(subject) = view.graph.subject(id)
            && matches!(view.alphabet.action(edge.class), Action::Travel(_))
        {
            // The builder lists a street's class right after its layer.
            let class = &mut classes[DirectedSegment(subject).segment().0 as usize];
            *class = class.or_else(|| view.alphabet.tags_of(edge.class).nth(1));
        }
    }
    let street = |(segment, class): (SegmentId, Option<&str>)| {
        let name = map.texts.at(map.segments.at(segment).name);
        Some(Stroke { kind: class?.into(), name, points: map.shapes.of(segment).collect() })
    };
    ids(classes.len()).zip(classes).filter_map(street).collect()
}

fn straight<'a>(view: &View<'a>, kind: String, ends: [SiteId; 2]) -> Stroke<'a> {
    Stroke { kind, name: "", points: ends.map(|site| view.map.points.at(site)).into() }
}

fn lines<'a>(view: &View<'a>) -> (Vec<Stroke<'a>>, Vec<Spot<'a>>) {
    let Some(timetable) = view.timetable else { return Default::default() };
    let mut hops = BTreeSet::new();
    let mut served = BTreeMap::<StopId, BTreeSet<_>>::new();
    for line in ids(timetable.lines.len()) {
        let vehicle = view.alphabet.tags_of(timetable.lines.at(line).class).nth(1).unwrap_or("other");
        let stops = timetable.calls.of(line).iter().map(|call| call.stop);
        stops.clone().for_each(|stop| _ = served.entry(stop).or_default().insert(vehicle));
        let sites = stops.map(|stop| timetable.stops.at(stop).site);
        hops.extend(sites.clone().zip(sites.skip(1)).map(|(a, b)| (vehicle, [a.min(b), a.max(b)])));
    }
    let spot = |(id, kinds)| {
        let stop = timetable.stops.at(id);
        Spot { kinds, name: timetable.texts.at(stop.name), point: view.map.points.at(stop.site) }
    };
    let strokes = hops.into_iter().map(|(vehicle, ends)| straight(view, format!("ride:{vehicle}"), ends));
    (strokes.collect(), served.into_iter().map(spot).collect())
}

fn table<'a>(view: &View<'a>) -> (Vec<Stroke<'a>>, Vec<Spot<'a>>) {
    let graph = view.graph;
    let mut pairs = BTreeSet::new();
    for tail in ids::<VertexId>(graph.roles.len()) {
        let ends = graph.edges_from(tail).map(|(_, edge)| [tail, edge.head].map(|vertex| graph.sites.at(vertex)));
        pairs.extend(ends.map(|[a, b]| [a.min(b), a.max(b)]));
    }
    let node = |(name, point)| Spot { kinds: ["node"].into(), name, point };
    let strokes = pairs.into_iter().map(|ends| straight(view, "edge".into(), ends));
    (strokes.collect(), view.map.nodes.texts.iter().zip(view.map.points.iter()).map(node).collect())
}

pub fn features(atlas: &Atlas) -> (Vec<Stroke<'_>>, Vec<Spot<'_>>) {
    let view = atlas.view();
    match (view.has_coordinates(), view.is_table()) {
        (false, _) => Default::default(),
        (true, true) => table(&view),
        (true, false) => {
            let (mut strokes, spots) = lines(&view);
            strokes.extend(streets(&view));
            (strokes, spots)
        }
    }
}
