//! Arrays that may lie more than 2 GiB before the struct that holds them, which is as far as rkyv's own pointers reach.
//!
//! The layout is that of rkyv's vector: an offset and a length. rkyv writes an array before its owner, so its offsets
//! are never positive. Here a positive one counts backwards too, in words of four bytes.

#![allow(unsafe_code, reason = "a pointer type; `verify` checks the very slice that `deref` gives")]

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::Deref};
use rkyv::{
    Archive, Archived, Place, Portable, Serialize, SerializeUnsized,
    bytecheck::{CheckBytes, Verify},
    munge::munge,
    rancor::{Fallible, Source},
    ser::{Allocator, Writer, WriterExt},
    validation::{ArchiveContext, ArchiveContextExt},
    with::{ArchiveWith, SerializeWith},
};

const WORD: usize = 4;
/// The greatest distance that is written in bytes. Tests cannot afford the real one.
const NEAR: usize = if cfg!(test) { 100 } else { i32::MAX as usize };
/// The greatest distance that an offset can express.
pub const REACH: u64 = WORD as u64 * i32::MAX as u64;

/// For `#[rkyv(with = Far)]` on a `Vec`. The writer must stay within [`REACH`].
pub struct Far;

#[derive(Portable, CheckBytes)]
#[bytecheck(crate = rkyv::bytecheck, verify)]
#[repr(C)]
pub struct FarSlice<T> {
    offset: Archived<i32>,
    length: Archived<u32>,
    item: PhantomData<T>,
}

impl<T> FarSlice<T> {
    #[inline(always)]
    fn pointer(&self) -> *const [T] {
        let offset = self.offset.to_native() as isize;
        let bytes = if offset > 0 { offset.wrapping_mul(-(WORD as isize)) } else { offset };
        let first = core::ptr::from_ref(self).cast::<u8>().wrapping_offset(bytes);
        core::ptr::slice_from_raw_parts(first.cast(), self.length.to_native() as usize)
    }
}

impl<T> Deref for FarSlice<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: its fields are private, so it exists only inside an archive that has passed `verify`.
        unsafe { &*self.pointer() }
    }
}

// SAFETY: this succeeds only if the slice is aligned, lies inside the archive, and holds valid items.
unsafe impl<T: CheckBytes<C>, C: Fallible<Error: Source> + ArchiveContext + ?Sized> Verify<C> for FarSlice<T> {
    fn verify(&self, context: &mut C) -> Result<(), C::Error> {
        let items = self.pointer();
        // SAFETY: `in_subtree` calls this only for a slice that is aligned and inside the archive.
        context.in_subtree(items, |context| unsafe { <[T]>::check_bytes(items, context) })
    }
}

impl<T: Archive> ArchiveWith<Vec<T>> for Far {
    type Archived = FarSlice<T::Archived>;
    /// The array's position.
    type Resolver = usize;

    fn resolve_with(items: &Vec<T>, position: usize, out: Place<Self::Archived>) {
        let distance = out.pos() - position;
        let encoded = if distance <= NEAR { -(distance as i32) } else { (distance / WORD) as i32 };
        munge!(let FarSlice { offset, length, .. } = out);
        encoded.resolve((), offset);
        (items.len() as u32).resolve((), length);
    }
}

impl<T: Serialize<S>, S: Fallible<Error: Source> + Allocator + Writer + ?Sized> SerializeWith<Vec<T>, S> for Far {
    fn serialize_with(items: &Vec<T>, serializer: &mut S) -> Result<usize, S::Error> {
        u32::try_from(items.len()).map_err(S::Error::new)?;
        serializer.align(WORD)?;
        items.as_slice().serialize_unsized(serializer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::container;
    use alloc::vec;

    #[derive(Archive, Serialize)]
    struct Arrays {
        #[rkyv(with = Far)]
        odd: Vec<u8>,
        #[rkyv(with = Far)]
        wide: Vec<u64>,
    }

    #[test]
    fn near_and_far_arrays_come_back_and_no_offset_leads_outside() {
        for count in 0..30 {
            let arrays = Arrays { odd: vec![1, 2, 3], wide: (0..count).collect() };
            let mut bytes = container::archive(&arrays, u64::MAX).unwrap();
            let archived: &ArchivedArrays = container::access(&bytes).unwrap();
            assert_eq!(archived.odd.offset > 0, 8 + 8 * count as usize > NEAR);
            assert_eq!(
                (&archived.odd[..], archived.wide.iter().map(|n| n.to_native()).collect()),
                (&[1, 2, 3][..], arrays.wide)
            );
            let root = bytes.len() - size_of::<ArchivedArrays>();
            for offset in [i32::MIN, -1000, 1000, i32::MAX] {
                bytes[root..root + 4].copy_from_slice(&offset.to_le_bytes());
                assert!(container::access::<ArchivedArrays>(&bytes).is_none());
            }
        }
    }
}
