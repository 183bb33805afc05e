//! The sections of a blob. What one query reads lies together; shapes and names lie apart from it.

mod about;
mod costs;
mod graph;
mod landmarks;
mod map;
mod overlay;
mod patterns;
mod pruning;
mod rounds;
mod timetable;

pub use about::*;
pub use costs::*;
pub use graph::*;
pub use landmarks::*;
pub use map::*;
pub use overlay::*;
pub use patterns::*;
pub use pruning::*;
pub use rounds::*;
pub use timetable::*;

use crate::container::{self, Buffer, Section};

macro_rules! sections {
    ($($root:ident $kind:literal $name:literal)*) => {
        $(impl Section for $root {
            const KIND: [u8; 4] = *$kind;
            const NAME: &'static str = $name;

            fn access(bytes: &[u8]) -> Option<&Self::Archived> {
                container::access(bytes)
            }

            fn archive(&self) -> Option<Buffer> {
                container::archive(self, container::MAX_SECTION_BYTES)
            }
        })*

        pub(crate) fn section_name(kind: [u8; 4]) -> Option<&'static str> {
            match &kind {
                $($kind => Some($name),)*
                _ => None,
            }
        }
    };
}

sections! {
    About b"ABOU" "about"
    Alphabet b"ALPH" "alphabet"
    Graph b"GRAP" "graph"
    Incoming b"INCO" "incoming"
    Map b"MAPS" "map"
    Snapping b"SNAP" "snapping"
    Timetable b"TIME" "timetable"
    Patterns b"PATT" "patterns"
    Overlay b"OVER" "overlay"
    LowerBounds b"LOWB" "lower-bounds"
    Rounds b"ROUN" "rounds"
    Landmarks b"LAND" "landmarks"
    Flags b"FLAG" "flags"
    Containers b"CONT" "containers"
    Delays b"DELA" "delays"
    Roads b"ROAD" "roads"
    BaseCosts b"BASE" "base-costs"
    Recipe b"RECI" "recipe"
}
