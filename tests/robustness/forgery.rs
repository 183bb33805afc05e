//! Blobs that are wrong under right checksums, as a faulty builder would write them.

use crate::{
    envelope,
    exercise::exercise,
    fixtures::{TABLE_BLOB, VILLAGE_BLOB, complaint},
};
use std::panic;
use wayword_formats::{
    Overlay, Rank,
    container::{Buffer, Section},
};
use wayword_runtime::Atlas;

const GOLDEN_DEFAULT: &[u8] = include_bytes!("../golden/format-3-default.wayword");
const GOLDEN_WITH_TRAFFIC: &[u8] = include_bytes!("../golden/format-3-map.wayword");

/// A random change to every `stride`th byte.
fn scattered(original: &[u8], stride: usize) -> impl Iterator<Item = (usize, u8)> {
    let mut random = fastrand::Rng::with_seed(2);
    original
        .iter()
        .enumerate()
        .skip(envelope::VERSION)
        .step_by(stride)
        .map(move |(at, &byte)| (at, [byte ^ 1 << random.u8(..8), byte.wrapping_add(1), !byte][random.usize(..3)]))
}

/// Sets one byte at a time. Some forgeries must be refused and some pass, or the sweep shows nothing.
fn forge_each(original: &[u8], changes: impl Iterator<Item = (usize, u8)>) {
    assert!(exercise(&Atlas::from_bytes(original.to_vec()).unwrap()).unwrap() > 0);
    let mut refused = 0;
    let mut passed = 0;
    let mut failures = Vec::new();
    for (at, value) in changes {
        let mut blob = original.to_vec();
        blob[at] = value;
        envelope::reseal(&mut blob, original);
        let outcome = panic::catch_unwind(|| {
            let atlas = Atlas::from_bytes(blob).ok().filter(|atlas| atlas.verify().is_ok())?;
            Some(exercise(&atlas).map_err(|error| error.to_string()))
        });
        match outcome {
            Ok(None) => refused += 1,
            Ok(Some(Ok(_))) => passed += 1,
            Ok(Some(Err(message))) => failures.push(format!("byte {at}: {message}")),
            Err(_) => failures.push(format!("byte {at}: a panic")),
        }
    }
    assert!(failures.is_empty(), "{failures:#?} among {:?}", envelope::sections(original));
    assert!(refused > 0 && passed > 0);
}

#[test]
fn no_query_fails_on_a_table_that_passes_verification() {
    forge_each(&TABLE_BLOB, scattered(&TABLE_BLOB, 1));
}

/// These have the conditions, lanes, fares and cells that the village lacks. `STRIDE=1` makes the sweep thorough.
#[test]
fn no_query_fails_on_a_golden_map_that_passes_verification() {
    let stride = std::env::var("STRIDE").map_or(101, |stride| stride.parse().unwrap());
    for blob in [GOLDEN_DEFAULT, include_bytes!("../golden/format-3-compact.wayword")] {
        forge_each(blob, scattered(blob, stride));
    }
    forge_each(GOLDEN_WITH_TRAFFIC, scattered(GOLDEN_WITH_TRAFFIC, 3 * stride));
}

#[test]
fn no_query_fails_on_forged_shortened_arcs_or_preferences() {
    for (blob, tag) in [(GOLDEN_DEFAULT, b"SHOR"), (GOLDEN_WITH_TRAFFIC, b"PREF")] {
        let (_, bytes) = envelope::sections(blob).into_iter().find(|(row, _)| blob[*row..].starts_with(tag)).unwrap();
        forge_each(blob, bytes.map(|at| (at, !blob[at])));
    }
}

#[test]
fn no_query_fails_on_a_map_that_passes_verification() {
    forge_each(&VILLAGE_BLOB, scattered(&VILLAGE_BLOB, 7));
}

/// The depths of an overlay's arcs, for each node and direction. `nodes` come from the original, since forged ones may not be readable.
fn arc_depths(original: &[u8], forged: &[u8]) -> Option<Vec<Vec<u32>>> {
    let [original, forged] = [original, forged].map(|bytes| {
        let mut aligned = Buffer::new();
        aligned.extend_from_slice(bytes);
        aligned
    });
    let (original, forged) = (Overlay::access(&original)?, Overlay::access(&forged)?);
    let nodes = (0..original.nodes.len() as u32).map(|rank| original.nodes.at(Rank(rank)));
    let firsts = nodes.flat_map(|node| [Some(node.first_up), (!node.is_symmetric()).then_some(node.first_down)]);
    let firsts = Vec::from_iter(firsts.flatten().map(|first| first as usize));
    let depths = |ends: &[usize]| forged.arcs.range(ends[0]..ends[1]).map(|arc| arc.depth).collect();
    (forged.arcs.count() == original.arcs.count()).then(|| firsts.windows(2).map(depths).collect())
}

/// Unpacking finds an arc by the depth of its ancestor alone, so two must not share one.
#[test]
fn overlay_arc_that_repeats_an_ancestor_is_refused() {
    let original = &*VILLAGE_BLOB;
    let overlays = envelope::sections(original).into_iter().filter(|(row, _)| original[*row..].starts_with(b"OVER"));
    let bytes = overlays.flat_map(|(_, section)| section.clone().map(move |at| (section.clone(), at)));
    let mut repeats = 0;
    for ((section, at), change) in bytes.flat_map(|byte| (1..4).map(move |change| (byte.clone(), change))) {
        let whole = arc_depths(&original[section.clone()], &original[section.clone()]).unwrap();
        let mut blob = original.clone();
        blob[at] ^= change;
        let Some(forged) = arc_depths(&original[section.clone()], &blob[section.clone()]) else { continue };
        let changed = Vec::from_iter(forged.iter().zip(&whole).filter(|(forged, whole)| forged != whole));
        // Only a repeat tells an order that is strict from one that is not.
        if matches!(changed[..], [(depths, _)] if depths.windows(2).any(|pair| pair[0] == pair[1])) {
            envelope::reseal(&mut blob, original);
            let complaint = complaint(blob).unwrap_or_default();
            assert!(complaint.contains("its arcs are out of order"), "byte {at}: {complaint:?}");
            repeats += 1;
        }
    }
    assert!(repeats > 0);
}

/// An arc's depth is in its lowest bits. Every byte is tried, since the width of an arc varies.
#[test]
fn no_query_fails_on_an_overlay_with_forged_depths() {
    let overlays =
        envelope::sections(&TABLE_BLOB).into_iter().filter(|(row, _)| TABLE_BLOB[*row..].starts_with(b"OVER"));
    let bytes = overlays.flat_map(|(_, bytes)| bytes);
    forge_each(&TABLE_BLOB, bytes.flat_map(|at| (1..4).map(move |change| (at, TABLE_BLOB[at] ^ change))));
}

/// Rounds repeat the timetable and the overlay's distances, which `verify` does not compute again.
#[test]
fn no_query_fails_on_forged_rounds() {
    let rounds =
        envelope::sections(&VILLAGE_BLOB).into_iter().filter(|(row, _)| VILLAGE_BLOB[*row..].starts_with(b"ROUN"));
    let bytes = rounds.flat_map(|(_, bytes)| bytes);
    forge_each(&VILLAGE_BLOB, bytes.map(|at| (at, VILLAGE_BLOB[at] ^ 1 << (at / 4 % 8))));
}
