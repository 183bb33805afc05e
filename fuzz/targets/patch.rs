//! A patch gives exactly the blob that it names, or is refused.
//!
//! An input is a list of edits to a sound patch, or else blocks of its own under a sound header.

#![no_main]

#[path = "../../tests/robustness/patch_forgery.rs"]
mod patch_forgery;

use patch_forgery::Opened;
use std::{fs, sync::LazyLock};
use wayword_fuzz::{BLOBS, as_file};
use wayword_preprocess::{Silent, Update};
use wayword_runtime::{PatchError, apply_patch};

/// The village with the sample town's timetable, and the patch that gives it.
static NEXT: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| {
    let mut update = Update::default();
    update.blob = as_file("old.wayword", &BLOBS[0]);
    update.output = as_file("new.wayword", &[]);
    update.gtfs = vec![concat!(env!("CARGO_MANIFEST_DIR"), "/../data-samples/gtfs").into()];
    wayword_preprocess::update(&update, &Silent).unwrap();
    let patch = as_file("next.patch", &[]);
    wayword_preprocess::diff(&update.blob, &update.output, &patch, &Silent).unwrap();
    [update.output, patch].map(|path| fs::read(path).unwrap())
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, rest)) = input.split_first() else { return };
    let [wanted, sound] = &*NEXT;
    let mut opened = Opened::new(sound);
    match choice % 4 {
        0 => opened.blocks.insert(1, rest.into()),
        _ => rest.as_chunks().0.iter().for_each(|&edit| opened.edit(edit)),
    }
    let patch = if choice == u8::MAX { opened.header.followed_by(rest) } else { opened.sealed() };
    let mut new: Vec<u8> = Vec::new();
    let outcome = apply_patch(&BLOBS[0], &patch, |piece| {
        new.extend(piece);
        Ok::<_, PatchError>(())
    });
    assert!(outcome.is_err() || new == *wanted);
});
