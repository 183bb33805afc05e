//! A grammar as a query takes it.

use crate::{
    Error, Stats,
    pattern::grammar::Rules,
    search::{Forward, Path, Task},
    snap::Access,
};
use wayword_formats::Cost;

/// The best route whose word the rules derive. It gets the routes that pass no node, and leaves the path.
type Search = fn(&Rules, &Task<'_>, &Forward<'_>, &[[Access; 2]], &mut Path, &mut Stats) -> Result<Option<Cost>, Error>;

/// A context-free grammar over the edges of one atlas. Make one with [`Atlas::grammar`](crate::Atlas::grammar).
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) rules: Rules,
    /// So a program which compiles no grammar links no search for one.
    pub(crate) search: Search,
}
