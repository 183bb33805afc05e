//! Bytes that are read a piece at a time, from memory or from a file.

use crate::PatchError;
use alloc::vec::Vec;
use core::ops::Range;

const WINDOW_BYTES: usize = 1 << 14;

pub trait Source {
    fn size(&self) -> u64;

    /// Fills a buffer with bytes that lie inside the source.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), PatchError>;
}

impl Source for &[u8] {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<(), PatchError> {
        buffer.copy_from_slice(&self[offset as usize..][..buffer.len()]);
        Ok(())
    }
}

/// The latest piece of a source, for reading it nearly in order.
pub struct Window<'a> {
    source: &'a dyn Source,
    start: u64,
    bytes: Vec<u8>,
}

impl<'a> Window<'a> {
    pub fn new(source: &'a dyn Source) -> Self {
        Self { source, start: 0, bytes: Vec::new() }
    }

    /// The bytes from an offset on, as far as the window goes, and at least `least` of them.
    #[inline]
    pub fn from(&mut self, offset: u64, least: usize) -> Result<&[u8], PatchError> {
        let is_held = offset >= self.start && offset - self.start <= self.bytes.len().wrapping_sub(least) as u64;
        if !is_held || self.bytes.len() < least {
            self.move_to(offset, least)?;
        }
        Ok(&self.bytes[(offset - self.start) as usize..])
    }

    #[cold]
    fn move_to(&mut self, offset: u64, least: usize) -> Result<(), PatchError> {
        let left = self.source.size().checked_sub(offset).filter(|&left| left >= least as u64);
        self.bytes.resize(left.ok_or(PatchError::Damaged)?.min(WINDOW_BYTES as u64) as usize, 0);
        self.start = offset;
        self.source.read_at(offset, &mut self.bytes)
    }

    /// A number of at most 32 bits, which begins so many bits after an offset.
    #[inline]
    pub fn bits(&mut self, offset: u64, bit: u64, width: u8) -> Result<u32, PatchError> {
        let needed = ((bit % 8) as usize + usize::from(width)).div_ceil(8);
        let bytes = self.from(offset.saturating_add(bit / 8), needed)?;
        let word = match bytes.first_chunk() {
            Some(&word) => u64::from_le_bytes(word),
            None => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        Ok((word >> (bit % 8) & ((1 << width) - 1)) as u32)
    }

    pub fn for_each_piece(
        &mut self,
        mut range: Range<u64>,
        visit: &mut dyn FnMut(&[u8]) -> Result<(), PatchError>,
    ) -> Result<(), PatchError> {
        while !range.is_empty() {
            let bytes = self.from(range.start, 1)?;
            let count = (range.end - range.start).min(bytes.len() as u64);
            visit(&bytes[..count as usize])?;
            range.start += count;
        }
        Ok(())
    }
}
