//! The feature `live`.

use crate::{Atlas, Error, LiveSummary, Snapshot};

impl Atlas {
    /// Returns an atlas with the live data of these snapshots, in place of any that this atlas has. The two atlases
    /// share the blob, which does not change, and accept the same patterns. Of two updates for one run, the later
    /// counts.
    ///
    /// An update that matches nothing in the blob is counted in [`Atlas::live`], and is not an error.
    pub fn with_live<'s>(&self, snapshots: impl IntoIterator<Item = &'s Snapshot>) -> Result<Self, Error> {
        wayword_live::with_live(&self.0, snapshots).map(Self)
    }

    /// Counts how much of the live data could be used. `None` if the atlas has no live data.
    pub fn live(&self) -> Option<&LiveSummary> {
        self.0.live()
    }
}
