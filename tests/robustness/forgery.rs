//! Blobs that are wrong under right checksums, as a faulty builder would write them.

use crate::{
    envelope,
    exercise::exercise,
    fixtures::{TABLE_BLOB, VILLAGE_BLOB},
};
use std::panic;
use wayword_runtime::Atlas;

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

#[test]
fn no_query_fails_on_a_map_that_passes_verification() {
    forge_each(&VILLAGE_BLOB, scattered(&VILLAGE_BLOB, 7));
}

/// An arc's low byte names its ancestor. Unpacking finds an arc by that alone, so two must not share one.
#[test]
fn overlay_arc_that_repeats_an_ancestor_is_refused() {
    let overlays =
        envelope::sections(&TABLE_BLOB).into_iter().filter(|(row, _)| TABLE_BLOB[*row..].starts_with(b"OVER"));
    let low_bytes = overlays.flat_map(|(_, bytes)| bytes.step_by(8));
    forge_each(&TABLE_BLOB, low_bytes.flat_map(|at| (0..6).map(move |depth| (at, depth))));
}

/// Rounds repeat the timetable and the overlay's distances, which `verify` does not compute again.
#[test]
fn no_query_fails_on_forged_rounds() {
    let rounds =
        envelope::sections(&VILLAGE_BLOB).into_iter().filter(|(row, _)| VILLAGE_BLOB[*row..].starts_with(b"ROUN"));
    let bytes = rounds.flat_map(|(_, bytes)| bytes);
    forge_each(&VILLAGE_BLOB, bytes.map(|at| (at, VILLAGE_BLOB[at] ^ 1 << (at / 4 % 8))));
}
