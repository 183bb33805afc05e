//! A compiled pattern.

/// A compiled pattern. It belongs to the blob of the atlas that made it, and can be shared between threads.
#[derive(Clone, Debug)]
pub struct Pattern(#[doc(hidden)] pub wayword_engine::Prepared);

impl Pattern {
    /// The pattern as text.
    pub fn expression(&self) -> &str {
        self.0.expression()
    }

    /// Whether the blob was built with this pattern, or with one that matches the same routes and weighs them alike.
    pub fn is_declared(&self) -> bool {
        self.0.is_declared()
    }

    /// Whether its costs depend on the time of departure.
    pub fn depends_on_time(&self) -> bool {
        self.0.depends_on_time()
    }
}
