//! The plain street graph, which all layers share: segments from junction to junction.

use super::pieces::{Piece, Streets};
use crate::{
    osm::rules::{Access, Features, Permission, Profile, Speed, WayRule},
    spatial::hilbert,
};
use rayon::prelude::*;
use wayword_formats::{Column, Cost, DirectedSegment, Heights, Id, Meters, Point, Ragged, SegmentId, SiteId, ids};

/// The mean wait of a car or bike at one signal. It is short because a junction often has several, and a road's
/// signals are timed together.
const LIGHTS: Cost = Cost::from_seconds(3);

/// The pieces as a graph, with sites and segments numbered along a Hilbert curve.
pub struct Plan<'a> {
    pub streets: &'a Streets,
    /// The node at each site.
    pub sites: Column<SiteId, u32>,
    /// The position of each segment's piece.
    pub pieces: Column<SegmentId, u32>,
    pub ends: Column<SegmentId, [SiteId; 2]>,
    pub lengths: Column<SegmentId, Meters>,
    /// How many traffic lights one meets along each segment, and against it.
    lights: Column<SegmentId, [u16; 2]>,
    pub leaving: Ragged<SiteId, DirectedSegment>,
    /// `None` without elevation data.
    pub heights: Option<Heights>,
}

/// Sites are sorted by this.
fn along_curve(streets: &Streets, node: u32) -> (u64, u32) {
    (hilbert(streets.point(node)), node)
}

fn junctions_along_curve(streets: &Streets) -> Column<SiteId, u32> {
    let junctions = Vec::from_iter((0..streets.points.len() as u32).filter(|&node| streets.is_junction[node as usize]));
    let mut keyed: Vec<_> = junctions.into_par_iter().map(|node| along_curve(streets, node)).collect();
    keyed.par_sort_unstable();
    keyed.iter().map(|&(_, node)| node).collect()
}

/// The ends of each piece with its position, sorted.
fn pieces_by_ends(streets: &Streets, sites: &Column<SiteId, u32>) -> Vec<([SiteId; 2], u32)> {
    let mut node_sites = vec![SiteId::NONE; streets.points.len()];
    sites.entries().for_each(|(site, &node)| node_sites[node as usize] = site);
    let ends_of = |piece: &Piece| streets.ends(piece).map(|node| node_sites[node as usize]);
    let mut by_ends = Vec::from_iter(streets.pieces.iter().map(ends_of).zip(0..));
    by_ends.par_sort_unstable();
    debug_assert!(by_ends.iter().all(|(ends, _)| !ends.contains(&SiteId::NONE)), "a piece ends at junctions");
    by_ends
}

/// Counts the traffic lights along a piece and against it. Lights at a junction count for the piece that arrives there.
fn count_lights(streets: &Streets, nodes: &[u32]) -> [u16; 2] {
    let count = |side: usize, passed: &[u32]| {
        let lights = passed.iter().filter_map(|node| streets.node_rules.get(node)).filter(|rule| rule.lights[side]);
        u16::try_from(lights.count()).unwrap_or(u16::MAX)
    };
    [count(0, &nodes[1..]), count(1, &nodes[..nodes.len() - 1])]
}

impl<'a> Plan<'a> {
    pub fn of(streets: &'a Streets) -> Self {
        let sites = junctions_along_curve(streets);
        let (ends, pieces): (Vec<_>, Vec<_>) = pieces_by_ends(streets, &sites).into_iter().unzip();
        let lines = || pieces.par_iter().map(|&piece| streets.nodes(&streets.pieces[piece as usize]));
        let lengths: Vec<_> = lines().map(|nodes| Meters::from_f64(streets.length(nodes))).collect();
        let lights: Vec<_> = lines().map(|nodes| count_lights(streets, nodes)).collect();
        let ends: Column<SegmentId, _> = ends.into();
        let by_tail = ends.entries().flat_map(|(segment, &[first, last])| {
            [(first, DirectedSegment::along(segment, false)), (last, DirectedSegment::along(segment, true))]
        });
        let leaving = Ragged::grouped(sites.len(), by_tail);
        Self {
            streets,
            sites,
            pieces: pieces.into(),
            ends,
            lengths: lengths.into(),
            lights: lights.into(),
            leaving,
            heights: None,
        }
    }

