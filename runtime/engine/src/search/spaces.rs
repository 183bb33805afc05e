//! The product graph as a search meets it: forwards from a departure, or backwards from an arrival.

use super::{
    rides::{self, Lines},
    task::Hop,
};
use crate::{
    direction::Direction,
    metric::{Node, Product, Traffic},
    snap::{Access, Terminal},
    time::Time,
};
use wayword_formats::Cost;

/// A graph to search, in one direction.
pub trait Space {
    /// Reports the nodes one hop from `node`, with their costs. Those at `bound` or beyond may be left out.
    fn expand(&self, node: Node, cost: Cost, bound: Cost, reach: impl FnMut(Node, Cost, Hop));

    /// The cost at the node where a search begins.
    fn open(&self, first: &Terminal) -> Cost;

    /// The whole cost of a route that reaches the node of `last` at `cost`.
    fn close(&self, last: &Terminal, cost: Cost) -> Cost;
}

/// Extras in a node's cost would make the clock wrong, so they are left out where costs depend on time.
fn as_searched(product: Product<'_>) -> Product<'_> {
    if product.metric.is_bicriteria() { without_extras(product) } else { product }
}

fn without_extras(product: Product<'_>) -> Product<'_> {
    Product { metric: product.metric.by_the_clock(), ..product }
}

/// The cost of an access without any delay.
fn price(product: &Product<'_>, access: &Access) -> Cost {
    if product.metric.has_extras() { access.weight() } else { access.cost() }
}

/// A node's cost is the time since the departure, with the extras if no cost depends on that time.
#[derive(Clone, Copy)]
pub struct Forward<'a> {
    product: Product<'a>,
    traffic: Traffic<'a>,
    /// In Unix milliseconds.
    pub depart: i64,
}

impl<'a> Forward<'a> {
    pub fn new(product: Product<'a>, depart: Option<Time>) -> Self {
        Self::with_extras(as_searched(product), depart)
    }

    /// Its clock runs ahead by the extras, so it is exact only where costs are fixed.
    pub fn with_extras(product: Product<'a>, depart: Option<Time>) -> Self {
        Self { product, traffic: product.metric.traffic(depart), depart: depart.map_or(0, Time::unix_millis) }
    }

    /// This space without the extras, for a search that counts them itself.
    pub fn by_the_clock(&self) -> Self {
        Self { product: without_extras(self.product), ..*self }
    }

    /// The delay of an access whose part of an edge is entered at `cost`.
    fn delay(&self, access: &Access, cost: Cost) -> Cost {
        access.part.map_or(Cost::ZERO, |part| {
            self.traffic.on_entering(part.edge, part.to - part.from, self.depart + cost.0 as i64)
        })
    }

    /// The cost after the access from the source, which is a straight line and then a part of an edge.
    pub fn leave(&self, source: &Access) -> Cost {
        price(&self.product, source) + self.delay(source, source.line_cost())
    }

    /// The cost after the access to the target, which is a part of an edge and then a straight line.
    pub fn finish(&self, target: &Access, cost: Cost) -> Cost {
        cost + price(&self.product, target) + self.delay(target, cost)
    }
}

impl Space for Forward<'_> {
    #[inline]
    fn expand(&self, node: Node, cost: Cost, bound: Cost, mut reach: impl FnMut(Node, Cost, Hop)) {
        let Product { view, automaton, metric } = self.product;
        let now = self.depart + cost.0 as i64;
        if let Some(timetable) = metric.timetable()
            && let Some(platform) = timetable.platform(node.vertex)
        {
            let window = now..self.depart.saturating_add(bound.0 as i64);
            return Lines::each(timetable, &metric, |lines| {
                rides::from_platform(lines, automaton, platform, node.state, window.clone(), &mut |head, time, run| {
                    reach(head, Cost((time - self.depart) as u64), Hop::Ride(run));
                });
            });
        }
        self.product.arcs_from(node, |id, edge, head| {
            let wait = metric.wait(view, id, self.traffic.local(now), Direction::Forward);
            reach(head, cost + edge.cost() + self.traffic.on_entering(id, 1.0, now) + wait, Hop::Edge(id));
        });
    }

    fn open(&self, seed: &Terminal) -> Cost {
        self.leave(&seed.access)
    }

    fn close(&self, goal: &Terminal, cost: Cost) -> Cost {
        self.finish(&goal.access, cost)
    }
}

/// A forward space with other costs or fewer hops.
pub struct Adjusted<'a, F> {
    pub space: &'a Forward<'a>,
    /// Takes a hop, its head, and the costs before and after it. Gives the new cost after it, or `None` to drop it.
    pub adjust: F,
}

