//! A long list of small records, which waits on disk once it is written.

use crate::{
    Error,
    spill::{Bytes, Spill},
};
use std::io::Write;

const CHUNK_RECORDS: usize = 1 << 18;

pub struct Records<const WORDS: usize> {
    spill: Spill,
    chunks: Vec<Bytes>,
    latest: Vec<u8>,
    count: usize,
    /// A failure to write a chunk. Adding a record returns no error, so `check` reports it.
    fault: Option<Error>,
}

impl<const WORDS: usize> Records<WORDS> {
    const RECORD_BYTES: usize = 4 * WORDS;

    pub fn new(spill: &Spill) -> Self {
        Self { spill: spill.clone(), chunks: Vec::new(), latest: Vec::new(), count: 0, fault: None }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn push(&mut self, record: [u32; WORDS]) {
        self.latest.extend_from_slice(record.map(u32::to_le_bytes).as_flattened());
        self.count += 1;
        if self.count.is_multiple_of(CHUNK_RECORDS) {
            match self.spill.written_by(|file| file.write_all(&self.latest)) {
                Ok(chunk) => self.chunks.push(chunk),
                Err(fault) => self.fault = Some(fault),
            }
            self.latest.clear();
        }
    }

    /// It must succeed before any record is read.
    pub fn check(&mut self) -> Result<(), Error> {
        self.fault.take().map_or(Ok(()), Err)
    }

    fn decode(record: &[u8]) -> [u32; WORDS] {
        std::array::from_fn(|word| u32::from_le_bytes(record.as_chunks().0[word]))
    }

    pub fn get(&self, position: usize) -> Option<[u32; WORDS]> {
        let chunk = self.chunks.get(position / CHUNK_RECORDS).map_or(&self.latest[..], AsRef::as_ref);
        (position < self.count).then(|| Self::decode(&chunk[position % CHUNK_RECORDS * Self::RECORD_BYTES..]))
    }

    pub fn iter(&self) -> impl Iterator<Item = [u32; WORDS]> + Clone {
        let chunks = self.chunks.iter().map(AsRef::as_ref).chain([&self.latest[..]]);
        chunks.flat_map(|chunk| chunk.chunks_exact(Self::RECORD_BYTES)).map(Self::decode)
    }
}
