//! The two ways in which an index can speed the heap search up.

use crate::metric::Node;
use wayword_formats::{Cost, EdgeId};

/// A lower bound on the cost that remains.
pub trait Potential {
    /// `None` if no goal can be reached from the node.
    fn estimate(&mut self, node: Node) -> Option<Cost>;

    /// Whether it overestimates on purpose. Settled nodes then stay settled, which keeps the error within the bias.
    fn is_biased(&self) -> bool {
        false
    }
}

/// Prunes edges. It must keep every edge of at least one best route.
pub trait EdgeFilter {
    /// Whether each edge of `tail` is worth taking.
    fn at(&self, tail: Node) -> impl Fn(EdgeId) -> bool;
}

/// No potential and no filter.
pub struct Unguided;

impl Potential for Unguided {
    #[inline]
    fn estimate(&mut self, _: Node) -> Option<Cost> {
        Some(Cost::ZERO)
    }
}

impl EdgeFilter for Unguided {
    #[inline]
    fn at(&self, _: Node) -> impl Fn(EdgeId) -> bool {
        |_| true
    }
}
