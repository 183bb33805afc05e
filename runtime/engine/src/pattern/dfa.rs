//! Complete deterministic automata and the regular operations on them. Every result is minimal.
//!
//! All work is charged to one budget, so a pattern that would explode is refused quickly, whichever way it does so.

use super::{Misread, Numbering, minimize::minimize};
use alloc::{format, vec, vec::Vec};
use wayword_formats::{ClassId, Column, Id, State, Symbol, Transitions};

/// The most states that a finished pattern may have.
pub const MAX_STATES: usize = 1024;
/// The most states that an intermediate automaton may have.
const MAX_INTERMEDIATE_STATES: usize = 16 * MAX_STATES;
/// In units of a few nanoseconds.
const MAX_WORK: usize = 60_000_000;
/// What finding a transition's target and minimizing it cost, in those units.
const TRANSITION_WORK: usize = 40;

pub struct TooLarge;

impl TooLarge {
    pub fn at(self, at: usize) -> Misread {
        let limit = format!("the limit is {MAX_STATES} automaton states and a fixed amount of work");
        Misread { at, message: format!("the pattern is too large: {limit}; lower its counts or simplify it") }
    }
}

pub struct Budget(usize);

impl Budget {
    pub fn new() -> Self {
        Self(MAX_WORK)
    }

    pub fn spend(&mut self, work: usize) -> Result<(), TooLarge> {
        self.0 = self.0.checked_sub(work).ok_or(TooLarge)?;
        Ok(())
    }
}

/// State 0 is the start state.
#[derive(Clone)]
pub struct Dfa {
    symbols: usize,
    next: Vec<u32>,
    accepting: Vec<bool>,
}

type Built = Result<Dfa, TooLarge>;

/// Numbers the keys that `step` reaches from `start`, and returns them with their transitions.
pub fn explore<K: Ord + Clone>(
    start: K,
    symbols: usize,
    budget: &mut Budget,
    size: impl Fn(&K) -> usize,
    mut step: impl FnMut(&K, usize) -> K,
) -> Result<(Vec<K>, Vec<u32>), TooLarge> {
    let mut states = Numbering::new();
    states.number(start);
    let mut next = Vec::new();
    let mut done = 0;
    while done < states.keys.len() {
        budget.spend(symbols.max(1) * (TRANSITION_WORK + 2 * size(&states.keys[done])))?;
        for symbol in 0..symbols {
            let target = step(&states.keys[done], symbol);
            next.push(states.number(target) as u32);
        }
        if states.keys.len() > MAX_INTERMEDIATE_STATES {
            return Err(TooLarge);
        }
        done += 1;
    }
    Ok((states.keys, next))
}

impl Dfa {
    pub fn minimal(symbols: usize, next: Vec<u32>, accepting: Vec<bool>) -> Self {
        let (next, accepting) = minimize(symbols, &next, &accepting);
        Self { symbols, next, accepting }
    }

    pub fn empty_word(symbols: usize) -> Self {
        Self { symbols, next: vec![1; 2 * symbols], accepting: vec![true, false] }
    }

    pub fn one_of(matching: &[bool]) -> Self {
        let first = matching.iter().map(|&matches| if matches { 1 } else { 2 });
        let next = first.chain(core::iter::repeat_n(2, 2 * matching.len())).collect();
        Self::minimal(matching.len(), next, vec![false, true, false])
    }

    #[inline]
    fn step(&self, state: u32, symbol: usize) -> u32 {
        self.next[state as usize * self.symbols + symbol]
    }

