//! The goals of many destinations. It also finds the destinations that are too close to an origin for a search from
//! node to node.

use crate::{
    Location,
    error::Error,
    metric::Product,
    snap::{Endpoint, Ends, Island, Side, Terminal},
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{DirectedSegment, Ragged, SegmentId, SiteId};

/// Two locations can have a route that passes no node of the overlay only if they share a neighbourhood. Two locations
/// on one island may also snap differently together than each does alone.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Neighbourhood {
    Site(SiteId),
    Street(SegmentId),
    /// Beside stops that have no street, where one walks in a straight line.
    OpenCountry,
    Island(Island),
}

fn neighbourhoods(view: &View<'_>, terminals: &[Terminal]) -> impl Iterator<Item = Neighbourhood> {
    terminals.iter().flat_map(|&Terminal { node, access, .. }| {
        let site = Neighbourhood::Site(view.graph.site(node.vertex));
        let street = access.part.and_then(|part| Some(DirectedSegment(view.graph.subject(part.edge)?).segment()));
        let is_at_stop = view.timetable.is_some_and(|timetable| timetable.exit(node.vertex).is_some());
        let fields = (is_at_stop && access.line.is_some()).then_some(Neighbourhood::OpenCountry);
        [Some(site), street.map(Neighbourhood::Street), fields].into_iter().flatten()
    })
}

#[derive(Default)]
pub struct Goals {
    /// `None` for a destination that is listed in `faults`.
    pub locations: Vec<Option<Location>>,
    pub terminals: Ragged<usize, Terminal>,
    /// Each destination under each of its neighbourhoods. Sorted.
    neighbours: Vec<(Neighbourhood, usize)>,
    /// The destinations that the blob lacks, in order.
    pub faults: Vec<(usize, Error)>,
}

impl Goals {
    /// For a backward search, `side` is the source, and the terminals are seeds.
    pub fn new(
        product: Product<'_>,
        locations: Vec<Result<Location, Error>>,
        side: Side,
        is_on_rental: bool,
        ends: &mut Ends,
    ) -> Self {
        let mut goals = Self::default();
        for (number, location) in locations.into_iter().enumerate() {
            let found = location.and_then(|location| {
                ends.find_side(product, Endpoint { location: &location, is_on_rental }, side).map(|()| location)
            });
            match found {
                Ok(location) => {
                    goals.locations.push(Some(location));
                    goals.terminals.push(ends.terminals(side).iter().copied());
                    let islands = ends.islands(side).into_iter().map(Neighbourhood::Island);
                    let all = neighbourhoods(product.view, ends.terminals(side)).chain(islands);
                    goals.neighbours.extend(all.map(|neighbourhood| (neighbourhood, number)));
                }
                Err(fault) => {
                    goals.locations.push(None);
                    goals.terminals.push([]);
                    goals.faults.push((number, fault));
                }
            }
        }
        goals.neighbours.sort_unstable();
        goals.neighbours.dedup();
        goals
    }

    /// The destinations whose best route from an origin may pass no node at all, or must stay on their island.
    pub fn near(&self, view: &View<'_>, seeds: &[Terminal], islands: &[Island], origin: &Location) -> Vec<usize> {
        // Two ends snap differently together only if one has passed over the island that the other lies on.
        let islands = islands.iter().map(|&island| Island { is_passed_over: !island.is_passed_over, ..island });
        let mut near = Vec::new();
        for wanted in neighbourhoods(view, seeds).chain(islands.map(Neighbourhood::Island)) {
            let from_here = &self.neighbours[self.neighbours.partition_point(|&(known, _)| known < wanted)..];
            near.extend(from_here.iter().take_while(|&&(known, _)| known == wanted).map(|&(_, number)| number));
        }
        if seeds.is_empty() {
            near.extend((0..self.terminals.len()).filter(|&number| self.locations[number].as_ref() == Some(origin)));
        }
        near.sort_unstable();
        near.dedup();
        near
    }
}
