//! Inertial flow: line the sites up along several directions, and cut between the first and the last of each.

use super::{
    cell::Cell,
    flow::Cut,
    multilevel::{Clusters, refined},
    site_graph::SiteGraph,
};
use rayon::prelude::*;
use wayword_engine::{View, geometry::Plane};
use wayword_formats::SiteId;

const DIRECTIONS: [[f64; 2]; 4] = [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]];
/// A graph with more sites than this is cut by way of its clusters.
const MAX_DIRECT: usize = 100_000;

/// For each position of a connected cell with several sites, its side of a small and balanced cut.
pub fn sides(view: &View<'_>, cell: &Cell, in_parallel: bool) -> Vec<bool> {
    let mut sites: Vec<SiteId> = Vec::new();
    let mut numbers = Vec::with_capacity(cell.len());
    for &(_, site) in &cell.vertices {
        if sites.last() != Some(&site) {
            sites.push(site);
        }
        numbers.push(sites.len() as u32 - 1);
    }
    let mut edges = Vec::<([u32; 2], i32)>::new();
    let mut last_cover = u32::MAX;
    for link in &cell.links {
        let a = numbers[link.cover as usize];
        let b = numbers[link.other as usize];
        match edges.last_mut() {
            _ if a == b => {}
            Some((ends, capacity)) if *ends == [a.min(b), a.max(b)] => *capacity += i32::from(link.cover != last_cover),
            _ => edges.push(([a.min(b), a.max(b)], 1)),
        }
        last_cover = link.cover;
    }
    let graph = SiteGraph::new(sites.len(), &edges);
    drop(edges);
    let sides = bisect(view, &graph, &sites, in_parallel);
    numbers.into_iter().map(|site| sides[site as usize]).collect()
}

fn bisect(view: &View<'_>, graph: &SiteGraph, sites: &[SiteId], in_parallel: bool) -> Vec<bool> {
    if let Some(clusters) = (graph.len() > MAX_DIRECT).then(|| Clusters::of(graph)).flatten() {
        let firsts = Vec::from_iter(clusters.firsts.iter().map(|&first| sites[first as usize]));
        let coarse = bisect(view, &clusters.contract(graph), &firsts, in_parallel);
        let sides = Vec::from_iter(clusters.of.into_iter().map(|cluster| coarse[cluster as usize]));
        return refined(graph, &sides);
    }
    let keys = if view.has_coordinates() { by_position(view, sites) } else { by_hops(graph) };
    let cuts: Vec<Cut> = if in_parallel {
        keys.par_iter().map(|keys| graph.cut(keys)).collect()
    } else {
        keys.iter().map(|keys| graph.cut(keys)).collect()
    };
    cuts.into_iter().reduce(Cut::better).map(|cut| cut.sides).unwrap_or_default()
}

fn by_position(view: &View<'_>, sites: &[SiteId]) -> Vec<Vec<i32>> {
    let plane = Plane::at(view.point(sites[0]));
    let points: Vec<[f64; 2]> = sites.iter().map(|&site| plane.project(view.point(site))).collect();
    DIRECTIONS
        .iter()
        .map(|[x, y]| points.iter().map(|[east, north]| (10.0 * (east * x + north * y)) as i32).collect())
        .collect()
}

/// Without coordinates, a direction is the difference of the hops from two sites that are far apart.
fn by_hops(graph: &SiteGraph) -> Vec<Vec<i32>> {
    let farthest = |hops: &[i32]| (0..hops.len()).max_by_key(|&site| hops[site]).unwrap_or(0);
    let mut from_any = graph.hops_from(0);
    let mut keys = Vec::new();
    for round in 0..DIRECTIONS.len() {
        let one = graph.hops_from(farthest(&from_any));
        let other = graph.hops_from(farthest(&one));
        for (site, least) in from_any.iter_mut().enumerate() {
            *least = one[site].min(other[site]).min(if round == 0 { i32::MAX } else { *least });
        }
        keys.push(one.iter().zip(other).map(|(one, other)| one - other).collect());
    }
    keys
}
