//! Keeps an earlier blob's order wherever the graph allows.
//!
//! Each vertex that the earlier graph had keeps its *home*, which is its node in that graph's elimination tree. The tree
//! stays as it was if each edge joins an ancestor to a descendant. An edge between two branches has one of its ends *lifted*
//! into the separator that parts them. The vertices without a home are dissected, and come first.

use super::{
    Orders,
    cell::{Cell, Link, Parts, SEPARATOR},
    dissect::Dissection,
};
use crate::{Error, config::Indexes, union_find::root};
use rayon::prelude::*;
use std::sync::OnceLock;
use wayword_engine::{
    Atlas, Prepared, View,
    customize::{Extent, Positions, order_of, parents_of, postorder, scope_of, subtree_sizes},
};
use wayword_formats::{
    Column, Id, Layers, Patterns, Rank, Rounds, Scope, SiteId, UpperLowerBounds, UpperOverlay, VertexId, Wear,
};

/// Lifts may deepen an elimination tree by this share. A query's work grows by about twice that.
const MAX_WEAR: f32 = 0.05;

pub struct Previous<'a> {
    view: View<'a>,
    extent: Extent,
    /// The earlier site at the point of each site, or `NONE`.
    sites: OnceLock<Column<SiteId, SiteId>>,
}

/// Why an earlier order cannot be kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Afresh {
    Unsuited,
    Worn,
}

/// An elimination tree in postorder.
struct Tree {
    parents: Vec<Rank>,
    sizes: Vec<u32>,
    /// Whether each node has its place in the stored order. A compact blob has none for the nodes of its cells.
    is_fixed: Vec<bool>,
    /// Each vertex's rank, from 1.
    positions: Positions,
}

impl Tree {
    /// The vertices that `order` lacks come first.
    fn new(cell: Cell, order: &[VertexId]) -> Self {
        let stored = Positions::new(order);
        let mut sorted = Vec::from_iter(cell.vertices.iter().map(|&(vertex, _)| stored.of(vertex)).zip(0u32..));
        drop(stored);
        sorted.par_sort_unstable();
        let mut ranks = vec![Rank::NONE; cell.len()];
        sorted.iter().zip(0..).for_each(|(&(_, number), rank)| ranks[number as usize] = Rank(rank));
        let ends = |link: &Link| {
            let [one, other] = [link.cover, link.other].map(|end| ranks[end as usize]);
            [one.min(other), one.max(other)]
        };
        let unordered = parents_of(cell.len(), cell.links.iter().map(ends));
        let final_ranks = postorder(&unordered);
        let mut parents = vec![Rank::NONE; cell.len()];
        let mut is_fixed = vec![false; cell.len()];
        let mut vertices = vec![VertexId::NONE; cell.len()];
        for ((rank, parent), (position, number)) in final_ranks.iter().zip(unordered).zip(sorted) {
            parents[rank.index()] = parent.some().map_or(Rank::NONE, |parent| final_ranks[parent.index()]);
            is_fixed[rank.index()] = position > 0;
            vertices[rank.index()] = cell.vertices[number as usize].0;
        }
        Self { sizes: subtree_sizes(&parents), parents, is_fixed, positions: Positions::new(&vertices) }
    }

    fn contains(&self, ancestor: Rank, node: Rank) -> bool {
        node <= ancestor && ancestor.0 - node.0 < self.sizes[ancestor.index()]
    }

    /// The fixed node at which the branches of two nodes part. `None` if one is above the other, or no such node is.
    fn fork(&self, one: Rank, other: Rank) -> Option<Rank> {
        let upper = one.max(other);
        let mut ancestors = std::iter::successors(Some(upper), |node| self.parents[node.index()].some());
        let common = ancestors.find(|&node| self.contains(node, one.min(other)))?;
        (common != upper && self.is_fixed[common.index()]).then_some(common)
    }
}

