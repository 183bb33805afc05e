//! Stores once what many edges share.

use crate::numbering::Numbering;
use rustc_hash::FxHashMap;
use wayword_formats::{
    ArchivedKindTerms, ArchivedPassages, ClassId, Column, Cost, DirectedSegment, EdgeKind, EdgeRow, Gait, KindTerms,
    Meters, Passages, PlaceId, StreetsShare, Terms, VertexId,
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
    pub gait: Gait,
    /// With one, the class and the cost above are those of the edge at its best.
    pub proviso: Option<Proviso>,
}

/// What an edge depends on, and what that leaves of it for an ordinary traveller without a time.
#[derive(Clone, Copy)]
pub struct Proviso {
    pub guard: u32,
    pub speed: u32,
    pub ordinary_class: ClassId,
    pub ordinary_speed: u32,
}

fn narrow(value: u64) -> u32 {
    u32::try_from(value).unwrap_or(u32::MAX)
}

impl Passage {
    pub fn new(class: ClassId, cost: Cost, length: Meters) -> Self {
        Self { class, cost, length, kmh: None, subject: Subject::Nothing, gait: Gait::Fixed, proviso: None }
    }

    /// The row that stores this edge whole, for a blob without passages.
    pub fn plain_row(self, head: VertexId) -> EdgeRow {
        EdgeRow { head, kind: self.class.0, weight: narrow(self.cost.0), measure: narrow(self.length.millis) }
    }
}

#[derive(Default)]
pub struct PassagePool {
    pub passages: Passages,
    /// What each kind has in [`KindTerms`].
    pub kind_terms: KindTerms,
    pub terms: Numbering<usize, Terms>,
    kinds: FxHashMap<(EdgeKind, u32), u32>,
    /// The measure of each pair of a length and a place.
    measures: FxHashMap<[u32; 2], u32>,
}

impl PassagePool {
    /// The streets' share of a blob's passages.
    pub fn resume(stored: &ArchivedPassages, terms: &ArchivedKindTerms, share: StreetsShare) -> Self {
        let lengths: Column<usize, u32> = stored.lengths.iter().take(share.lengths as usize).collect();
        let segments = stored.lengths.len() - stored.places.len();
        let places = stored.places.iter().take(lengths.len().saturating_sub(segments)).collect();
        let mut pool = Self { passages: Passages { lengths, places, kinds: Column::default() }, ..Self::default() };
        let kinds = stored.kinds.iter().zip(terms.kinds.iter()).take(share.kinds as usize);
        kinds.for_each(|(kind, terms)| _ = pool.position_of(kind, terms));
        pool
    }

    /// Must be called before any row is made.
    pub fn set_segments(&mut self, lengths: &[Meters]) {
        debug_assert!(self.passages.lengths.is_empty());
        self.passages.lengths = lengths.iter().map(|length| narrow(length.millis)).collect();
    }

    /// The position of a passage's kind, which is added if it is new.
    pub fn kind(&mut self, passage: Passage) -> u32 {
        let Passage { class, kmh, cost, length, gait, proviso, .. } = passage;
        let kind = EdgeKind::fitting(class, kmh, narrow(cost.0), narrow(length.millis));
        let Some(Proviso { guard, speed, ordinary_class, ordinary_speed }) = proviso else {
            return self.position_of(kind, gait as u32);
        };
        let terms = Gait::ALL.len() + self.terms.id(Terms { class, pace: kind.pace, guard, speed, gait: gait as u32 });
        self.position_of(EdgeKind { class: ordinary_class, ..kind }.at_most(ordinary_speed), terms as u32)
    }

    pub fn position_of(&mut self, kind: EdgeKind, terms: u32) -> u32 {
        *self.kinds.entry((kind, terms)).or_insert_with(|| {
            self.kind_terms.kinds.push(terms);
            self.passages.kinds.push(kind) as u32
        })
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
