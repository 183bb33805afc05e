//! The cheapest route whose word a grammar derives: Earley's parser on the product graph, in order of cost.
//!
//! A *call* is a nonterminal predicted at some spot. It is made on demand and shared by all its callers, so left
//! recursion terminates. Where costs depend on time, a call's results hold only for its entry time, which is then part
//! of its key. Items are settled in order of the cost of reaching their call, plus their cost since, plus a lower bound
//! on the rest.

use crate::{
    Error, Stats,
    metric::Node,
    query::grammar::{Grammar, Next},
    search::{Forward, Hop, Output, Potential, Remaining, Space, Task, first_broken_rule},
    snap::Access,
};
use alloc::{
    collections::{BTreeMap, BTreeSet, BinaryHeap},
    vec,
    vec::Vec,
};
use core::cmp::Reverse;
use wayword_formats::{ClassId, Cost};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Spot {
    Source,
    At(Node),
    Target,
}

/// What an item adds to the one before it.
#[derive(Clone, Copy)]
enum Move {
    Nothing,
    /// The positions of a seed, a goal and a direct route.
    Seed(usize),
    Goal(usize),
    Direct(usize),
    Hop(Hop),
    /// A complete item of a call.
    Result(usize),
}

#[derive(Clone, Copy)]
struct Item {
    position: usize,
    call: usize,
    spot: Spot,
    /// The cost since the entry of its call.
    cost: Cost,
    before: Option<usize>,
    by: Move,
}

#[derive(Default)]
struct Call {
    /// The cost at which its first caller reached it.
    entry: Cost,
    callers: Vec<usize>,
    results: Vec<usize>,
}

struct Parser<'a> {
    grammar: &'a Grammar,
    task: &'a Task<'a>,
    /// `None` takes every edge and ride at its least cost.
    space: Option<&'a Forward<'a>>,
    direct: &'a [[Access; 2]],
    remaining: Remaining<'a>,
    items: Vec<Item>,
    heap: BinaryHeap<Reverse<(Cost, usize)>>,
    settled: BTreeSet<(usize, usize, Spot)>,
    calls: Vec<Call>,
}

