//! The numbers of a block. Each takes seven bits a byte, and a block's bytes are deflated.

use crate::{PatchError, Source, prediction::Ranges, rows::field_count, source::Window};
use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;
use miniz_oxide::{
    DataFormat, MZFlush,
    inflate::stream::{InflateState, MinReset, inflate},
};
use wayword_formats::{
    arrays::{Array, Packing},
    bits::MAX_FIELDS,
};

const INFLATED_BYTES: usize = 1 << 12;

/// What a block begins with.
pub enum Block {
    /// Bytes of the old blob.
    Copy(Range<u64>),
    /// An array, whose runs of rows follow.
    Rows(Rewrite),
}

pub struct Rewrite {
    pub old: Array,
    /// Its place is wherever the block before it has ended.
    pub new: Array,
    /// For each field, the ranges by which its moves are guessed.
    pub ranges: Vec<Option<Ranges>>,
}

/// Rows of the new array: some that follow old ones, after others of those are skipped, and then some of its own.
#[derive(Clone, Copy, Default)]
pub struct Run {
    pub skipped: usize,
    pub followed: usize,
    pub added: usize,
}

pub fn put_number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Puts a difference modulo 2³², so that one near zero is short.
pub fn put_difference(bytes: &mut Vec<u8>, difference: u32) {
    put_number(bytes, (difference << 1 ^ ((difference as i32) >> 31) as u32).into());
}

fn put_array(bytes: &mut Vec<u8>, array: &Array) {
    let mut put = |numbers: &[usize]| numbers.iter().for_each(|&number| put_number(bytes, number as u64));
    put(&[array.start, array.rows]);
    match &array.packing {
        Packing::Fixed(fields) => {
            put(&[0, fields.len()]);
            fields.iter().for_each(|&(width, base)| put(&[width.into(), base as usize]));
        }
        &Packing::Framed { fields, headers } => put(&[1, fields, headers]),
        &Packing::Halves { headers } => put(&[2, headers]),
    }
}

impl Block {
    pub fn put(&self, bytes: &mut Vec<u8>) {
        let Rewrite { old, new, ranges } = match self {
            Self::Copy(old) => {
                return [0, old.start, old.end - old.start].into_iter().for_each(|number| put_number(bytes, number));
            }
            Self::Rows(rewrite) => rewrite,
        };
        put_number(bytes, 1);
        put_array(bytes, old);
        put_array(bytes, new);
        for ranges in ranges {
            put_number(bytes, ranges.is_some().into());
            let numbers = ranges.iter().flat_map(|ranges| [ranges.least, ranges.shift.into(), ranges.bits.into()]);
            numbers.for_each(|number| put_number(bytes, number.into()));
        }
    }
}

impl Run {
    pub fn put(self, bytes: &mut Vec<u8>) {
        [self.skipped, self.followed, self.added].into_iter().for_each(|count| put_number(bytes, count as u64));
    }
}

fn read_number(mut next: impl FnMut() -> Result<u8, PatchError>) -> Result<u64, PatchError> {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = next()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(number);
        }
    }
    Err(PatchError::Damaged)
}

/// Reads the blocks of a patch.
pub(crate) struct Reader<'a> {
    patch: Window<'a>,
    /// The part of the block that is not inflated yet.
    deflated: Range<u64>,
    state: Box<InflateState>,
    inflated: Box<[u8; INFLATED_BYTES]>,
    unread: Range<usize>,
}

impl<'a> Reader<'a> {
    pub fn new(patch: &'a dyn Source) -> Self {
        let state = InflateState::new_boxed(DataFormat::Raw);
        Self { patch: Window::new(patch), deflated: 0..0, state, inflated: Box::new([0; INFLATED_BYTES]), unread: 0..0 }
    }

    /// Begins to read the block at an offset, which starts with its length, and returns where it ends.
    pub fn enter(&mut self, mut offset: u64) -> Result<u64, PatchError> {
        let length = read_number(|| {
            offset += 1;
            Ok(self.patch.from(offset - 1, 1)?[0])
        })?;
        self.deflated = offset..offset.checked_add(length).ok_or(PatchError::Damaged)?;
        self.state.reset_as(MinReset);
        self.unread = 0..0;
        Ok(self.deflated.end)
    }

