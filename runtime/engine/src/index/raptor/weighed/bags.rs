//! Bags of the values that no other beats in cost, extra and rides.

use alloc::vec::Vec;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
pub struct Value {
    pub cost: u32,
    pub rides: u32,
    /// Not rounded: in [`wayword_formats::Extra::WHOLE`]ths of a cost.
    pub extra: u64,
}

impl Value {
    #[inline(always)]
    fn dominates(&self, other: &Self) -> bool {
        (self.cost <= other.cost) & (self.extra <= other.extra) & (self.rides <= other.rides)
    }
}

#[derive(Clone, Copy)]
struct Entry {
    value: Value,
    next: u32,
    is_dominated: bool,
}

/// Each bag is a linked list, with its newest entry first.
#[derive(Default)]
pub struct Bags {
    firsts: Vec<u32>,
    touched: Vec<u32>,
    entries: Vec<Entry>,
}

impl Bags {
    pub fn reset(&mut self, count: usize) {
        self.empty();
        self.firsts.resize(count, NONE);
        self.entries.clear();
    }

    /// The values keep their numbers.
    pub fn empty(&mut self) {
        self.touched.drain(..).for_each(|bag| self.firsts[bag as usize] = NONE);
    }

    /// Returns the value's number, which counts from 0, unless it is dominated.
    #[inline(always)]
    pub fn insert(&mut self, bag: usize, value: Value) -> Option<u32> {
        let mut previous = NONE;
        let mut current = self.firsts[bag];
        while let Some(entry) = self.entries.get_mut(current as usize) {
            if entry.value.dominates(&value) {
                return None;
            }
            let next = entry.next;
            entry.is_dominated = value.dominates(&entry.value);
            match (entry.is_dominated, previous) {
                (false, _) => previous = current,
                (true, NONE) => self.firsts[bag] = next,
                (true, _) => self.entries[previous as usize].next = next,
            }
            current = next;
        }
        let number = self.entries.len() as u32;
        let next = core::mem::replace(&mut self.firsts[bag], number);
        if next == NONE {
            self.touched.push(bag as u32);
        }
        self.entries.push(Entry { value, next, is_dominated: false });
        Some(number)
    }

    #[inline]
    pub fn value(&self, number: u32) -> Value {
        self.entries[number as usize].value
    }

    #[inline]
    pub fn is_dominated(&self, number: u32) -> bool {
        self.entries[number as usize].is_dominated
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.firsts[..]) + size_of_val(&self.entries[..])
    }
}
