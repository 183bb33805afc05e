//! Hopcroft's minimization: split blocks of states until no symbol tells two states of a block apart.

use alloc::{vec, vec::Vec};
use core::ops::Range;
use wayword_formats::Ragged;

/// States arranged so that each block is a range, with its marked states first.
struct Partition {
    states: Vec<usize>,
    position: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Range<usize>>,
    marked: Vec<usize>,
    touched: Vec<usize>,
}

impl Partition {
    fn mark(&mut self, state: usize) {
        let block = self.block_of[state];
        if self.marked[block] == 0 {
            self.touched.push(block);
        }
        let from = self.position[state];
        let to = self.blocks[block].start + self.marked[block];
        self.states.swap(from, to);
        self.position[self.states[from]] = from;
        self.position[state] = to;
        self.marked[block] += 1;
    }

    /// Separates marked from unmarked states. The smaller part becomes the new block, which bounds the total work.
    fn split(&mut self) {
        while let Some(block) = self.touched.pop() {
            let whole = self.blocks[block].clone();
            let middle = whole.start + core::mem::take(&mut self.marked[block]);
            let front = whole.start..middle;
            let back = middle..whole.end;
            if back.is_empty() {
                continue;
            }
            let (small, large) = if front.len() <= back.len() { (front, back) } else { (back, front) };
            self.states[small.clone()].iter().for_each(|&state| self.block_of[state] = self.blocks.len());
            self.blocks[block] = large;
            self.blocks.push(small);
            self.marked.push(0);
        }
    }
}

/// Minimizes a complete automaton. `next` has a row for each state, and state 0 is the start state.
pub fn minimize(symbols: usize, next: &[u32], accepting: &[bool]) -> (Vec<u32>, Vec<bool>) {
    let count = accepting.len();
    let transitions = next.iter().enumerate();
    let sources: Ragged<usize, u32> = Ragged::grouped(
        count * symbols,
        transitions.map(|(at, &target)| (target as usize * symbols + at % symbols, (at / symbols) as u32)),
    );
    let mut partition = Partition {
        states: (0..count).collect(),
        position: (0..count).collect(),
        block_of: vec![0; count],
        blocks: core::iter::once(0..count).collect(),
        marked: vec![0],
        touched: Vec::new(),
    };
    (0..count).filter(|&state| accepting[state]).for_each(|state| partition.mark(state));
    partition.split();
    // Every new block is used once as a splitter. Block 0 is the complement of the others, so it would split nothing
    // more.
    let mut splitter = 1;
    while splitter < partition.blocks.len() {
        let members = partition.states[partition.blocks[splitter].clone()].to_vec();
        for symbol in 0..symbols {
            for &member in &members {
                sources[member * symbols + symbol].iter().for_each(|&source| partition.mark(source as usize));
            }
            partition.split();
        }
        splitter += 1;
    }
    // Swaps the start's block with block 0.
    let start = partition.block_of[0];
    let number = |block: usize| {
        if block == start {
            0
        } else if block == 0 {
            start
        } else {
            block
        }
    };
    let samples = (0..partition.blocks.len()).map(|block| partition.states[partition.blocks[number(block)].start]);
    let row = |state: usize| next[state * symbols..][..symbols].iter();
    let targets = samples.clone().flat_map(row).map(|&target| number(partition.block_of[target as usize]) as u32);
    (targets.collect(), samples.map(|state| accepting[state]).collect())
}
