//! Writes one block of a patch.

use super::{
    align,
    blocks::{Pair, Placed},
};
use flate2::{Compression, write::DeflateEncoder};
use std::io::Write;
use wayword_formats::arrays::Array;
use wayword_patch::{
    PatchError,
    prediction::{Predictor, Ranges},
    rows::{RowReader, field_count},
    wire::{Block, Rewrite, Run, put_difference, put_number},
};

/// What is met along the new array.
enum Row<'r> {
    RunBegins(Run),
    /// The old row, and the new one.
    Followed(&'r [u32], &'r [u32]),
    /// The row before it, and the new one.
    Added(&'r [u32], &'r [u32]),
}

struct Aligned<'a> {
    blobs: [&'a [u8]; 2],
    old: &'a Array,
    new: &'a Array,
    runs: Vec<Run>,
}

/// How far a predictor's guess is off. It learns from that.
fn error_of(predictor: &mut Predictor, old: u32, new: u32) -> u32 {
    let mut error = 0;
    let settle = |guess: u32| {
        error = new.wrapping_sub(guess);
        Ok::<_, std::convert::Infallible>(new)
    };
    let Ok(_) = predictor.follow(old, settle);
    error
}

impl Aligned<'_> {
    fn for_each_row(&self, mut visit: impl FnMut(Row<'_>)) -> Result<(), PatchError> {
        let mut old_reader = RowReader::new(&self.blobs[0], self.old);
        let mut new_reader = RowReader::new(&self.blobs[1], self.new);
        let mut other = vec![0; field_count(&self.new.packing)];
        let mut row = other.clone();
        let mut next_old = 0;
        let mut next_new = 0;
        for &run in &self.runs {
            visit(Row::RunBegins(run));
            next_old += run.skipped;
            for number in 0..run.followed + run.added {
                let is_followed = number < run.followed;
                if is_followed {
                    old_reader.read(next_old + number, &mut other)?;
                } else {
                    other.copy_from_slice(&row);
                }
                new_reader.read(next_new + number, &mut row)?;
                visit(if is_followed { Row::Followed(&other, &row) } else { Row::Added(&other, &row) });
            }
            next_old += run.followed;
            next_new += run.followed + run.added;
        }
        Ok(())
    }

    /// The ranges of each field for which guessing its moves beats guessing that it has none.
    fn helpful_ranges(&self) -> Result<Vec<Option<Ranges>>, PatchError> {
        let fields = field_count(&self.new.packing);
        let mut extremes = vec![(u32::MAX, 0); fields];
        let mut moved = vec![0usize; fields];
        self.for_each_row(|row| {
            let Row::Followed(old, new) = row else { return };
            for field in (0..fields).filter(|&field| old[field] != u32::MAX) {
                extremes[field] = (extremes[field].0.min(old[field]), extremes[field].1.max(old[field]));
                moved[field] += usize::from(old[field] != new[field]);
            }
        })?;
        let covering =
            |(&(least, most), &moved)| (moved > 0).then(|| Ranges::covering(least, most, self.new.rows, fields));
        let ranges = Vec::from_iter(extremes.iter().zip(&moved).map(covering));
        let mut predictors = Vec::from_iter(ranges.iter().map(|&ranges| Predictor::new(ranges)));
        let mut missed = vec![0; fields];
        self.for_each_row(|row| {
            let Row::Followed(old, new) = row else { return };
            for (field, predictor) in predictors.iter_mut().enumerate() {
                missed[field] += usize::from(error_of(predictor, old[field], new[field]) != 0);
            }
        })?;
        Ok((0..fields).map(|field| ranges[field].filter(|_| missed[field] < moved[field])).collect())
    }

    fn encode(&self) -> Result<Vec<u8>, PatchError> {
        let ranges = self.helpful_ranges()?;
        let mut predictors = Vec::from_iter(ranges.iter().map(|&ranges| Predictor::new(ranges)));
        let mut bytes = Vec::new();
        Block::Rows(Rewrite { old: self.old.clone(), new: self.new.clone(), ranges }).put(&mut bytes);
        // The right guesses since the last wrong one, while a run still owes their count.
        let mut right: Option<u64> = None;
        self.for_each_row(|row| {
            if !matches!(row, Row::Followed(..)) {
                right.take().into_iter().for_each(|right| put_number(&mut bytes, right));
            }
            match row {
                Row::RunBegins(run) => {
                    run.put(&mut bytes);
                    right = Some(0);
                }
                Row::Followed(old, new) => {
                    let right = right.get_or_insert(0);
                    for (field, predictor) in predictors.iter_mut().enumerate() {
                        match error_of(predictor, old[field], new[field]) {
                            0 => *right += 1,
                            error => {
                                put_number(&mut bytes, std::mem::take(right));
                                put_difference(&mut bytes, error);
                            }
                        }
                    }
                }
                Row::Added(before, new) => {
                    before
                        .iter()
                        .zip(new)
                        .for_each(|(before, new)| put_difference(&mut bytes, new.wrapping_sub(*before)));
                }
            }
        })?;
        right.into_iter().for_each(|right| put_number(&mut bytes, right));
        deflated(&bytes)
    }
}

/// A block as a patch holds it.
fn deflated(bytes: &[u8]) -> Result<Vec<u8>, PatchError> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(8));
    let body = encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(|_| PatchError::Io)?;
    let mut block = Vec::new();
    put_number(&mut block, body.len() as u64);
    block.extend(body);
    Ok(block)
}

pub fn block(blobs: [&[u8]; 2], pair: &Pair) -> Result<Vec<u8>, PatchError> {
    let (old, new) = match pair {
        Pair::Changed { old, new } => (old, new),
        Pair::Same(old) => {
            let mut bytes = Vec::new();
            Block::Copy(old.start as u64..old.end as u64).put(&mut bytes);
            return deflated(&bytes);
        }
    };
    let runs = align::runs(blobs, &old.array, &new.array)?;
    let mut best = Aligned { blobs, old: &old.array, new: &new.array, runs }.encode()?;
    // Where little is left of the old array, its rows or its bytes alone may be shorter.
    if 8 * best.len() > new.bytes.len() {
        for alone in [new, &Placed::of_bytes(new.bytes.clone())] {
            let runs = vec![Run { added: alone.array.rows, ..Run::default() }];
            let own = Aligned { blobs, old: &alone.array, new: &alone.array, runs }.encode()?;
            best = if own.len() < best.len() { own } else { best };
        }
    }
    Ok(best)
}
