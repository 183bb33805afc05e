//! What one reading of a map keeps. Most of a map is buildings, so a PBF file is read several times, and only what the
//! streets and places refer to is held.

use super::wanted::Wanted;
use crate::config::Bbox;
use wayword_formats::Point;

/// Sorted, without repeats.
pub struct Ids(Vec<i64>);

impl Ids {
    pub fn new(mut ids: Vec<i64>) -> Self {
        rayon::slice::ParallelSliceMut::par_sort_unstable(&mut ids[..]);
        ids.dedup();
        ids.shrink_to_fit();
        Self(ids)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, id: i64) -> bool {
        self.0.binary_search(&id).is_ok()
    }

    pub fn has_any(&self, ids: &[i64]) -> bool {
        ids.iter().any(|&id| self.has(id))
    }
}

#[derive(Clone, Copy)]
pub enum Pass<'a> {
    /// All that the others keep, for a file that is read once.
    Everything(&'a Wanted<'a>),
    /// The positions in a box.
    Inside(Bbox),
    /// What the rules select. With a set of nodes, only the ways that have one of those nodes.
    Objects(&'a Wanted<'a>, Option<&'a Ids>),
    /// The nodes of some ways.
    Members(&'a Ids),
    /// The positions of some nodes.
    Positions(&'a Ids),
}

impl<'a> Pass<'a> {
    /// `None` for a pass that ignores tags.
    pub fn wanted(self) -> Option<&'a Wanted<'a>> {
        match self {
            Self::Everything(wanted) | Self::Objects(wanted, _) => Some(wanted),
            _ => None,
        }
    }

    pub fn keeps_position(self, node: i64, point: Point) -> bool {
        match self {
            Self::Everything(_) => true,
            Self::Inside(bbox) => bbox.contains(point),
            Self::Positions(nodes) => nodes.has(node),
            Self::Objects(..) | Self::Members(_) => false,
        }
    }

    pub fn keeps_member(self, way: i64) -> bool {
        matches!(self, Self::Everything(_)) || matches!(self, Self::Members(ways) if ways.has(way))
    }

    pub fn keeps_way(self, refs: &[i64]) -> bool {
        !matches!(self, Self::Objects(_, Some(inside)) if !inside.has_any(refs))
    }

    pub fn needs(self, contents: Contents) -> bool {
        match self {
            Self::Members(_) => contents.has_ways,
            Self::Inside(_) | Self::Positions(_) => contents.has_positions,
            Self::Everything(_) | Self::Objects(..) => true,
        }
    }
}

/// What a block holds, so that later passes can skip it.
#[derive(Clone, Copy, Default)]
pub struct Contents {
    pub has_positions: bool,
    pub has_ways: bool,
}
