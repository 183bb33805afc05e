//! What follows `node:` in a location: a map's OSM ids, or a table's names. Format 1 stores both as text.

use crate::view::View;
use core::fmt;
use wayword_formats::SiteId;

#[derive(Clone, Copy)]
pub enum NodeId<'a> {
    Osm(i64),
    Text(&'a str),
}

impl fmt::Display for NodeId<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Osm(id) => id.fmt(f),
            Self::Text(id) => f.write_str(id),
        }
    }
}

impl<'a> View<'a> {
    /// The number of sites that are not stops. They are numbered before the stops.
    pub fn node_count(&self) -> usize {
        match (self.osm_ids, &self.graph.derived) {
            (Some(ids), _) => ids.site_count(),
            (None, Some(derived)) => derived.site_count(),
            (None, None) => self.map.nodes.texts.len(),
        }
    }

    /// `None` for a stop, and for a site that was inserted into a street to link something to it.
    #[inline]
    pub fn node_id(&self, site: SiteId) -> Option<NodeId<'a>> {
        match self.osm_ids {
            Some(ids) => ids.get(site).map(NodeId::Osm),
            None => self.map.nodes.texts.get(site).filter(|id| !id.is_empty()).map(NodeId::Text),
        }
    }

    pub fn osm_id(&self, site: SiteId) -> Option<i64> {
        match self.node_id(site)? {
            NodeId::Osm(id) => Some(id),
            NodeId::Text(id) => id.parse().ok(),
        }
    }

    /// The OSM id of each of a segment's points. An end that was inserted for a link has the id of the node beyond it.
    /// The ids between the ends are stored only for roads, and are otherwise 0.
    pub fn osm_ids_along(&self, segment: wayword_formats::SegmentId) -> alloc::vec::Vec<i64> {
        let [first, last] = self.map.segments.at(segment).ends.map(|end| self.osm_id(end));
        let roads = self.section::<wayword_formats::Roads>(0).ok().flatten();
        let between = roads.into_iter().flat_map(|roads| roads.nodes.of(segment));
        let mut ids = alloc::vec::Vec::from_iter(first.into_iter().chain(between).chain(last));
        let count = self.shape(segment).count().max(2);
        if ids.len() != count {
            ids = alloc::vec![0; count];
            ids[0] = first.unwrap_or(0);
            ids[count - 1] = last.unwrap_or(0);
        }
        ids
    }

    pub fn find_node(&self, id: &str) -> Option<SiteId> {
        match self.osm_ids {
            Some(ids) => ids.find(id.parse().ok()?),
            None => self.map.nodes.find(id).next(),
        }
    }
}
