//! What a request may ask, and what it may use.

pub const MAX_PATTERN_CHARACTERS: usize = 1000;
pub const MAX_VIAS: usize = 25;
pub const MAX_ISOCHRONES: usize = 8;
pub const MAX_MATRIX_SIDE: usize = 500;
/// Of one of OSRM's routes, tables or trips.
pub const MAX_COORDINATES: usize = 500;
pub const MAX_FIXES: usize = 1000;
pub const MAX_NEAREST: usize = 100;
/// Where costs depend on time, each distance of a table takes a query.
pub const MAX_TIMED_DISTANCES: usize = 2500;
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

impl Limits {
    /// As the options of a request whose work is shared among that many searches.
    pub(crate) fn options(self, searches: usize) -> [(&'static str, String); 2] {
        [
            ("max-work", (self.max_work / searches.max(1) as u64).to_string()),
            ("max-memory", self.max_memory_mib.to_string()),
        ]
    }
}
