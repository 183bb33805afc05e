//! Tells whether writing one file would destroy another that is still needed.

use crate::input;
use std::{
    fs,
    path::{Path, PathBuf},
};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Where a chain of symbolic links ends, even if nothing is there yet.
pub fn behind_links(path: &Path) -> PathBuf {
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.into()), follow).take(MAX_LINKS).last().unwrap_or_default()
}

/// The one spelling of a path, whether or not its file exists.
fn resolve(path: &Path) -> PathBuf {
    let path = behind_links(path);
    let in_its_folder = || {
        let absolute = std::path::absolute(&path).ok()?;
        Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
    };
    path.canonicalize().ok().or_else(in_its_folder).unwrap_or(path)
}

/// Whether writing `output` would replace `needed`, or one of its tables if it is a feed's folder.
///
/// Outputs are renamed into place, so a hard link to a needed file does no harm.
pub fn would_replace(output: &Path, needed: &Path) -> bool {
    let output = resolve(output);
    let tables = input::tables_in(needed).unwrap_or_default();
    resolve(needed) == output || tables.iter().any(|table| resolve(table) == output)
}
