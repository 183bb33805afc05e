//! Sorted texts, each stored as what it adds to the one before (front coding). A feed's trip ids mostly differ at their ends.

use crate::Ragged;
use alloc::{string::String, vec::Vec};
use core::ops::Range;
use rkyv::{Archive, Serialize};

/// The first text of a block is whole, so reading one never goes further back.
const BLOCK: usize = 16;
/// No UTF-8 has this byte.
const END: u8 = 0xff;

/// In a block, each text is one byte that counts the bytes it shares, then the rest, then [`END`].
#[derive(Archive, Serialize, Default)]
pub struct SortedTexts {
    blocks: Ragged<usize, u8>,
    count: u32,
}

crate::arrays::arrays!(ArchivedSortedTexts: blocks;);

impl SortedTexts {
    pub fn new(texts: &[&str]) -> Self {
        debug_assert!(texts.is_sorted());
        let encode = |block: &[&str]| {
            let mut bytes = Vec::new();
            let mut previous = "";
            for text in block {
                let common = text.bytes().zip(previous.bytes()).take_while(|(one, other)| one == other);
                let shared = common.take(usize::from(END) - 1).count();
                bytes.push(shared as u8);
                bytes.extend(&text.as_bytes()[shared..]);
                bytes.push(END);
                previous = text;
            }
            bytes
        };
        Self { blocks: texts.chunks(BLOCK).map(encode).collect(), count: texts.len() as u32 }
    }
}

impl ArchivedSortedTexts {
    pub fn len(&self) -> usize {
        self.count.to_native() as usize
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The shared count and the rest of each text of a block.
    fn entries(&self, block: usize) -> impl Iterator<Item = (&u8, &[u8])> {
        self.blocks.bytes(block).split(|&byte| byte == END).filter_map(<[u8]>::split_first)
    }

    /// Hands over each text from a block on, with its position, for as long as `visit` returns true.
    fn scan(&self, first_block: usize, mut visit: impl FnMut(usize, &[u8]) -> bool) {
        let mut text = Vec::new();
        let entries = (first_block..self.blocks.len()).flat_map(|block| self.entries(block));
        for (position, (&shared, rest)) in (first_block * BLOCK..).zip(entries) {
            text.truncate(shared.into());
            text.extend(rest);
            if !visit(position, &text) {
                return;
            }
        }
    }

    pub fn at(&self, wanted: usize) -> String {
        let mut found = String::new();
        self.scan(wanted / BLOCK, |position, text| {
            if position == wanted {
                found = String::from_utf8_lossy(text).into();
            }
            position < wanted
        });
        found
    }

    /// The positions of all texts that equal `wanted`.
    pub fn find(&self, wanted: &str) -> Range<usize> {
        let wanted = wanted.as_bytes();
        let begins_before = |block| self.entries(block).next().is_some_and(|(_, first)| first < wanted);
        let block = crate::partition_point(1..self.blocks.len(), begins_before) - 1;
        let mut found = block * BLOCK..block * BLOCK;
        self.scan(block, |position, text| {
            found.start += usize::from(text < wanted);
            found.end = position + usize::from(text <= wanted);
            text <= wanted
        });
        found
    }

    pub fn is_sound(&self) -> bool {
        let is_full = |block: usize| self.entries(block).count() == BLOCK.min(self.len() - block * BLOCK);
        self.blocks.is_sound() && self.blocks.len() == self.len().div_ceil(BLOCK) && (0..self.blocks.len()).all(is_full)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::container;
    use alloc::format;

    #[test]
    fn each_text_comes_back_and_is_found_with_its_equals() {
        let long = "é".repeat(200);
        let mut texts = Vec::from_iter((0..100).map(|number| format!("trip {}", number % 7 * (number % 9))));
        texts.extend(["".into(), long.clone(), long + "x"]);
        texts.sort();
        let bytes =
            container::archive(&SortedTexts::new(&Vec::from_iter(texts.iter().map(String::as_str))), u64::MAX).unwrap();
        let sorted: &ArchivedSortedTexts = container::access(&bytes).unwrap();
        assert!(sorted.is_sound());
        for (position, text) in texts.iter().enumerate() {
            assert_eq!(sorted.at(position), *text);
            let equals = texts.partition_point(|other| other < text)..texts.partition_point(|other| other <= text);
            assert_eq!(sorted.find(text), equals);
        }
        assert!(["a", "trip 11", "\u{10ffff}"].iter().all(|absent| sorted.find(absent).is_empty()));
    }
}
