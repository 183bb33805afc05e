//! The frames around a file's blocks, and their compression.
//!
//! osmpbf takes a file that ends inside a frame for a whole one, trusts a frame's size, and cuts a block off at 32 MiB
//! without a word. So it is handed only blocks that are unpacked and whole.

use super::wire::{self, Value};
use flate2::bufread::ZlibDecoder;
use osmpbf::{Blob, BlobReader};
use std::io::Read;

/// The format's limits, which a size must stay under.
const MAX_HEADER_BYTES: u64 = 64 << 10;
const MAX_BLOCK_BYTES: u64 = 32 << 20;
const TOO_LARGE: &str = "it passes the format's limit of 32 MiB; get the file again, or write it with smaller blocks";

pub fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the file is damaged or cut short ({cause}); download it again")
}

pub struct Frame {
    pub kind: Vec<u8>,
    /// Its size in the file.
    pub bytes: u64,
    blob: Vec<u8>,
}

fn take(file: impl Read, count: u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::with_capacity(count as usize);
    file.take(count).read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes)
}

impl Frame {
    /// `None` at the end of the file.
    pub fn read(file: &mut impl Read) -> Result<Option<Self>, String> {
        let ended = || damaged("it ends inside this block");
        let start = take(&mut *file, 4)?;
        if start.is_empty() {
            return Ok(None);
        }
        let header_bytes = u64::from(u32::from_be_bytes(start.try_into().map_err(|_| ended())?));
        if header_bytes >= MAX_HEADER_BYTES {
            return Err(damaged("a header passes the format's limit of 64 KiB"));
        }
        let mut exactly =
            |count| Some(take(&mut *file, count)?).filter(|got| got.len() as u64 == count).ok_or_else(ended);
        let header = exactly(header_bytes)?;
        let mut kind = None;
        let mut size = None;
        let parsed = wire::fields(&header, |number, value| {
            match (number, value) {
                (1, Value::Bytes(name)) => kind = Some(name.to_vec()),
                (3, Value::Number(bytes)) => size = Some(bytes),
                _ => {}
            }
            Ok(())
        });
        parsed.map_err(damaged)?;
        let (kind, size) = kind.zip(size).ok_or_else(|| damaged("a header lacks its type or size"))?;
        if size >= MAX_BLOCK_BYTES {
            return Err(TOO_LARGE.into());
        }
        Ok(Some(Self { kind, bytes: 4 + header_bytes + size, blob: exactly(size)? }))
    }

    pub fn unpack(&self) -> Result<Vec<u8>, String> {
        let mut stated = None;
        let mut data = None;
        let parsed = wire::fields(&self.blob, |number, value| {
            match (number, value) {
                (2, Value::Number(bytes)) => stated = Some(bytes),
                (1 | 3..=7, Value::Bytes(bytes)) => data = Some((number, bytes)),
                _ => {}
            }
            Ok(())
        });
        parsed.map_err(damaged)?;
        let mut block = Vec::with_capacity(stated.unwrap_or(0).min(MAX_BLOCK_BYTES) as usize);
        match data.ok_or_else(|| damaged("it holds no data"))? {
            (1, raw) => return Ok(raw.into()),
            (3, packed) => ZlibDecoder::new(packed).take(MAX_BLOCK_BYTES).read_to_end(&mut block).map_err(damaged)?,
            (other, _) => {
                let name = ["lzma", "bzip2", "lz4", "zstd"][other as usize - 4];
                return Err(format!(
                    "it uses the unsupported compression {name}; rewrite it with zlib by `osmium cat`"
                ));
            }
        };
        match block.len() as u64 {
            MAX_BLOCK_BYTES => Err(TOO_LARGE.into()),
            bytes if stated.is_some_and(|stated| stated != bytes) => Err(damaged("it is not of its stated size")),
            _ => Ok(block),
        }
    }
}

/// osmpbf parses a block only out of a frame, so this gives it a nameless one without compression.
pub fn reframe(block: &[u8]) -> Result<Blob, String> {
    let raw = [&[1 << 3 | 2][..], &wire::encode(block.len())].concat();
    let header = [&[1 << 3 | 2, 0, 3 << 3][..], &wire::encode(raw.len() + block.len())].concat();
    let front = [&(header.len() as u32).to_be_bytes()[..], &header, &raw].concat();
    BlobReader::new(front.as_slice().chain(block)).next().ok_or_else(|| damaged("it holds no data"))?.map_err(damaged)
}
