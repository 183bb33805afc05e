//! Rows of up to four 32-bit numbers, each stored as its distance from a base in as few bits as that needs.
//!
//! Rows are grouped in frames. A frame's header is its start in units of four bytes, the widths of its fields in one byte
//! each from the lowest, and a base for each field. Its rows follow each other without gaps, lowest bit first. Adding
//! the base wraps, so negative numbers and `NONE` stay narrow. There is always a first frame.

use crate::{
    Column,
    arrays::{Array, Packing, addresses},
    far::Far,
};
use alloc::vec::Vec;
use rkyv::{Archive, Serialize};

pub const MAX_FIELDS: usize = 4;
/// The rows of a frame, unless one frame holds them all.
pub const FRAME_ROWS: usize = 32;
/// A row is read through a window of this many bytes, so as many zeros follow the last row.
const WINDOW: usize = 24;

#[derive(Archive, Serialize)]
pub struct Bits {
    rows: u32,
    headers: Column<usize, u32>,
    #[rkyv(with = Far)]
    bytes: Vec<u8>,
}

/// The base and the width that cover some numbers.
fn cover(numbers: impl Iterator<Item = u32> + Clone) -> (u32, u32) {
    let [unsigned, signed] = [0, 1 << 31].map(|turn| {
        let (least, most) = numbers.clone().fold((u32::MAX, 0), |(a, b), n| (a.min(n ^ turn), b.max(n ^ turn)));
        (least ^ turn, u32::BITS - most.saturating_sub(least).leading_zeros())
    });
    if signed.1 < unsigned.1 { signed } else { unsigned }
}

/// How the rows of a frame are stored.
#[derive(Clone, Copy, Default)]
pub struct FrameHeader {
    pub widths: [u8; MAX_FIELDS],
    pub bases: [u32; MAX_FIELDS],
}

impl FrameHeader {
    /// The narrowest header for some rows.
    pub fn covering(rows: impl Iterator<Item = [u32; MAX_FIELDS]> + Clone, fields: usize) -> Self {
        let mut header = Self::default();
        for field in 0..fields {
            let (base, width) = cover(rows.clone().map(|row| row[field]));
            header.bases[field] = base;
            header.widths[field] = width as u8;
        }
        // Each row takes at least one bit, so that the number of bytes bounds the number of rows.
        header.widths[0] = header.widths[0].max(1);
        header
    }

    /// Appends the rows that this header covers.
    pub fn pack(&self, rows: impl Iterator<Item = [u32; MAX_FIELDS]>, fields: usize, bytes: &mut Vec<u8>) {
        let mut bits = BitWriter::default();
        for row in rows {
            for (field, number) in row.into_iter().enumerate().take(fields) {
                bits.push(number.wrapping_sub(self.bases[field]), self.widths[field], bytes);
            }
        }
        bits.finish(4, bytes);
    }

    /// The header as it is stored, for a frame that follows so many bytes of rows.
    pub fn words(&self, bytes_before: u64, fields: usize) -> impl Iterator<Item = u32> {
        [(bytes_before / 4) as u32, u32::from_le_bytes(self.widths)]
            .into_iter()
            .chain(self.bases[..fields].iter().copied())
    }
}

/// Numbers that are joined bit by bit, and handed on in words of four bytes.
#[derive(Default)]
pub struct BitWriter {
    pending: u64,
    count: u32,
}

impl BitWriter {
    /// `number` must fit `width` bits, which are at most 32.
    #[inline]
    pub fn push(&mut self, number: u32, width: u8, bytes: &mut Vec<u8>) {
        self.pending |= u64::from(number) << self.count;
        self.count += u32::from(width);
        if self.count >= 32 {
            bytes.extend((self.pending as u32).to_le_bytes());
            self.pending >>= 32;
            self.count -= 32;
        }
    }

    /// Writes what is left, padded with zeros to a multiple of `unit` bytes, which is 1 or 4.
    pub fn finish(self, unit: usize, bytes: &mut Vec<u8>) {
        let left = (self.count as usize).div_ceil(8).next_multiple_of(unit);
        bytes.extend(&self.pending.to_le_bytes()[..left]);
    }
}

/// Packs rows a frame at a time.
#[derive(Default)]
pub struct FrameWriter {
    rows: usize,
    headers: Vec<u32>,
    bytes: Vec<u8>,
}

impl FrameWriter {
    pub fn push(&mut self, rows: impl Iterator<Item = [u32; MAX_FIELDS]> + Clone, fields: usize) {
        let header = FrameHeader::covering(rows.clone(), fields);
        self.headers.extend(header.words(self.bytes.len() as u64, fields));
        header.pack(rows.inspect(|_| self.rows += 1), fields, &mut self.bytes);
    }

