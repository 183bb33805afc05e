//! The goals of many destinations, and those among them that an origin is too close to for a search from node to node.

use crate::{
    error::Error,
    metric::Product,
    snap::{Endpoint, Ends, Island, Side, Terminal},
    sort,
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{DirectedSegment, Ragged, SegmentId, SiteId};

/// Two locations can have a route that passes no node of the overlay only if they have one of these in common. On one
/// island, they may also snap otherwise than each does alone.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Neighbourhood {
    Site(SiteId),
    Street(SegmentId),
    /// The open country beside the stops, where one walks straight.
    Fields,
    Island(Island),
}

fn neighbourhoods(view: &View<'_>, terminals: &[Terminal]) -> impl Iterator<Item = Neighbourhood> {
    terminals.iter().flat_map(|&Terminal { node, access, .. }| {
        let site = Neighbourhood::Site(view.graph.sites.at(node.vertex));
        let street = access.part.and_then(|part| Some(DirectedSegment(view.graph.subject(part.edge)?).segment()));
        let is_at_stop = view.timetable.is_some_and(|timetable| timetable.exit(node.vertex).is_some());
        let fields = (is_at_stop && access.line.is_some()).then_some(Neighbourhood::Fields);
        [Some(site), street.map(Neighbourhood::Street), fields].into_iter().flatten()
    })
}

#[derive(Default)]
pub struct Goals {
    pub terminals: Ragged<usize, Terminal>,
    /// Each destination under each of its neighbourhoods. Sorted.
    neighbours: Vec<(Neighbourhood, usize)>,
    /// The destinations that the blob lacks, in order.
    pub faults: Vec<(usize, Error)>,
}

impl Goals {
    pub fn new<'l>(product: Product<'_>, destinations: impl Iterator<Item = Endpoint<'l>>, ends: &mut Ends) -> Self {
        let mut goals = Self::default();
        for (number, destination) in destinations.enumerate() {
            match ends.find_goals(product, destination) {
                Ok(()) => {
                    let islands = ends.islands(Side::Target).into_iter().map(Neighbourhood::Island);
                    let all = neighbourhoods(product.view, &ends.goals).chain(islands);
                    goals.neighbours.extend(all.map(|neighbourhood| (neighbourhood, number)));
                }
                Err(fault) => goals.faults.push((number, fault)),
            }
            goals.terminals.push(ends.goals.iter().copied());
        }
        sort::ascending(&mut goals.neighbours);
        goals.neighbours.dedup();
        goals
    }

    pub fn fail_on_a_fault(&mut self) -> Result<(), Error> {
        self.faults.drain(..).next().map_or(Ok(()), |(_, fault)| Err(fault))
    }

    /// The destinations whose best route from an origin may pass no node at all, or must stay on their island.
    pub fn near(
        &self,
        view: &View<'_>,
        seeds: &[Terminal],
        islands: &[Island],
        is_origin: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        // Of two ends that pass over nothing, neither has an anchor to drop.
        let islands = islands.iter().map(|&island| Island { is_passed_over: !island.is_passed_over, ..island });
        let mut near = Vec::new();
        for wanted in neighbourhoods(view, seeds).chain(islands.map(Neighbourhood::Island)) {
            let from_here = &self.neighbours[self.neighbours.partition_point(|&(known, _)| known < wanted)..];
            near.extend(from_here.iter().take_while(|&&(known, _)| known == wanted).map(|&(_, number)| number));
        }
        if seeds.is_empty() {
            near.extend((0..self.terminals.len()).filter(|&number| is_origin(number)));
        }
        sort::ascending(&mut near);
        near.dedup();
        near
    }
}
