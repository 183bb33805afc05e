//! From one night's blob to the next.

pub use wayword_patch::PatchError;

/// Hands `write` the blob that a patch from `wayword diff` makes of `old`, front to back and a few kilobytes at a time.
///
/// It needs under 2 MB of memory, whatever the size of the blobs. The patch and `old` are checked before the first byte is
/// written, and the new blob after the last. So write it to a spare place, and use it only if this returns `Ok`.
///
/// ```
/// use wayword_runtime::{PatchError, apply_patch};
///
/// let mut new = Vec::new();
/// let outcome = apply_patch(b"last night's blob", b"<html>Not found</html>", |bytes| Ok(new.extend_from_slice(bytes)));
/// assert_eq!((outcome, new.len()), (Err(PatchError::NotAPatch), 0));
/// ```
pub fn apply_patch<E: From<PatchError>>(
    old: &[u8],
    patch: &[u8],
    mut write: impl FnMut(&[u8]) -> Result<(), E>,
) -> Result<(), E> {
    let mut failure = None;
    let outcome = wayword_patch::apply(&old, &patch, &mut |bytes| {
        failure = write(bytes).err();
        if failure.is_some() { Err(PatchError::Io) } else { Ok(()) }
    });
    outcome.map_err(|fault| failure.unwrap_or_else(|| fault.into()))
}
