//! The arcs of a core, in lists that are each stored once.
//!
//! A list names each head by its position among its kind, and leaves out the usual time for a change. So one list often
//! serves three times: after a ride in both directions, and before the first ride.

use super::{ArchivedRounds, CoreArc, NodeKinds};
use crate::{
    Column, CoreId, Id, Narrow, Ragged, Row, Rows,
    arrays::{Array, Arrays},
    ids,
    packed::fields,
};
use alloc::{vec, vec::Vec};
use rkyv::{Archive, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct CoreArcs {
    /// The lists of each node by [`Heads`], and then the backward lists of each high node. Those of an exit serve
    /// forwards, and those of a platform backwards. Each is twice its number, plus 1 if its weights lack `change`.
    uses: Column<usize, [u32; 3]>,
    /// An arc is a little-endian number in as few bytes as hold its weight above its head. The last list is `PADDING`.
    lists: Ragged<usize, u8>,
    head_bits: u8,
    weight_bits: u8,
    /// The time that most changes take.
    change: u32,
    /// For each platform, the arcs into it that are Pareto-optimal in cost and walking. None are listed if its backward
    /// lists say the same.
    #[rkyv(with = Narrow)]
    approaches: Ragged<CoreId, Approach>,
}

/// Zeros after the last arc, so that each is read by one load.
const PADDING: usize = 7;
/// A stored weight has at most 31 bits, so adding a label cannot overflow. This lies past any horizon.
const MAX_WEIGHT: u32 = u32::MAX >> 1;

/// Which of a node's arcs a list holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Heads {
    /// Those to where lines are boarded.
    Stops,
    /// Those to lower high nodes or, from a platform, to the high nodes before the rides.
    Lower,
    /// Those to the other high nodes.
    Upper,
}

impl Heads {
    /// In the order of their numbers.
    pub const ALL: [Self; 3] = [Self::Stops, Self::Lower, Self::Upper];

    /// The list that holds an arc.
    #[inline]
    pub fn of(kinds: NodeKinds, tail: CoreId, head: CoreId) -> Self {
        let first_upper = if tail.0 < kinds.first_high { kinds.first_onward } else { tail.0 };
        Self::ALL[usize::from(head.0 >= kinds.first_high) + usize::from(head.0 >= first_upper)]
    }

    /// The node that a list counts its heads from.
    #[inline(always)]
    fn first(self, kinds: NodeKinds, tail: CoreId, is_backward: bool) -> u32 {
        match self {
            Self::Stops => kinds.first_boarded(is_backward),
            Self::Lower if tail.0 < kinds.first_onward => kinds.first_high,
            Self::Upper if kinds.is_before_rides(tail) => kinds.first_high,
            _ => kinds.first_onward,
        }
    }
}

/// A way to a platform: a stretch on the streets, and then the time that a change asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Approach {
    pub tail: CoreId,
    pub walking: u32,
    pub change: u32,
}

fields!(Approach:
    |way| [way.tail.0, way.walking, way.change],
    |[tail, walking, change]| Self { tail: CoreId(tail), walking, change }
);

/// Numbers lists, and gives equal ones the same number.
struct DistinctLists {
    lists: Ragged<usize, CoreArc>,
    /// A hash table of their numbers. It is never full.
    table: Vec<u32>,
}

impl DistinctLists {
    fn number(&mut self, list: &[CoreArc]) -> u32 {
        let mut hash = 0u32;
        for arc in list {
            hash = (hash.rotate_left(11) ^ arc.head.0.rotate_left(20) ^ arc.weight).wrapping_mul(0x9e37_79b1);
        }
        let mut place = hash as usize;
        loop {
            place %= self.table.len();
            if self.table[place] == u32::MAX {
                self.table[place] = self.lists.push(list.iter().copied()) as u32;
            }
            if self.lists[self.table[place] as usize] == *list {
                return self.table[place];
            }
            place += 1;
        }
    }
}

/// Boyer and Moore's vote, which finds the time of most changes if there is one.
fn usual_change(kinds: NodeKinds, approaches: &[Approach]) -> u32 {
    let mut change = 0;
    let mut lead = 0usize;
    for approach in approaches.iter().filter(|approach| !kinds.is_before_rides(approach.tail)) {
        if lead == 0 {
            change = approach.change;
        }
        lead = if approach.change == change { lead + 1 } else { lead - 1 };
    }
    change
}

/// The bytes of an arc.
#[inline]
fn stride(bits: u8) -> usize {
    usize::from(bits).div_ceil(8).clamp(1, 8)
}

/// The lists while they are gathered.
struct Gathering {
    kinds: NodeKinds,
    change: u32,
    distinct: DistinctLists,
    list: Vec<CoreArc>,
}

