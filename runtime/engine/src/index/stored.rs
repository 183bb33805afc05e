//! The indexes of a blob in the current layout, whichever layout the blob stores them in.

use crate::{customize::migrated_lower_bounds, metric::IndexKind, view::View};
use wayword_formats::{
    container::{Entry, Section},
    format2::ListedBounds,
};

impl<'a> View<'a> {
    /// The position of an index in the directory, and its entry there.
    pub(crate) fn index_entry(&self, kind: IndexKind, key: u32) -> Option<(usize, &'a Entry)> {
        let is_readable = |entry: &Entry| entry.version == kind.version || entry.holds::<ListedBounds>();
        let mut entries = self.directory().entries.iter().enumerate();
        entries.find(|(_, entry)| (entry.kind, entry.key) == (kind.section, key) && is_readable(entry))
    }

    /// The bytes of an index. Lower bounds in the older layout are converted when they are first read.
    pub(crate) fn index(&self, kind: IndexKind, key: u32) -> Option<&'a [u8]> {
        let (position, entry) = self.index_entry(kind, key)?;
        let bytes = &self.bytes()[entry.bytes.clone()];
        if !entry.holds::<ListedBounds>() {
            return Some(bytes);
        }
        self.memo.migrated[position].get_or_compute(|| migrated_lower_bounds(ListedBounds::access(bytes)?))
    }
}
