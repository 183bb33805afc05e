//! Links stops, places and stations to their nearest streets, which get a junction there.

use super::{
    components::{Islands, Reach},
    expand::Expansion,
    extras::Extras,
    pieces::Streets,
    plan::Plan,
    split::{Position, split},
};
use crate::{memory::map_within_bounds, osm::rules::Profile, spatial::in_space};
use rayon::prelude::*;
use rstar::{AABB, PointDistance, RTree, RTreeObject, primitives::Line};
use std::cmp::Ordering;
use wayword_engine::{
    geometry::{Plane, distance},
    snap::{RANGE_METERS, felt_distance},
};
use wayword_formats::{Meters, Point, SegmentId, SiteId};

/// Steps count as this much farther, so that what lies at the kerb beside them can be reached without them.
const STEPS_HANDICAP_METERS: f64 = 10.0;

/// The straight way from something to its nearest street of one profile.
#[derive(Clone, Copy)]
pub struct Link {
    pub site: SiteId,
    pub length: Meters,
}

/// For each profile. `None` if no street of it is wanted or in range.
pub type ProfileLinks = [Option<Link>; 3];

/// In the order of the extras.
pub struct Links {
    pub stops: Vec<ProfileLinks>,
    pub places: Vec<ProfileLinks>,
    pub stations: Vec<ProfileLinks>,
}

/// A point to link.
#[derive(Clone, Copy)]
struct Request {
    point: Point,
    profiles: &'static [Profile],
    /// A stop may lie in a tunnel or on a viaduct.
    is_on_the_ground: bool,
}

/// The point of a street that is nearest to a request, for one profile.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Projection {
    position: Position,
    request: usize,
    profile: usize,
}

/// The nodes that the extras are linked to. They get their sites only in a plan of the streets as they were cut.
pub struct Junctions {
    /// The stops, then the places, then the stations.
    requests: Vec<Request>,
    stop_count: usize,
    place_count: usize,
    /// For each request and profile.
    nodes: Vec<[Option<u32>; 3]>,
}

/// A segment in an R-tree, which holds no copy of its shape.
struct Shaped<'a> {
    plan: &'a Plan<'a>,
    segment: SegmentId,
    envelope: AABB<[f64; 3]>,
}

impl<'a> Shaped<'a> {
    fn new(plan: &'a Plan<'a>, segment: SegmentId) -> Self {
        Self { plan, segment, envelope: AABB::from_points(&Vec::from_iter(plan.shape(segment).map(in_space))) }
    }

    /// The squared distance of its nearest straight line, and the position of that line's first node.
    fn nearest_line(&self, point: &[f64; 3]) -> (f64, usize) {
        let points = Vec::from_iter(self.plan.shape(self.segment).map(in_space));
        // rstar divides by a line's length.
        let lines = points.windows(2).enumerate().filter(|(_, ends)| ends[0] != ends[1]);
        let distances = lines.map(|(at, ends)| (Line::new(ends[0], ends[1]).distance_2(point), at));
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::MAX, 0))
    }
}

impl RTreeObject for Shaped<'_> {
    type Envelope = AABB<[f64; 3]>;

    fn envelope(&self) -> Self::Envelope {
        self.envelope
    }
}

impl PointDistance for Shaped<'_> {
    fn distance_2(&self, point: &[f64; 3]) -> f64 {
        self.nearest_line(point).0
    }
}

fn index_segments<'a>(plan: &'a Plan<'a>) -> RTree<Shaped<'a>> {
    let segments: Vec<SegmentId> = plan.segment_ids().filter(|&segment| !plan.is_ferry(segment)).collect();
    RTree::bulk_load(segments.into_par_iter().map(|segment| Shaped::new(plan, segment)).collect())
}