    /// The node must be a junction.
    pub fn site_at(&self, node: u32) -> SiteId {
        let wanted = along_curve(self.streets, node);
        SiteId::new(self.sites.as_slice().partition_point(|&other| along_curve(self.streets, other) < wanted))
    }

    pub fn points(&self) -> impl Iterator<Item = Point> + Clone {
        self.sites.as_slice().iter().map(|&node| self.streets.point(node))
    }

    pub fn nodes(&self, segment: SegmentId) -> &'a [u32] {
        self.streets.nodes(self.piece(segment))
    }

    pub fn segment_ids(&self) -> impl Iterator<Item = SegmentId> + Clone + use<> {
        ids(self.ends.len())
    }

    pub fn piece(&self, segment: SegmentId) -> &'a Piece {
        &self.streets.pieces[self.pieces[segment] as usize]
    }

    pub fn way_id(&self, segment: SegmentId) -> i64 {
        self.streets.way_id(self.piece(segment))
    }

    pub fn rule(&self, segment: SegmentId) -> &'a WayRule {
        self.streets.rule(self.piece(segment))
    }

    pub fn shape(&self, segment: SegmentId) -> impl DoubleEndedIterator<Item = Point> + Clone + use<'a> {
        let streets = self.streets;
        self.nodes(segment).iter().map(|&node| streets.point(node))
    }

    pub fn head(&self, directed: DirectedSegment) -> SiteId {
        self.ends[directed.segment()][usize::from(!directed.is_reversed())]
    }

    pub fn is_ferry(&self, segment: SegmentId) -> bool {
        self.rule(segment).class() == "ferry"
    }

    pub fn features(&self, segment: SegmentId, profile: Profile) -> Features {
        let rule = self.rule(segment);
        let piece = self.piece(segment);
        let has_toll = rule.usage[profile as usize].toll || profile == Profile::Car && piece.has_toll_booth;
        let of_street = rule.features.with(piece.features, true);
        of_street
            .with(Features::TOLL, has_toll)
            .with(Features::STEEP, self.is_steep(segment) && !self.is_ferry(segment))
    }

    /// By its way and its gates.
    pub fn permission(&self, directed: DirectedSegment, profile: Profile) -> Permission {
        self.streets.permission(self.piece(directed.segment()), profile, directed.is_reversed().into())
    }

    /// See [`super::pieces::Surroundings::pocket`].
    pub fn pocket(&self, segment: SegmentId, profile: Profile) -> &'a Permission {
        &self.streets.surroundings(self.piece(segment)).pocket[profile as usize]
    }

    /// For an ordinary traveller without a time.
    pub fn access(&self, directed: DirectedSegment, profile: Profile) -> Access {
        self.permission(directed, profile).ordinary.min(self.pocket(directed.segment(), profile).ordinary)
    }

    /// Who may pass a site. `None` if all may.
    pub fn passing(&self, site: SiteId, profile: Profile) -> Option<&'a Permission> {
        self.streets.passing(self.sites[site], profile)
    }

    pub fn speed(&self, directed: DirectedSegment, profile: Profile) -> &'a Speed {
        &self.rule(directed.segment()).usage[profile as usize].speed[usize::from(directed.is_reversed())]
    }

    /// At its best.
    pub fn kmh(&self, directed: DirectedSegment, profile: Profile) -> f64 {
        f64::from(self.speed(directed, profile).kmh) / self.slowdown(directed, profile)
    }

    pub fn cost(&self, directed: DirectedSegment, profile: Profile) -> Cost {
        let segment = directed.segment();
        let side = usize::from(directed.is_reversed());
        let kmh = self.kmh(directed, profile);
        let lights = if profile == Profile::Foot { 0 } else { self.lights[segment][side] };
        Cost((self.lengths[segment].as_f64() * 3600.0 / kmh).round() as u64 + LIGHTS.0 * u64::from(lights))
    }
}
