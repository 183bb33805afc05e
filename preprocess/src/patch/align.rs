//! Finds which row of an old array each row of the new one follows.
//!
//! Rows are compared by how they roughly differ from the row before, which stays the same when ids move. Myers's algorithm
//! runs on chunks of rows first, and then on the rows of the chunks that differ.

use imara_diff::{Algorithm, Diff, InternedInput};
use rustc_hash::FxBuildHasher;
use std::{
    hash::{BuildHasher, Hash},
    ops::Range,
};
use wayword_formats::arrays::{Array, Packing};
use wayword_patch::{
    PatchError,
    rows::{RowReader, field_count},
    wire::Run,
};

/// A chunk ends after one in this many rows, by the tokens of the last few.
const CHUNK_ROWS: u64 = 32;
const BOUNDARY_ROWS: usize = 8;
const MAX_CHUNK_ROWS: usize = 512;
/// Myers's algorithm is given at most this many rows at once, which bounds its time where nothing matches.
const MAX_COMPARED_ROWS: usize = 1 << 12;

/// The sign, the size and the second bit of a difference. A small one stays as it is.
fn roughly(difference: i32) -> i32 {
    let size = difference.unsigned_abs();
    match size.checked_ilog2() {
        Some(bits @ 2..) => difference.signum() * (2 * bits + (size >> (bits - 1) & 1)) as i32,
        _ => difference,
    }
}

fn tokens(blob: &[u8], array: &Array) -> Result<Vec<u32>, PatchError> {
    // A field of a byte or less holds no id.
    let is_plain = |field: usize| matches!(&array.packing, Packing::Fixed(fields) if fields[field].0 <= 8);
    let mut reader = RowReader::new(&blob, array);
    let mut row = vec![0; field_count(&array.packing)];
    let mut before = row.clone();
    let token = |number| {
        std::mem::swap(&mut row, &mut before);
        reader.read(number, &mut row)?;
        let rough = |field: usize| match is_plain(field) {
            true => row[field],
            false => roughly(row[field].wrapping_sub(before[field]) as i32) as u32,
        };
        Ok((0..row.len()).map(rough).fold(0u32, |token, part| token.wrapping_mul(0x0100_0193).wrapping_add(part)))
    };
    (0..array.rows).map(token).collect()
}

/// The first row of each chunk, and last the number of rows.
fn chunk_starts(tokens: &[u32]) -> Vec<usize> {
    let mut starts = vec![0];
    for end in BOUNDARY_ROWS..tokens.len() {
        let rows = end - starts[starts.len() - 1];
        let is_boundary =
            || (FxBuildHasher.hash_one(&tokens[end - BOUNDARY_ROWS..end]) >> 20).is_multiple_of(CHUNK_ROWS);
        if rows >= MAX_CHUNK_ROWS || rows >= BOUNDARY_ROWS && is_boundary() {
            starts.push(end);
        }
    }
    starts.push(tokens.len());
    starts
}

/// The stretches in which two sequences differ.
fn hunks<T: Eq + Hash>(old: impl Iterator<Item = T>, new: impl Iterator<Item = T>) -> Vec<[Range<usize>; 2]> {
    let mut input = InternedInput { before: Vec::new(), after: Vec::new(), interner: imara_diff::Interner::new(0) };
    input.update_before(old);
    input.update_after(new);
    let diff = Diff::compute(Algorithm::Myers, &input);
    diff.hunks().map(|hunk| [hunk.before, hunk.after].map(|rows| rows.start as usize..rows.end as usize)).collect()
}

fn differing_rows(tokens: [&[u32]; 2]) -> Vec<[Range<usize>; 2]> {
    let starts = tokens.map(chunk_starts);
    let chunks = |side: usize| starts[side].windows(2).map(move |ends| &tokens[side][ends[0]..ends[1]]);
    let mut all = Vec::new();
    for differing in hunks(chunks(0), chunks(1)) {
        let rows = [0, 1].map(|side| starts[side][differing[side].start]..starts[side][differing[side].end]);
        let count = rows[0].len().max(rows[1].len()).div_ceil(MAX_COMPARED_ROWS);
        for part in 0..count {
            let cut = |side: usize, part: usize| rows[side].start + rows[side].len() * part / count;
            let [old, new] = [0, 1].map(|side| tokens[side][cut(side, part)..cut(side, part + 1)].iter());
            let placed = |hunk: [Range<usize>; 2]| {
                [0, 1].map(|side| cut(side, part) + hunk[side].start..cut(side, part) + hunk[side].end)
            };
            all.extend(hunks(old, new).into_iter().map(placed));
        }
    }
    all
}

/// The runs that make up the new array. Rows that take the place of others follow those, since most of their fields do.
pub fn runs([old_blob, new_blob]: [&[u8]; 2], old: &Array, new: &Array) -> Result<Vec<Run>, PatchError> {
    let tokens = [tokens(old_blob, old)?, tokens(new_blob, new)?];
    let mut runs = Vec::new();
    let mut run = Run::default();
    let mut done = 0;
    for [removed, added] in differing_rows([&tokens[0], &tokens[1]]) {
        let replaced = removed.len().min(added.len());
        run.followed += added.start - done + replaced;
        done = added.end;
        if removed.len() != added.len() {
            run.added = added.len() - replaced;
            let is_empty = run.followed + run.added == 0;
            runs.extend((!is_empty).then_some(run));
            run = Run { skipped: if is_empty { run.skipped } else { 0 } + removed.len() - replaced, ..Run::default() };
        }
    }
    run.followed += new.rows - done;
    runs.extend((run.followed > 0).then_some(run));
    Ok(runs)
}