/// Islets are passed over, and so are motorways, where nobody can stop, while anything better is in range.
fn nearest(plan: &Plan<'_>, segments: &RTree<Shaped<'_>>, islands: &Islands, request: &Request) -> Option<Position> {
    let point = request.point;
    let near = segments.nearest_neighbor_iter_with_distance_2(in_space(point));
    let mut best = None;
    for (shaped, squared) in near.take_while(|&(_, squared)| squared <= RANGE_METERS * RANGE_METERS) {
        let meters = squared.sqrt();
        if best.is_some_and(|(best, _)| best <= (Reach::Connected, false, meters)) {
            break;
        }
        let rule = plan.rule(shaped.segment);
        let felt = if request.is_on_the_ground { felt_distance(meters, rule.level) } else { meters };
        let handicap = if rule.class() == "steps" { STEPS_HANDICAP_METERS } else { 0.0 };
        let rank = (islands.reach(shaped.segment), rule.class() == "motorway", felt + handicap);
        if rank.0 != Reach::Closed && best.is_none_or(|(best, _)| rank < best) {
            best = Some((rank, shaped));
        }
    }
    let (_, shaped) = best?;
    let segment = shaped.segment;
    let (_, after) = shaped.nearest_line(&in_space(point));
    let plane = Plane::at(point);
    let mut ends = plan.shape(segment).skip(after).map(|end| plane.project(end));
    let (share, _) = Plane::foot(ends.next()?, ends.next()?);
    Some(Position { piece: plan.pieces[segment], after, share })
}

fn requests(extras: &Extras<'_>) -> Vec<Request> {
    let stops = extras.stops.iter().map(|&stop| match stop {
        Some(point) => Request { point, profiles: &[Profile::Foot], is_on_the_ground: false },
        None => Request { point: Point::default(), profiles: &[], is_on_the_ground: false },
    });
    let places = extras.places.iter().map(|place| Request {
        point: place.point,
        profiles: &Profile::ALL,
        is_on_the_ground: true,
    });
    let stations = extras.stations.iter().map(|station| Request {
        point: station.point,
        profiles: &[Profile::Foot, Profile::Bike],
        is_on_the_ground: true,
    });
    stops.chain(places).chain(stations).collect()
}

/// In order along the pieces.
fn project(streets: &Streets, profiles: &[Profile], requests: &[Request]) -> Vec<Projection> {
    if requests.iter().all(|request| request.profiles.is_empty()) || streets.pieces.is_empty() {
        return Vec::new();
    }
    let plan = Plan::of(streets);
    let islands_of = |&profile: &Profile| Islands::of(&plan, &Expansion::of(&plan, profile, std::iter::empty()));
    let islands = map_within_bounds(4 * plan.sites.len(), profiles.iter().collect(), islands_of);
    let segments = index_segments(&plan);
    let mut projections = Vec::new();
    for (&profile, islands) in profiles.iter().zip(&islands) {
        let wanting = requests.par_iter().enumerate().filter(|(_, request)| request.profiles.contains(&profile));
        projections.par_extend(wanting.filter_map(|(number, request)| {
            let position = nearest(&plan, &segments, islands, request)?;
            Some(Projection { position, request: number, profile: profile as usize })
        }));
    }
    projections.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    projections
}

/// Cuts the streets of each of `profiles` where they come nearest to the extras.
pub fn add_junctions(streets: &mut Streets, profiles: &[Profile], extras: &Extras<'_>) -> Junctions {
    let requests = requests(extras);
    let projections = project(streets, profiles, &requests);
    let mut nodes = vec![[None; 3]; requests.len()];
    for on_piece in projections.chunk_by(|a, b| a.position.piece == b.position.piece) {
        let positions: Vec<Position> = on_piece.iter().map(|projection| projection.position).collect();
        for (projection, node) in on_piece.iter().zip(split(streets, &positions)) {
            nodes[projection.request][projection.profile] = Some(node);
        }
    }
    Junctions { requests, stop_count: extras.stops.len(), place_count: extras.places.len(), nodes }
}

impl Junctions {
    pub fn into_links(self, plan: &Plan<'_>) -> Links {
        let link = |point: Point, node: u32| {
            let meters = distance(point, plan.streets.map.nodes[node as usize].point);
            Link { site: plan.site_of(node), length: Meters::from_f64(meters) }
        };
        let linked = self.requests.iter().zip(self.nodes);
        let mut links = linked.map(|(request, nodes)| nodes.map(|node| Some(link(request.point, node?))));
        let stops = links.by_ref().take(self.stop_count).collect();
        let places = links.by_ref().take(self.place_count).collect();
        Links { stops, places, stations: links.collect() }
    }
}
