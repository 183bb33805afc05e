//! The OSM ids of a map's junctions. As numbers they take under half the room of a table's names.

use crate::{Column, Framed, Narrow, SiteId, ids, packed::fields};
use alloc::vec::Vec;
use rkyv::{Archive, Serialize};

fields!(i64: |id| [id as u32, (id >> 32) as u32], |[low, high]| i64::from(high) << 32 | i64::from(low));

/// It covers the sites of streets. The sites of stops come after those.
#[derive(Archive, Serialize)]
pub struct OsmIds {
    #[rkyv(with = Framed)]
    ids: Column<SiteId, i64>,
    /// The sites that have an id, sorted by that id.
    #[rkyv(with = Narrow)]
    sorted: Column<usize, SiteId>,
    /// The value in `ids` of a site that was added to link something to a street. No OSM node of the map has this id.
    none: i64,
}

crate::arrays::arrays!(ArchivedOsmIds: ids, sorted;);

impl OsmIds {
    pub fn new(of_sites: &Column<SiteId, Option<i64>>) -> Self {
        let mut sorted = Vec::from_iter(ids(of_sites.len()).filter(|&site| of_sites[site].is_some()));
        sorted.sort_unstable_by_key(|&site| of_sites[site]);
        let none = sorted.iter().fold(0, |free, &site| free + i64::from(of_sites[site] == Some(free)));
        Self { ids: of_sites.as_slice().iter().map(|id| id.unwrap_or(none)).collect(), sorted: sorted.into(), none }
    }
}

impl ArchivedOsmIds {
    pub fn site_count(&self) -> usize {
        self.ids.len()
    }

    #[inline]
    pub fn get(&self, site: SiteId) -> Option<i64> {
        self.ids.get(site).filter(|&id| id != self.none.to_native())
    }

    pub fn find(&self, id: i64) -> Option<SiteId> {
        let first =
            crate::partition_point(0..self.sorted.len(), |position| self.get(self.sorted.at(position)) < Some(id));
        self.sorted.get(first).filter(|&site| self.get(site) == Some(id))
    }

    pub fn is_sound(&self) -> bool {
        self.ids.is_sound() && self.sorted.is_sound()
    }
}
