//! What an open blob computes when a query first needs it, and keeps for all its routers.

use crate::time::FeedDays;
use alloc::{boxed::Box, vec::Vec};
use once_cell::race::OnceBox;
use wayword_formats::{
    Landmarks,
    container::{Buffer, Directory},
};

/// A section that is computed on first use. It holds `None` if the section would be too large.
#[derive(Default)]
pub struct LazySection(OnceBox<Option<Buffer>>);

impl LazySection {
    /// No thread waits for another, so two may both compute it.
    pub fn get_or_compute(&self, compute: impl FnOnce() -> Option<Buffer>) -> Option<&[u8]> {
        self.0.get_or_init(|| Box::new(compute())).as_deref()
    }
}

pub struct Memo {
    /// For each of the general sets of layers, a `Landmarks` section with its table alone.
    pub landmarks: [LazySection; Landmarks::MAX_GENERAL_TABLES],
    /// For each entry of the directory whose layout is old, the section converted to the current layout.
    pub migrated: Box<[LazySection]>,
    pub feed_days: OnceBox<Vec<FeedDays>>,
}

impl Memo {
    pub fn new(directory: &Directory) -> Self {
        let migrated = directory.entries.iter().map(|_| LazySection::default()).collect();
        Self { landmarks: Default::default(), migrated, feed_days: OnceBox::new() }
    }
}