impl Parser<'_> {
    fn push(&mut self, item: Item) {
        let rest = if let Spot::At(node) = item.spot { self.remaining.estimate(node) } else { Some(Cost::ZERO) };
        let key = rest.map(|rest| self.calls[item.call].entry + item.cost + rest).filter(|&key| key < self.task.bound);
        if let Some(key) = key.filter(|_| !self.settled.contains(&(item.call, item.position, item.spot))) {
            self.heap.push(Reverse((key, self.items.len())));
            self.items.push(item);
        }
    }

    /// Each move from a spot reached at `cost`, with its letter if it has one, and the spot and the cost after it.
    fn moves(&self, spot: Spot, cost: Cost) -> Vec<(Move, Option<ClassId>, Spot, Cost)> {
        let Self { task, space, .. } = self;
        let view = self.task.product.view;
        let mut moves = Vec::new();
        let letter = |access: &Access| access.letter(view);
        let leave = |source: &Access| space.map_or(source.weight(), |space| space.leave(source));
        let finish =
            |target: &Access, cost: Cost| space.map_or(cost + target.weight(), |space| space.finish(target, cost));
        match spot {
            Spot::Source => {
                for (at, seed) in task.first.iter().enumerate() {
                    moves.push((Move::Seed(at), letter(&seed.access), Spot::At(seed.node), leave(&seed.access)));
                }
                for (at, [from, to]) in self.direct.iter().enumerate() {
                    moves.push((Move::Direct(at), letter(from), Spot::Target, finish(to, leave(from))));
                }
            }
            Spot::At(node) => {
                for (at, goal) in task.last.iter().enumerate().filter(|(_, goal)| goal.node == node) {
                    moves.push((Move::Goal(at), letter(&goal.access), Spot::Target, finish(&goal.access, cost)));
                }
                let mut reach = |head, cost, hop| {
                    let class = match hop {
                        Hop::Edge(id) => {
                            Some(view.graph.passage(id).class).filter(|&class| view.alphabet.action(class).is_letter())
                        }
                        Hop::Ride(run) => view.class_of(run),
                    };
                    moves.push((Move::Hop(hop), class, Spot::At(head), cost));
                };
                match space {
                    Some(space) => space.expand(node, cost, task.bound, reach),
                    None => {
                        task.product.arcs_from(node, |id, edge, head| reach(head, cost + edge.cost(), Hop::Edge(id)))
                    }
                }
            }
            Spot::Target => {}
        }
        moves
    }

    fn resume(&mut self, caller: usize, result: usize) {
        let Item { position, call, cost: so_far, .. } = self.items[caller];
        let Item { spot, cost, .. } = self.items[result];
        let by = Move::Result(result);
        self.push(Item { position: position + 1, call, spot, cost: so_far + cost, before: Some(caller), by });
    }

    /// Parses from the start, and returns the first item that reaches the target.
    fn run(&mut self, stats: &mut Stats) -> Result<Option<usize>, Error> {
        let start =
            Item { position: 0, call: 0, spot: Spot::Source, cost: Cost::ZERO, before: None, by: Move::Nothing };
        self.items.clear();
        self.heap.clear();
        self.settled.clear();
        self.calls = vec![Call::default()];
        let mut known_calls = BTreeMap::new();
        self.push(start);
        while let Some(Reverse((_, number))) = self.heap.pop() {
            let item = self.items[number];
            if !self.settled.insert((item.call, item.position, item.spot)) {
                continue;
            }
            let entry = self.calls[item.call].entry;
            let next = self.grammar.positions[item.position];
            match next {
                Next::Target if item.spot == Spot::Target => return Ok(Some(number)),
                Next::Terminal(_) | Next::Target => {
                    for (by, letter, spot, cost) in self.moves(item.spot, entry + item.cost) {
                        let is_expected =
                            |class| matches!(next, Next::Terminal(at) if self.grammar.terminals[at][class]);
                        if letter.is_none_or(is_expected) {
                            let position = item.position + usize::from(letter.is_some());
                            self.push(Item { position, spot, cost: cost - entry, before: Some(number), by, ..item });
                        }
                    }
                }
                Next::Rule(symbol) => {
                    let time = if self.space.is_some() { entry + item.cost } else { Cost::ZERO };
                    let call = *known_calls.entry((symbol, item.spot, time)).or_insert(self.calls.len());
                    if call == self.calls.len() {
                        self.calls.push(Call { entry: entry + item.cost, ..Call::default() });
                        for &position in &self.grammar.rules[symbol] {
                            self.push(Item { position, call, spot: item.spot, ..start });
                        }
                    }
                    self.calls[call].callers.push(number);
                    stats.settled += self.calls[call].results.len() as u64;
                    for at in 0..self.calls[call].results.len() {
                        self.resume(number, self.calls[call].results[at]);
                    }
                }
                Next::Nothing => {
                    self.calls[item.call].results.push(number);
                    stats.settled += self.calls[item.call].callers.len() as u64;
                    for at in 0..self.calls[item.call].callers.len() {
                        self.resume(self.calls[item.call].callers[at], number);
                    }
                }
            }
            stats.settled += 1;
            self.task.limits.check(2 * size_of_val(&self.items[..]), stats.settled)?;
        }
        Ok(None)
    }

    fn path(&self, last: usize, Output { path, stats }: &mut Output<'_>) -> Result<(), Error> {
        path.hops.clear();
        let mut open = vec![last];
        while let Some(Item { before, by, .. }) = open.pop().map(|item| self.items[item]) {
            open.extend(before);
            match by {
                Move::Nothing => {}
                Move::Seed(at) => path.source = self.task.first[at].access,
                Move::Goal(at) => path.target = self.task.last[at].access,
                Move::Direct(at) => [path.source, path.target] = self.direct[at],
                Move::Hop(hop) => path.hops.push(hop),
                Move::Result(result) => open.push(result),
            }
            // A grammar can ask for a route that is exponentially long.
            stats.settled += 1;
            self.task.limits.check(size_of_val(&path.hops[..]), stats.settled)?;
        }
        path.hops.reverse();
        Ok(())
    }
}

pub fn search(
    grammar: &Grammar,
    task: &Task<'_>,
    space: &Forward<'_>,
    direct: &[[Access; 2]],
    out: &mut Output<'_>,
) -> Result<Option<Cost>, Error> {
    let mut parser = Parser {
        grammar,
        task,
        space: None,
        direct,
        remaining: Remaining::cost(task)?,
        items: Vec::new(),
        heap: BinaryHeap::new(),
        settled: BTreeSet::new(),
        calls: Vec::new(),
    };
    // There is no end to calls that differ in their time, so only a search at least costs can show that there is no route.
    let mut found = parser.run(out.stats)?;
    if found.is_some() && task.product.metric.is_time_dependent() {
        parser.space = Some(space);
        found = parser.run(out.stats)?;
    }
    let Some(last) = found else { return Ok(None) };
    parser.path(last, out)?;
    if first_broken_rule(task.product.view, out.path).is_some() {
        return Err(Error::Query {
            cause: "the best route under this grammar would break a rule of the feed for changes; use a pattern instead",
        });
    }
    Ok(Some(parser.items[last].cost))
}
