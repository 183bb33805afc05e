//! How a build tells its caller where it is.

use crate::Check;
use wayword_engine::Route;

/// Receives a build's progress, from any of its threads.
#[allow(unused_variables)]
pub trait Progress: Sync {
    /// A stage begins, and the one before it ends. `total` is 0 if its size is not known.
    fn stage(&self, name: &str, total: u64) {}

    /// That much more of the stage's total is done.
    fn advance(&self, amount: u64) {}

    /// Something worth knowing before a long stage.
    fn note(&self, text: &str) {}

    /// A check has run, and found this route.
    fn checked(&self, check: &Check, route: Option<&Route<'_>>) {}
}

/// Ignores all progress.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Progress for Silent {}
