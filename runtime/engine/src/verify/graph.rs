//! The invariants of the vertices and edges, derived and listed. Each check relies on those before it.

use super::{Verdict, blame, check, lists, packed, within};
use crate::{Error, view::View};
use wayword_formats::*;

pub fn all(view: &View<'_>) -> Result<(), Error> {
    super::conditions::all(view)?;
    if let Some(derived) = view.graph.derived {
        blame::<StreetGraph>(streets(view, derived.streets))?;
        blame::<Congestion>(derived.congestion.map_or(Ok(()), |section| congestion(view, section)))?;
        blame::<StreetGraph>(derived_edges(view, derived))?;
    }
    let owners = view.graph.listed.owners;
    let list_count = |set: Option<&ArchivedVertexSet>| {
        set.map_or(Some(view.graph.vertex_count()), |set| member_count(set, view.graph.vertex_count()))
    };
    let counts = list_count(owners.map(|owners| &owners.tails)).zip(list_count(owners.map(|owners| &owners.heads)));
    let Some((tails, heads)) = counts else { return blame::<Owners>(Err("it does not fit the graph")) };
    let is_inside = owners.is_none_or(|owners| owners.walk_tails.to_native() as usize <= tails);
    blame::<Owners>(check(is_inside, "it does not fit the graph"))?;
    blame::<Graph>(listed(view, tails))?;
    blame::<Incoming>(incoming(view, heads))
}

fn streets(view: &View<'_>, streets: &ArchivedStreetGraph) -> Verdict {
    let segments = view.map.segments.len();
    let sites = view.node_count();
    lists(&streets.leaving, sites)?;
    packed(streets.segments.is_sound() && streets.kinds.is_sound())?;
    check(streets.segments.len() == segments, "it does not fit the map")?;
    within(streets.leaving.items.iter(), 2 * segments)?;
    within(streets.segments.iter().map(|street| street.kind as usize), streets.kinds.len() / StreetGraph::COLUMNS)?;
    let passages = view.graph.listed.passages.ok_or("it has no passages")?;
    let travels = |kind: u32| {
        let kind = passages.kinds.get(kind as usize);
        kind.is_some_and(|kind| matches!(view.alphabet.action(kind.class), Action::Travel(_) | Action::Closed))
    };
    check(streets.kinds.iter().all(travels), "a street has no class")?;
    within(streets.switches.iter().map(|kind| kind.to_native() as usize), passages.kinds.len())?;

    let first_vertices = streets.first_vertices.map(|first| u64::from(first.to_native()));
    let first_edges = streets.first_edges.map(|first| u64::from(first.to_native()));
    let mut fits = first_vertices[0] == 0 && first_edges[0] == 0;
    for layer in 0..StreetGraph::LAYERS.len() {
        let vertices = &streets.vertices[StreetGraph::profile(layer)];
        let is_present = first_vertices[layer] != first_vertices[layer + 1];
        let edge_ids = if is_present { (2 * segments as u64) << StreetGraph::turn_bits(layer) } else { 0 };
        fits &= first_edges[layer] + edge_ids == first_edges[layer + 1];
        if is_present {
            fits &= first_vertices[layer] + vertices.rows.len() as u64 == first_vertices[layer + 1];
            layer_vertices(streets, vertices)?;
        }
    }
    let has_switches = first_edges[4] != first_edges[5];
    let known_switches = if has_switches { 1 << Switch::ALL.len() } else { 1 };
    fits &= !has_switches || first_edges[4] + (Switch::ALL.len() * sites) as u64 == first_edges[5];
    fits &= streets.moves.iter().all(|moves| moves.switches < known_switches);
    let listed = view.graph.listed;
    let last_ids = [first_edges[5] + listed.edge_count() as u64, first_vertices[4] + listed.graph.roles.len() as u64];
    check(fits && last_ids.iter().all(|&last| last < u32::MAX.into()), "its ids do not fit its layers")
}

fn layer_vertices(streets: &ArchivedStreetGraph, vertices: &ArchivedLayerVertices) -> Verdict {
    let ArchivedLayerVertices { firsts, rows } = vertices;
    packed(firsts.is_sound() && rows.is_sound())?;
    let is_whole = firsts.len() == streets.leaving.len() + 1 && tiles(firsts.iter(), rows.len());
    check(is_whole, "its sites do not fit its vertices")?;
    within(rows.iter().map(|row| row.moves as usize), streets.moves.len())?;
    let fits = |site: SiteId| {
        let slots = streets.leaving.span(site).len().min(Moves::SLOTS);
        rows.range(firsts.span(site)).enumerate().all(|(position, row)| {
            let moves = streets.moves.at(row.moves as usize);
            row.site == site && u32::from(moves.slots) >> slots == 0 && moves.is_entry == u8::from(position == 0)
        })
    };
    check(ids(streets.leaving.len()).all(fits), "a vertex does not fit its site")
}

