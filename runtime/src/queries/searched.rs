//! Where an engine looked, for drawing beside its route.

use crate::{
    error::Error,
    index::{CchQuery, Hierarchy, hierarchy, reached},
    location::Coordinate,
    query::Query,
    search::{Dijkstra, ParetoSearch},
    solver::{Method, Plan, Workspace},
    sort,
};
use alloc::{collections::BTreeSet, vec::Vec};
use wayword_formats::{Rank, SiteId, VertexId};

/// The workspace has answered this query and no other.
pub fn searched(workspace: &Workspace<'_>, query: &Query<'_>) -> Result<Vec<Coordinate>, Error> {
    let Workspace { view, shelf, .. } = workspace;
    let by_dijkstra = shelf.all::<Dijkstra>().flat_map(Dijkstra::settled);
    let by_pareto = shelf.all::<ParetoSearch>().flat_map(ParetoSearch::reached).map(|(node, ..)| node);
    let mut vertices: Vec<VertexId> = by_dijkstra.chain(by_pareto).map(|node| node.vertex).collect();

    let mut ranks: BTreeSet<Rank> =
        sort::tree(shelf.all::<CchQuery>().flat_map(CchQuery::search_space).map(|node| node.rank));
    let overlay = match Plan::choose(view, query)?.method {
        Method::Cch(overlay) => Some(overlay),
        Method::Raptor(network, _) => {
            let (in_core, around_ends) = reached(network, shelf);
            vertices.extend(in_core);
            ranks.extend(around_ends);
            Some(network.overlay)
        }
        Method::Composed(stretches, _) => match stretches.only_base().map(|base| hierarchy(view, base)).transpose()? {
            Some(Hierarchy::Overlay(overlay)) => Some(overlay),
            _ => None,
        },
        Method::AStar(_) | Method::Bidirectional => None,
    };
    let ranked = overlay.into_iter().flat_map(|overlay| overlay.ranks.entries());
    vertices.extend(ranked.filter(|(_, _, rank)| ranks.contains(rank)).map(|(vertex, ..)| vertex));

    let sites: BTreeSet<SiteId> = sort::tree(vertices.into_iter().map(|vertex| view.graph.sites.at(vertex)));
    Ok(sites.into_iter().filter_map(|site| view.map.points.get(site)).map(Coordinate).collect())
}
