//! Links places and rental stations to their nearest streets, which get a junction there.

use super::{
    components::SegmentIslands,
    pieces::{Piece, Streets},
    plan::Plan,
    split::{Position, split},
};
use crate::{network::linking::Suitability, osm::rules::Profile, places::Place, spatial::in_space};
use rayon::prelude::*;
use rstar::{
    AABB, PointDistance, RTree,
    primitives::{GeomWithData, Line, Rectangle},
};
use std::{cmp::Ordering, ops::Range};
use wayword_engine::{
    geometry::{Plane, distance},
    snap::{RANGE_METERS, felt_distance},
};
use wayword_formats::{Id, Meters, Point, SegmentId, SiteId};

/// Neighbours in the order of segments lie together, so a leaf of the R-tree holds this many.
const BUCKET: usize = 16;

/// What must be linked to the streets.
#[derive(Clone, Copy)]
pub struct PointsToLink<'a> {
    pub places: &'a [Place],
    pub kinds: &'a [String],
    pub stations: &'a [Place],
}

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
    pub places: Vec<ProfileLinks>,
    pub stations: Vec<ProfileLinks>,
}

/// The point of a street that is nearest to a point, for one profile.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Projection {
    position: Position,
    /// It counts the places and then the stations.
    point: usize,
    profile: usize,
}

/// The node that each place, and then each station, is linked to for each profile.
type Junctions = Vec<[Option<u32>; 3]>;

type SegmentTree = RTree<GeomWithData<Rectangle<[f64; 3]>, Range<usize>>>;

impl PointsToLink<'_> {
    /// Each point, with the profiles that it is linked for.
    fn all(&self) -> impl Iterator<Item = (Point, &'static [Profile])> {
        let places = self.places.iter().map(|place| (place.point, &Profile::ALL[..]));
        places.chain(self.stations.iter().map(|station| (station.point, &[Profile::Foot, Profile::Bike][..])))
    }
}

fn index_segments(plan: &Plan<'_>) -> SegmentTree {
    let buckets = (0..plan.ends.len()).into_par_iter().step_by(BUCKET).filter_map(|first| {
        let bucket = first..plan.ends.len().min(first + BUCKET);
        let segments = bucket.clone().map(SegmentId::new).filter(|&segment| !plan.is_ferry(segment));
        let points = Vec::from_iter(segments.flat_map(|segment| plan.shape(segment)).map(in_space));
        (!points.is_empty()).then(|| GeomWithData::new(Rectangle::from_aabb(AABB::from_points(&points)), bucket))
    });
    RTree::bulk_load(buckets.collect())
}

/// The distance of a segment's nearest straight line, and the position of that line's first node.
fn nearest_line(plan: &Plan<'_>, segment: SegmentId, point: &[f64; 3]) -> Option<(f64, usize)> {
    let points = Vec::from_iter(plan.shape(segment).map(in_space));
    // rstar divides by a line's length.
    let lines = points.windows(2).enumerate().filter(|(_, ends)| ends[0] != ends[1]);
    let distances = lines.map(|(at, ends)| (Line::new(ends[0], ends[1]).distance_2(point).sqrt(), at));
    distances.min_by(|a, b| a.0.total_cmp(&b.0))
}

fn nearest(plan: &Plan<'_>, tree: &SegmentTree, found: &SegmentIslands, point: Point) -> Option<Position> {
    let here = in_space(point);
    let mut best: Option<(Suitability, SegmentId, usize)> = None;
    for (bucket, squared) in tree.nearest_neighbor_iter_with_distance_2(here) {
        if squared.sqrt() > best.map_or(RANGE_METERS, |(best, ..)| best.reach().min(RANGE_METERS)) {
            break;
        }
        let is_open = |&segment: &SegmentId| found.numbers[segment] != Piece::CLOSED && !plan.is_ferry(segment);
        for segment in bucket.data.clone().map(SegmentId::new).filter(is_open) {
            let in_range = nearest_line(plan, segment, &here).filter(|&(meters, _)| meters <= RANGE_METERS);
            let Some((meters, after)) = in_range else { continue };
            let rule = plan.rule(segment);
            let is_islet = found.numbers[segment] >= found.islands.first_islet;
            let own = Suitability::new(is_islet, rule.class(), felt_distance(meters, rule.level));
            best = best.filter(|&best| best < (own, segment, after)).or(Some((own, segment, after)));
        }
    }
    let (_, segment, after) = best?;
    let plane = Plane::at(point);
    let mut ends = plan.shape(segment).skip(after).map(|end| plane.project(end));
    let (share, _) = Plane::foot(ends.next()?, ends.next()?);
    Some(Position { piece: plan.pieces[segment], after, share })
}

/// Projects each point onto the streets of each of its profiles. The result is sorted by piece and position.
pub fn project(plan: &Plan<'_>, profiles: &[SegmentIslands], points: &PointsToLink<'_>) -> Vec<Projection> {
    let points = Vec::from_iter(points.all());
    if points.is_empty() {
        return Vec::new();
    }
    let tree = index_segments(plan);
    let mut projections = Vec::new();
    for found @ &SegmentIslands { profile, .. } in profiles {
        let wanting = points.par_iter().enumerate().filter(|(_, (_, profiles))| profiles.contains(&profile));
        projections.par_extend(wanting.filter_map(|(number, &(point, _))| {
            let position = nearest(plan, &tree, found, point)?;
            Some(Projection { position, point: number, profile: profile as usize })
        }));
    }
    projections.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
    projections
}

/// Cuts the streets at the projections.
pub fn add_junctions(streets: &mut Streets, projections: &[Projection], points: &PointsToLink<'_>) -> Junctions {
    let mut nodes = vec![[None; 3]; points.all().count()];
    for on_piece in projections.chunk_by(|a, b| a.position.piece == b.position.piece) {
        let positions: Vec<Position> = on_piece.iter().map(|projection| projection.position).collect();
        for (projection, node) in on_piece.iter().zip(split(streets, &positions)) {
            nodes[projection.point][projection.profile] = Some(node);
        }
    }
    nodes
}

impl Links {
    /// The junctions have sites only in a plan of the streets as they were cut.
    pub fn new(plan: &Plan<'_>, points: &PointsToLink<'_>, junctions: Junctions) -> Self {
        let link = |point: Point, node: u32| Link {
            site: plan.site_at(node),
            length: Meters::from_f64(distance(point, plan.streets.point(node))),
        };
        let linked = points.all().zip(junctions);
        let mut links = linked.map(|((point, _), nodes)| nodes.map(|node| Some(link(point, node?))));
        let places = links.by_ref().take(points.places.len()).collect();
        Self { places, stations: links.collect() }
    }
}
