//! Cuts of a large graph by the multilevel scheme: cut a graph of its clusters, and then mend that cut by a flow in a narrow
//! corridor around it (Sanders and Schulz). A flow across the whole of a continent would take minutes.

use super::site_graph::SiteGraph;
use wayword_formats::Ragged;

const MAX_MEMBERS: u8 = 12;
const ROUNDS: usize = 2;
/// On each side, the corridor holds one in so many of that side's sites.
const CORRIDOR: usize = 10;

pub struct Clusters {
    /// The cluster of each site.
    pub of: Vec<u32>,
    /// The first site of each cluster.
    pub firsts: Vec<u32>,
}

/// Sums the capacities from some sites to each cluster beside them. There are few, so a list serves.
fn sum_by_cluster(graph: &SiteGraph, sites: &[u32], clusters: &[u32], sums: &mut Vec<(u32, i32)>) {
    sums.clear();
    sums.extend(
        sites
            .iter()
            .flat_map(|&site| graph.neighbours(site))
            .map(|(head, capacity)| (clusters[head as usize], capacity)),
    );
    sums.sort_unstable();
    sums.dedup_by(|later, kept| {
        let is_same = later.0 == kept.0;
        kept.1 += if is_same { later.1 } else { 0 };
        is_same
    });
}

impl Clusters {
    /// Label propagation with a limit on size: each site joins the cluster that it is most strongly tied to. Clusters thus end
    /// at bridges and other narrows. `None` if that does not halve the graph.
    pub fn of(graph: &SiteGraph) -> Option<Self> {
        let count = graph.len() as u32;
        let mut of = Vec::from_iter(0..count);
        let mut sizes = vec![1; graph.len()];
        let mut ties = Vec::new();
        for site in (0..ROUNDS).flat_map(|_| 0..count) {
            sum_by_cluster(graph, &[site], &of, &mut ties);
            let own = &mut of[site as usize];
            sizes[*own as usize] -= 1;
            let with_room = ties.iter().filter(|&&(cluster, _)| sizes[cluster as usize] < MAX_MEMBERS);
            let strongest = with_room.max_by_key(|&&(cluster, tie)| (tie, sizes[cluster as usize]));
            *own = strongest.map_or(*own, |&(cluster, _)| cluster);
            sizes[*own as usize] += 1;
        }
        let mut numbers = vec![u32::MAX; graph.len()];
        let mut firsts = Vec::new();
        for (cluster, site) in of.iter_mut().zip(0..) {
            let number = &mut numbers[*cluster as usize];
            if *number == u32::MAX {
                *number = firsts.len() as u32;
                firsts.push(site);
            }
            *cluster = *number;
        }
        (2 * firsts.len() <= graph.len()).then_some(Self { of, firsts })
    }

    /// The graph with each cluster as one site.
    pub fn contract(&self, graph: &SiteGraph) -> SiteGraph {
        let clusters = self.of.iter().map(|&cluster| cluster as usize);
        let members: Ragged<usize, u32> = Ragged::grouped(self.firsts.len(), clusters.zip(0..));
        let mut edges = Vec::new();
        let mut ties = Vec::new();
        for cluster in 0..self.firsts.len() as u32 {
            sum_by_cluster(graph, &members[cluster as usize], &self.of, &mut ties);
            edges.extend(
                ties.iter().filter(|&&(other, _)| other > cluster).map(|&(other, tie)| ([cluster, other], tie)),
            );
        }
        SiteGraph::new(self.firsts.len(), &edges)
    }
}

/// The best cut within a corridor around a given one.
pub fn refined(graph: &SiteGraph, sides: &[bool]) -> Vec<bool> {
    let mut is_in_corridor = vec![false; graph.len()];
    for side in [false, true] {
        let is_own = |&site: &u32| sides[site as usize] == side;
        let own = (0..graph.len() as u32).filter(is_own);
        let most = own.clone().count() / CORRIDOR;
        let is_at_cut = |&site: &u32| graph.neighbours(site).any(|(head, _)| !is_own(&head));
        let mut corridor = Vec::from_iter(own.filter(is_at_cut).take(most));
        corridor.iter().for_each(|&site| is_in_corridor[site as usize] = true);
        let mut done = 0;
        while let Some(&site) = corridor.get(done) {
            for head in graph.neighbours(site).map(|(head, _)| head).filter(is_own) {
                if corridor.len() < most && !std::mem::replace(&mut is_in_corridor[head as usize], true) {
                    corridor.push(head);
                }
            }
            done += 1;
        }
    }
    graph.recut(sides, &is_in_corridor).sides
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two grids of 40 by 40, with three bridges between them.
    fn two_banks() -> SiteGraph {
        let mut edges = Vec::new();
        for site in 0..3200 {
            edges.extend((site % 40 < 39).then_some(([site, site + 1], 1)));
            edges.extend((site % 1600 < 1560 || [1565, 1580, 1595].contains(&site)).then_some(([site, site + 40], 1)));
        }
        SiteGraph::new(3200, &edges)
    }

    #[test]
    fn a_cut_of_the_clusters_is_mended_to_the_bridges() {
        let graph = two_banks();
        let clusters = Clusters::of(&graph).unwrap();
        let keys = Vec::from_iter(clusters.firsts.iter().map(|&site| site as i32));
        let coarse = clusters.contract(&graph).cut(&keys).sides;
        let sides = refined(&graph, &Vec::from_iter(clusters.of.iter().map(|&cluster| coarse[cluster as usize])));
        assert!((0..3200).all(|site| (sides[site] == sides[0]) == (site < 1600)));
    }
}
