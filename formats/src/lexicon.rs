//! Many short texts, each of which is read in constant time. Their starts are packed, since they would outweigh the texts.

use crate::{Column, Framed, Id};
use alloc::vec::Vec;
use rkyv::{Archive, Serialize};

#[derive(Archive, Serialize)]
pub struct Lexicon<I: Id> {
    /// Where each text starts in `bytes`, and last where the final one ends.
    #[rkyv(with = Framed)]
    starts: Column<I, u32>,
    bytes: Column<usize, u8>,
}

crate::arrays::arrays!(impl[I: Id] ArchivedLexicon<I>: starts, bytes);

impl<I: Id, S: AsRef<str>> FromIterator<S> for Lexicon<I> {
    fn from_iter<It: IntoIterator<Item = S>>(texts: It) -> Self {
        let mut starts = Column::filled(0, 1);
        let mut bytes = Vec::new();
        for text in texts {
            bytes.extend(text.as_ref().bytes());
            starts.push(bytes.len() as u32);
        }
        Self { starts, bytes: bytes.into() }
    }
}

impl<I: Id> ArchivedLexicon<I> {
    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn bytes(&self, id: I) -> &[u8] {
        let mut ends = self.starts.range(id.index()..id.index() + 2);
        &self.bytes.bytes()[ends.next().unwrap_or(0) as usize..ends.next().unwrap_or(0) as usize]
    }

    pub fn at(&self, id: I) -> &str {
        core::str::from_utf8(self.bytes(id)).unwrap_or("\u{fffd}")
    }

    pub fn is_sound(&self) -> bool {
        self.starts.is_sound() && crate::column::tiles(self.starts.iter(), self.bytes.len())
    }
}
