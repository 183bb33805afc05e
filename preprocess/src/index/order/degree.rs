//! The minimum degree heuristic: always contract the vertex with the fewest neighbours next.

use super::cell::Cell;
use wayword_engine::customize::MAX_CELL_NODES;
use wayword_formats::VertexId;

/// A set of a cell's positions.
type Set<const WORDS: usize> = [u64; WORDS];

fn members<const WORDS: usize>(set: Set<WORDS>) -> impl Iterator<Item = usize> {
    set.into_iter().enumerate().flat_map(|(word, bits)| {
        let rests = std::iter::successors(Some(bits), |&rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(move |rest| 64 * word + rest.trailing_zeros() as usize)
    })
}

fn contract<const WORDS: usize>(cell: &Cell, sequence: &mut [VertexId]) {
    let mut neighbours: Vec<Set<WORDS>> = vec![[0; WORDS]; cell.len()];
    for link in &cell.links {
        for [one, other] in [[link.cover, link.other], [link.other, link.cover]] {
            neighbours[one as usize][other as usize / 64] |= 1 << (other % 64);
        }
    }
    // The degree lies above the position, so the least key names the next vertex.
    let key = |position: usize, set: &Set<WORDS>| {
        set.iter().map(|bits| bits.count_ones()).sum::<u32>() << 16 | position as u32
    };
    let mut keys = Vec::from_iter(neighbours.iter().enumerate().map(|(position, set)| key(position, set)));
    for slot in sequence {
        let next = keys.iter().fold(u32::MAX, |least, &key| least.min(key)) as u16 as usize;
        keys[next] = u32::MAX;
        let joined = neighbours[next];
        for position in members(joined) {
            let set = &mut neighbours[position];
            set.iter_mut().zip(joined).for_each(|(bits, more)| *bits |= more);
            [position, next].into_iter().for_each(|gone| set[gone / 64] &= !(1 << (gone % 64)));
            keys[position] = key(position, set);
        }
        *slot = cell.vertices[next].0;
    }
}

/// A cell that is larger than a compact blob's is only sorted by degree.
pub fn order_by_degree(cell: &Cell, sequence: &mut [VertexId]) {
    if cell.len() <= 64 {
        return contract::<1>(cell, sequence);
    }
    if cell.len() <= MAX_CELL_NODES {
        return contract::<{ MAX_CELL_NODES / 64 }>(cell, sequence);
    }
    let mut degrees = Vec::from_iter(cell.vertices.iter().map(|&(vertex, _)| (0, vertex)));
    cell.links.iter().flat_map(|link| [link.cover, link.other]).for_each(|end| degrees[end as usize].0 += 1);
    degrees.sort_unstable();
    sequence.iter_mut().zip(degrees).for_each(|(slot, (_, vertex))| *slot = vertex);
}
