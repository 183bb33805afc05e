//! Lists the arcs in which the overlay of each edge at its best differs from a pattern's own. The two have the same tree.
//!
//! An own arc is a path that is open under all conditions. So the own arcs and the listed ones together give the same distances
//! as the other overlay.

use alloc::{vec, vec::Vec};
use wayword_formats::{
    ArcId, ArcsWriter, Column, EdgeId, GraphView, Halves, OverlayView, Ragged, Rank, Shortened, VertexSet, ids,
};

/// `None` if no arc is shorter.
pub(super) fn shortened(graph: &GraphView<'_>, own: OverlayView<'_>, at_best: OverlayView<'_>) -> Option<Shortened> {
    let mut sides = Vec::new();
    let mut firsts = vec![0];
    let mut arcs = ArcsWriter::new(own.height.to_native());
    let mut halves: Column<usize, Halves> = Column::default();
    let mut paths: Ragged<usize, EdgeId> = Ragged::default();
    // For each arc at its best, the own or the listed arc that stands for it.
    let mut new_ids: Vec<ArcId> = vec![0; at_best.halves.len()];
    for rank in ids::<Rank>(own.node_count()) {
        for is_down in [false, true] {
            let [mut own_arcs, best_arcs] = [own, at_best].map(|overlay| {
                let span = overlay.nodes.at(rank).arcs(is_down, || overlay.nodes.at(Rank(rank.0 + 1)));
                let numbering = overlay.arc_ids();
                let arcs = overlay.into_inner().arcs.range(span.clone());
                span.map(move |position| numbering.of(position, is_down)).zip(arcs).peekable()
            });
            for (id, arc) in best_arcs {
                while own_arcs.next_if(|(_, own)| own.depth > arc.depth).is_some() {}
                if let Some((own_id, _)) =
                    own_arcs.next_if(|(_, own)| own.depth == arc.depth && own.length <= arc.length)
                {
                    new_ids[id as usize] = own_id;
                    continue;
                }
                // A route of over 49 days goes without the eased edges.
                if arc.length.0 > u32::MAX.into() {
                    continue;
                }
                new_ids[id as usize] = own.first_shortened_id() + arcs.count() as ArcId;
                arcs.push(arc);
                halves.push(match at_best.halves.reader()(id as usize) {
                    Halves { first, gap: 0 } => {
                        Halves { first: paths.push(edges_of(graph, at_best, first)) as u32, gap: 0 }
                    }
                    Halves { first, gap } => {
                        let [down, up] = [first, first.wrapping_sub(gap)].map(|half| new_ids[half as usize]);
                        Halves { first: down, gap: down.wrapping_sub(up) }
                    }
                });
            }
            if firsts.last() != Some(&(halves.len() as u32)) {
                sides.push(Shortened::side(rank, is_down));
                firsts.push(halves.len() as u32);
            }
        }
    }
    (!sides.is_empty()).then(|| Shortened {
        sides: VertexSet::new(2 * own.node_count(), sides.into_iter()),
        firsts: firsts.into(),
        arcs: arcs.finish(),
        halves,
        paths,
    })
}

/// The edges of an arc without halves.
fn edges_of(graph: &GraphView<'_>, overlay: OverlayView<'_>, first: u32) -> Vec<EdgeId> {
    let Some(paths) = overlay.paths else { return vec![EdgeId(first)] };
    let mut edges = Vec::new();
    paths.follow(graph, first as usize, &mut |edge| edges.push(edge));
    edges
}
