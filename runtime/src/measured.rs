//! What an open blob has worked out because a query asked for it, and keeps for all its routers.

use alloc::boxed::Box;
use once_cell::race::OnceBox;
use wayword_formats::{Landmarks, container::Buffer};

#[derive(Default)]
pub struct Measured {
    /// For each of the general sets of layers, a `Landmarks` section with its table alone.
    landmarks: [OnceBox<Option<Buffer>>; Landmarks::MAX_GENERAL_TABLES],
}

impl Measured {
    /// No thread waits for another, so two may both measure.
    pub fn landmarks(&self, set: usize, measure: impl FnOnce() -> Option<Buffer>) -> Option<&[u8]> {
        self.landmarks[set].get_or_init(|| Box::new(measure())).as_deref()
    }
}
