//! Turns the overlay's arcs back into edges.
//!
//! Arcs are halved breadth first and without a branch on what is read, so that the cache misses overlap. A linked list
//! keeps the route's order.

use crate::{Error, error::damaged, search::Hop};
use alloc::vec::Vec;
use wayword_formats::{ArcId, EdgeId, GraphView, Halves, OverlayView};

#[derive(Clone, Copy, Default)]
struct Link {
    edge: EdgeId,
    next: u32,
}

/// The memory of unpacking, kept between queries.
#[derive(Default)]
pub struct Unpacker {
    /// Each arc to be halved, and its link.
    queue: Vec<[u32; 2]>,
    links: Vec<Link>,
}

impl Unpacker {
    /// Appends the edges of some arcs.
    pub fn unpack(
        &mut self,
        graph: &GraphView<'_>,
        overlay: OverlayView<'_>,
        arcs: &[ArcId],
        hops: &mut Vec<Hop>,
    ) -> Result<(), Error> {
        let first_shortened = overlay.first_shortened_id();
        let Some(shortened) = overlay.shortened.filter(|_| arcs.iter().any(|&arc| arc >= first_shortened)) else {
            return self.unpack_own(graph, overlay, arcs, hops);
        };
        let mut open = Vec::from_iter(arcs.iter().rev().copied());
        let mut own = Vec::new();
        // Only damaged halves could unpack without end.
        for _ in 0..16 * overlay.nodes.len() + 1024 {
            let Some(arc) = open.pop() else { return self.unpack_own(graph, overlay, &own, hops) };
            match arc.checked_sub(first_shortened).map(|position| shortened.halves.at(position as usize)) {
                None => own.push(arc),
                Some(Halves { first, gap: gap @ 1.. }) => open.extend([first.wrapping_sub(gap), first]),
                Some(Halves { first: path, .. }) => {
                    self.unpack_own(graph, overlay, &own, hops)?;
                    own.clear();
                    hops.extend(shortened.paths.of(path as usize).map(Hop::Edge));
                }
            }
        }
        Err(damaged())
    }

    /// None of the arcs may be shortened.
    fn unpack_own(
        &mut self,
        graph: &GraphView<'_>,
        overlay: OverlayView<'_>,
        arcs: &[ArcId],
        hops: &mut Vec<Hop>,
    ) -> Result<(), Error> {
        let halves = overlay.halves.reader();
        let Self { queue, links } = self;
        queue.resize(queue.len().max(arcs.len() + 2), [0; 2]);
        links.resize(queue.len(), Link::default());
        for (at, &arc) in (0..).zip(arcs) {
            queue[at as usize] = [arc, at];
            links[at as usize].next = at + 1;
        }
        let mut done = 0;
        let mut queued = arcs.len();
        let mut linked = arcs.len();
        while done < queued {
            if queued + 2 > queue.len() {
                // Only damaged halves could unpack without end.
                if queued > 16 * overlay.nodes.len() + 1024 {
                    return Err(damaged());
                }
                queue.resize(2 * queued, [0; 2]);
                links.resize(2 * queued, Link::default());
            }
            let [arc, link_number] = queue[done];
            let Halves { first, gap } = halves(arc as usize);
            let next = links[link_number as usize].next;
            // For an edge, these entries lie past the ends and are overwritten.
            queue[queued] = [first, link_number];
            queue[queued + 1] = [first.wrapping_sub(gap), linked as u32];
            links[linked].next = next;
            let next = core::hint::select_unpredictable(gap == 0, next, linked as u32);
            links[link_number as usize] = Link { edge: EdgeId(first), next };
            let is_halved = usize::from(gap != 0);
            done += 1;
            queued += 2 * is_halved;
            linked += is_halved;
        }
        let mut at = 0;
        let mut next_leaf = || {
            let link = links[at];
            at = link.next as usize;
            link.edge
        };
        let Some(paths) = overlay.paths else {
            hops.extend((0..linked).map(|_| Hop::Edge(next_leaf())));
            return Ok(());
        };
        for _ in 0..linked {
            let EdgeId(path) = next_leaf();
            paths.follow(graph, path as usize, &mut |edge| hops.push(Hop::Edge(edge))).ok_or_else(damaged)?;
        }
        Ok(())
    }
}