impl Gathering {
    /// Numbers one list of a node's arcs, and returns its entry of `uses`.
    fn add(&mut self, tail: CoreId, arcs: &[CoreArc], heads: Heads, is_backward: bool) -> u32 {
        let kinds = self.kinds;
        let first = heads.first(kinds, tail, is_backward);
        let mut lacks_change = if is_backward {
            tail.0 < kinds.first_exit && heads != Heads::Lower
        } else {
            heads == Heads::Stops && !kinds.is_before_rides(tail)
        };
        self.list.clear();
        for arc in arcs.iter().filter(|arc| Heads::of(kinds, tail, arc.head) == heads) {
            lacks_change &= arc.weight >= self.change;
            self.list.push(CoreArc { head: CoreId(arc.head.0.wrapping_sub(first)), ..*arc });
        }
        let change = if lacks_change { self.change } else { 0 };
        self.list.iter_mut().for_each(|arc| arc.weight = (arc.weight - change).min(MAX_WEIGHT));
        2 * self.distinct.number(&self.list) + u32::from(lacks_change)
    }

    /// Whether a platform's approaches are just what its lists give.
    fn implies(&self, platform: CoreId, uses: [u32; 3], approaches: &[Approach]) -> bool {
        let mut approaches = approaches.iter();
        for heads in Heads::ALL {
            let used = uses[heads as usize];
            let first = heads.first(self.kinds, platform, true);
            for arc in &self.distinct.lists[used as usize / 2] {
                let tail = CoreId(first.wrapping_add(arc.head.0));
                if approaches.next() != Some(&Approach { tail, walking: arc.weight, change: used % 2 * self.change }) {
                    return false;
                }
            }
        }
        approaches.next().is_none()
    }
}

impl CoreArcs {
    /// `incoming` has the quickest arcs into each node, turned round and sorted by head. `approaches` are sorted by tail.
    pub fn new(kinds: NodeKinds, incoming: &Ragged<CoreId, CoreArc>, approaches: &Ragged<CoreId, Approach>) -> Self {
        let count = incoming.len();
        let mut turned = Vec::with_capacity(incoming.items.len());
        for head in ids(count) {
            incoming[head].iter().for_each(|arc| turned.push((arc.head, CoreArc { head, ..*arc })));
        }
        let outgoing = Ragged::grouped(count, turned.iter().copied());
        let change = usual_change(kinds, approaches.items.as_slice());
        let distinct = DistinctLists { lists: Ragged::default(), table: vec![u32::MAX; 8 * count + 1] };
        let mut gathering = Gathering { kinds, change, distinct, list: Vec::new() };
        let mut all = Self { change, ..Self::default() };
        let highs = count - kinds.first_high as usize;
        for row in 0..count + highs {
            let node = CoreId::new(if row < count { row } else { row - highs });
            let is_platform = node.0 < kinds.first_exit;
            let is_backward = is_platform || row >= count;
            let arcs = if is_backward { &incoming[node] } else { &outgoing[node] };
            let mut uses = [0; 3];
            for heads in Heads::ALL {
                uses[heads as usize] = gathering.add(node, arcs, heads, is_backward);
            }
            all.uses.push(uses);
            if is_platform {
                let listed = if gathering.implies(node, uses, &approaches[node]) { &[] } else { &approaches[node] };
                all.approaches.push(listed.iter().copied());
            }
        }
        all.encode(&gathering.distinct.lists);
        all
    }

    fn encode(&mut self, lists: &Ragged<usize, CoreArc>) {
        let bits = |number: u32| (u32::BITS - number.leading_zeros()) as u8;
        for arc in lists.items.as_slice() {
            self.head_bits = self.head_bits.max(bits(arc.head.0));
            self.weight_bits = self.weight_bits.max(bits(arc.weight));
        }
        let stride = stride(self.head_bits + self.weight_bits);
        let mut bytes = Vec::new();
        for list in 0..lists.len() {
            bytes.clear();
            for arc in &lists[list] {
                let number = u64::from(arc.weight) << self.head_bits | u64::from(arc.head.0);
                bytes.extend_from_slice(&number.to_le_bytes()[..stride]);
            }
            self.lists.push(bytes.iter().copied());
        }
        self.lists.push([0; PADDING].iter().copied());
    }
}

impl Arrays for ArchivedCoreArcs {
    fn list(&self, found: &mut Vec<Array>) {
        let head_bits = self.head_bits.min(32);
        let stride = stride(head_bits + self.weight_bits.min(31));
        self.uses.list(found);
        self.lists.starts.list(found);
        found.push(Array::of_numbers(self.lists.items.bytes(), PADDING, stride, head_bits));
        self.approaches.list(found);
    }
}

