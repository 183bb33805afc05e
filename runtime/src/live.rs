//! The feature `live`.

use crate::{Atlas, Error, LiveSummary, Snapshot};

impl Atlas {
    /// The same blob with live data, in place of any that this atlas has. It shares the blob, which does not change, and
    /// takes the same patterns. Of two updates for one run, the later counts.
    ///
    /// What matches nothing in the blob is counted in [`Atlas::live`], and is no error.
    pub fn with_live<'s>(&self, snapshots: impl IntoIterator<Item = &'s Snapshot>) -> Result<Self, Error> {
        wayword_live::with_live(&self.0, snapshots).map(Self)
    }

    /// What came of its live data, if it has any.
    pub fn live(&self) -> Option<&LiveSummary> {
        self.0.live()
    }
}
