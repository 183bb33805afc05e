//! Opening and verifying never panic, and no query fails on a blob that has passed both.
//!
//! An input is a list of edits to a sound blob, whose checksums are then repaired. Mutating the blob itself would
//! shift its offsets, and nearly every try would end at the header.

#![no_main]

use wayword_fuzz::{BLOBS, envelope, exercise::exercise};
use wayword_runtime::Atlas;

fn edit(blob: &mut [u8], original: &[u8], &[part, low, high, how, value]: &[u8; 5]) {
    // Picking the section first gives the small ones their share.
    let sections = envelope::sections(original);
    let bytes = sections.get(usize::from(part) % (sections.len() + 1));
    let bytes = bytes.map_or(0..envelope::table_end(original), |(_, bytes)| bytes.clone());
    let at = bytes.start + usize::from(u16::from_le_bytes([low, high])) % bytes.len();
    let word = (at & !3).min(blob.len() - 4);
    let number = envelope::get::<4>(blob, word);
    let small = value as i8 as usize;
    match how % 5 {
        0 => blob[at] = value,
        1 => blob[at] ^= 1 << (value % 8),
        2 => envelope::put::<4>(blob, word, small),
        3 => envelope::put::<4>(blob, word, number.wrapping_add(small)),
        _ => blob.copy_within(word..word + 4, word.saturating_sub(4 * usize::from(value % 16))),
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, edits)) = input.split_first() else { return };
    let original = &BLOBS[usize::from(choice) % BLOBS.len()];
    let mut blob = original.clone();
    edits.as_chunks().0.iter().for_each(|change| edit(&mut blob, original, change));
    envelope::reseal(&mut blob, original);
    if let Some(atlas) = Atlas::from_bytes(blob).ok().filter(|atlas| atlas.verify().is_ok()) {
        exercise(&atlas).unwrap();
    }
});
