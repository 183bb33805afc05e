//! The envelope of a blob: a header, a table of sections, then one aligned rkyv archive a section.
//!
//! Parsing checks, in this order: the magic, the format version, that the table fits, the checksum of header and
//! table, the file's length, that the sections lie aligned and in order inside the file, and that none is listed twice.
//! It reads no section.

use alloc::{collections::BTreeSet, string::String, vec::Vec};
use core::ops::Range;
use rkyv::{
    Archive, Portable, Serialize,
    api::high::{HighSerializer, HighValidator},
    bytecheck::CheckBytes,
    rancor::Failure,
    ser::{
        Positional, Writer,
        allocator::{Arena, ArenaHandle},
    },
};

const MAGIC: [u8; 8] = *b"WAYWORD\0";
pub const FORMAT_VERSION: u32 = 3;
/// What a blob's first byte must be aligned to in memory.
pub const ALIGNMENT: usize = 16;
pub const MAX_SECTION_BYTES: u64 = crate::far::REACH;

const HEADER_BYTES: usize = 32;
const ENTRY_BYTES: usize = 32;
const CHECKSUM: Range<usize> = 28..32;
const SECTION_ALIGNMENT: usize = 64;

/// Bytes that are aligned for reading in place.
pub type Buffer = rkyv::util::AlignedVec<ALIGNMENT>;

/// Why some bytes are not a usable blob.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("not a wayword blob, or its header is damaged; make one with `wayword build`")]
    NotABlob,
    #[error(
        "the header says format {0}, which is newer than this wayword reads ({FORMAT_VERSION}); \
         upgrade wayword or rebuild the blob with this version"
    )]
    Newer(u32),
    #[error("truncated or padded: the header says {expected} bytes but there are {actual}; copy or build it again")]
    Length { expected: u64, actual: u64 },
    #[error("the header is damaged; copy or build the blob again")]
    Header,
    #[error("section {section} is damaged ({cause}); copy or build the blob again")]
    Section { section: String, cause: &'static str },
}

/// The root of one archive.
pub trait Section: Archive {
    /// Four ASCII letters.
    const KIND: [u8; 4];
    /// A changed layout gets the next version. Readers keep the old one, unless it is an index that they can do without.
    const VERSION: u32;
    const NAME: &'static str;

    /// Checks that every array lies inside `bytes`. An optimized build scans no array for that.
    fn access(bytes: &[u8]) -> Option<&Self::Archived>;

    /// `None` if the archive would pass [`MAX_SECTION_BYTES`], or an array would have 2³² items.
    fn archive(&self) -> Option<Buffer>;
}

/// Something that holds sections: a blob, or the parts of one that is being built.
pub trait SectionBytes<'a> {
    fn bytes_of(&self, kind: [u8; 4], version: u32, key: u32) -> Option<&'a [u8]>;
}

impl<'a> dyn SectionBytes<'a> + '_ {
    pub fn optional<S: Section>(&self, key: u32) -> Result<Option<&'a S::Archived>, Fault> {
        let fault = || Fault::Section { section: S::NAME.into(), cause: "an array lies outside it" };
        self.bytes_of(S::KIND, S::VERSION, key).map(|bytes| S::access(bytes).ok_or_else(fault)).transpose()
    }

    pub fn required<S: Section>(&self) -> Result<&'a S::Archived, Fault> {
        self.optional::<S>(0)?.ok_or_else(|| Fault::Section { section: S::NAME.into(), cause: "it is missing" })
    }
}

impl<'a> SectionBytes<'a> for (&'a [u8], &Directory) {
    fn bytes_of(&self, kind: [u8; 4], version: u32, key: u32) -> Option<&'a [u8]> {
        let (blob, directory) = *self;
        directory.entry(kind, version, key).map(|entry| &blob[entry.bytes.clone()])
    }
}

impl<'a> SectionBytes<'a> for &[Part<'a>] {
    fn bytes_of(&self, kind: [u8; 4], version: u32, key: u32) -> Option<&'a [u8]> {
        self.iter().find(|part| (part.kind, part.version, part.key) == (kind, version, key)).map(|part| part.bytes)
    }
}

