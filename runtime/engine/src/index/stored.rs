//! The indexes of a blob in the current layout, whichever layout the blob stores them in.

use crate::{
    customize::{migrated_lower_bounds, migrated_rounds},
    metric::IndexKind,
    view::View,
};
use wayword_formats::{
    ArchivedShortened, OverlayView, Shortened, UpperLowerBounds, UpperOverlay,
    container::{Entry, Section},
    format2::{DirectedRounds, ListedBounds},
};

fn lacks_cells(entry: &Entry) -> bool {
    entry.holds::<UpperOverlay>() || entry.holds::<UpperLowerBounds>()
}

impl<'a> View<'a> {
    /// An overlay or lower bounds. `None` if the blob lacks the section, or it is damaged.
    pub(crate) fn overlay(&self, kind: IndexKind, key: u32) -> Option<OverlayView<'a>> {
        let (_, entry) = self.index_entry(kind, key)?;
        let bytes = self.index(kind, key)?;
        if lacks_cells(entry) { OverlayView::upper(bytes) } else { OverlayView::whole(bytes) }
    }

    /// The arcs that make the overlay under a key a lower bound under all conditions.
    pub(crate) fn shortened(&self, key: u32) -> Option<&'a ArchivedShortened> {
        Shortened::access(self.index(IndexKind::SHORTENED, key)?)
    }

    /// The position of an index in the directory, and its entry there.
    pub(crate) fn index_entry(&self, kind: IndexKind, key: u32) -> Option<(usize, &'a Entry)> {
        let is_old = |entry: &Entry| entry.holds::<ListedBounds>() || entry.holds::<DirectedRounds>();
        let is_readable = |entry: &Entry| entry.version == kind.version || lacks_cells(entry) || is_old(entry);
        let mut entries = self.directory().entries.iter().enumerate();
        entries.find(|(_, entry)| (entry.kind, entry.key) == (kind.section, key) && is_readable(entry))
    }

    /// The bytes of an index. One in an older layout is converted when it is first read.
    pub(crate) fn index(&self, kind: IndexKind, key: u32) -> Option<&'a [u8]> {
        let (position, entry) = self.index_entry(kind, key)?;
        let bytes = &self.bytes()[entry.bytes.clone()];
        if entry.version == kind.version || lacks_cells(entry) {
            return Some(bytes);
        }
        self.memo.migrated[position].get_or_compute(|| match kind {
            IndexKind::ROUNDS => migrated_rounds(DirectedRounds::access(bytes)?),
            _ => migrated_lower_bounds(ListedBounds::access(bytes)?),
        })
    }
}
