//! Opens a blob by its path, with errors that name it.

use crate::error::Error;
use std::{io::ErrorKind, path::Path};
use wayword_engine::Atlas;

fn blame(path: &Path, fault: wayword_engine::Error) -> Error {
    let message = match fault {
        wayword_engine::Error::Io(cause) if cause.kind() == ErrorKind::NotFound => {
            "no such file; check the path, or make the blob with `wayword build`".into()
        }
        fault => fault.to_string(),
    };
    Error::Other(format!("{}: {message}", path.display()))
}

pub fn open(path: &Path) -> Result<Atlas, Error> {
    Atlas::open(path).map_err(|fault| blame(path, fault))
}

/// Also verifies the checksums. Long jobs can afford to read the whole file first.
pub fn open_checked(path: &Path) -> Result<Atlas, Error> {
    let atlas = open(path)?;
    atlas.verify_checksums().map_err(|fault| blame(path, fault))?;
    Ok(atlas)
}
