//! Links stops, places and stations to their nearest streets, which get a junction there.

use super::{
    components::{Islands, Reach},
    expand::Expansion,
    pieces::Streets,
    plan::Plan,
    points_to_link::PointsToLink,
    split::{Position, split},
};
use crate::{memory::map_within_bounds, osm::rules::Profile, places::Place, spatial::in_space};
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

/// A link for each profile, or `None` if the profile is not wanted or has no street in range.
pub type ProfileLinks = [Option<Link>; 3];

/// Each list is in the order of its points in [`PointsToLink`].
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
    /// False for a stop, which may lie in a tunnel or on a viaduct.
    is_on_the_ground: bool,
}

/// The point of a street that is nearest to a request, for one profile.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Projection {
    position: Position,
    request: usize,
    profile: usize,
}

/// The node that each stop, then each place, then each station is linked to, for each profile.
type Junctions = Vec<[Option<u32>; 3]>;

/// A segment in an R-tree, which holds no copy of its shape.
struct Shaped<'a> {
    plan: &'a Plan<'a>,
    segment: SegmentId,
    envelope: AABB<[f64; 3]>,
}

impl Shaped<'_> {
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
    let envelope = |segment| AABB::from_points(&Vec::from_iter(plan.shape(segment).map(in_space)));
    let shaped = segments.into_par_iter().map(|segment| Shaped { plan, segment, envelope: envelope(segment) });
    RTree::bulk_load(shaped.collect())
}

/// The nearest position on a street. Islets and motorways, where nobody can stop, count only if nothing else is in
/// range.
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

fn requests(points: &PointsToLink<'_>) -> Vec<Request> {
    let stops = points.stops.iter().map(|&stop| match stop {
        Some(point) => Request { point, profiles: &[Profile::Foot], is_on_the_ground: false },
        None => Request { point: Point::default(), profiles: &[], is_on_the_ground: false },
    });
    let on_the_ground =
        |place: &Place, profiles: &'static [Profile]| Request { point: place.point, profiles, is_on_the_ground: true };
    let places = points.places.iter().map(|place| on_the_ground(place, &Profile::ALL));
    let stations = points.stations.iter().map(|station| on_the_ground(station, &[Profile::Foot, Profile::Bike]));
    stops.chain(places).chain(stations).collect()
}

/// Projects each request onto the streets of each of its profiles. The result is sorted by piece and position.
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

/// Cuts the streets of each of `profiles` where they come nearest to the points.
pub fn add_junctions(streets: &mut Streets, profiles: &[Profile], points: &PointsToLink<'_>) -> Junctions {
    let requests = requests(points);
    let projections = project(streets, profiles, &requests);
    let mut nodes = vec![[None; 3]; requests.len()];
    for on_piece in projections.chunk_by(|a, b| a.position.piece == b.position.piece) {
        let positions: Vec<Position> = on_piece.iter().map(|projection| projection.position).collect();
        for (projection, node) in on_piece.iter().zip(split(streets, &positions)) {
            nodes[projection.request][projection.profile] = Some(node);
        }
    }
    nodes
}

impl Links {
    /// The junctions have sites only in a plan of the streets as they were cut.
    pub fn new(plan: &Plan<'_>, points: &PointsToLink<'_>, junctions: Junctions) -> Self {
        let link = |point: Point, node: u32| {
            let meters = distance(point, plan.streets.map.nodes[node as usize].point);
            Link { site: plan.node_sites[node as usize], length: Meters::from_f64(meters) }
        };
        let linked = requests(points).into_iter().zip(junctions);
        let mut links = linked.map(|(request, nodes)| nodes.map(|node| Some(link(request.point, node?))));
        let stops = links.by_ref().take(points.stops.len()).collect();
        let places = links.by_ref().take(points.places.len()).collect();
        Self { stops, places, stations: links.collect() }
    }
}
