//! Links stops, places and stations to their nearest streets, which get a junction there.

use super::{
    components::{Reach, reach},
    expand::Expansion,
    extras::Extras,
    pieces::Streets,
    plan::Plan,
    split::{Position, split},
};
use crate::{network::spatial::in_space, osm::rules::Profile};
use rayon::prelude::*;
use rstar::{
    RTree,
    primitives::{GeomWithData, Line},
};
use std::cmp::Ordering;
use wayword_formats::{Column, Meters, Point, SegmentId, SiteId};
use wayword_runtime::internal::{Plane, RANGE_METERS, distance};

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

/// Each straight line of a segment, with the position of its first node there.
type Lines = RTree<GeomWithData<Line<[f64; 3]>, (SegmentId, usize)>>;

fn index_lines(plan: &Plan<'_>) -> Lines {
    let segments: Vec<SegmentId> = plan.segment_ids().filter(|&segment| !plan.is_ferry(segment)).collect();
    let lines = segments.into_par_iter().flat_map_iter(|segment| {
        let points: Vec<[f64; 3]> = plan.shape(segment).map(in_space).collect();
        let pairs = (0..points.len() - 1).map(move |at| (at, points[at], points[at + 1]));
        // rstar divides by a line's length.
        pairs
            .filter(|(_, from, to)| from != to)
            .map(move |(at, from, to)| GeomWithData::new(Line::new(from, to), (segment, at)))
    });
    RTree::bulk_load(lines.collect())
}

/// Islets are passed over, and so are motorways, where nobody can stop, while anything better is in range.
fn nearest(plan: &Plan<'_>, lines: &Lines, reach: &Column<SegmentId, Reach>, point: Point) -> Option<Position> {
    let near = lines.nearest_neighbor_iter_with_distance_2(in_space(point));
    let mut best = None;
    for (segment, after) in
        near.take_while(|&(_, squared)| squared <= RANGE_METERS * RANGE_METERS).map(|(line, _)| line.data)
    {
        let rank = (reach[segment], plan.rule(segment).class() == "motorway");
        if rank.0 != Reach::Closed && best.is_none_or(|(best, _, _)| rank < best) {
            best = Some((rank, segment, after));
        }
        if rank == (Reach::Connected, false) {
            break;
        }
    }
    let (_, segment, after) = best?;
    let plane = Plane::at(point);
    let mut ends = plan.shape(segment).skip(after).map(|end| plane.project(end));
    let (share, _) = Plane::foot(ends.next()?, ends.next()?);
    Some(Position { piece: plan.pieces[segment], after, share })
}

fn requests(extras: &Extras<'_>) -> Vec<Request> {
    let stops = extras.stops.iter().map(|&stop| match stop {
        Some(point) => Request { point, profiles: &[Profile::Foot] },
        None => Request { point: Point::default(), profiles: &[] },
    });
    let places = extras.places.iter().map(|place| Request { point: place.point, profiles: &Profile::ALL });
    let stations = extras
        .stations
        .iter()
        .map(|station| Request { point: station.point, profiles: &[Profile::Foot, Profile::Bike] });
    stops.chain(places).chain(stations).collect()
}

/// In order along the pieces.
fn project(streets: &Streets, profiles: &[Profile], requests: &[Request]) -> Vec<Projection> {
    if requests.iter().all(|request| request.profiles.is_empty()) || streets.pieces.is_empty() {
        return Vec::new();
    }
    let plan = Plan::of(streets);
    let reach_of = |&profile: &Profile| reach(&plan, &Expansion::of(&plan, profile, std::iter::empty()));
    let (lines, reaches) = rayon::join(|| index_lines(&plan), || profiles.par_iter().map(reach_of).collect::<Vec<_>>());
    let mut projections = Vec::new();
    for (&profile, reach) in profiles.iter().zip(&reaches) {
        let wanting = requests.par_iter().enumerate().filter(|(_, request)| request.profiles.contains(&profile));
        projections.par_extend(wanting.filter_map(|(number, request)| {
            let position = nearest(&plan, &lines, reach, request.point)?;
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
