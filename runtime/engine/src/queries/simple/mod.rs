//! Simple paths on graphs of small treewidth, by dynamic programming (Barrett, Jacob and Marathe, Theorem 31).
//!
//! Eliminating vertices by least degree gives a tree decomposition whose bags are a vertex and its neighbours then. A
//! table says, for each way that pieces of a path can cross a bag, the least cost of the edges below it.

mod pieces;

use crate::{
    metric::Node,
    search::{Hop, Output, Path, Potential, Task},
};
use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec,
    vec::Vec,
};
use pieces::Pieces;
use wayword_formats::{Action, Cost, State, VertexId};

const MAX_WIDTH: usize = 5;
/// Virtual nodes for the path's two ends. They are never eliminated.
const SOURCE: Node = Node { vertex: VertexId(u32::MAX - 1), state: State(0) };
const TARGET: Node = Node { vertex: VertexId(u32::MAX), state: State(0) };

/// An edge, with the visits that follow it at its head.
struct Link {
    ends: [Node; 2],
    cost: Cost,
    hops: Vec<Hop>,
}

/// How a table's entry came about.
enum Trace {
    Nothing,
    Link(usize),
    Both([usize; 2]),
}

/// The least cost of each crossing, with the position of its trace.
type Table = BTreeMap<Pieces, (Cost, usize)>;

/// Every link on some matching route.
fn links(task: &Task<'_>, remaining: &mut dyn Potential) -> Vec<Link> {
    let view = task.product.view;
    let is_visit = |edge: wayword_formats::Edge| view.alphabet.action(edge.class) == Action::Visit;
    let mut links: Vec<Link> = Vec::new();
    let mut seen = BTreeSet::new();
    let mut open: Vec<Link> =
        task.first.iter().map(|seed| Link { ends: [SOURCE, seed.node], cost: seed.cost, hops: Vec::new() }).collect();
    let mut best = BTreeMap::new();
    while let Some(link @ Link { ends: [tail, head], cost, .. }) = open.pop() {
        if remaining.estimate(head).is_none() || best.get(&link.ends).is_some_and(|&known| known <= cost) {
            continue;
        }
        best.insert(link.ends, cost);
        let is_new = seen.insert(head);
        task.product.arcs_from(head, |id, edge, next| {
            if is_visit(edge) {
                let hops = [&link.hops[..], &[Hop::Edge(id)]].concat();
                open.push(Link { ends: [tail, next], cost: cost + edge.cost(), hops });
            } else if is_new && next.vertex != head.vertex {
                open.push(Link { ends: [head, next], cost: edge.cost(), hops: vec![Hop::Edge(id)] });
            }
        });
        if is_new {
            links.extend(task.finishes(head).map(|goal| Link {
                ends: [head, TARGET],
                cost: goal.cost,
                hops: Vec::new(),
            }));
        }
        links.push(link);
    }
    links
}

/// The minimum-degree elimination order, with each vertex's neighbours when it is eliminated. `None` if a bag would be
/// too large.
fn decompose(links: &[Link]) -> Option<Vec<(VertexId, BTreeSet<VertexId>)>> {
    let mut neighbours: BTreeMap<VertexId, BTreeSet<VertexId>> = BTreeMap::new();
    let pairs = links.iter().map(|link| link.ends.map(|end| end.vertex));
    for [a, b] in pairs.flat_map(|[a, b]| [[a, b], [b, a]]) {
        if a < SOURCE.vertex {
            neighbours.entry(a).or_default().extend((b < SOURCE.vertex).then_some(b));
        }
    }
    let mut queue = BTreeSet::from_iter(neighbours.iter().map(|(&vertex, adjacent)| (adjacent.len(), vertex)));
    let mut bags = Vec::new();
    while let Some((_, vertex)) = queue.pop_first() {
        let bag = neighbours.remove(&vertex).filter(|bag| bag.len() <= MAX_WIDTH)?;
        for &other in &bag {
            let adjacent = neighbours.get_mut(&other)?;
            queue.remove(&(adjacent.len(), other));
            adjacent.extend(bag.iter().filter(|&&third| third != other));
            adjacent.remove(&vertex);
            queue.insert((adjacent.len(), other));
        }
        bags.push((vertex, bag));
    }
    Some(bags)
}

