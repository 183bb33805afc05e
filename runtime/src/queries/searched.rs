//! Where an engine looked, for drawing beside its route.

use crate::{
    Coordinate, Error, Query, Router,
    router::{Memory, Method},
};
use alloc::{collections::BTreeSet, vec::Vec};
use wayword_formats::{Rank, SiteId, VertexId};

impl Router<'_> {
    /// Answers a query afresh, and gives each place that its engine settled, once. This is for showing an engine's
    /// work, and takes far longer than the query. Empty on a table without coordinates.
    #[doc(hidden)]
    pub fn searched(&mut self, query: &Query<'_>) -> Result<Vec<Coordinate>, Error> {
        self.memory = Memory::default();
        self.cost(query)?;
        let view = self.view;
        let memory = &self.memory;
        let settled = memory.searches.iter().flat_map(|search| search.settled());
        let mut vertices: Vec<VertexId> =
            settled.chain(memory.pareto.reached().map(|(node, _)| node)).map(|node| node.vertex).collect();
        let mut ranks: BTreeSet<Rank> = memory.climb.reached().map(|(rank, _)| rank).collect();
        let overlay = match crate::router::Plan::choose(&view, query)?.method {
            Method::Climb(overlay) => Some(overlay),
            Method::Rounds(index, _) => {
                ranks.extend(memory.rounds.reached(index.rounds));
                Some(index.overlay)
            }
            Method::Heap(..) | Method::Bidirectional => None,
        };
        let ranked = overlay.into_iter().flat_map(|overlay| overlay.ranks.entries());
        vertices.extend(ranked.filter(|(_, _, rank)| ranks.contains(rank)).map(|(vertex, ..)| vertex));
        let sites: BTreeSet<SiteId> = vertices.into_iter().map(|vertex| view.graph.sites.at(vertex)).collect();
        Ok(sites.into_iter().filter_map(|site| view.map.points.get(site)).map(Coordinate).collect())
    }
}
