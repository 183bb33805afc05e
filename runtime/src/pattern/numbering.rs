//! Numbers keys as they first appear. The standard map would add kilobytes of code for each type of key.

use alloc::vec::Vec;

pub struct Numbering<K> {
    pub keys: Vec<K>,
    /// Their numbers, in the order of the keys. The limits on a pattern keep this short enough to insert into.
    sorted: Vec<u32>,
}

impl<K: Ord> Numbering<K> {
    pub fn new() -> Self {
        Self { keys: Vec::new(), sorted: Vec::new() }
    }

    pub fn number(&mut self, key: K) -> u32 {
        let position =
            self.sorted.binary_search_by(|&known| self.keys[known as usize].cmp(&key)).unwrap_or_else(|free| {
                self.sorted.insert(free, self.keys.len() as u32);
                self.keys.push(key);
                free
            });
        self.sorted[position]
    }
}