    pub fn is_empty(&self) -> bool {
        self.headers.is_empty()
    }

    /// It must have a frame.
    pub fn finish(mut self) -> Bits {
        self.bytes.extend([0; WINDOW]);
        Bits { rows: self.rows as u32, headers: self.headers.into(), bytes: self.bytes }
    }
}

impl Bits {
    pub fn new<T: Copy>(rows: &[T], fields: usize, is_framed: bool, split: impl Fn(T) -> [u32; MAX_FIELDS]) -> Self {
        let mut writer = FrameWriter::default();
        let size = if is_framed { FRAME_ROWS } else { rows.len().max(1) };
        for first in (0..rows.len().max(1)).step_by(size) {
            writer.push(rows[first..rows.len().min(first + size)].iter().map(|&row| split(row)), fields);
        }
        writer.finish()
    }
}

/// A frame's header, decoded for reading its rows.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    bytes: &'a [u8],
    row_bits: u64,
    /// For each field: its first bit in the row, its mask and its base.
    fields: [(u8, u32, u32); MAX_FIELDS],
}

/// The compiler turns this into a single load.
#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> u64 {
    let word = &bytes[at..at + 8];
    u64::from_le_bytes([word[0], word[1], word[2], word[3], word[4], word[5], word[6], word[7]])
}

impl Frame<'_> {
    #[inline(always)]
    pub fn base(&self, field: usize) -> u32 {
        self.fields[field].2
    }

    /// Callers pass a constant count, so that this unrolls and a field that they ignore costs nothing.
    #[inline]
    pub fn row(&self, row: usize, count: usize) -> [u32; MAX_FIELDS] {
        let start = row as u64 * self.row_bits;
        let first = (start / 8) as usize;
        let mut numbers = [0; MAX_FIELDS];
        let window = &self.bytes[first..first + WINDOW];
        // A build that is optimized for size would make a call for each step of an iterator.
        let mut field = 0;
        while field < count && field < MAX_FIELDS {
            let (offset, mask, base) = self.fields[field];
            let bit = (start % 8) as usize + usize::from(offset % 128);
            numbers[field] = base.wrapping_add((word_at(window, bit / 8) >> (bit % 8)) as u32 & mask);
            field += 1;
        }
        numbers
    }
}

impl ArchivedBits {
    #[inline]
    pub fn len(&self) -> usize {
        (self.rows.to_native() as usize).min(self.bytes.len().saturating_mul(8))
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn is_one_frame(&self, count: usize) -> bool {
        self.headers.len() == 2 + count
    }

    /// Decodes the header of one frame, whose rows have `count` fields.
    #[inline]
    pub fn frame(&self, number: usize, count: usize) -> Frame<'_> {
        let header = self.headers.range(number * (2 + count)..(number + 1) * (2 + count));
        let mut fields = [(0, 0, 0); MAX_FIELDS];
        let mut bits = 0;
        let widths = header.at(1);
        let mut field = 0;
        while field < count && field < MAX_FIELDS {
            let width = (widths >> (8 * field)) as u8 % 64;
            fields[field] = (bits, ((1u64 << width) - 1) as u32, header.at(2 + field));
            bits += width;
            field += 1;
        }
        let bytes = self.bytes.get((header.at(0) as usize).wrapping_mul(4)..).unwrap_or_default();
        Frame { bytes, row_bits: bits.into(), fields }
    }

    /// The array that these bits hold, if they are sound.
    pub fn array(&self, count: usize, is_framed: bool) -> Option<Array> {
        if !self.is_sound(count, is_framed) {
            return None;
        }
        let bytes = addresses(&self.bytes);
        let packing = match is_framed {
            true => Packing::Framed { fields: count, headers: self.headers.addresses().start },
            false => {
                let widths = self.headers.at(1).to_le_bytes();
                Packing::Fixed(widths.into_iter().zip(self.headers.iter().skip(2)).collect())
            }
        };
        Some(Array { start: bytes.start, rows: self.len(), packing })
    }

    /// Whether reading any row succeeds.
    pub fn is_sound(&self, count: usize, is_framed: bool) -> bool {
        let size = if is_framed { FRAME_ROWS } else { usize::MAX };
        let frames = self.len().div_ceil(size).max(1);
        let fits = |number: usize| {
            let frame = self.frame(number, count);
            let last = (self.len() - number * size).clamp(1, size) - 1;
            last as u64 * frame.row_bits / 8 + WINDOW as u64 <= frame.bytes.len() as u64
        };
        self.headers.len() == frames * (2 + count) && (0..frames).all(fits)
    }
}
