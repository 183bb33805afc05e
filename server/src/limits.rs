//! What a request may ask, and what it may use.

pub const MAX_PATTERN_CHARACTERS: usize = 1000;
pub const MAX_VIAS: usize = 25;
pub const MAX_ISOCHRONES: usize = 8;
pub const MAX_MATRIX_SIDE: usize = 500;
pub const MAX_BODY_BYTES: usize = 256 << 10;

/// What whoever runs the server allows.
#[derive(Clone, Copy)]
pub struct Limits {
    /// How many requests to search for at once; 0 means all cores.
    pub threads: usize,
    /// The steps of one request.
    pub max_work: u64,
    /// The memory of one search.
    pub max_memory_mib: u32,
    /// The memory of the patterns and overlays that are kept.
    pub cache_mib: u32,
}
