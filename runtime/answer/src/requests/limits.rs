//! The limits on a request's size, work and memory.

use crate::Options;

pub const MAX_PATTERN_CHARACTERS: usize = 1000;
pub const MAX_VIAS: usize = 25;
pub const MAX_ISOCHRONES: usize = 8;
pub const MAX_MATRIX_SIDE: usize = 500;
pub const MAX_QUANTITIES: usize = 16;
/// The most coordinates in one of OSRM's routes, tables or trips.
pub const MAX_COORDINATES: usize = 500;
pub const MAX_FIXES: usize = 1000;
pub const MAX_NEAREST: usize = 100;
/// Where costs depend on time, each distance of a table takes a query.
pub const MAX_TIMED_DISTANCES: usize = 2500;

#[derive(Clone, Copy, Debug)]
pub struct Caps {
    /// The most search steps that one request may take.
    pub max_work: u64,
    /// The most memory that one search, or the answer of a matrix, may take.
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