pub(crate) fn access<T: Portable + for<'a> CheckBytes<HighValidator<'a, Failure>>>(bytes: &[u8]) -> Option<&T> {
    rkyv::access::<T, Failure>(bytes).ok()
}

/// A buffer that refuses to grow past its limit, because no archived pointer reaches further.
pub(crate) struct Capped {
    bytes: Buffer,
    limit: u64,
}

impl Positional for Capped {
    fn pos(&self) -> usize {
        self.bytes.len()
    }
}

impl Writer<Failure> for Capped {
    fn write(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        if bytes.len() as u64 > self.limit - self.bytes.len() as u64 {
            return Err(Failure);
        }
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }
}

pub(crate) fn archive(
    value: &impl for<'a> Serialize<HighSerializer<Capped, ArenaHandle<'a>, Failure>>,
    limit: u64,
) -> Option<Buffer> {
    // rkyv's own arena is thread-local and would never be freed.
    let mut arena = Arena::new();
    let writer = Capped { bytes: Buffer::new(), limit };
    rkyv::api::high::to_bytes_in_with_alloc(value, writer, arena.acquire()).ok().map(|capped| capped.bytes)
}

/// A row of the section table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub kind: [u8; 4],
    pub version: u32,
    /// Tells sections of one kind apart: an index's key is the number of its pattern.
    pub key: u32,
    pub checksum: u32,
    pub bytes: Range<usize>,
}

impl Entry {
    pub fn holds<S: Section>(&self) -> bool {
        self.kind == S::KIND && self.version == S::VERSION
    }

    /// The section's name, or its four letters if this version does not know it.
    pub fn name(&self) -> String {
        crate::section_name(self.kind).map_or_else(|| alloc::format!("{}", self.kind.escape_ascii()), String::from)
    }

    pub fn fault(&self, cause: &'static str) -> Fault {
        Fault::Section { section: self.name(), cause }
    }
}

/// A blob's parsed header.
#[derive(Clone, Debug)]
pub struct Directory {
    pub version: u32,
    /// The checksum of the header and the table. The table has every section's checksum, so this identifies the blob.
    pub checksum: u32,
    pub entries: Vec<Entry>,
}

fn u32_at(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
}

fn u64_at(bytes: &[u8], at: usize) -> u64 {
    u64::from(u32_at(bytes, at)) | u64::from(u32_at(bytes, at + 4)) << 32
}

fn front_checksum(front: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&front[..CHECKSUM.start]);
    hasher.update(&front[CHECKSUM.end..]);
    hasher.finalize()
}

impl Directory {
    pub fn parse(blob: &[u8]) -> Result<Self, Fault> {
        Self::parse_front(blob, blob.len() as u64)
    }

    /// How many bytes the header and the table take, once `start` has enough of the header to tell.
    pub fn front_bytes(start: &[u8]) -> Option<u64> {
        (start.len() >= HEADER_BYTES).then(|| HEADER_BYTES as u64 + u64::from(u32_at(start, 12)) * ENTRY_BYTES as u64)
    }

