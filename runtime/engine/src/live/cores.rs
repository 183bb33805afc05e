//! The live lines, laid out for each RAPTOR core that a query has used. They are kept as long as the side table.

use alloc::sync::Arc;
use core::panic::{RefUnwindSafe, UnwindSafe};
use once_cell::race::OnceBox;
use wayword_formats::container::Buffer;

/// A core beyond this many is not used while the snapshot lasts.
const MAX_CORES: usize = 32;

/// Keeps a temporary core alive, so that no other core gets its address.
pub type Owner = Arc<dyn Send + Sync + UnwindSafe + RefUnwindSafe>;

pub struct LaidOut {
    pub address: usize,
    pub _owner: Option<Owner>,
    /// A `Rounds` section with the live routes alone, and with new landmarks if those of the core are no longer lower
    /// bounds. `None` if the core lacks a node that a live route needs.
    pub routes: Option<Buffer>,
}

#[derive(Default)]
pub struct LiveCores(pub [OnceBox<LaidOut>; MAX_CORES]);
