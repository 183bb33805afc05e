//! Numbers texts as they come.

use rustc_hash::FxHashMap;
use wayword_formats::{Id, Texts};

/// Texts, each stored once.
#[derive(Default)]
pub struct Pool<I> {
    pub texts: Texts<I>,
    known: FxHashMap<Box<str>, I>,
}

impl<I: Id> Pool<I> {
    pub fn count(&self) -> usize {
        self.known.len()
    }

    pub fn add(&mut self, text: &str) -> I {
        self.known.get(text).copied().unwrap_or_else(|| *self.known.entry(text.into()).or_insert(self.texts.push(text)))
    }
}
