//! What osmpbf assumes of a data block without checking.
//!
//! It stops at the shortest of several parallel arrays, takes a string's index on trust, and panics on a member type
//! that it does not know. The field numbers are those of `osmformat.proto`.

use super::wire::{Flaw, Value, fields};

const NODE: u64 = 1;
const DENSE_NODES: u64 = 2;
const WAY: u64 = 3;
const RELATION: u64 = 4;

pub fn block(block: &[u8]) -> Result<(), Flaw> {
    let mut strings = 0;
    let mut needed = 0;
    fields(block, |number, value| match (number, value) {
        (1, Value::Bytes(table)) => fields(table, |number, _| {
            strings += u64::from(number == 1);
            Ok(())
        }),
        (2, Value::Bytes(group)) => fields(group, |kind, value| match (kind, value) {
            (NODE..=RELATION, Value::Bytes(bytes)) => object(kind, bytes, &mut needed),
            _ => Ok(()),
        }),
        (17, Value::Number(granularity)) if granularity as i32 <= 0 => Err("its granularity is not positive"),
        _ => Ok(()),
    })?;
    // Index 0 is the blank string, whether the table lists it or not.
    if needed > 0 && needed >= strings { Err("a tag or role lies outside its table of strings") } else { Ok(()) }
}

/// Raises `needed` to the greatest index of a string.
fn object(kind: u64, bytes: &[u8], needed: &mut u64) -> Result<(), Flaw> {
    let mut lengths = [0; 11];
    let mut last_type = 0;
    // Dense nodes share one array of keys and values, in which a key of 0 ends each node's.
    let mut tag_lists = 0;
    let mut is_value = false;
    let mut is_open = false;
    fields(bytes, |number, value| {
        if let Some(length) = lengths.get_mut(number as usize) {
            *length += value.count();
        }
        match (kind, number) {
            (DENSE_NODES, 10) => value.numbers(|index| {
                is_open = is_value || index != 0;
                tag_lists += usize::from(!is_open);
                is_value = is_open && !is_value;
                *needed = index.max(*needed);
            }),
            (NODE | WAY | RELATION, 2 | 3) | (RELATION, 8) => value.numbers(|index| *needed = index.max(*needed)),
            (RELATION, 10) => value.numbers(|member| last_type = member.max(last_type)),
            _ => Ok(()),
        }
    })?;
    let agree = |numbers: &[usize]| numbers.iter().all(|&number| lengths[number] == lengths[numbers[0]]);
    let is_parallel = match kind {
        NODE => agree(&[2, 3]),
        DENSE_NODES => agree(&[1, 8, 9]) && (lengths[10] == 0 || tag_lists == lengths[1] && !is_open),
        WAY => agree(&[2, 3]) && agree(&[9, 10]) && (lengths[9] == 0 || agree(&[8, 9])),
        _ => agree(&[2, 3]) && agree(&[8, 9, 10]),
    };
    match (is_parallel, last_type) {
        (false, _) => Err("an object's arrays differ in length"),
        (true, 3..) => Err("a member is no node, way or relation"),
        _ => Ok(()),
    }
}