    #[cold]
    fn refill(&mut self) -> Result<(), PatchError> {
        while self.unread.is_empty() {
            let input = self.patch.from(self.deflated.start, usize::from(!self.deflated.is_empty()))?;
            let input = &input[..(self.deflated.end - self.deflated.start).min(input.len() as u64) as usize];
            let done = inflate(&mut self.state, input, &mut self.inflated[..], MZFlush::None);
            if done.bytes_written == 0 && (done.bytes_consumed == 0 || done.status.is_err()) {
                return Err(PatchError::Damaged);
            }
            self.deflated.start += done.bytes_consumed as u64;
            self.unread = 0..done.bytes_written;
        }
        Ok(())
    }

    #[inline]
    pub fn number(&mut self) -> Result<u64, PatchError> {
        read_number(|| {
            if self.unread.is_empty() {
                self.refill()?;
            }
            self.unread.start += 1;
            Ok(self.inflated[self.unread.start - 1])
        })
    }

    /// A number within some bounds.
    fn within<T: TryFrom<u64>>(&mut self, least: u64, most: u64) -> Result<T, PatchError> {
        let number = Some(self.number()?).filter(|number| (least..=most).contains(number));
        number.and_then(|number| number.try_into().ok()).ok_or(PatchError::Damaged)
    }

    fn any<T: TryFrom<u64>>(&mut self) -> Result<T, PatchError> {
        self.within(0, u64::MAX)
    }

    /// Undoes [`put_difference`].
    #[inline]
    pub fn difference(&mut self) -> Result<u32, PatchError> {
        let number = self.number()? as u32;
        Ok(number >> 1 ^ (number & 1).wrapping_neg())
    }

    fn array(&mut self) -> Result<Array, PatchError> {
        let start = self.any()?;
        let rows = self.within(0, 1 << 40)?;
        let packing = match self.number()? {
            0 => {
                let count: usize = self.within(1, Array::MAX_FIELDS as u64)?;
                // Each row takes a bit at least, so the size of the blob bounds the work.
                let field = |number: usize| Ok((self.within((number == 0).into(), 32)?, self.any()?));
                Packing::Fixed((0..count).map(field).collect::<Result<_, PatchError>>()?)
            }
            1 => Packing::Framed { fields: self.within(1, MAX_FIELDS as u64)?, headers: self.any()? },
            2 => Packing::Halves { headers: self.any()? },
            _ => return Err(PatchError::Damaged),
        };
        Ok(Array { start, rows, packing })
    }

    fn ranges(&mut self) -> Result<Option<Ranges>, PatchError> {
        if self.number()? == 0 {
            return Ok(None);
        }
        Ok(Some(Ranges { least: self.any()?, shift: self.within(0, 32)?, bits: self.within(0, 32)? }))
    }

    pub fn block(&mut self) -> Result<Block, PatchError> {
        if self.within::<u8>(0, 1)? == 0 {
            let start: u64 = self.any()?;
            return Ok(Block::Copy(start..start.saturating_add(self.number()?)));
        }
        let old = self.array()?;
        let new = self.array()?;
        let fields = field_count(&new.packing);
        let ranges = (0..fields).map(|_| self.ranges()).collect::<Result<Vec<_>, _>>()?;
        let count: u64 = ranges.iter().flatten().map(|ranges| 1 << ranges.bits).sum();
        let is_sound = field_count(&old.packing) == fields && count <= Ranges::allowed(new.rows);
        if is_sound { Ok(Block::Rows(Rewrite { old, new, ranges })) } else { Err(PatchError::Damaged) }
    }

    /// A run of at least one row, and at most `room`.
    pub fn run(&mut self, room: usize) -> Result<Run, PatchError> {
        let skipped = self.any()?;
        let followed = self.within(0, room as u64)?;
        Ok(Run { skipped, followed, added: self.within((followed == 0).into(), (room - followed) as u64)? })
    }
}
