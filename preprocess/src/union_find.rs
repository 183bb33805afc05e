//! Disjoint sets, as an array of parents in which a root is its own parent.

/// The root of an element's set. It halves the path on the way.
#[inline]
pub fn root(parents: &mut [u32], mut at: u32) -> u32 {
    while parents[at as usize] != at {
        parents[at as usize] = parents[parents[at as usize] as usize];
        at = parents[at as usize];
    }
    at
}
