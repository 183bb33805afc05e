//! RAPTOR's routes. A *route stop* is one call of one service.
//!
//! Route stops are stored in the order of travel. A backward search numbers them from the last, so it too scans upwards.

use super::{ArchivedRounds, BOTH_DIRECTIONS, NodeKinds, Slots, direction_bit};
use crate::{Column, CoreId, Id, LineId, Narrow, Ragged, Row};
use alloc::vec::Vec;
use core::ops::Range;
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct CoreRoutes {
    /// Each line once for each state in which it can be boarded.
    pub services: Column<usize, LineId>,
    /// For each service, the platform and then the exit of each of its calls. Either may be `NONE`.
    pub nodes: Ragged<usize, CoreId>,
    /// The service of each route stop.
    #[rkyv(with = Narrow)]
    pub owners: Column<usize, u32>,
    /// For each position, the route stops of the platform and of the exit that have it. Their `stop` holds its number
    /// above two bits, which say whether it is boarded forwards and backwards.
    pub boardings: Ragged<usize, Boarding>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Boarding {
    /// When a trip can be boarded there, on any day.
    pub slots: Slots,
    /// Its position among all route stops.
    pub stop: u32,
    pub line: LineId,
}

const FLAG_BITS: u32 = 2;

impl CoreRoutes {
    /// `slots` has the departures and then the arrivals of each route stop, as `nodes` has its platform and its exit.
    pub fn new(
        kinds: NodeKinds,
        services: Column<usize, LineId>,
        nodes: Ragged<usize, CoreId>,
        slots: &[Slots],
    ) -> Self {
        let mut owners = Column::default();
        let mut boardings = Vec::new();
        for (service, &line) in services.entries() {
            // Of two rides that tie, a backward search takes the one that is listed first.
            for stop in halved(nodes.span(service)).rev() {
                owners.push(service as u32);
                let platform = nodes.items[2 * stop].some().map(Id::index);
                let exit = nodes.items[2 * stop + 1].some().map(|exit| (exit.0 - kinds.first_exit) as usize);
                let mut add = |position: Option<usize>, directions: u32, slots: Slots| {
                    if let Some(position) = position {
                        boardings
                            .push((position, Boarding { slots, stop: (stop as u32) << FLAG_BITS | directions, line }));
                    }
                };
                let [departures, arrivals] = [slots[2 * stop], slots[2 * stop + 1]];
                if platform == exit {
                    add(platform, BOTH_DIRECTIONS, Slots(departures.0 | arrivals.0));
                } else {
                    add(platform, direction_bit(false), departures);
                    add(exit, direction_bit(true), arrivals);
                }
            }
        }
        Self { services, nodes, owners, boardings: Ragged::grouped(kinds.stop_count(), boardings.iter().copied()) }
    }
}

#[inline]
fn halved(range: Range<usize>) -> Range<usize> {
    range.start / 2..range.end / 2
}

/// The routes as a search in one direction numbers their stops.
#[derive(Clone, Copy)]
pub struct RouteStops<'a> {
    routes: &'a ArchivedCoreRoutes,
    nodes: Row<'a, CoreId>,
    /// Both are 0 forwards. Backwards they are all ones and the number of route stops, which mirrors a number without a
    /// branch.
    flip: usize,
    end: usize,
    first_boarded: usize,
    direction_bit: u32,
}

impl ArchivedRounds {
    #[inline]
    pub fn route_stops(&self, is_backward: bool) -> RouteStops<'_> {
        let nodes = self.routes.nodes.items.all();
        let flip = if is_backward { usize::MAX } else { 0 };
        RouteStops {
            routes: &self.routes,
            nodes,
            flip,
            end: (nodes.len() / 2) & flip,
            first_boarded: self.kinds().first_boarded(is_backward) as usize,
            direction_bit: direction_bit(is_backward),
        }
    }
}

impl<'a> RouteStops<'a> {
    #[inline]
    pub fn count(&self) -> usize {
        self.nodes.len() / 2
    }

    /// Turns the search's number of a route stop into the stored one, and back.
    #[inline(always)]
    fn mirrored(&self, stop: usize) -> usize {
        (stop ^ self.flip).wrapping_add(self.end)
    }

    /// Mirroring the whole array also swaps each platform with its exit.
    #[inline(always)]
    fn node(&self, position: usize) -> CoreId {
        self.nodes.at((position ^ self.flip).wrapping_add(2 * self.end))
    }

    /// Where the search boards at a route stop, or `NONE`.
    #[inline(always)]
    pub fn board(&self, stop: usize) -> CoreId {
        self.node(2 * stop)
    }

    /// Where it alights, or `NONE`.
    #[inline(always)]
    pub fn alight(&self, stop: usize) -> CoreId {
        self.node(2 * stop + 1)
    }

    #[inline]
    pub fn service(&self, stop: usize) -> usize {
        self.routes.owners.reader()(self.mirrored(stop)) as usize
    }

    #[inline]
    pub fn lines(&self) -> Row<'a, LineId> {
        self.routes.services.all()
    }

    /// The route stops of a service.
    #[inline]
    pub fn span(&self, service: usize) -> Range<usize> {
        let stored = halved(self.routes.nodes.span(service));
        if self.flip == 0 { stored } else { self.end - stored.end..self.end - stored.start }
    }

    /// The route stops of a node at which the search boards.
    #[inline(always)]
    pub fn boardings(&self, node: CoreId) -> impl Iterator<Item = Boarding> + use<'a> {
        let stops = *self;
        let listed = self.routes.boardings.of(node.index() - self.first_boarded).iter();
        listed.filter(move |boarding| boarding.stop & stops.direction_bit != 0).map(move |boarding| Boarding {
            stop: stops.mirrored((boarding.stop >> FLAG_BITS) as usize) as u32,
            ..boarding
        })
    }
}
