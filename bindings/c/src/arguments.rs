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