fn congestion(view: &View<'_>, congestion: &ArchivedCongestion) -> Verdict {
    packed(congestion.streets.is_sound())?;
    check(congestion.streets.len() == 2 * view.map.segments.len(), "it does not fit the map")?;
    let action = view.alphabet.actions.get(ClassId::load(&congestion.closed)).map(Action::from_code);
    let has_closed = congestion.streets.iter().any(|slowdown| slowdown.is_closed);
    check(!has_closed || action == Some(Action::Closed), "its closed streets have no class")
}

/// Each street must leave the site that lists it, and each move must end at a vertex of the site where it ends.
fn derived_edges(view: &View<'_>, derived: Derived<'_>) -> Verdict {
    let graph = &view.graph;
    let end =
        |directed: DirectedSegment| view.map.segments.at(directed.segment()).ends[usize::from(!directed.is_reversed())];
    let leaving = &derived.streets.leaving;
    let is_listed_right = |site: SiteId| leaving.of(site).all(|directed| end(directed.opposite()) == site);
    check(ids(leaving.len()).all(is_listed_right), "a street does not leave its site")?;
    let mut count = 0;
    for tail in ids(derived.vertex_count() as usize) {
        for id in derived.edges_from(tail) {
            let site = graph.subject(id).map_or_else(|| graph.site(tail), |street| end(DirectedSegment(street)));
            let head = graph.edge(id).head;
            check(head.0 < derived.vertex_count() && graph.site(head) == site, "an edge leads to no vertex")?;
            count += 1;
        }
    }
    check(count == derived.streets.edge_count.to_native(), "its edges are miscounted")
}

/// `None` if the set does not fit that many vertices, or its counts are wrong.
pub fn member_count(set: &ArchivedVertexSet, vertices: usize) -> Option<usize> {
    let count = set
        .words
        .iter()
        .try_fold(0u32, |before, word| before.checked_add(word.bits.count_ones()).filter(|_| word.before == before))?;
    let is_whole = set.words.len() == vertices.div_ceil(32);
    let is_inside = count == 0 || set.member(count as usize - 1).index() < vertices;
    (is_whole && is_inside).then_some(count as usize)
}

fn listed(view: &View<'_>, list_count: usize) -> Verdict {
    let graph = &view.graph;
    let Listed { graph: ArchivedGraph { edges, roles, sites, vertices_at, .. }, passages, first_edge, .. } =
        graph.listed;
    lists(edges, list_count)?;
    let ArchivedPackedLists { starts, items, .. } = vertices_at;
    packed(starts.is_sound() && items.is_sound() && sites.is_sound())?;
    let count = if items.is_empty() { roles.len() } else { items.len() };
    check(starts.iter().chain([count as u32]).is_sorted() && !starts.is_empty(), "its sites do not fit its vertices")?;
    check(sites.len() == roles.len(), "a vertex has no site")?;
    within(edges.items.iter().map(|row| row.head).chain(items.iter()), graph.vertex_count())?;
    let kinds = passages.map_or(view.alphabet.actions.len(), |passages| passages.kinds.len());
    within(edges.items.iter().map(|row| row.kind as usize), kinds)?;
    if let Some(passages) = passages {
        within(edges.items.iter().map(|row| row.measure as usize / 2), passages.lengths.len())?;
    }
    within(sites.iter(), graph.site_count())?;
    let fits = |id: EdgeId| match (graph.subject(id), view.alphabet.action(graph.passage(id).class)) {
        (None, _) => true,
        (Some(street), Action::Travel(_) | Action::Closed) => {
            DirectedSegment(street).segment().index() < view.map.segments.len()
        }
        (Some(place), _) => (place as usize) < view.map.places.len(),
    };
    check((first_edge..graph.edge_id_bound() as u32).map(EdgeId).all(fits), "an edge's subject does not exist")
}

fn incoming(view: &View<'_>, list_count: usize) -> Verdict {
    let graph = &view.graph;
    let listed = graph.listed;
    let incoming = &listed.incoming.edges;
    lists(incoming, list_count)?;
    within(incoming.items.iter().map(|edge| edge.tail), graph.vertex_count())?;
    let mirrors = |head: VertexId| {
        let mut edges = listed.edges_into(head);
        edges.all(|InEdge { tail, edge }| listed.edges_from(tail).contains(&edge.0) && graph.edge(edge).head == head)
    };
    check(incoming.items.len() == listed.edge_count() && graph.vertices().all(mirrors), "it does not mirror the graph")
}
