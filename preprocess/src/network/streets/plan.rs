//! The plain street graph, which all layers share: segments from junction to junction.

use super::components::enclose_pockets;
use crate::{
    network::spatial::hilbert,
    osm::{
        Extract,
        rules::{Access, Profile, WayRule},
    },
};
use rayon::prelude::*;
use wayword_formats::{Column, Cost, DirectedSegment, Id, Meters, Point, Ragged, SegmentId, SiteId, ids};
use wayword_runtime::internal::distance;

/// The mean wait of a car or bike at one signal. It is short because a junction often has several, and a road's
/// signals are timed together.
const LIGHTS: Cost = Cost::from_seconds(3);

#[derive(Clone)]
pub struct Piece {
    pub way: u32,
    pub nodes: Vec<u32>,
    /// The most that the gates at its ends allow each profile.
    pub limit: [Access; 3],
    pub has_toll_booth: bool,
}

/// A map whose ways have been cut into pieces. Links cut them further.
pub struct Streets {
    pub map: Extract,
    pub pieces: Vec<Piece>,
}

pub fn length(map: &Extract, nodes: &[u32]) -> f64 {
    nodes.windows(2).map(|pair| distance(map.nodes[pair[0] as usize].point, map.nodes[pair[1] as usize].point)).sum()
}

impl Streets {
    pub fn cut(mut map: Extract) -> Self {
        let mut pieces = Vec::new();
        for number in 0..map.ways.len() {
            if let Some(seconds) = map.ways[number].rule.duration {
                let kmh = (3.6 * length(&map, &map.ways[number].nodes) / seconds).max(1e-6) as f32;
                map.ways[number].rule.usage.iter_mut().for_each(|usage| usage.kmh = [kmh; 2]);
            }
            let nodes = std::mem::take(&mut map.ways[number].nodes);
            let mut start = 0;
            for end in (1..nodes.len()).filter(|&end| map.nodes[nodes[end] as usize].is_junction) {
                let nodes = nodes[std::mem::replace(&mut start, end)..=end].to_vec();
                pieces.push(Piece { way: number as u32, nodes, limit: [Access::Yes; 3], has_toll_booth: false });
            }
        }
        let mut streets = Self { map, pieces };
        streets.apply_gates();
        Profile::ALL.into_iter().for_each(|profile| enclose_pockets(&mut streets, profile));
        streets
    }

    /// A private gate in a street makes both sides of it private. On a junction that would close the streets that
    /// merely pass it, so there it blocks the way like any barrier.
    fn apply_gates(&mut self) {
        let mut degrees = vec![0u32; self.map.nodes.len()];
        let ends = |piece: &Piece| [piece.nodes[0], piece.nodes[piece.nodes.len() - 1]];
        self.pieces.iter().flat_map(ends).for_each(|node| degrees[node as usize] += 1);
        for piece in &mut self.pieces {
            let ends = ends(piece);
            for (node, rule) in piece.nodes.iter().filter_map(|node| Some((node, self.map.node_rules.get(node)?))) {
                let is_in_a_street = degrees[*node as usize] <= 2;
                piece.has_toll_booth |= rule.is_toll_booth && is_in_a_street;
                for (limit, access) in piece.limit.iter_mut().zip(rule.access) {
                    if access == Access::Private && is_in_a_street && ends.contains(node) {
                        *limit = Access::Private;
                    }
                }
            }
        }
        for (&node, rule) in &mut self.map.node_rules {
            let instead = if degrees[node as usize] <= 2 { Access::Yes } else { Access::No };
            rule.access.iter_mut().filter(|access| **access == Access::Private).for_each(|access| *access = instead);
        }
    }
}

/// The pieces as a graph, with sites and segments numbered along a Hilbert curve.
pub struct Plan<'a> {
    pub streets: &'a Streets,
    /// The node at each site.
    pub sites: Column<SiteId, u32>,
    node_sites: Vec<SiteId>,
    /// The position of each segment's piece.
    pub pieces: Column<SegmentId, u32>,
    pub ends: Column<SegmentId, [SiteId; 2]>,
    pub lengths: Column<SegmentId, Meters>,
    /// How many traffic lights each course meets.
    lights: Column<SegmentId, [u32; 2]>,
    pub leaving: Ragged<SiteId, DirectedSegment>,
}

