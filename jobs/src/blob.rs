//! Opens a blob by its path, with errors that name it.

use crate::error::Error;
use std::{io::ErrorKind, path::Path};
use wayword_runtime::{Atlas, Time};

fn blame(path: &Path, fault: wayword_runtime::Error) -> Error {
    let message = match fault {
        wayword_runtime::Error::Io(cause) if cause.kind() == ErrorKind::NotFound => {
            "no such file; check the path, or make the blob with `wayword build`".into()
        }
        fault => fault.to_string(),
    };
    Error::Other(format!("{}: {message}", path.display()))
}

pub fn open(path: &Path) -> Result<Atlas, Error> {
    Atlas::open(path).map_err(|fault| blame(path, fault))
}

/// For long runs, which can afford to read the whole file first.
pub fn open_checked(path: &Path) -> Result<Atlas, Error> {
    let atlas = open(path)?;
    atlas.verify_checksums().map_err(|fault| blame(path, fault))?;
    Ok(atlas)
}

/// A blob without a timetable has no zone, so its now is what this machine's clock shows.
pub fn now(atlas: &Atlas) -> Time {
    let now = jiff::Timestamp::now();
    let shift =
        if atlas.view().timetable.is_some() { 0 } else { jiff::tz::TimeZone::system().to_offset(now).seconds() };
    atlas.time_at(now.as_second() + i64::from(shift))
}