impl ArchivedCoreArcs {
    /// Whether reading any list succeeds, in a core of `count` nodes whose kinds are in order.
    pub fn is_sound(&self, kinds: NodeKinds, count: usize) -> bool {
        let Some(last) = self.lists.len().checked_sub(1) else { return false };
        self.lists.is_sound()
            && self.lists.span(last).len() == PADDING
            && self.uses.len() == 2 * count - kinds.first_high as usize
            && self.uses.iter().all(|uses| uses.iter().all(|&used| (used as usize / 2) < last))
            && self.approaches.is_sound()
            && self.approaches.len() == kinds.first_exit as usize
    }

    /// The approaches that a platform's lists do not imply.
    pub fn listed_approaches(&self, platform: CoreId) -> Rows<'_, Approach, false> {
        self.approaches.of(platform)
    }
}

/// How arcs are encoded.
#[derive(Clone, Copy)]
struct Code {
    stride: usize,
    head_bits: u8,
    head_mask: u32,
    weight_mask: u32,
}

impl Code {
    #[inline(always)]
    fn decode(self, bytes: [u8; 8]) -> CoreArc {
        let number = u64::from_le_bytes(bytes);
        let weight = number.wrapping_shr(self.head_bits.into()) as u32 & self.weight_mask;
        CoreArc { head: CoreId(number as u32 & self.head_mask), weight }
    }
}

/// The arcs as a search in one direction meets them.
#[derive(Clone, Copy)]
pub struct Sweeps<'a> {
    uses: Row<'a, [u32; 3]>,
    starts: Row<'a, u32>,
    bytes: &'a [u8],
    code: Code,
    change: u32,
    kinds: NodeKinds,
    is_backward: bool,
    /// How many rows of `uses` lie between a high node's number and its lists.
    high_shift: usize,
}

impl ArchivedRounds {
    pub fn sweeps(&self, is_backward: bool) -> Sweeps<'_> {
        let arcs = &self.arcs;
        let kinds = self.kinds();
        let head_bits = arcs.head_bits.min(32);
        let weight_bits = arcs.weight_bits.min(31);
        let mask = |bits: u8| ((1u64 << bits) - 1) as u32;
        let stride = stride(head_bits + weight_bits);
        Sweeps {
            uses: arcs.uses.all(),
            starts: arcs.lists.starts.all(),
            bytes: arcs.lists.items.bytes(),
            code: Code { stride, head_bits, head_mask: mask(head_bits), weight_mask: mask(weight_bits) },
            change: arcs.change.to_native(),
            kinds,
            is_backward,
            high_shift: if is_backward { self.nodes.len() - kinds.first_high as usize } else { 0 },
        }
    }
}

impl<'a> Sweeps<'a> {
    /// `tail` must not be a node at which this search boards.
    #[inline(always)]
    pub fn arcs(&self, tail: CoreId, heads: Heads) -> ArcList<'a> {
        let row = tail.index() + if tail.0 < self.kinds.first_high { 0 } else { self.high_shift };
        let used = self.uses.at(row)[heads as usize];
        let number = used as usize / 2;
        let end = self.starts.at(number + 1) as usize;
        ArcList {
            first_head: heads.first(self.kinds, tail, self.is_backward),
            change: used % 2 * self.change,
            bytes: &self.bytes[self.starts.at(number) as usize..end + PADDING],
            code: self.code,
        }
    }
}

/// As an iterator, it gives whole arcs.
pub struct ArcList<'a> {
    /// What the stored heads and weights lack.
    pub first_head: u32,
    pub change: u32,
    bytes: &'a [u8],
    code: Code,
}

impl ArcList<'_> {
    /// Visits the arcs as they are stored, for a loop that adds `first_head` and `change` once for all.
    #[inline(always)]
    pub fn for_each_stored(self, mut visit: impl FnMut(CoreArc)) {
        let Some(last) = self.bytes.len().checked_sub(8) else { return };
        // The minimum shows the compiler that no position overflows, which spares it the bounds check.
        let stride = self.code.stride.min(8);
        let mut at = 0;
        while at <= last {
            visit(self.code.decode(self.bytes[at..at + 8].try_into().unwrap_or_default()));
            at += stride;
        }
    }
}

impl Iterator for ArcList<'_> {
    type Item = CoreArc;

    #[inline(always)]
    fn next(&mut self) -> Option<CoreArc> {
        let CoreArc { head, weight } = self.code.decode(*self.bytes.first_chunk()?);
        self.bytes = &self.bytes[self.code.stride.min(8)..];
        Some(CoreArc {
            head: CoreId(self.first_head.saturating_add(head.0)),
            weight: weight.saturating_add(self.change),
        })
    }
}
