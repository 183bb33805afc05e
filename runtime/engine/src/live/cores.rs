//! The side table's lines as each core of the rounds sees them, kept for as long as the side table lasts.

use alloc::sync::Arc;
use core::panic::{RefUnwindSafe, UnwindSafe};
use once_cell::race::OnceBox;
use wayword_formats::container::Buffer;

/// Any further core is not used while the snapshot lasts.
const MAX_CORES: usize = 32;

/// What keeps a temporary core in its place, so that no other gets its address.
pub type Owner = Arc<dyn Send + Sync + UnwindSafe + RefUnwindSafe>;

pub struct LaidOut {
    pub address: usize,
    pub _owner: Option<Owner>,
    /// A `Rounds` with routes alone, and with landmarks if the core's no longer hold. `None` if the core lacks a node for some of them.
    pub routes: Option<Buffer>,
}

#[derive(Default)]
pub struct LiveCores(pub [OnceBox<LaidOut>; MAX_CORES]);
