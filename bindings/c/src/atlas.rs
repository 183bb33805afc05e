//! Atlases and their patterns.

use crate::{
    arguments::{self, Out, hand_over, required, string, utf8},
    status::{Failure, Status, guard},
};
use std::{
    ffi::{CStr, c_char},
    path::Path,
    sync::Arc,
};
use wayword_runtime::{Atlas, Pattern};

/// Routers hold a share, so that C may free handles in any order.
pub type Shared = Arc<Atlas>;

#[cfg(unix)]
fn path_of(string: &CStr) -> Result<&Path, Failure> {
    Ok(Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(string.to_bytes())))
}

#[cfg(not(unix))]
fn path_of(string: &CStr) -> Result<&Path, Failure> {
    utf8(string, "path").map(Path::new)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_atlas_open(path: *const c_char, atlas: Out<'_, Option<Box<Shared>>>) -> Status {
    hand_over(atlas, "atlas", || {
        // SAFETY: the header asks for a C string, which is not kept.
        let path = path_of(required(unsafe { string(path) }, "path")?)?;
        match Atlas::open(path).map_err(Failure::from) {
            Ok(atlas) => Ok(Some(Arc::new(atlas))),
            Err(failure) => Err(Failure { message: format!("{}: {}", path.display(), failure.message), ..failure }),
        }
    })
}

/// Memory that C lends. It is not a `&'static [u8]`, because C frees it some time after the atlas.
struct Lent(*const [u8]);

// SAFETY: nobody writes to the bytes while they are lent.
unsafe impl Send for Lent {}
// SAFETY: as above.
unsafe impl Sync for Lent {}

impl AsRef<[u8]> for Lent {
    fn as_ref(&self) -> &[u8] {
        // SAFETY: the header asks that the bytes stay unchanged as long as the atlas, which owns `self`.
        unsafe { &*self.0 }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_atlas_from_bytes(
    bytes: *const u8,
    length: usize,
    atlas: Out<'_, Option<Box<Shared>>>,
) -> Status {
    hand_over(atlas, "atlas", || {
        let bytes = arguments::bytes(bytes, "bytes", length, "length")?;
        Ok(Some(Arc::new(Atlas::from_bytes(Lent(bytes))?)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn wayword_atlas_verify(atlas: Option<&Shared>) -> Status {
    guard(|| {
        required(atlas, "atlas")?.verify()?;
        Ok(Status::Ok)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_atlas_time(
    atlas: Option<&Shared>,
    text: *const c_char,
    now: i64,
    unix_seconds: Out<'_, i64>,
) -> Status {
    guard(|| {
        // SAFETY: the header asks for a C string, which is not kept.
        let text = utf8(required(unsafe { string(text) }, "text")?, "text")?;
        let atlas = required(atlas, "atlas")?;
        let out = required(unix_seconds, "unix_seconds")?;
        out.write(atlas.time(text, atlas.time_at(now))?.unix_millis().div_euclid(1000));
        Ok(Status::Ok)
    })
}

#[unsafe(no_mangle)]
extern "C" fn wayword_atlas_free(atlas: Option<Box<Shared>>) {
    drop(atlas);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn wayword_pattern_new(
    atlas: Option<&Shared>,
    text: *const c_char,
    pattern: Out<'_, Option<Box<Pattern>>>,
) -> Status {
    hand_over(pattern, "pattern", || {
        let atlas = required(atlas, "atlas")?;
        // SAFETY: the header asks for a C string or NULL, which is not kept.
        Ok(Some(match unsafe { string(text) } {
            Some(text) => atlas.pattern(utf8(text, "text")?)?,
            None => atlas.default_pattern()?,
        }))
    })
}

#[unsafe(no_mangle)]
extern "C" fn wayword_pattern_free(pattern: Option<Box<Pattern>>) {
    drop(pattern);
}
