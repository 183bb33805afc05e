//! Gives consecutive numbers to distinct values.

use alloc::{collections::BTreeMap, vec::Vec};

pub struct Numbering<K> {
    /// The distinct values, in the order in which they were first seen.
    pub keys: Vec<K>,
    numbers: BTreeMap<K, usize>,
}

impl<K: Ord + Clone> Numbering<K> {
    pub fn new() -> Self {
        Self { keys: Vec::new(), numbers: BTreeMap::new() }
    }

    /// The position of `key` in `keys`, to which it is added if it is new.
    pub fn number(&mut self, key: K) -> usize {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() - 1
        })
    }
}
