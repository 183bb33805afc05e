//! Sorting. The standard sorts add kilobytes of code for each type and order, so a build for size shares one among all.

#![allow(dead_code, reason = "which of these are used depends on the features")]

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Stable.
pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if cfg!(small) { by_positions(items, compare) } else { items.sort_by(compare) }
}

/// Stable.
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |one, other| key(one).cmp(&key(other)));
}

pub fn unstable_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if cfg!(small) { by_key(items, key) } else { items.sort_unstable_by_key(key) }
}

pub fn ascending<T: Ord>(items: &mut [T]) {
    if cfg!(small) { by_positions(items, T::cmp) } else { items.sort_unstable() }
}

/// The item that would stand at that position in order.
pub fn nth<T: Ord + Copy>(items: &mut [T], position: usize) -> T {
    if cfg!(small) {
        ascending(items);
    } else {
        items.select_nth_unstable(position);
    }
    items[position]
}

/// Fills a `BTreeMap` or a `BTreeSet` item by item, where `collect` would sort.
pub fn tree<C: Default + Extend<T>, T>(items: impl IntoIterator<Item = T>) -> C {
    let mut tree = C::default();
    tree.extend(items);
    tree
}

/// Shell's sort, for the short lists of a query. It allocates nothing, and is not stable.
pub fn short_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let mut gap = 1;
    while gap < items.len() / 9 {
        gap = 3 * gap + 1;
    }
    while gap > 0 {
        for mut at in gap..items.len() {
            while at >= gap && key(&items[at]) < key(&items[at - gap]) {
                items.swap(at, at - gap);
                at -= gap;
            }
        }
        gap /= 3;
    }
}

fn by_positions<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() > 1 {
        let order = merge_sort(items.len(), &|one, other| compare(&items[one], &items[other]).is_lt());
        permute(order, &mut |one, other| items.swap(one, other));
    }
}

/// The positions in their sorted order, bottom up.
#[inline(never)]
fn merge_sort(length: usize, is_less: &dyn Fn(usize, usize) -> bool) -> Vec<usize> {
    let mut order = Vec::from_iter(0..length);
    let mut merged = Vec::with_capacity(length);
    let mut width = 1;
    while width < length {
        for pair in order.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            while let (Some(&one), Some(&other)) = (left.first(), right.first()) {
                let side = if is_less(other, one) { &mut right } else { &mut left };
                merged.push(side[0]);
                *side = &side[1..];
            }
            merged.extend_from_slice(left);
            merged.extend_from_slice(right);
        }
        core::mem::swap(&mut order, &mut merged);
        merged.clear();
        width *= 2;
    }
    order
}

/// Brings the item at `order[position]` to each position, a cycle at a time.
#[inline(never)]
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut position = start;
        while order[position] != start {
            let source = core::mem::replace(&mut order[position], position);
            swap(position, source);
            position = source;
        }
        order[position] = position;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_of_any_length_come_out_as_the_standard_sort_leaves_them() {
        for length in 0..300 {
            let items: Vec<(u32, u32)> = (0..length).map(|at| (at * 7919 % 101, at)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            let mut merged = items.clone();
            by_positions(&mut merged, |one, other| one.0.cmp(&other.0));
            assert_eq!(merged, expected);
            let mut short = items;
            short_by_key(&mut short, |&item| item);
            assert_eq!(short, expected);
        }
    }
}
