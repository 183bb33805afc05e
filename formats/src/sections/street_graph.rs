//! The street layers of a map, stored once. Their vertices and edges follow from these arrays by arithmetic.
//!
//! A *derived* edge is named by what it does: its layer, its directed segment and its turn, or else its site and the
//! two layers that it switches between. Vertices that make the same move share that edge. Every other edge is *listed*
//! in [`crate::Graph`].

use crate::{
    ClassId, Column, DirectedSegment, Framed, Id, Layer, Narrow, Pace, Ragged, SegmentId, SiteId, VertexId,
    packed::fields,
};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct StreetGraph {
    /// The first vertex of each of [`StreetGraph::LAYERS`], and last the first vertex that lies on no street.
    pub first_vertices: [u32; 5],
    /// The first edge id of each layer, then that of the switches, and last that of the listed edges.
    pub first_edges: [u32; 6],
    /// The number of pairs of a vertex and a derived edge that leaves it.
    pub edge_count: u64,
    /// A directed segment's position in its list is its *slot*.
    #[rkyv(with = Framed)]
    pub leaving: Ragged<SiteId, DirectedSegment>,
    #[rkyv(with = Narrow)]
    pub segments: Column<SegmentId, Street>,
    /// For each kind of street, [`StreetGraph::COLUMNS`] positions in [`crate::Passages::kinds`].
    #[rkyv(with = Narrow)]
    pub kinds: Column<usize, u32>,
    /// For each kind of street, a bit for each layer and direction that may pass.
    pub flows: Column<usize, u8>,
    /// For each of [`Switch::ALL`], its position in [`crate::Passages::kinds`].
    pub switches: [u32; 4],
    /// For each of `Layer::SNAPPED`. The rental layer shares the bike's.
    pub vertices: [LayerVertices; 3],
    pub moves: Column<usize, Moves>,
}

impl StreetGraph {
    /// Each has its discriminant as its position.
    pub const LAYERS: [Layer; 4] = [Layer::Walk, Layer::Bike, Layer::Rental, Layer::Car];
    /// One for each layer and direction, and in the car's layer one for each turn as well.
    pub const COLUMNS: usize = 14;

    /// The position of a layer's vertices in [`Self::vertices`].
    #[inline(always)]
    pub fn profile(layer: usize) -> usize {
        [0, 1, 1, 2][layer % 4]
    }