/// The homes of a cell's vertices while they are mended.
struct Homes<'t> {
    tree: &'t Tree,
    /// `NONE` for a vertex that is new.
    homes: Vec<Rank>,
    /// The sum of the depths that lifts have added.
    deepening: u64,
}

impl Homes<'_> {
    fn lift(&mut self, vertex: u32, fork: Rank) {
        self.homes[vertex as usize] = fork;
        self.deepening += u64::from(self.tree.sizes[fork.index()]);
    }

    /// The new vertices that hang together lie below their deepest neighbour, so all their neighbours must be above that.
    fn place_new_vertices(&mut self, links: &[Link]) {
        let is_new = Vec::from_iter(self.homes.iter().map(|&home| home == Rank::NONE));
        let mut groups = Vec::from_iter(0..is_new.len() as u32);
        for link in links.iter().filter(|link| is_new[link.cover as usize] && is_new[link.other as usize]) {
            let joining = root(&mut groups, link.cover);
            groups[joining as usize] = root(&mut groups, link.other);
        }
        let mut deepest = vec![Rank::NONE; is_new.len()];
        for [new, old] in links.iter().flat_map(|link| [[link.cover, link.other], [link.other, link.cover]]) {
            if !is_new[new as usize] || is_new[old as usize] {
                continue;
            }
            let home = self.homes[old as usize];
            let group = root(&mut groups, new) as usize;
            let own = self.homes[new as usize].some().or(deepest[group].some());
            match own.and_then(|own| self.tree.fork(own, home)) {
                Some(fork) => self.lift(new, fork),
                None if self.homes[new as usize] == Rank::NONE => deepest[group] = deepest[group].min(home),
                None => {}
            }
        }
    }

    fn mend_links(&mut self, links: &[Link]) {
        for link in links {
            let [cover, other] = [link.cover, link.other].map(|end| self.homes[end as usize].some());
            if let Some(fork) = cover.zip(other).and_then(|(cover, other)| self.tree.fork(cover, other)) {
                self.lift(link.cover, fork);
            }
        }
    }

    fn is_fixed(&self, vertex: usize) -> bool {
        self.homes[vertex].some().is_some_and(|home| self.tree.is_fixed[home.index()])
    }
}

/// The sites sorted by their points, and those at one point by their ids.
fn sites_by_point(view: &View<'_>) -> Vec<([i32; 2], SiteId)> {
    let mut sites =
        Vec::from_iter(view.graph.points().zip(0..).map(|(point, site)| ([point.lat, point.lon], SiteId(site))));
    sites.par_sort_unstable();
    sites
}

impl<'a> Previous<'a> {
    pub fn new(atlas: &'a Atlas) -> Result<Self, Error> {
        let view = atlas.view();
        Ok(Self { view, extent: Indexes::stored(&view)?.extent(), sites: OnceLock::new() })
    }

    fn earlier_sites(&self, view: &View<'_>) -> Column<SiteId, SiteId> {
        let mut sites = Column::filled(SiteId::NONE, view.graph.site_count());
        let mut earlier = sites_by_point(&self.view).into_iter().peekable();
        for (point, site) in sites_by_point(view) {
            while earlier.next_if(|&(other, _)| other < point).is_some() {}
            sites[site] = earlier.next_if(|&(other, _)| other == point).map_or(SiteId::NONE, |(_, earlier)| earlier);
        }
        sites
    }

    /// Of a compact blob's order, only the vertices above the cells are known, from an overlay.
    fn stored_order(&self, scope: Scope) -> Option<Vec<VertexId>> {
        let view = &self.view;
        if self.extent == Extent::Whole {
            return Orders::stored_of(view, scope).ok()?;
        }
        let keys = view.section::<Patterns>(0).ok()??.keys.iter().enumerate();
        let declared = keys.filter_map(|(number, key)| Some((Prepared::declared(view, number).ok()?, key)));
        let on_foot = Prepared::find_or_compile(view, "[walk]*").ok().map(|walk| (walk, Rounds::ON_FOOT));
        let in_scope = declared.chain(on_foot).filter(|(pattern, _)| scope_of(pattern.automaton()) == scope);
        let overlays = in_scope.filter_map(|(pattern, key)| {
            let bounds = view.section::<UpperLowerBounds>(key).ok()?.map(|bounds| &bounds.0);
            Some((pattern.automaton().state_count(), bounds.or(view.section::<UpperOverlay>(key).ok()?)?))
        });
        overlays.min_by_key(|&(states, _)| states).map(|(_, upper)| order_of(&upper.overlay))
    }

