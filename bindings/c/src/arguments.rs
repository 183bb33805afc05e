//! Checks what C passes in, and hands results back.

use crate::status::{Failure, Status, guard};
use std::{
    ffi::{CStr, c_char},
    mem::MaybeUninit,
};

/// A place for a result. C need not have initialized it.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

pub fn required<T>(pointer: Option<T>, name: &str) -> Result<T, Failure> {
    pointer.ok_or_else(|| Failure::argument(format!("`{name}` is NULL")))
}

/// # Safety
/// `pointer` is NULL, or a string that ends in a zero byte and lives for `'a`.
pub unsafe fn string<'a>(pointer: *const c_char) -> Option<&'a CStr> {
    // SAFETY: it is not NULL, and the caller promises the rest.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) })
}

/// Some bytes, which are not read yet.
pub fn bytes(pointer: *const u8, name: &str, length: usize, length_name: &str) -> Result<*const [u8], Failure> {
    let pointer = required((!pointer.is_null()).then_some(pointer), name)?;
    if isize::try_from(length).is_err() {
        return Err(Failure::argument(format!("`{length_name}` is larger than any memory; was it negative?")));
    }
    Ok(std::ptr::slice_from_raw_parts(pointer, length))
}

pub fn utf8<'a>(string: &'a CStr, name: &str) -> Result<&'a str, Failure> {
    string.to_str().map_err(|_| Failure::argument(format!("`{name}` is not UTF-8")))
}

/// Stores a new handle, or else NULL. `None` from `make` means that there is no route.
pub fn hand_over<T>(
    out: Out<'_, Option<Box<T>>>,
    name: &str,
    make: impl FnOnce() -> Result<Option<T>, Failure>,
) -> Status {
    guard(|| {
        let handle = required(out, name)?.write(None);
        *handle = make()?.map(Box::new);
        Ok(if handle.is_some() { Status::Ok } else { Status::NoRoute })
    })
}

/// Reads a struct of this release or a later one, such as the `query`.
///
/// # Safety
/// `T` starts with its size as a `u32`. `pointer` is NULL, or points to as many bytes as that field says.
pub unsafe fn sized<T: Copy>(pointer: *const T, name: &str) -> Result<T, Failure> {
    /// A larger size was never initialized, and reading that far could crash.
    const MAX_BYTES: usize = 1024;
    // SAFETY: the struct of every release starts with its size.
    let size = *required(unsafe { pointer.cast::<u32>().as_ref() }, name)? as usize;
    if !(size_of::<T>()..=MAX_BYTES).contains(&size) {
        let initializer = name.to_ascii_uppercase();
        return Err(Failure::argument(format!("the {name}'s `size` is wrong; start from WAYWORD_{initializer}_INIT")));
    }
    // SAFETY: `size` covers the fields that we know and those after them, which have no padding.
    let (known, newer) =
        unsafe { (pointer.read(), std::slice::from_raw_parts(pointer.add(1).cast::<u8>(), size - size_of::<T>())) };
    if newer.iter().any(|&byte| byte != 0) {
        return Err(Failure::argument(format!(
            "the {name} sets an option that is newer than this library; upgrade it"
        )));
    }
    Ok(known)
}
