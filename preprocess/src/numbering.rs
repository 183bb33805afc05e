//! Numbers distinct values in the order in which they first come.

use rustc_hash::FxHashMap;
use std::hash::Hash;
use wayword_formats::{Column, Id};

pub struct Numbering<I, T> {
    ids: FxHashMap<T, I>,
    pub values: Column<I, T>,
}

impl<I, T> Default for Numbering<I, T> {
    fn default() -> Self {
        Self { ids: FxHashMap::default(), values: Column::default() }
    }
}

impl<I: Id, T: Clone + Eq + Hash> Numbering<I, T> {
    pub fn id(&mut self, value: T) -> I {
        *self.ids.entry(value).or_insert_with_key(|value| self.values.push(value.clone()))
    }
}
