//! Hands the new blob on in pieces, and checks it meanwhile as opening it and checking its sums would.

use crate::{Identity, PatchError};
use alloc::vec::{self, Vec};
use core::iter::Peekable;
use sha2::{Digest, Sha256};
use wayword_formats::container::{Directory, Entry};

const PIECE_BYTES: usize = 1 << 15;
/// This has room for the table of 4,000 sections.
const MAX_FRONT_BYTES: u64 = 1 << 17;

pub type Write<'a> = &'a mut dyn FnMut(&[u8]) -> Result<(), PatchError>;

pub struct Output<'a> {
    /// The bytes that are not handed on yet.
    pub pending: Vec<u8>,
    write: Write<'a>,
    expected: Identity,
    written: u64,
    hasher: Sha256,
    /// The sections that have not ended, once the table is whole.
    sections: Option<Peekable<vec::IntoIter<Entry>>>,
    checksum: crc32fast::Hasher,
}

impl<'a> Output<'a> {
    pub fn new(expected: Identity, write: Write<'a>) -> Self {
        let (pending, hasher, checksum) = Default::default();
        Self { pending, write, expected, written: 0, hasher, sections: None, checksum }
    }

    /// How many bytes the blob still lacks.
    pub fn room(&self) -> u64 {
        self.expected.bytes.saturating_sub(self.written + self.pending.len() as u64)
    }

    fn check_sections(&mut self) -> Result<(), PatchError> {
        let sections = self.sections.as_mut().ok_or(PatchError::WrongResult)?;
        let end = self.written + self.pending.len() as u64;
        while let Some(section) = sections.peek().filter(|section| section.bytes.start as u64 <= end) {
            let inside = |position: usize| ((position as u64).clamp(self.written, end) - self.written) as usize;
            self.checksum
                .update(self.pending.get(inside(section.bytes.start)..inside(section.bytes.end)).unwrap_or(&[]));
            if section.bytes.end as u64 > end {
                break;
            }
            if core::mem::take(&mut self.checksum).finalize() != section.checksum {
                return Err(PatchError::WrongResult);
            }
            sections.next();
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<(), PatchError> {
        if self.written + self.pending.len() as u64 > self.expected.bytes {
            return Err(PatchError::WrongResult);
        }
        if self.sections.is_none() {
            let front = Directory::front_bytes(&self.pending).filter(|&front| front <= MAX_FRONT_BYTES);
            if front.ok_or(PatchError::WrongResult)? > self.pending.len() as u64 {
                return Ok(());
            }
            let directory = Directory::parse_front(&self.pending, self.expected.bytes);
            self.sections = Some(directory.map_err(|_| PatchError::WrongResult)?.entries.into_iter().peekable());
        }
        self.check_sections()?;
        self.hasher.update(&self.pending);
        (self.write)(&self.pending)?;
        self.written += self.pending.len() as u64;
        self.pending.clear();
        Ok(())
    }

    #[inline]
    pub fn flush_if_full(&mut self) -> Result<(), PatchError> {
        if self.pending.len() < PIECE_BYTES { Ok(()) } else { self.flush() }
    }

    pub fn finish(mut self) -> Result<(), PatchError> {
        self.flush()?;
        let identity = Identity { bytes: self.written, sha256: self.hasher.finalize().into() };
        if self.sections.is_some() && identity == self.expected { Ok(()) } else { Err(PatchError::WrongResult) }
    }
}
