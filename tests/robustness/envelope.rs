//! A blob's header and table, read and written by the specification and not by the code under test.
//!
//! The fuzz targets share this file.

use std::ops::Range;

pub const VERSION: usize = 8;
pub const COUNT: usize = 12;
pub const LENGTH: usize = 16;
const CHECKSUM: usize = 28;
/// The size of the header, and of each row of the table.
pub const ROW: usize = 32;

const CRC_TABLE: [u32; 256] = {
    let mut table = [0; 256];
    let mut step = 0;
    while step < 256 * 8 {
        let sum = if step % 8 == 0 { step as u32 / 8 } else { table[step / 8] };
        table[step / 8] = (sum >> 1) ^ (0xedb8_8320 * (sum & 1));
        step += 1;
    }
    table
};

fn crc32<'a>(bytes: impl IntoIterator<Item = &'a u8>) -> u32 {
    !bytes.into_iter().fold(!0, |sum, &byte| (sum >> 8) ^ CRC_TABLE[usize::from(sum as u8 ^ byte)])
}

pub fn get<const N: usize>(blob: &[u8], at: usize) -> usize {
    blob[at..at + N].iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

pub fn put<const N: usize>(blob: &mut [u8], at: usize, number: usize) {
    blob[at..at + N].copy_from_slice(&(number as u64).to_le_bytes()[..N]);
}

/// Where the table ends, or the blob if that comes first.
pub fn table_end(blob: &[u8]) -> usize {
    ROW * (1 + get::<4>(blob, COUNT)).min(blob.len() / ROW)
}

/// The position of each row of the table, and the bytes of its section.
pub fn sections(blob: &[u8]) -> Vec<(usize, Range<usize>)> {
    let bytes = |row| get::<8>(blob, row + 16)..get::<8>(blob, row + 16).saturating_add(get::<8>(blob, row + 24));
    (ROW..table_end(blob)).step_by(ROW).map(|row| (row, bytes(row))).collect()
}

/// Repairs the checksums of the header and of the sections that differ from `original`.
pub fn reseal(blob: &mut [u8], original: &[u8]) {
    for (row, bytes) in sections(blob) {
        let is_same = blob.get(row..row + ROW) == original.get(row..row + ROW)
            && blob.get(bytes.clone()) == original.get(bytes.clone());
        if let Some(sum) = blob.get(bytes).filter(|_| !is_same).map(crc32) {
            put::<4>(blob, row + 12, sum as usize);
        }
    }
    let sum = crc32(blob[..CHECKSUM].iter().chain(&blob[ROW..table_end(blob)]));
    put::<4>(blob, CHECKSUM, sum as usize);
}
