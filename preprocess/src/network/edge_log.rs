//! The edges in the order in which they were added. They are the largest part of a network, so they wait on disk.

use crate::{
    Error,
    spill::{Bytes, Spill},
};
use std::io::Write;
use wayword_formats::{EdgeRow, Fields, VertexId};

/// The tail, and the row's four numbers.
const RECORD_BYTES: usize = 20;
const CHUNK_BYTES: usize = RECORD_BYTES << 18;

#[derive(Default)]
pub struct EdgeLog {
    spill: Spill,
    chunks: Vec<Bytes>,
    latest: Vec<u8>,
    pub count: usize,
    /// A failure to write a chunk. Adding an edge returns no error, so `read` reports it.
    fault: Option<Error>,
}

impl EdgeLog {
    pub fn new(spill: &Spill) -> Self {
        Self { spill: spill.clone(), ..Self::default() }
    }

    pub fn push(&mut self, tail: VertexId, row: EdgeRow) {
        self.latest.extend_from_slice(&tail.0.to_le_bytes());
        self.latest.extend_from_slice(row.split().map(u32::to_le_bytes).as_flattened());
        self.count += 1;
        if self.latest.len() == CHUNK_BYTES {
            match self.spill.written_by(|file| file.write_all(&self.latest)) {
                Ok(chunk) => self.chunks.push(chunk),
                Err(fault) => self.fault = Some(fault),
            }
            self.latest.clear();
        }
    }

    pub fn read(&mut self) -> Result<impl Iterator<Item = (VertexId, EdgeRow)> + Clone, Error> {
        if let Some(fault) = self.fault.take() {
            return Err(fault);
        }
        let chunks = self.chunks.iter().map(AsRef::as_ref).chain([&self.latest[..]]);
        Ok(chunks.flat_map(|chunk| chunk.as_chunks::<RECORD_BYTES>().0).map(|record| {
            let [tail, row @ ..]: [u32; 5] = std::array::from_fn(|at| u32::from_le_bytes(record.as_chunks().0[at]));
            (VertexId(tail), EdgeRow::join(row))
        }))
    }
}
