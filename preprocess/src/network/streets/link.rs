//! Links stops, places and stations to their nearest streets, and splits the streets there.

use super::{
    components::{Reach, reach},
    expand::Expansion,
    plan::{Piece, Plan, Streets},
};
use crate::{
    network::spatial::in_space,
    osm::{Node, rules::Profile},
};
use rayon::prelude::*;
use rstar::{
    RTree,
    primitives::{GeomWithData, Line},
};
use wayword_formats::{Column, Point, SegmentId};
use wayword_runtime::internal::{Plane, RANGE_METERS, distance};

/// A link this close to a node uses it, which spares an edge of no length.
const SAME_SPOT_METERS: f64 = 0.5;

/// A point, and the profiles that it is to be linked for.
pub type Request = Option<(Point, [bool; 3])>;

/// A position on a piece: after its node number `after`, by `share` of the way to the next.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Foot {
    piece: u32,
    after: usize,
    share: f64,
}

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
fn nearest(plan: &Plan<'_>, lines: &Lines, reach: &Column<SegmentId, Reach>, point: Point) -> Option<Foot> {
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
    Some(Foot { piece: plan.pieces[segment], after, share: Plane::foot(ends.next()?, ends.next()?).0 })
}

/// Returns the junction that each request is linked to for each profile.
pub fn split_streets(
    streets: &mut Streets,
    profiles: [Option<Profile>; 3],
    requests: &[Request],
) -> Vec<[Option<u32>; 3]> {
    let mut linked = vec![[None; 3]; requests.len()];
    if requests.iter().all(Option::is_none) || streets.pieces.is_empty() {
        return linked;
    }
    let plan = Plan::of(streets);
    let reach_of = |&profile: &Option<Profile>| Some(reach(&plan, &Expansion::of(&plan, profile?, std::iter::empty())));
    let (lines, reaches) = rayon::join(|| index_lines(&plan), || profiles.par_iter().map(reach_of).collect::<Vec<_>>());
    let find = |slot: usize| {
        let number = slot / 3;
        let profile = slot % 3;
        let (point, _) = requests[number].filter(|(_, wanted)| wanted[profile])?;
        Some((nearest(&plan, &lines, reaches[profile].as_ref()?, point)?, number, profile))
    };
    let mut feet: Vec<(Foot, usize, usize)> = (0..3 * requests.len()).into_par_iter().filter_map(find).collect();
    feet.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    for feet in feet.chunk_by(|a, b| a.0.piece == b.0.piece) {
        let nodes = split(streets, feet[0].0.piece as usize, feet.iter().map(|&(foot, ..)| foot));
        feet.iter().zip(nodes).for_each(|(&(_, number, profile), node)| linked[number][profile] = Some(node));
    }
    linked
}

/// Cuts one piece at some feet, given in order, and returns the junction of each.
fn split(streets: &mut Streets, piece: usize, feet: impl Iterator<Item = Foot>) -> Vec<u32> {
    let whole = streets.pieces[piece].clone();
    let nodes = &mut streets.map.nodes;
    let mut line = Vec::new();
    let mut copied = 0;
    let mut junctions = Vec::new();
    for Foot { after, share, .. } in feet {
        line.extend(&whole.nodes[copied..after + 1]);
        copied = after + 1;
        let [from, to] = [after, after + 1].map(|at| nodes[whole.nodes[at] as usize].point);
        let point = Plane::interpolate(from, to, share);
        let neighbours = [line[line.len() - 1], whole.nodes[after + 1]];
        let existing =
            neighbours.into_iter().find(|&node: &u32| distance(nodes[node as usize].point, point) <= SAME_SPOT_METERS);
        let node = existing.unwrap_or_else(|| {
            line.push(nodes.len() as u32);
            nodes.push(Node { id: None, point, is_junction: true });
            nodes.len() as u32 - 1
        });
        nodes[node as usize].is_junction = true;
        junctions.push(node);
    }
    line.extend(&whole.nodes[copied..]);
    let mut start = 0;
    for end in (1..line.len()).filter(|&end| nodes[line[end] as usize].is_junction) {
        let part = Piece { nodes: line[start..=end].to_vec(), ..whole };
        match std::mem::replace(&mut start, end) {
            0 => streets.pieces[piece] = part,
            _ => streets.pieces.push(part),
        }
    }
    junctions
}
