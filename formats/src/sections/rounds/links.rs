//! The links between the overlay and the core.

use super::{ArchivedRounds, BOTH_DIRECTIONS, CoreArc, NodeKinds, direction_bit};
use crate::{
    CoreId, Fields, Ragged, Rank, Row,
    packed::{bits::Frame, fields},
};
use alloc::vec::Vec;

/// Forwards it leads to a platform or to a high node before the rides, and backwards to an exit or to one after them.
#[derive(Clone, Copy, Debug)]
pub struct CoreLink {
    /// From the lowest bit: whether it serves forwards, and backwards, whether its node is high, and the node's position
    /// among its kind.
    code: u32,
    weight: u32,
}

fields!(CoreLink: |link| [link.code, link.weight], |[code, weight]| Self { code, weight });

const IS_HIGH: u32 = 4;
const FLAG_BITS: u32 = 3;

#[inline]
fn first_linked(kinds: NodeKinds, is_backward: bool, is_high: bool) -> u32 {
    let first_high = if is_backward { kinds.first_onward } else { kinds.first_high };
    if is_high { first_high } else { kinds.first_boarded(is_backward) }
}

impl CoreLink {
    fn new(kinds: NodeKinds, is_backward: bool, arc: CoreArc) -> Self {
        let is_high = arc.head.0 >= kinds.first_high;
        let position = arc.head.0.wrapping_sub(first_linked(kinds, is_backward, is_high));
        let flags = if is_high { IS_HIGH } else { 0 } | direction_bit(is_backward);
        Self { code: position << FLAG_BITS | flags, weight: arc.weight }
    }

    /// Joins the lists of the two directions, rank by rank. Each direction's links keep their order.
    pub fn merged(kinds: NodeKinds, [forward, backward]: &[Ragged<usize, CoreArc>; 2]) -> Ragged<usize, Self> {
        let mut merged = Ragged::default();
        let mut links = Vec::new();
        for rank in 0..forward.len() {
            let mut rest = &backward[rank];
            for &arc in &forward[rank] {
                let mut link = Self::new(kinds, false, arc);
                while let Some((&other, later)) = rest.split_first() {
                    let other = Self::new(kinds, true, other);
                    if other.code > link.code | BOTH_DIRECTIONS {
                        break;
                    }
                    rest = later;
                    if (other.code ^ link.code, other.weight) == (BOTH_DIRECTIONS, link.weight) {
                        link.code |= BOTH_DIRECTIONS;
                        break;
                    }
                    links.push(other);
                }
                links.push(link);
            }
            for &other in rest {
                links.push(Self::new(kinds, true, other));
            }
            merged.push(links.iter().copied());
            links.clear();
        }
        merged
    }
}

/// The links as a search in one direction meets them, with their headers decoded once.
#[derive(Clone, Copy)]
pub struct Links<'a> {
    /// The nodes of the overlay that have links. Sorted.
    pub ranks: Row<'a, Rank>,
    starts: Frame<'a>,
    items: Frame<'a>,
    direction_bit: u32,
    /// The nodes that positions count from: for a stop, and for a high node.
    firsts: [u32; 2],
}

impl ArchivedRounds {
    pub fn links(&self, is_backward: bool) -> Links<'_> {
        let first = |is_high| first_linked(self.kinds(), is_backward, is_high);
        Links {
            ranks: self.ranks.all(),
            starts: self.links.starts.only_frame(),
            items: self.links.items.only_frame(),
            direction_bit: direction_bit(is_backward),
            firsts: [first(false), first(true)],
        }
    }
}

impl Links<'_> {
    /// Visits the core nodes that a search enters from the rank at a position of `ranks`.
    #[inline(always)]
    pub fn for_each(&self, position: usize, mut visit: impl FnMut(CoreArc)) {
        let [start, ..] = self.starts.row(position, u32::COUNT);
        let [end, ..] = self.starts.row(position + 1, u32::COUNT);
        for row in start..end {
            let CoreLink { code, weight } = CoreLink::join(self.items.row(row as usize, CoreLink::COUNT));
            if code & self.direction_bit != 0 {
                let first = self.firsts[usize::from(code & IS_HIGH != 0)];
                visit(CoreArc { head: CoreId(first.wrapping_add(code >> FLAG_BITS)), weight });
            }
        }
    }
}
