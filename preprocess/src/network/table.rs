//! An edge table as a network: one layer, the user's tags, nothing silent.

use super::{builder::Builder, passages::Passage};
use crate::{spatial, tables::TableGraph};
use wayword_engine::geometry::distance;
use wayword_formats::{Action, Cost, Id, Layer, Map, Meters, Role, SiteId, Snapping, Texts, VertexId};

/// The table's own decimals, and up to three where all its costs together still fit 32 bits. A preference's extras are
/// rounded to that unit.
fn decimals(table: &TableGraph) -> u32 {
    let total: u64 = table.edges.iter().map(|edge| u64::from(edge.cost.scaled(table.places).unwrap_or(u32::MAX))).sum();
    let fits = |places: &u32| total.saturating_mul(10u64.pow(places - table.places)) <= u32::MAX.into();
    (table.places..=3).rfind(fits).unwrap_or(table.places)
}

/// Returns the table's nodes as a map, and the tree that finds them.
pub fn add(builder: &mut Builder, table: &TableGraph) -> (Map, Snapping) {
    let mut map = Map::default();
    let mut snapping = Snapping::default();
    let places = decimals(table);
    builder.facts.cost_scale = 10u32.pow(places);
    let names = table.nodes.texts();
    let mut order: Vec<usize> = (0..names.len()).collect();
    if !table.points.is_empty() {
        order.sort_by_cached_key(|&node| spatial::hilbert(table.points[node]));
        map.points = order.iter().map(|&node| table.points[node]).collect();
        snapping.sites = spatial::pack_sites(map.points.entries().map(|(site, &point)| (site, point)));
    }
    map.nodes = order.iter().map(|&node| names[node]).collect::<Texts<_>>().into();
    let mut vertices = vec![VertexId::NONE; order.len()];
    for (site, &node) in order.iter().enumerate() {
        vertices[node] = builder.vertex(SiteId::new(site), Role::new(Layer::Table, true, true));
    }
    let mut class = |action, tags: &str| {
        let mut tags: Vec<&str> = tags.split_whitespace().collect();
        tags.sort_unstable();
        tags.dedup();
        builder.class(action, &tags)
    };
    let classes: Vec<_> =
        table.tag_sets.texts().into_iter().map(|tags| class(Action::Travel(Layer::Table), tags)).collect();
    let visits: Vec<_> = table.visit_sets.texts().into_iter().map(|tags| class(Action::Visit, tags)).collect();
    for &(node, kinds) in &table.visits {
        let vertex = vertices[node as usize];
        builder.edge(vertex, vertex, Passage::new(visits[kinds as usize], Cost::ZERO, Meters::default()));
    }
    for edge in &table.edges {
        let from = edge.from as usize;
        let to = edge.to as usize;
        let straight = || table.points.get(from).map(|&point| Meters::from_f64(distance(point, table.points[to])));
        let length =
            edge.millimeters.map(|millis| Meters { millis: millis.into() }).or_else(straight).unwrap_or_default();
        let cost = Cost(edge.cost.scaled(places).unwrap_or(u32::MAX).into());
        builder.edge(vertices[from], vertices[to], Passage::new(classes[edge.tags as usize], cost, length));
    }
    (map, snapping)
}
