//! The server's limits, beyond those that it shares with the JavaScript package.

use wayword_answer::requests::limits::Caps;

/// The most coordinates in one of OSRM's routes, tables or trips.
pub const MAX_COORDINATES: usize = 500;
pub const MAX_FIXES: usize = 1000;
pub const MAX_NEAREST: usize = 100;
/// Where costs depend on time, each distance of a table takes a query.
pub const MAX_TIMED_DISTANCES: usize = 2500;
pub const MAX_BODY_BYTES: usize = 256 << 10;

/// The limits that the server's operator sets.
#[derive(Clone, Copy)]
pub struct Limits {
    /// How many requests to search for at once; 0 means all cores.
    pub threads: usize,
    /// The work and the memory of one request.
    pub caps: Caps,
    /// The memory of the patterns and overlays that are kept.
    pub cache_mib: u32,
}
