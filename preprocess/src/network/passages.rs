//! Stores once what many edges share.

use rustc_hash::FxHashMap;
use wayword_formats::{
    ArchivedPassages, ClassId, Column, Cost, DirectedSegment, EdgeKind, EdgeRow, Meters, Passages, PlaceId,
    StreetsShare, VertexId,
};

#[derive(Clone, Copy)]
pub enum Subject {
    Nothing,
    Street(DirectedSegment),
    Place(PlaceId),
    /// A part of a street, with its own measure.
    Part(u32),
}

/// All that an edge has besides its ends.
#[derive(Clone, Copy)]
pub struct Passage {
    pub class: ClassId,
    pub cost: Cost,
    pub length: Meters,
    /// The speed that explains most of the cost. It changes how small the blob is, and no answer.
    pub kmh: Option<f64>,
    pub subject: Subject,
}

fn narrow(value: u64) -> u32 {
    u32::try_from(value).unwrap_or(u32::MAX)
}

impl Passage {
    pub fn new(class: ClassId, cost: Cost, length: Meters) -> Self {
        Self { class, cost, length, kmh: None, subject: Subject::Nothing }
    }

    /// The row that stores this edge whole, for a blob without passages.
    pub fn plain_row(self, head: VertexId) -> EdgeRow {
        EdgeRow { head, kind: self.class.0, weight: narrow(self.cost.0), measure: narrow(self.length.millis) }
    }
}

#[derive(Default)]
pub struct PassagePool {
    pub passages: Passages,
    kinds: FxHashMap<EdgeKind, u32>,
    /// The measure of each pair of a length and a place.
    measures: FxHashMap<[u32; 2], u32>,
}

impl PassagePool {
    /// The streets' share of a blob's passages.
    pub fn resume(stored: &ArchivedPassages, share: StreetsShare) -> Self {
        let lengths: Column<usize, u32> = stored.lengths.iter().take(share.lengths as usize).collect();
        let segments = stored.lengths.len() - stored.places.len();
        let places = stored.places.iter().take(lengths.len().saturating_sub(segments)).collect();
        let mut pool = Self { passages: Passages { lengths, places, kinds: Column::default() }, ..Self::default() };
        stored.kinds.iter().take(share.kinds as usize).for_each(|kind| _ = pool.position_of(kind));
        pool
    }

    /// Must be called before any row is made.
    pub fn set_segments(&mut self, lengths: &[Meters]) {
        debug_assert!(self.passages.lengths.is_empty());
        self.passages.lengths = lengths.iter().map(|length| narrow(length.millis)).collect();
    }

    /// The position of a passage's kind, which is added if it is new.
    pub fn kind(&mut self, passage: Passage) -> u32 {
        let Passage { class, kmh, cost, length, .. } = passage;
        self.position_of(EdgeKind::fitting(class, kmh, narrow(cost.0), narrow(length.millis)))
    }

    pub fn position_of(&mut self, kind: EdgeKind) -> u32 {
        *self.kinds.entry(kind).or_insert_with(|| self.passages.kinds.push(kind) as u32)
    }

    pub fn row(&mut self, head: VertexId, passage: Passage) -> EdgeRow {
        let millimeters = narrow(passage.length.millis);
        let kind = self.kind(passage);
        let measure = match passage.subject {
            Subject::Street(directed) => directed.0,
            Subject::Place(place) => self.other_measure(millimeters, place.0),
            Subject::Part(measure) => measure,
            Subject::Nothing => self.other_measure(millimeters, u32::MAX),
        };
        debug_assert_eq!(self.passages.lengths[measure as usize / 2], millimeters);
        EdgeRow { head, kind, weight: 0, measure }
    }

    /// A measure that no other edge has yet.
    pub fn new_measure(&mut self, length: Meters) -> u32 {
        self.passages.places.push(u32::MAX);
        2 * self.passages.lengths.push(narrow(length.millis)) as u32
    }

    fn other_measure(&mut self, millimeters: u32, place: u32) -> u32 {
        *self.measures.entry([millimeters, place]).or_insert_with(|| {
            self.passages.places.push(place);
            2 * self.passages.lengths.push(millimeters) as u32
        })
    }
}
