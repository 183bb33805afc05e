//! Takes a patch apart and seals it again, so that a change gets past its checksum and its compression.

use miniz_oxide::{deflate::compress_to_vec, inflate::decompress_to_vec};
use wayword_patch::{Header, wire::put_number};

pub struct Opened {
    pub header: Header,
    /// Each is inflated.
    pub blocks: Vec<Vec<u8>>,
}

impl Opened {
    pub fn new(patch: &[u8]) -> Self {
        let mut rest = &patch[Header::BYTES..];
        let mut blocks = Vec::new();
        while let Some(last) = rest.iter().position(|&byte| byte < 0x80) {
            let length = rest[..=last].iter().rev().fold(0, |length, &byte| length << 7 | usize::from(byte & 0x7f));
            let (block, after) = rest[last + 1..].split_at(length);
            blocks.push(decompress_to_vec(block).unwrap());
            rest = after;
        }
        Self { header: Header::read(&patch).unwrap(), blocks }
    }

    pub fn sealed(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for block in self.blocks.iter().map(|block| compress_to_vec(block, 0)) {
            put_number(&mut bytes, block.len() as u64);
            bytes.extend(block);
        }
        self.header.followed_by(&bytes)
    }

    /// Changes one place of one block, or the size that the new blob is said to have.
    pub fn edit(&mut self, [block, low, high, how, value]: [u8; 5]) {
        let count = self.blocks.len();
        let block = &mut self.blocks[usize::from(block) % count];
        // What a block begins with decides the most.
        let span = if high % 2 == 0 { block.len().min(32) } else { block.len() };
        let at = usize::from(u16::from_le_bytes([low, high / 2])) % span.max(1);
        match how % 8 {
            0..=2 if at < block.len() => block[at] = value,
            3 if at < block.len() => block[at] ^= 1 << (value % 8),
            4 => block.truncate(at),
            5 => self.header.new.bytes ^= 1 << (value % 64),
            _ => _ = block.splice(at..at, vec![0xff; usize::from(value % 11)]),
        }
    }
}
