//! The server's limits, beyond those that it shares with the JavaScript package.

use wayword_answer::requests::limits::Caps;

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
