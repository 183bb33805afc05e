//! Blobs that a poor link has cut short or changed.

use crate::{
    envelope,
    fixtures::{TABLE_BLOB, VILLAGE_BLOB, assert_refused, complaint, run_confined, succeed},
    support::Scratch,
};
use wayword_runtime::Atlas;

/// For each byte, what a complaint about it must name. Padding goes with the section after it.
fn owners(blob: &[u8]) -> Vec<String> {
    let mut owners = vec!["header".to_string(); envelope::table_end(blob)];
    let named = Atlas::from_bytes(blob.to_vec()).unwrap().summary().unwrap().sections;
    for ((_, bytes), section) in envelope::sections(blob).into_iter().zip(named) {
        owners.resize(bytes.end, format!("section {} ", section.name));
    }
    assert_eq!(owners.len(), blob.len());
    owners
}

fn flipped(blob: &[u8], at: usize, bit: u8) -> Vec<u8> {
    let mut blob = blob.to_vec();
    blob[at] ^= 1 << bit;
    blob
}

/// Some cuts, and `flips` flipped bits in the header and in each section, with what each should be blamed on.
fn samples(flips: usize) -> Vec<(Vec<u8>, String)> {
    let blob = &VILLAGE_BLOB[..];
    let mut random = fastrand::Rng::with_seed(6);
    let owners = owners(blob);
    let table_end = envelope::table_end(blob);
    let cuts = [0, 5, 31, table_end - 1, table_end, blob.len() / 2, blob.len() - 1];
    let mut samples: Vec<_> = cuts.map(|length| (blob[..length].to_vec(), "header".to_string())).into();
    for bytes in envelope::sections(blob).into_iter().map(|(_, bytes)| bytes).chain(std::iter::once(0..table_end)) {
        for _ in 0..flips {
            let at = random.usize(bytes.clone());
            samples.push((flipped(blob, at, random.u8(..8)), owners[at].clone()));
        }
    }
    samples
}

#[test]
fn every_flipped_bit_is_blamed_on_its_section_or_the_header() {
    for (blob, bits) in [(&TABLE_BLOB[..], 8), (&VILLAGE_BLOB[..], 1)] {
        assert_eq!(complaint(blob.to_vec()), None);
        for (at, owner) in owners(blob).iter().enumerate() {
            for bit in (at..at + bits).map(|bit| (bit % 8) as u8) {
                let message = complaint(flipped(blob, at, bit)).unwrap_or_default();
                assert!(message.contains(owner), "bit {bit} of byte {at}, in {owner}: {message:?}");
            }
        }
    }
}

#[test]
fn every_truncation_is_refused_at_opening() {
    for length in 0..VILLAGE_BLOB.len() {
        let message = Atlas::from_bytes(&VILLAGE_BLOB[..length]).unwrap_err().to_string();
        assert!(message.contains("header"), "{length} bytes: {message}");
        assert!(length < envelope::ROW || message.contains("truncated"), "{length} bytes: {message}");
    }
}

#[test]
fn appended_bytes_are_refused() {
    assert!(complaint([&VILLAGE_BLOB[..], &[0]].concat()).unwrap().contains("padded"));
}

#[test]
fn verify_fails_and_batch_refuses_to_start() {
    let scratch = Scratch::new();
    scratch.write("trips.csv", "id,from,to\n1,node:1,node:4\n");
    let commands = [&["verify", "v.wayword"][..], &["batch", "v.wayword", "trips.csv"]];
    scratch.write("v.wayword", &*VILLAGE_BLOB);
    commands.iter().for_each(|command| _ = succeed(scratch.run(command)));
    for (blob, owner) in samples(1) {
        scratch.write("v.wayword", blob);
        commands.iter().for_each(|command| assert_refused(&scratch.run(command), &["v.wayword", &owner]));
    }
}

#[test]
fn route_never_crashes_hangs_or_shows_a_panic() {
    let scratch = Scratch::new();
    let mut advised = 0;
    for (number, (blob, owner)) in samples(12).into_iter().enumerate() {
        scratch.write("v.wayword", blob);
        let pattern = ["car", "errand", "transit", "walk bus"][number % 4];
        let format = ["text", "json"][number / 4 % 2];
        let trip = ["route", "v.wayword", "47.0001,8.002", "node:4", "--depart", "2026-06-02T08:00"];
        let ran = run_confined(&scratch, &[&trip[..], &["--pattern", pattern, "--format", format]].concat());
        assert!(matches!(ran.status, Some(0..=2)), "sample {number}, in {owner}: {ran:?}");
        assert!(!ran.err.contains("panicked") && !ran.err.contains("BACKTRACE"), "sample {number}: {ran:?}");
        advised += usize::from(ran.err.contains("wayword verify"));
    }
    assert!(advised > 0, "no sample reached a query");
}
