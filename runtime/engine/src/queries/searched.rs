//! Where an engine looked, for drawing beside its route.

use crate::{
    Router,
    error::Error,
    index::{CchQuery, reached},
    location::Coordinate,
    metric::IndexKind,
    query::Query,
    search::{Dijkstra, ParetoSearch},
    solver::{Algorithm, Plan},
};
use alloc::{collections::BTreeSet, vec::Vec};
use wayword_formats::VertexId;

/// Answers a query afresh, and gives each place that its engine settled, once. It takes far longer than the query, and
/// gives nothing on a table without coordinates.
pub fn searched(router: &Router<'_>, query: &Query<'_>) -> Result<Vec<Coordinate>, Error> {
    let view = &router.view;
    let mut fresh = Router { cancelled: router.cancelled.clone(), ..Router::new(*view) };
    super::cost(&mut fresh, query)?;
    let free_list = &fresh.memory.free_list;
    let by_dijkstra = free_list.all::<Dijkstra>().flat_map(Dijkstra::settled);
    let by_pareto = free_list.all::<ParetoSearch>().flat_map(ParetoSearch::reached).map(|(node, ..)| node);
    let mut vertices: Vec<VertexId> = by_dijkstra.chain(by_pareto).map(|node| node.vertex).collect();

    let mut ranks =
        BTreeSet::from_iter(free_list.all::<CchQuery>().flat_map(CchQuery::search_space).map(|node| node.rank));
    let overlay = match Plan::choose(view, query)?.algorithm {
        Algorithm::Cch(overlay) => Some(overlay),
        Algorithm::Raptor(core) => {
            let (in_core, around_ends) = reached(core, free_list);
            vertices.extend(in_core);
            ranks.extend(around_ends);
            Some(core.overlay)
        }
        Algorithm::Composed(stretches, _) => {
            stretches.only_base().and_then(|base| view.overlay(IndexKind::OVERLAY, base.key))
        }
        Algorithm::AStar(_) | Algorithm::Bidirectional | Algorithm::WeighedRaptor(..) => None,
    };
    let ranked = overlay.iter().flat_map(|overlay| overlay.ranks.entries());
    vertices.extend(ranked.filter(|(_, _, rank)| ranks.contains(rank)).map(|(vertex, ..)| vertex));

    let sites = BTreeSet::from_iter(vertices.into_iter().map(|vertex| view.graph.site(vertex)));
    Ok(sites.into_iter().filter_map(|site| view.graph.point(site)).map(Coordinate).collect())
}