fn keep_least(table: &mut Table, pieces: Pieces, cost: Cost, trace: impl FnOnce() -> usize) {
    if table.get(&pieces).is_none_or(|&(known, _)| cost < known) {
        table.insert(pieces, (cost, trace()));
    }
}

fn add(traces: &mut Vec<Trace>, trace: Trace) -> usize {
    traces.push(trace);
    traces.len() - 1
}

/// Finds the best simple path in an edge table with fixed costs. It gives up with `None` if the treewidth is too large,
/// or the tables would take over half of the allowed work.
pub fn on_narrow_graph(task: &Task<'_>, remaining: &mut dyn Potential, out: &mut Output<'_>) -> Option<Option<Cost>> {
    let links = links(task, remaining);
    let bags = decompose(&links)?;
    let positions = BTreeMap::from_iter(bags.iter().zip(0..).map(|((vertex, _), position)| (*vertex, position)));
    let first_of = |vertices: &mut dyn Iterator<Item = VertexId>| {
        vertices.filter_map(|v| positions.get(&v).copied()).min().unwrap_or(bags.len())
    };
    let mut traces = vec![Trace::Nothing];
    let nothing = Table::from([(Pieces::default(), (Cost::ZERO, 0))]);

    // A simple path takes at most one of the links between two vertices.
    let mut choices: BTreeMap<[VertexId; 2], Table> = BTreeMap::new();
    for (number, link) in links.iter().enumerate() {
        let [a, b] = link.ends.map(|end| end.vertex);
        let table = choices.entry([a.min(b), a.max(b)]).or_insert_with(|| nothing.clone());
        keep_least(table, Pieces::one(link.ends), link.cost, || add(&mut traces, Trace::Link(number)));
    }
    let mut waiting: Vec<Vec<Table>> = vec![Vec::new(); bags.len() + 1];
    choices.into_iter().for_each(|(pair, table)| waiting[first_of(&mut pair.into_iter())].push(table));

    let mut table = nothing.clone();
    for position in 0..=bags.len() {
        for other in core::mem::take(&mut waiting[position]) {
            out.stats.settled += table.len() as u64 * other.len() as u64;
            if out.stats.settled > task.limits.settled / 2 || task.limits.check(size_of_val(&traces[..]), 0).is_err() {
                out.stats.settled -= table.len() as u64 * other.len() as u64;
                return None;
            }
            for (crossing, (cost, trace)) in core::mem::take(&mut table) {
                for (pieces, &(more, other)) in &other {
                    let Some(joined) = crossing.join(pieces) else { continue };
                    keep_least(&mut table, joined, cost + more, || add(&mut traces, Trace::Both([trace, other])));
                }
            }
        }
        let Some((vertex, bag)) = bags.get(position) else { break };
        let mut above = Table::new();
        for (pieces, (cost, trace)) in core::mem::replace(&mut table, nothing.clone()) {
            if let Some(pieces) = pieces.without(*vertex) {
                keep_least(&mut above, pieces, cost, || trace);
            }
        }
        waiting[first_of(&mut bag.iter().copied())].push(above);
    }

    let Some(&(cost, trace)) = table.get(&Pieces::one([SOURCE, TARGET])) else { return Some(None) };
    let mut open = vec![trace];
    let mut by_tail = BTreeMap::new();
    while let Some(trace) = open.pop() {
        match traces[trace] {
            Trace::Nothing => {}
            Trace::Link(link) => {
                by_tail.insert(links[link].ends[0], &links[link]);
            }
            Trace::Both(both) => open.extend(both),
        }
    }
    let in_order = core::iter::successors(by_tail.get(&SOURCE), |link| by_tail.get(&link.ends[1]));
    *out.path = Path { hops: in_order.flat_map(|link| link.hops.iter().copied()).collect(), ..Path::default() };
    Some(Some(cost))
}
