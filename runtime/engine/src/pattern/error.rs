//! What is wrong with a pattern, and where.

use alloc::string::String;
use core::fmt;

/// A pattern that cannot be compiled, and where the fault lies.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct PatternError {
    pattern: String,
    column: usize,
    message: String,
}

impl PatternError {
    /// The pattern as it was given.
    pub fn pattern(&self) -> &str {
        &self.pattern
    }

    /// The position of the fault, in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The cause and its remedy.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for PatternError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 80;
        let start: String = self.pattern.chars().take(SHOWN).collect();
        let more = if start.len() < self.pattern.len() { "…" } else { "" };
        write!(f, "pattern `{start}{more}`, column {}: {}", self.column, self.message)
    }
}

/// A fault at a byte of the pattern.
#[derive(Debug)]
pub struct Misread {
    pub at: usize,
    pub message: String,
}

impl Misread {
    pub fn within(self, pattern: &str) -> PatternError {
        PatternError { pattern: pattern.into(), column: pattern[..self.at].chars().count() + 1, message: self.message }
    }
}
