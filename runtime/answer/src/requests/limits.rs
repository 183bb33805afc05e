//! What a request may ask, and what it may use.

use alloc::string::{String, ToString};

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

    /// As the options of a request whose work is shared among that many searches.
    pub fn options(self, searches: usize) -> [(&'static str, String); 2] {
        [
            ("max-work", (self.max_work / searches.max(1) as u64).to_string()),
            ("max-memory", self.max_memory_mib.to_string()),
        ]
    }
}