impl<'a> Plan<'a> {
    pub fn of(streets: &'a Streets) -> Self {
        let map = &streets.map;
        let junctions = map.nodes.par_iter().enumerate().filter(|(_, node)| node.is_junction);
        let mut sites: Vec<(u64, u32)> = junctions.map(|(at, node)| (hilbert(node.point), at as u32)).collect();
        sites.par_sort_unstable();
        let mut node_sites = vec![SiteId::NONE; map.nodes.len()];
        sites.iter().enumerate().for_each(|(site, &(_, node))| node_sites[node as usize] = SiteId::new(site));
        let ends_of = |piece: &Piece| [0, piece.nodes.len() - 1].map(|at| node_sites[piece.nodes[at] as usize]);
        let mut pieces: Vec<([SiteId; 2], u32)> = streets.pieces.iter().map(ends_of).zip(0..).collect();
        pieces.par_sort_unstable();
        let measure = |&(_, piece): &([SiteId; 2], u32)| {
            let nodes = &streets.pieces[piece as usize].nodes;
            let lights = |side: usize, nodes: &[u32]| {
                nodes.iter().filter(|n| map.node_rules.get(n).is_some_and(|r| r.lights[side])).count() as u32
            };
            (Meters::from_f64(length(map, nodes)), [lights(0, &nodes[1..]), lights(1, &nodes[..nodes.len() - 1])])
        };
        let (lengths, lights): (Vec<_>, Vec<_>) = pieces.par_iter().map(measure).unzip();
        let ends: Column<SegmentId, _> = pieces.iter().map(|&(ends, _)| ends).collect();
        let courses = ends.entries().flat_map(|(id, ends)| {
            [(ends[0], DirectedSegment::along(id, false)), (ends[1], DirectedSegment::along(id, true))]
        });
        Self {
            streets,
            leaving: Ragged::grouped(sites.len(), courses),
            sites: sites.iter().map(|&(_, node)| node).collect(),
            node_sites,
            pieces: pieces.iter().map(|&(_, piece)| piece).collect(),
            ends,
            lengths: lengths.into(),
            lights: lights.into(),
        }
    }

    /// `NONE` unless the node is a junction.
    pub fn site_of(&self, node: u32) -> SiteId {
        self.node_sites[node as usize]
    }

    pub fn segment_ids(&self) -> impl Iterator<Item = SegmentId> + Clone + use<> {
        ids(self.ends.len())
    }

    pub fn piece(&self, segment: SegmentId) -> &'a Piece {
        &self.streets.pieces[self.pieces[segment] as usize]
    }

    pub fn way_id(&self, segment: SegmentId) -> i64 {
        self.streets.map.ways[self.piece(segment).way as usize].id
    }

    pub fn rule(&self, segment: SegmentId) -> &'a WayRule {
        &self.streets.map.ways[self.piece(segment).way as usize].rule
    }

    pub fn shape(&self, segment: SegmentId) -> impl DoubleEndedIterator<Item = Point> + Clone + use<'a> {
        let nodes = &self.streets.map.nodes;
        self.piece(segment).nodes.iter().map(|&node| nodes[node as usize].point)
    }

    pub fn head(&self, course: DirectedSegment) -> SiteId {
        self.ends[course.segment()][usize::from(!course.is_reversed())]
    }

    pub fn is_ferry(&self, segment: SegmentId) -> bool {
        self.rule(segment).class() == "ferry"
    }

    pub fn has_toll(&self, segment: SegmentId, profile: Profile) -> bool {
        self.rule(segment).usage[profile as usize].toll || profile == Profile::Car && self.piece(segment).has_toll_booth
    }

    pub fn access(&self, course: DirectedSegment, profile: Profile) -> Access {
        let own = self.rule(course.segment()).usage[profile as usize].access[usize::from(course.is_reversed())];
        own.min(self.piece(course.segment()).limit[profile as usize])
    }

    pub fn is_blocked(&self, site: SiteId, profile: Profile) -> bool {
        self.streets
            .map
            .node_rules
            .get(&self.sites[site])
            .is_some_and(|rule| rule.access[profile as usize] == Access::No)
    }

    pub fn cost(&self, course: DirectedSegment, profile: Profile) -> Cost {
        let segment = course.segment();
        let side = usize::from(course.is_reversed());
        let kmh = f64::from(self.rule(segment).usage[profile as usize].kmh[side]);
        let lights = if profile == Profile::Foot { 0 } else { self.lights[segment][side] };
        Cost((self.lengths[segment].as_f64() * 3600.0 / kmh).round() as u64 + LIGHTS.0 * u64::from(lights))
    }
}