    /// How many of the lowest bits of an edge's id tell its turn. Only cars pay for turns.
    #[inline(always)]
    pub fn turn_bits(layer: usize) -> u32 {
        if layer == Layer::Car as usize { 2 } else { 0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Street {
    pub kind: u32,
    /// For each direction and profile, which of the vertices at the far end a derived edge leads to.
    pub arrivals: u32,
}

fields!(Street: |street| [street.kind, street.arrivals], |[kind, arrivals]| Self { kind, arrivals });

impl Street {
    /// For each profile, how many of a site's vertices a derived edge can lead to.
    pub const ARRIVALS: [u32; 3] = [4, 4, 8];

    /// The first bit of an arrival.
    #[inline(always)]
    pub fn arrival_bit(profile: usize, is_reversed: bool) -> u32 {
        2 * profile as u32 + 7 * u32::from(is_reversed)
    }

    #[inline(always)]
    pub fn arrival(self, profile: usize, is_reversed: bool) -> u32 {
        self.arrivals >> Self::arrival_bit(profile, is_reversed) & (Self::ARRIVALS[profile] - 1)
    }
}

/// The vertices of a layer, numbered from 0 in the order of their sites.
#[derive(Archive, Serialize, Default)]
pub struct LayerVertices {
    /// The first vertex of each site, and last the number of vertices. Empty if the blob lacks the layer.
    #[rkyv(with = Framed)]
    pub firsts: Column<SiteId, u32>,
    #[rkyv(with = Framed)]
    pub rows: Column<usize, StreetVertex>,
}

#[derive(Clone, Copy, Debug)]
pub struct StreetVertex {
    pub site: SiteId,
    /// Its position in [`StreetGraph::moves`].
    pub moves: u32,
}

fields!(StreetVertex: |row| [row.site.0, row.moves], |[site, moves]| Self { site: SiteId(site), moves });

/// The derived edges that leave a vertex. Junctions that are alike share these.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Moves {
    /// Two bits for each slot: none or straight on, left, right, or back.
    pub turns: u32,
    /// A bit for each slot that may be taken.
    pub slots: u16,
    /// A bit for each of [`Switch::ALL`] that may be taken.
    pub switches: u8,
    /// 1 for the first vertex of a site, at which a stretch in the layer begins.
    pub is_entry: u8,
}

impl Moves {
    pub const SLOTS: usize = u16::BITS as usize;
}

/// Taking or leaving one's own vehicle. It leads to the other layer's entry at the same site.
#[derive(Clone, Copy)]
pub struct Switch {
    pub from: Layer,
    pub to: Layer,
}

impl Switch {
    pub const ALL: [Self; 4] = [
        Self { from: Layer::Walk, to: Layer::Bike },
        Self { from: Layer::Bike, to: Layer::Walk },
        Self { from: Layer::Walk, to: Layer::Car },
        Self { from: Layer::Car, to: Layer::Walk },
    ];
}

/// The few vertices of a map that have lists in [`crate::Graph`] and in [`crate::Incoming`].
#[derive(Archive, Serialize)]
pub struct Owners {
    pub tails: VertexSet,
    pub heads: VertexSet,
    /// How many of the tails lie on the walk layer's streets. They have edges to stops, so their lists are stored after all
    /// others, and the ids of the other layers' edges do not depend on the timetable.
    pub walk_tails: u32,
}

impl Owners {
    /// Moves the first `moved` of `count` positions to the end.
    #[inline]
    pub fn rotated(position: usize, moved: usize, count: usize) -> usize {
        position.checked_sub(moved).unwrap_or_else(|| position + count - moved)
    }
}

/// A bit-vector that tells how many members lie before a member.
#[derive(Archive, Serialize)]
pub struct VertexSet {
    pub words: Column<usize, CountedWord>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default)]
pub struct CountedWord {
    pub bits: u32,
    /// The number of members in all earlier words.
    pub before: u32,
}

impl CountedWord {
    #[inline(always)]
    fn position(self, vertex: VertexId) -> Option<usize> {
        let bit = 1 << (vertex.0 % u32::BITS);
        (self.bits & bit != 0).then(|| self.before as usize + (self.bits & (bit - 1)).count_ones() as usize)
    }
}

impl VertexSet {
    /// `members` may repeat, and lie below `count`.
    pub fn new(count: usize, members: impl Iterator<Item = VertexId>) -> Self {
        let mut words: Column<usize, _> = Column::filled(CountedWord::default(), count.div_ceil(32));
        members.for_each(|vertex| words[vertex.index() / 32].bits |= 1 << (vertex.0 % 32));
        let mut before = 0;
        for word in words.as_mut_slice() {
            word.before = before;
            before += word.bits.count_ones();
        }
        Self { words }
    }

    pub fn member_count(&self) -> usize {
        self.words.as_slice().last().map_or(0, |word| (word.before + word.bits.count_ones()) as usize)
    }

    pub fn position(&self, vertex: VertexId) -> Option<usize> {
        self.words[vertex.index() / 32].position(vertex)
    }
}

impl ArchivedVertexSet {
    #[inline]
    pub fn position(&self, vertex: VertexId) -> Option<usize> {
        self.words.at(vertex.index() / 32).position(vertex)
    }

    /// The member at a position.
    pub fn member(&self, position: usize) -> VertexId {
        let at = self.words.all().partition_point(|word| word.before as usize <= position) - 1;
        let word = self.words.at(at);
        let from_it_on = (word.before as usize..position).fold(word.bits, |bits, _| bits & bits.wrapping_sub(1));
        VertexId::new(32 * at + from_it_on.trailing_zeros() as usize)
    }
}

/// What traffic has done to the car's derived edges.
#[derive(Archive, Serialize)]
pub struct Congestion {
    #[rkyv(with = Framed)]
    pub streets: Column<DirectedSegment, Slowdown>,
    /// The class of a closed street. It may be `NONE` if there is none.
    pub closed: ClassId,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Slowdown {
    /// What is added to the weight, modulo 2³².
    pub weight: u32,
    pub is_closed: bool,
}

fields!(Slowdown: |row| [row.weight, row.is_closed.into()], |[weight, closed]| Self { weight, is_closed: closed != 0 });

/// Empty without coordinates. Formats 1 and 2 have these in [`crate::Graph`].
#[derive(Archive, Serialize, Default)]
pub struct Paces {
    pub classes: Column<ClassId, Pace>,
}
