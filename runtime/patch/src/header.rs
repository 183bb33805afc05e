//! The front of a patch, which names both blobs and guards the rest.

use crate::{PatchError, Source, source::Window};
use alloc::vec::Vec;
use sha2::{Digest, Sha256};

const MAGIC: [u8; 8] = *b"WAYPATCH";
const VERSION: u32 = 1;
/// The checksum covers all that follows it.
const CHECKED_FROM: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Identity {
    pub bytes: u64,
    pub sha256: [u8; 32],
}

impl Identity {
    pub fn of(blob: &dyn Source) -> Result<Self, PatchError> {
        let mut hasher = Sha256::new();
        Window::new(blob).for_each_piece(0..blob.size(), &mut |piece| {
            hasher.update(piece);
            Ok(())
        })?;
        Ok(Self { bytes: blob.size(), sha256: hasher.finalize().into() })
    }
}

pub struct Header {
    pub old: Identity,
    pub new: Identity,
}

fn take<const N: usize>(rest: &mut &[u8]) -> Result<[u8; N], PatchError> {
    let (taken, after) = rest.split_first_chunk().ok_or(PatchError::Damaged)?;
    *rest = after;
    Ok(*taken)
}

impl Header {
    pub const BYTES: usize = CHECKED_FROM + 2 * 40;

    /// A whole patch, given its blocks.
    pub fn followed_by(&self, blocks: &[u8]) -> Vec<u8> {
        let mut patch = [&MAGIC[..], &VERSION.to_le_bytes(), &[0; 4]].concat();
        for blob in [self.old, self.new] {
            patch.extend(blob.bytes.to_le_bytes());
            patch.extend(blob.sha256);
        }
        patch.extend(blocks);
        let checksum = crc32fast::hash(&patch[CHECKED_FROM..]);
        patch[CHECKED_FROM - 4..CHECKED_FROM].copy_from_slice(&checksum.to_le_bytes());
        patch
    }

    /// Reads the header, and checks the sum of the whole patch.
    pub fn read(patch: &dyn Source) -> Result<Self, PatchError> {
        let mut window = Window::new(patch);
        let rest = &mut window.from(0, patch.size().min(Self::BYTES as u64) as usize)?;
        if !MAGIC.starts_with(&rest[..rest.len().min(MAGIC.len())]) {
            return Err(PatchError::NotAPatch);
        }
        take::<8>(rest)?;
        match u32::from_le_bytes(take(rest)?) {
            0 => return Err(PatchError::Damaged),
            VERSION => {}
            _ => return Err(PatchError::Newer),
        }
        let checksum = u32::from_le_bytes(take(rest)?);
        let mut identity = || Ok(Identity { bytes: u64::from_le_bytes(take(rest)?), sha256: take(rest)? });
        let header = Self { old: identity()?, new: identity()? };
        let mut hasher = crc32fast::Hasher::new();
        window.for_each_piece(CHECKED_FROM as u64..patch.size(), &mut |piece| {
            hasher.update(piece);
            Ok(())
        })?;
        if hasher.finalize() == checksum { Ok(header) } else { Err(PatchError::Damaged) }
    }
}
