//! One integer type for each kind of thing, so that an array can only be indexed by its own ids.

use rkyv::{Archive, Deserialize, Serialize};

/// A position in an array.
pub trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

impl Id for usize {
    #[inline]
    fn new(index: usize) -> Self {
        index
    }

    #[inline]
    fn index(self) -> usize {
        self
    }
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($int:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub $int);

        impl $name {
            /// Stands for "there is none" in a stored array.
            pub const NONE: Self = Self(<$int>::MAX);

            #[inline]
            pub fn some(self) -> Option<Self> {
                (self != Self::NONE).then_some(self)
            }
        }

        crate::packed::fields!($name: |id| [id.0.into()], |[number]| Self(number as $int));

        impl Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                debug_assert!(index < <$int>::MAX as usize);
                Self(index as $int)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A vertex of the layered graph.
    VertexId(u32);
    /// A directed edge of the layered graph.
    EdgeId(u32);
    /// A place where vertices stand: a junction, a stop or a table's node.
    SiteId(u32);
    /// A piece of street between two junctions, shared by all layers and both directions.
    SegmentId(u32);
    /// A segment in one direction.
    DirectedSegment(u32);
    /// Somewhere that can be visited.
    PlaceId(u32);
    /// A set of tags, together with what its edges do.
    ClassId(u32);
    TagId(u32);
    /// A name in a section's pool of texts.
    TextId(u32);
    /// A state of a pattern's automaton.
    State(u16);
    /// The classes that a pattern cannot tell apart.
    Symbol(u16);
    /// The position of a (vertex, state) pair in an overlay's order.
    Rank(u32);
    /// A platform, an exit, or a node of an overlay on a way to or from one.
    CoreId(u32);
    StopId(u32);
    /// Trips of one route that make the same calls and never overtake each other.
    LineId(u32);
    /// A feed's trip or, if that runs by frequency, one of its departures.
    RunId(u32);
    /// A feed's route.
    RouteId(u32);
    /// A set of days.
    ServiceId(u32);
    /// A folded word of the gazetteer.
    WordId(u32);
    /// A name in the gazetteer, as the data spells it.
    NameId(u32);
    /// The names of one thing, the usual one first.
    SynonymsId(u32);
    /// A street, a town, a stop or another place that can be found by its name.
    EntryId(u32);
    /// A house number's text.
    NumberId(u32);
    /// A link in the chain of areas that something lies in.
    AreaId(u32);
}

impl DirectedSegment {
    #[inline]
    pub fn along(segment: SegmentId, reversed: bool) -> Self {
        Self(segment.0 << 1 | u32::from(reversed))
    }

    #[inline]
    pub fn segment(self) -> SegmentId {
        SegmentId(self.0 >> 1)
    }

    /// Whether it runs against the order of the segment's points.
    #[inline]
    pub fn is_reversed(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}