    /// Like `parse`, given a blob's length and at least its header and table.
    pub fn parse_front(blob: &[u8], actual: u64) -> Result<Self, Fault> {
        if !blob.starts_with(&MAGIC) {
            return Err(Fault::NotABlob);
        }
        let header = blob.get(..HEADER_BYTES).ok_or(Fault::Header)?;
        let version = u32_at(header, 8);
        let expected = u64_at(header, 16);
        if version > FORMAT_VERSION {
            return Err(Fault::Newer(version));
        }
        let length = Fault::Length { expected, actual };
        let front_bytes = Self::front_bytes(header).and_then(|bytes| usize::try_from(bytes).ok());
        let Some(front) = front_bytes.and_then(|end| blob.get(..end)) else {
            return Err(if expected == actual { Fault::Header } else { length });
        };
        if version == 0 || front_checksum(front) != u32_at(header, CHECKSUM.start) {
            return Err(Fault::Header);
        }
        if expected != actual {
            return Err(length);
        }
        let mut free = front.len() as u64;
        let entries = front[HEADER_BYTES..].chunks_exact(ENTRY_BYTES).map(|row| {
            let start = u64_at(row, 16);
            let length = u64_at(row, 24);
            let is_placed = start >= free && start.is_multiple_of(SECTION_ALIGNMENT as u64);
            free = start.checked_add(length).filter(|&end| is_placed && end <= expected).ok_or(Fault::Header)?;
            let kind = u32_at(row, 0).to_le_bytes();
            let bytes = start as usize..free as usize;
            Ok(Entry { kind, version: u32_at(row, 4), key: u32_at(row, 8), checksum: u32_at(row, 12), bytes })
        });
        let entries: Vec<Entry> = entries.collect::<Result<_, _>>()?;
        // A reader could only guess which of two equal entries to take.
        let identity = |entry: &Entry| (entry.kind, entry.version, entry.key);
        let mut seen = BTreeSet::new();
        if let Some(repeated) = entries.iter().find(|entry| !seen.insert(identity(entry))) {
            return Err(repeated.fault("the header lists it twice"));
        }
        Ok(Self { version, checksum: u32_at(header, CHECKSUM.start), entries })
    }

    pub fn find<S: Section>(&self, key: u32) -> Option<&Entry> {
        self.entry(S::KIND, S::VERSION, key)
    }

    pub fn entry(&self, kind: [u8; 4], version: u32, key: u32) -> Option<&Entry> {
        self.entries.iter().find(|entry| (entry.kind, entry.version, entry.key) == (kind, version, key))
    }

    /// Reads every byte that `parse` did not: all sections, known or not, and the zeros between them.
    pub fn check_sums(&self, blob: &[u8]) -> Result<(), Fault> {
        let is_blank = |gap: Range<usize>| blob[gap].iter().all(|&byte| byte == 0);
        let mut free = HEADER_BYTES + self.entries.len() * ENTRY_BYTES;
        for entry in &self.entries {
            if !is_blank(free..entry.bytes.start) {
                return Err(entry.fault("the padding before it is not zero"));
            }
            if crc32fast::hash(&blob[entry.bytes.clone()]) != entry.checksum {
                return Err(entry.fault("wrong checksum"));
            }
            free = entry.bytes.end;
        }
        if is_blank(free..blob.len()) { Ok(()) } else { Err(Fault::Header) }
    }
}

/// A section on its way into a blob.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub kind: [u8; 4],
    pub version: u32,
    pub key: u32,
    pub bytes: &'a [u8],
}

/// Hands `write` the bytes of a blob made of `parts`, front to back.
pub fn write_blob<E>(parts: &[Part<'_>], mut write: impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
    let front_bytes = HEADER_BYTES + parts.len() * ENTRY_BYTES;
    let mut table = Vec::new();
    let mut end = front_bytes;
    for part in parts {
        let start = end.next_multiple_of(SECTION_ALIGNMENT);
        table.extend(part.kind);
        table.extend([part.version, part.key, crc32fast::hash(part.bytes)].into_iter().flat_map(u32::to_le_bytes));
        table.extend([start as u64, part.bytes.len() as u64].into_iter().flat_map(u64::to_le_bytes));
        end = start + part.bytes.len();
    }
    let mut front = Vec::from(MAGIC);
    front.extend([FORMAT_VERSION, parts.len() as u32].into_iter().flat_map(u32::to_le_bytes));
    front.extend((end as u64).to_le_bytes());
    front.resize(HEADER_BYTES, 0);
    front.extend(table);
    let checksum = front_checksum(&front);
    front[CHECKSUM].copy_from_slice(&checksum.to_le_bytes());
    write(&front)?;
    let mut written = front_bytes;
    for part in parts {
        let padding = written.next_multiple_of(SECTION_ALIGNMENT) - written;
        write(&[0; SECTION_ALIGNMENT][..padding])?;
        write(part.bytes)?;
        written += padding + part.bytes.len();
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_archive_past_its_limit_is_refused() {
        let numbers = alloc::vec![0u32; 100];
        assert_eq!([407, 408].map(|limit| super::archive(&numbers, limit).map(|bytes| bytes.len())), [None, Some(408)]);
    }
}
