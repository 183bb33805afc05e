//! Applies a patch.

use crate::{
    arguments::{bytes, required},
    status::{Failure, Status, guard},
};
use std::ffi::{c_int, c_void};
use wayword_runtime::{PatchError, apply_patch};

type Write = unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, length: usize) -> c_int;

impl From<PatchError> for Failure {
    fn from(error: PatchError) -> Self {
        let status = if error == PatchError::Io { Status::File } else { Status::Patch };
        Self { status, message: error.to_string() }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_apply_patch(
    old: *const u8,
    old_length: usize,
    patch: *const u8,
    patch_length: usize,
    write: Option<Write>,
    context: *mut c_void,
) -> Status {
    guard(|| {
        let old = bytes(old, "old", old_length, "old_length")?;
        let patch = bytes(patch, "patch", patch_length, "patch_length")?;
        let write = required(write, "write")?;
        // SAFETY: the header asks that both have that many bytes, and stay unchanged during the call.
        let (old, patch) = unsafe { (&*old, &*patch) };
        apply_patch(old, patch, |piece| {
            // SAFETY: the header asks for a function that takes this context, and keeps no pointer to the bytes.
            let is_written = unsafe { write(context, piece.as_ptr(), piece.len()) } == 0;
            if is_written { Ok(()) } else { Err(PatchError::Io) }
        })?;
        Ok(Status::Ok)
    })
}
