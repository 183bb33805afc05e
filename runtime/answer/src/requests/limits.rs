//! What a request may ask, and what it may use.

use crate::Options;

pub const MAX_PATTERN_CHARACTERS: usize = 1000;
pub const MAX_VIAS: usize = 25;
pub const MAX_ISOCHRONES: usize = 8;
pub const MAX_MATRIX_SIDE: usize = 500;

#[derive(Clone, Copy)]
pub struct Caps {
    /// The steps of one request.
    pub max_work: u64,
    /// The memory of one search, and of a matrix's answer.
    pub max_memory_mib: u32,
}

impl Caps {
    pub const USUAL: Self = Self { max_work: 20_000_000, max_memory_mib: 512 };

    /// Sets the limits of a request whose work is shared among `searches` searches.
    pub fn limit(self, options: &mut Options, searches: usize) {
        options.max_work = Some(self.max_work / searches.max(1) as u64);
        options.max_memory = Some(self.max_memory_mib);
    }
}
