//! The sections of a blob. What one query reads lies together; shapes and names lie apart from it.

mod about;
mod attachments;
mod backdrop;
mod conditions;
mod costs;
mod fares;
mod feeds;
mod gazetteer;
mod graph;
mod joints;
mod landmarks;
mod map;
mod nightly;
mod osm_ids;
mod overlay;
mod passages;
mod patterns;
mod pruning;
mod rounds;
mod schedules;
mod shortened;
mod street_graph;
mod streets;
mod timetable;

pub use about::*;
pub use attachments::*;
pub use backdrop::*;
pub use conditions::*;
pub use costs::*;
pub use fares::*;
pub use feeds::*;
pub use gazetteer::*;
pub use graph::*;
pub use joints::*;
pub use landmarks::*;
pub use map::*;
pub use nightly::*;
pub use osm_ids::*;
pub use overlay::*;
pub use passages::*;
pub use patterns::*;
pub use pruning::*;
pub use rounds::*;
pub use schedules::*;
pub use shortened::*;
pub use street_graph::*;
pub use streets::*;
pub use timetable::*;

use crate::{
    container::{self, Buffer, Section},
    format2::{DirectedRounds, ListedBounds},
};

macro_rules! sections {
    ($($root:ident $kind:literal $version:literal $name:literal)*) => {
        $(impl Section for $root {
            const KIND: [u8; 4] = *$kind;
            const VERSION: u32 = $version;
            const NAME: &'static str = $name;

            fn access(bytes: &[u8]) -> Option<&Self::Archived> {
                container::access(bytes)
            }

            fn archive(&self) -> Option<Buffer> {
                container::archive(self, container::MAX_SECTION_BYTES)
            }
        })*

        pub(crate) fn section_name(kind: [u8; 4]) -> Option<&'static str> {
            [$(($kind, $name)),*].into_iter().find(|(known, _)| **known == kind).map(|(_, name)| name)
        }
    };
}

sections! {
    About b"ABOU" 1 "about"
    Alphabet b"ALPH" 1 "alphabet"
    Graph b"GRAP" 1 "graph"
    StreetGraph b"STRE" 1 "streets"
    Owners b"OWNS" 1 "owners"
    Congestion b"CONG" 1 "congestion"
    Paces b"PACE" 1 "paces"
    Passages b"PASS" 1 "passages"
    Conditions b"COND" 1 "conditions"
    KindTerms b"TERM" 1 "terms"
    Incoming b"INCO" 1 "incoming"
    Map b"MAPS" 1 "map"
    OsmIds b"OSMI" 1 "osm-ids"
    Snapping b"SNAP" 1 "snapping"
    Islands b"ISLE" 1 "islands"
    Signs b"SIGN" 1 "signs"
    Guidance b"GUID" 1 "guidance"
    Heights b"HEIG" 1 "heights"
    Gazetteer b"NAME" 1 "names"
    Backdrop b"BACK" 1 "backdrop"
    Timetable b"TIME" 1 "timetable"
    Attachments b"ATTA" 1 "attachments"
    Feeds b"FEED" 1 "feeds"
    FeedDetails b"FDET" 1 "feed-details"
    Fares b"FARE" 1 "fares"
    RideShapes b"RIDE" 1 "ride-shapes"
    RentalStations b"RENT" 1 "rental-stations"
    OtherVehicles b"RVEH" 1 "other-vehicles"
    Patterns b"PATT" 1 "patterns"
    Preferences b"PREF" 1 "preferences"
    Settings b"SETT" 1 "settings"
    Shortened b"SHOR" 1 "shortened"
    Overlay b"OVER" 1 "overlay"
    UpperOverlay b"OVER" 2 "overlay"
    UpperLowerBounds b"LOWB" 3 "lower-bounds"
    LowerBounds b"LOWB" 2 "lower-bounds"
    ListedBounds b"LOWB" 1 "lower-bounds"
    Rounds b"ROUN" 3 "rounds"
    DirectedRounds b"ROUN" 2 "rounds"
    Joints b"JOIN" 1 "joints"
    Landmarks b"LAND" 1 "landmarks"
    Flags b"FLAG" 1 "flags"
    Containers b"CONT" 1 "containers"
    Delays b"DELA" 1 "delays"
    Roads b"ROAD" 1 "roads"
    BaseCosts b"BASE" 1 "base-costs"
    SharedOrders b"ORDE" 1 "shared-orders"
    IndexSetup b"RECI" 1 "recipe"
    Wear b"WEAR" 1 "wear"
    TimetableSetup b"TSET" 1 "timetable-setup"
    NameSources b"NSRC" 1 "name-sources"
    FeedReports b"FREP" 1 "feed-reports"
}
