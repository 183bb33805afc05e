//! What all rows of a table share.

use std::cell::Cell;

pub(super) struct Layout {
    pub file: String,
    pub names: Vec<String>,
    pub delimiter: u8,
    pub is_headerless: bool,
    pub marks: Cell<Marks>,
    /// For each column, whether anything reads it.
    pub is_read: Vec<Cell<bool>>,
}

/// What a table's numbers have shown of its decimal mark.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    /// For each mark, whether it has stood where it cannot be grouping thousands.
    pub is_certain: [bool; 2],
    /// The decimal mark by which a number such as `1.250` was read, and the line of the first.
    pub assumed: Option<(usize, u64)>,
}
