//! Where the arrays of a section lie, and how their rows are packed.
//!
//! One new row moves every later bit of an array, and one new id changes every reference to a later id. So a patch compares
//! rows and not bytes. Whatever is not listed here is compared byte by byte, which costs size and nothing else.

use crate::{container::Entry, container::Section, *};
use alloc::vec::Vec;
use core::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Packing {
    /// The width and the base of each field. Rows follow each other without gaps, lowest bit first.
    Fixed(Vec<(u8, u32)>),
    /// Frames, whose headers begin at `headers` and end where the rows begin.
    Framed { fields: usize, headers: usize },
    /// The frames of [`AllHalves`].
    Halves { headers: usize },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Array {
    /// The position of its first row: in memory while it is listed, and then in the blob.
    pub start: usize,
    pub rows: usize,
    pub packing: Packing,
}

impl Array {
    /// The most fields in a row.
    pub const MAX_FIELDS: usize = 32;

    pub fn of_bytes(bytes: Range<usize>) -> Self {
        Self { start: bytes.start, rows: bytes.len(), packing: Packing::Fixed(alloc::vec![(8, 0)]) }
    }

    /// Numbers of `stride` bytes that each join two fields, before some bytes of padding.
    pub(crate) fn of_numbers(bytes: &[u8], padding: usize, stride: usize, low_bits: u8) -> Self {
        let low_bits = low_bits.min(8 * stride as u8);
        let high_bits = 8 * stride as u8 - low_bits;
        let widths = [low_bits, high_bits.min(32), high_bits.saturating_sub(32)];
        let packing = Packing::Fixed(widths.into_iter().filter(|&width| width > 0).map(|width| (width, 0)).collect());
        Self { start: addresses(bytes).start, rows: bytes.len().saturating_sub(padding) / stride, packing }
    }

    /// Plain values, each cut into fields that are as wide as its alignment.
    pub(crate) fn of_values<T>(values: &[T]) -> Self {
        let width = align_of::<T>().min(4);
        let fields = Some(size_of::<T>() / width).filter(|fields| (1..=Self::MAX_FIELDS).contains(fields)).unwrap_or(1);
        let packing = Packing::Fixed(alloc::vec![(8 * width as u8, 0); fields]);
        Self { start: addresses(values).start, rows: size_of_val(values) / (width * fields), packing }
    }
}

pub(crate) fn addresses<T>(values: &[T]) -> Range<usize> {
    let Range { start, end } = values.as_ptr_range();
    start.addr()..end.addr()
}

pub(crate) trait Arrays {
    /// Appends its arrays in the order in which they are stored.
    fn list(&self, found: &mut Vec<Array>);
}

/// Implements [`Arrays`] for a struct, given its fields that hold arrays.
macro_rules! arrays {
    (impl[$($generics:tt)*] $type:ty: $($field:tt),+) => {
        impl<$($generics)*> $crate::arrays::Arrays for $type {
            fn list(&self, found: &mut alloc::vec::Vec<$crate::arrays::Array>) {
                $($crate::arrays::Arrays::list(&self.$field, found);)+
            }
        }
    };
    ($($type:ty: $($field:tt),+;)+) => {
        $($crate::arrays::arrays!(impl[] $type: $($field),+);)+
    };
}
pub(crate) use arrays;

impl<T: Arrays, const N: usize> Arrays for [T; N] {
    fn list(&self, found: &mut Vec<Array>) {
        self.iter().for_each(|part| part.list(found));
    }
}

arrays! {
    ArchivedAlphabet: tags, class_tags, actions;
    ArchivedAttachments: points, stops, links, parts;
    ArchivedCalendar: services, day_starts;
    ArchivedCellPaths: starts, digits;
    ArchivedConditions: terms, guards, rules, hours, hours_texts, hours_schedules;
    ArchivedCongestion: streets;
    ArchivedCutOffSegments: segments;
    ArchivedDelays: edges, functions;
    ArchivedFeedDetails: short_names, long_names, arrangements;
    ArchivedFeeds: routes, stops, doors, trip_ids, kind_of_run, kinds, sequences, headsigns, run_of_trip, copies,
        continuations, continued, layovers;
    ArchivedBackdrop: figures, shapes, texts;
    ArchivedGazetteer: words, postings, names, name_words, bearers, entries, points, houses, numbers, areas, synonyms, tree;
    ArchivedGraph: edges, roles, sites, vertices_at;
    ArchivedHeights: sites, between;
    ArchivedGuidance: details;
    ArchivedIncoming: edges;
    ArchivedIndexSetup: orders;
    ArchivedIslands: layers;
    ArchivedJoints: sites;
    ArchivedKindTerms: kinds;
    ArchivedLayerVertices: firsts, rows;
    ArchivedLowerBounds: 0;
    ArchivedMap: points, nodes, segments, shapes, places, texts;
    ArchivedNameSources: labels, features, boundaries, lines;
    ArchivedOverlay: ranks, nodes, arcs, halves;
    ArchivedOwners: tails, heads;
    ArchivedPaces: classes;
    ArchivedPassages: kinds, lengths, places;
    ArchivedRanks: lists;
    ArchivedRideShapes: hop_of_call, hops;
    ArchivedRoads: nodes;
    ArchivedShortened: sides, firsts, arcs, halves, paths;
    ArchivedSigns: segments, signs;
    ArchivedSnapping: streets, sites;
    ArchivedStreetGraph: leaving, segments, kinds, flows, vertices, moves;
    ArchivedTimetable: lines, calls, trips, timings, boardings, alightings, change_rules, calendar, stop_ids, stops,
        platforms, texts;
    ArchivedTree: levels, items;
    ArchivedUpperLowerBounds: 0;
    ArchivedUpperOverlay: paths, overlay;
    ArchivedVertexSet: words;
}

fn list<S: Section<Archived: Arrays>>(entry: &Entry, bytes: &[u8], found: &mut Vec<Array>) {
    if let Some(section) = entry.holds::<S>().then(|| S::access(bytes)).flatten() {
        section.list(found);
    }
}

/// The arrays of one section of a blob, in order.
pub fn of_section(blob: &[u8], entry: &Entry) -> Vec<Array> {
    let mut found = Vec::new();
    macro_rules! list {
        ($($section:ty),+) => { $(list::<$section>(entry, &blob[entry.bytes.clone()], &mut found);)+ };
    }
    list!(Alphabet, Attachments, Congestion, Delays, Feeds, Gazetteer, Graph, Heights, Incoming, IndexSetup, Islands);
    list!(Joints, LowerBounds, Map, NameSources, OsmIds, Overlay, Owners, Paces, Passages, RideShapes, Roads, Rounds);
    list!(Backdrop, FeedDetails, Guidance);
    list!(Conditions, KindTerms, Shortened, Signs, Snapping, StreetGraph, Timetable, UpperLowerBounds, UpperOverlay);
    let origin = addresses(blob).start;
    for array in &mut found {
        array.start -= origin;
        if let Packing::Framed { headers, .. } | Packing::Halves { headers } = &mut array.packing {
            *headers -= origin;
        }
    }
    found
}