impl<F: Fn(Hop, Node, Cost, Cost) -> Option<Cost>> Space for Adjusted<'_, F> {
    fn expand(&self, node: Node, cost: Cost, bound: Cost, mut reach: impl FnMut(Node, Cost, Hop)) {
        self.space.expand(node, cost, bound, |head, after, hop| {
            if let Some(after) = (self.adjust)(hop, head, cost, after) {
                reach(head, after, hop);
            }
        });
    }

    fn open(&self, seed: &Terminal) -> Cost {
        self.space.open(seed)
    }

    fn close(&self, goal: &Terminal, cost: Cost) -> Cost {
        self.space.close(goal, cost)
    }
}

/// A node's cost is how long before the arrival one must be there.
#[derive(Clone, Copy)]
pub struct Backward<'a> {
    product: Product<'a>,
    traffic: Traffic<'a>,
    /// In Unix milliseconds.
    arrive: i64,
}

impl<'a> Backward<'a> {
    pub fn new(product: Product<'a>, arrive: Option<Time>) -> Self {
        Self {
            product: as_searched(product),
            traffic: product.metric.traffic(arrive),
            arrive: arrive.map_or(0, Time::unix_millis),
        }
    }

    /// This space without the extras, for a search that counts them itself.
    pub fn by_the_clock(&self) -> Self {
        Self { product: without_extras(self.product), ..*self }
    }

    /// The delay of an access whose part of an edge is left at `cost`.
    fn delay(&self, access: &Access, cost: Cost) -> Cost {
        let Some(part) = access.part else { return Cost::ZERO };
        self.traffic.on_leaving(part.edge, part.to - part.from, self.arrive - (cost + part.cost).0 as i64)
    }

    /// The cost before the access to the target.
    fn leave(&self, target: &Access) -> Cost {
        price(&self.product, target) + self.delay(target, target.line_cost())
    }

    /// The cost before the access from the source.
    fn finish(&self, source: &Access, cost: Cost) -> Cost {
        cost + price(&self.product, source) + self.delay(source, cost)
    }

    /// The cost of a route that passes no vertex.
    pub fn direct(&self, [source, target]: &[Access; 2]) -> Cost {
        self.finish(source, self.leave(target))
    }
}

impl Space for Backward<'_> {
    fn expand(&self, node: Node, cost: Cost, bound: Cost, mut reach: impl FnMut(Node, Cost, Hop)) {
        let Product { view, automaton, metric } = self.product;
        let now = self.arrive - cost.0 as i64;
        if let Some(timetable) = metric.timetable()
            && let Some(exit) = timetable.exit(node.vertex)
        {
            let window = self.arrive.saturating_sub(bound.0 as i64)..now;
            Lines::each(timetable, &metric, |lines| {
                rides::into_exit(lines, automaton, exit, node.state, window.clone(), &mut |tail, departure, run| {
                    reach(tail, Cost((self.arrive - departure) as u64), Hop::Ride(run));
                });
            });
        }
        self.product.arcs_into(node, |id, edge, tail| {
            if !metric.timetable().is_some_and(|timetable| timetable.is_aboard(tail.vertex)) {
                let delay = self.traffic.on_leaving(id, 1.0, now - edge.cost().0 as i64);
                let wait = metric.wait(view, id, self.traffic.local(now), Direction::Backward);
                reach(tail, cost + edge.cost() + delay + wait, Hop::Edge(id));
            }
        });
    }

    fn open(&self, goal: &Terminal) -> Cost {
        self.leave(&goal.access)
    }

    fn close(&self, seed: &Terminal, cost: Cost) -> Cost {
        self.finish(&seed.access, cost)
    }
}

/// A forward or a backward space, with the time alone as its cost.
#[derive(Clone, Copy)]
pub enum Clock<'a> {
    Forward(Forward<'a>),
    Backward(Backward<'a>),
}

impl<'a> From<&Forward<'a>> for Clock<'a> {
    fn from(space: &Forward<'a>) -> Self {
        Self::Forward(space.by_the_clock())
    }
}

impl Clock<'_> {
    pub fn direction(&self) -> Direction {
        if matches!(self, Self::Forward(_)) { Direction::Forward } else { Direction::Backward }
    }
}

impl Space for Clock<'_> {
    #[inline]
    fn expand(&self, node: Node, cost: Cost, bound: Cost, mut reach: impl FnMut(Node, Cost, Hop)) {
        match self {
            Self::Forward(space) => space.expand(node, cost, bound, &mut reach),
            Self::Backward(space) => space.expand(node, cost, bound, &mut reach),
        }
    }

    fn open(&self, first: &Terminal) -> Cost {
        match self {
            Self::Forward(space) => space.open(first),
            Self::Backward(space) => space.open(first),
        }
    }

    fn close(&self, last: &Terminal, cost: Cost) -> Cost {
        match self {
            Self::Forward(space) => space.close(last, cost),
            Self::Backward(space) => space.close(last, cost),
        }
    }
}
