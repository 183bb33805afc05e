//! Follows a patch block by block.

use crate::{
    Header, Identity, PatchError, Source,
    output::{Output, Write},
    prediction::Predictor,
    rows::{Pass, RowReader, RowWriter},
    source::Window,
    wire::{Block, Reader, Rewrite},
};
use alloc::{vec, vec::Vec};

/// A byte of a patch inflates to at most 1,032, and each of those adds at most four to what is taken from the old blob.
const MAX_BYTES_A_BYTE: u64 = 4 * 1032;
/// No real patch takes a byte of the old blob this often, or widens its rows this much.
const MAX_GROWTH: u64 = 8;

/// Writes one pass of an array.
fn rewrite(
    old: &dyn Source,
    patch: &mut Reader<'_>,
    Rewrite { old: old_array, new, ranges }: &Rewrite,
    pass: Pass,
    output: &mut Output<'_>,
) -> Result<(), PatchError> {
    let mut reader = RowReader::new(old, old_array);
    let mut writer = RowWriter::new(&new.packing, pass);
    let mut predictors = Vec::from_iter(ranges.iter().map(|&ranges| Predictor::new(ranges)));
    let mut row = vec![0; predictors.len()];
    let mut next_old = 0usize;
    let mut rows_left = new.rows;
    while rows_left > 0 {
        let run = patch.run(rows_left)?;
        rows_left -= run.followed + run.added;
        next_old = next_old.saturating_add(run.skipped);
        // So many guesses are right before the next that is not.
        let mut right = patch.number()?;
        for _ in 0..run.followed {
            reader.read(next_old, &mut row)?;
            next_old += 1;
            for (value, predictor) in row.iter_mut().zip(&mut predictors) {
                *value = predictor.follow(*value, |guess| {
                    if right > 0 {
                        right -= 1;
                        return Ok(guess);
                    }
                    let error = patch.difference()?;
                    right = patch.number()?;
                    Ok::<_, PatchError>(guess.wrapping_add(error))
                })?;
            }
            writer.push(&row, &mut output.pending);
            output.flush_if_full()?;
        }
        for _ in 0..run.added {
            for value in &mut row {
                *value = value.wrapping_add(patch.difference()?);
            }
            writer.push(&row, &mut output.pending);
            output.flush_if_full()?;
        }
    }
    writer.finish(&mut output.pending);
    output.flush_if_full()
}

/// Hands `write` the new blob, front to back. It is whole only if this returns `Ok`.
pub fn apply(old: &dyn Source, patch: &dyn Source, write: Write<'_>) -> Result<(), PatchError> {
    let header = Header::read(patch)?;
    match Identity::of(old)? {
        identity if identity == header.old => {}
        identity if identity == header.new => return Err(PatchError::AlreadyApplied),
        _ => return Err(PatchError::OtherBlob),
    }
    if header.new.bytes > old.size().saturating_mul(MAX_GROWTH).saturating_add(patch.size() * MAX_BYTES_A_BYTE) {
        return Err(PatchError::WrongResult);
    }
    let mut output = Output::new(header.new, write);
    let mut reader = Reader::new(patch);
    let mut copied = Window::new(old);
    let mut offset = Header::BYTES as u64;
    while offset != patch.size() {
        let end = reader.enter(offset)?;
        match reader.block()? {
            Block::Copy(bytes) => copied.for_each_piece(bytes, &mut |piece| {
                output.pending.extend(piece);
                output.flush_if_full()
            })?,
            Block::Rows(array) if array.new.rows as u64 / 8 > output.room() => return Err(PatchError::WrongResult),
            Block::Rows(array) => {
                for &pass in Pass::all_for(&array.new.packing) {
                    reader.enter(offset)?;
                    reader.block()?;
                    rewrite(old, &mut reader, &array, pass, &mut output)?;
                }
            }
        }
        offset = end;
    }
    output.finish()
}