    fn stored_wear(&self, scope: Scope) -> f32 {
        let stored = self.view.section::<Wear>(0).ok().flatten();
        let mut shares = stored.into_iter().flat_map(|wear| wear.scopes.iter().zip(wear.shares.iter()));
        shares.find(|&(own, _)| own == scope).map_or(0.0, |(_, share)| share)
    }

    /// A vertex is taken for the earlier one that has its point, its layer and its position among the vertices of both.
    fn homes(&self, view: &View<'_>, cell: &Cell, tree: &Tree, sites: &Column<SiteId, SiteId>) -> Vec<Rank> {
        let home = |&(vertex, site): &(VertexId, SiteId)| {
            let layer = Layers::default().with(view.graph.layer(vertex));
            let position = view.graph.vertices_in(site, layer).position(|other| other == vertex)?;
            let earlier = self.view.graph.vertices_in(sites[site].some()?, layer).nth(position)?;
            tree.positions.of(earlier).checked_sub(1).map(Rank)
        };
        cell.vertices.par_iter().map(|vertex| home(vertex).unwrap_or(Rank::NONE)).collect()
    }

    /// Does the work that all scopes share, before any thread waits for it.
    pub fn prepare(&self, view: &View<'_>) {
        self.sites.get_or_init(|| self.earlier_sites(view));
    }

    /// A scope's order, and how far it has worn.
    pub fn order(&self, dissection: &Dissection<'_>, scope: Scope) -> Result<(Vec<VertexId>, f32), Afresh> {
        let (order, sites) = self.stored_order(scope).zip(self.sites.get()).ok_or(Afresh::Unsuited)?;
        let tree = Tree::new(Cell::of_scope(&self.view, scope, self.extent), &{ order });
        crate::memory::release_freed();
        let cell = Cell::of_scope(dissection.view, scope, dissection.extent);
        let mut homes = Homes { homes: self.homes(dissection.view, &cell, &tree, sites), tree: &tree, deepening: 0 };
        if 2 * homes.homes.iter().filter(|&&home| home == Rank::NONE).count() > cell.len() {
            return Err(Afresh::Unsuited);
        }
        homes.mend_links(&cell.links);
        homes.place_new_vertices(&cell.links);
        let fixed_sizes = tree.sizes.iter().zip(&tree.is_fixed).filter(|&(_, &is_fixed)| is_fixed);
        let depths: u64 = fixed_sizes.map(|(&size, _)| u64::from(size)).sum();
        let wear = self.stored_wear(scope) + homes.deepening as f32 / depths.max(1) as f32;
        if wear > MAX_WEAR {
            return Err(Afresh::Worn);
        }
        let fixed = (0..cell.len()).filter(|&vertex| homes.is_fixed(vertex));
        let mut fixed = Vec::from_iter(fixed.map(|vertex| (homes.homes[vertex], cell.vertices[vertex].0)));
        fixed.par_sort_unstable();
        let parts = (0..cell.len()).map(|vertex| if homes.is_fixed(vertex) { SEPARATOR } else { 0 }).collect();
        drop(homes);
        drop(tree);
        let (free, _) = cell.split(Parts { of: parts, count: 1 });
        let free = free.into_iter().flat_map(|free| dissection.order(free));
        dissection.progress.advance(fixed.len() as u64);
        Ok((free.chain(fixed.into_iter().map(|(_, vertex)| vertex)).collect(), wear))
    }
}