    fn accepts(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    /// The state from which nothing is accepted. A minimal automaton has at most one.
    fn dead(&self) -> Option<u32> {
        let stays = |state| (0..self.symbols).all(|symbol| self.step(state, symbol) == state);
        (0..self.accepting.len() as u32).find(|&state| !self.accepts(state) && stays(state))
    }

    pub fn complement(mut self) -> Self {
        self.accepting.iter_mut().for_each(|accepts| *accepts = !*accepts);
        self
    }

    pub fn combine(&self, other: &Self, accept: fn(bool, bool) -> bool, budget: &mut Budget) -> Built {
        let step = |&(a, b): &(u32, u32), symbol| (self.step(a, symbol), other.step(b, symbol));
        let (pairs, next) = explore((0, 0), self.symbols, budget, |_| 0, step)?;
        let accepting = pairs.iter().map(|&(a, b)| accept(self.accepts(a), other.accepts(b))).collect();
        Ok(Self::minimal(self.symbols, next, accepting))
    }

    /// The subset construction for `self` followed by `then`, once or, if `again`, once or more.
    fn followed(&self, then: &Self, again: bool, budget: &mut Budget) -> Built {
        let dead = then.dead();
        let settle = |first: u32, mut set: Vec<u32>| {
            if self.accepts(first) || again && set.iter().any(|&state| then.accepts(state)) {
                set.push(0);
            }
            set.retain(|&state| Some(state) != dead);
            set.sort_unstable();
            set.dedup();
            (first, set)
        };
        let step = |(first, set): &(u32, Vec<u32>), symbol| {
            settle(self.step(*first, symbol), set.iter().map(|&state| then.step(state, symbol)).collect())
        };
        let (keys, next) = explore(settle(0, Vec::new()), self.symbols, budget, |(_, set)| set.len(), step)?;
        let accepting = keys.iter().map(|(_, set)| set.iter().any(|&state| then.accepts(state))).collect();
        Ok(Self::minimal(self.symbols, next, accepting))
    }

    pub fn then(&self, other: &Self, budget: &mut Budget) -> Built {
        self.followed(other, false, budget)
    }

    /// Uses repeated squaring, so that a huge count fails or finishes within a few steps.
    fn power(&self, count: u32, budget: &mut Budget) -> Built {
        match count {
            0 => Ok(Self::empty_word(self.symbols)),
            1 => Ok(self.clone()),
            _ => {
                let half = self.power(count / 2, budget)?;
                let even = half.then(&half, budget)?;
                if count.is_multiple_of(2) { Ok(even) } else { even.then(self, budget) }
            }
        }
    }

    pub fn repeat(&self, min: u32, max: Option<u32>, budget: &mut Budget) -> Built {
        let optional = self.combine(&Self::empty_word(self.symbols), |a, b| a || b, budget)?;
        let required = self.power(min, budget)?;
        match max {
            None => required.followed(&optional, true, budget),
            Some(max) => required.then(&optional.power(max - min, budget)?, budget),
        }
    }

    /// The canonical table of a minimal automaton: no dead state, states in breadth-first order, equal columns merged.
    ///
    /// `symbol_of` numbers symbols in order of their first class, and is `None` for a class that never matches.
    pub fn to_table(&self, symbol_of: &[Option<usize>]) -> Transitions {
        let dead = self.dead();
        let mut order = vec![0];
        let mut numbers = vec![State::NONE; self.accepting.len()];
        if dead != Some(0) {
            numbers[0] = State(0);
        }
        let mut done = 0;
        while let Some(&state) = order.get(done) {
            for target in (0..self.symbols).map(|symbol| self.step(state, symbol)) {
                if Some(target) != dead && numbers[target as usize] == State::NONE {
                    numbers[target as usize] = State::new(order.len());
                    order.push(target);
                }
            }
            done += 1;
        }
        let mut columns = Numbering::new();
        let mut merged = vec![None; self.symbols + 1];
        let mut merge = |symbol: Option<usize>| {
            let target = |&state| symbol.map_or(State::NONE, |symbol| numbers[self.step(state, symbol) as usize]);
            Symbol::new(columns.number(Vec::from_iter(order.iter().map(target))))
        };
        let symbols: Column<ClassId, Symbol> = symbol_of
            .iter()
            .map(|&symbol| *merged[symbol.unwrap_or(self.symbols)].get_or_insert_with(|| merge(symbol)))
            .collect();
        Transitions {
            symbols,
            symbol_count: columns.keys.len() as u32,
            next: (0..order.len()).flat_map(|state| columns.keys.iter().map(move |column| column[state])).collect(),
            accepting: order.iter().map(|&state| u8::from(self.accepts(state))).collect(),
        }
    }
}
