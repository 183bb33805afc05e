//! Blobs from a later release, opened by this one.

use crate::{
    envelope::{self, COUNT, LENGTH, ROW, VERSION, get, put},
    exercise::exercise,
    fixtures::{VILLAGE_BLOB, assert_refused, complaint},
    support::Scratch,
};
use wayword_runtime::Atlas;

/// The village, with one more section at its end.
fn with_section(kind: &[u8], version: usize, content: &[u8]) -> Vec<u8> {
    // The sections move by a multiple of their alignment, which leaves room for the new row.
    const SHIFT: usize = 64;
    let mut blob = VILLAGE_BLOB.clone();
    let row = envelope::table_end(&VILLAGE_BLOB);
    let sections = envelope::sections(&VILLAGE_BLOB);
    blob.splice(row..row, [0; SHIFT]);
    sections.iter().for_each(|(row, bytes)| put::<8>(&mut blob, row + 16, bytes.start + SHIFT));
    let start = blob.len().next_multiple_of(SHIFT);
    blob.resize(start, 0);
    blob.extend(content);
    blob[row..row + 4].copy_from_slice(kind);
    put::<4>(&mut blob, row + 4, version);
    put::<8>(&mut blob, row + 16, start);
    put::<8>(&mut blob, row + 24, content.len());
    put::<4>(&mut blob, COUNT, sections.len() + 1);
    put::<8>(&mut blob, LENGTH, start + content.len());
    envelope::reseal(&mut blob, &[]);
    blob
}

fn routes(blob: Vec<u8>) -> usize {
    exercise(&Atlas::from_bytes(blob).unwrap()).unwrap()
}

#[test]
fn newer_format_is_refused_as_newer() {
    let scratch = Scratch::new();
    let mut blob = VILLAGE_BLOB.clone();
    put::<4>(&mut blob, VERSION, get::<4>(&VILLAGE_BLOB, VERSION) + 1);
    envelope::reseal(&mut blob, &[]);
    scratch.write("v.wayword", blob);
    for command in [&["inspect", "v.wayword"][..], &["route", "v.wayword", "node:1", "node:4"]] {
        assert_refused(&scratch.run(command), &["newer", "upgrade"]);
    }
}

#[test]
fn unknown_section_is_skipped() {
    let blob = with_section(b"Xtra", 1, b"from a later release");
    assert_eq!(complaint(blob.clone()), None);
    assert_eq!(routes(blob), routes(VILLAGE_BLOB.clone()));
}

#[test]
fn unknown_section_is_still_checksummed() {
    let mut blob = with_section(b"Xtra", 1, b"from a later release");
    *blob.last_mut().unwrap() ^= 1;
    assert!(complaint(blob).unwrap().contains("section Xtra"));
}

#[test]
fn later_version_of_a_section_beside_the_known_one_is_skipped() {
    let blob = with_section(&VILLAGE_BLOB[ROW..ROW + 4], 99, b"another layout");
    assert_eq!(complaint(blob.clone()), None);
    assert_eq!(routes(blob), routes(VILLAGE_BLOB.clone()));
}

#[test]
fn section_listed_twice_is_refused() {
    let (row, bytes) = envelope::sections(&VILLAGE_BLOB).remove(0);
    let blob = with_section(&VILLAGE_BLOB[row..row + 4], get::<4>(&VILLAGE_BLOB, row + 4), &VILLAGE_BLOB[bytes]);
    assert!(complaint(blob).unwrap().contains("twice"));
}
