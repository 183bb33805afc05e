//! The declared patterns, compiled. Indexes refer to these states, so they do not depend on the reader's compiler.

use crate::{ClassId, Column, Id, State, Symbol, Texts};
use alloc::vec::Vec;
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Patterns {
    pub names: Texts<usize>,
    pub sources: Texts<usize>,
    /// For each name, its position in `languages`, which is also the key of its indexes.
    pub keys: Column<usize, u32>,
    pub languages: Vec<Language>,
}

#[derive(Archive, Serialize, Clone, Debug, PartialEq, Eq)]
pub struct Language {
    /// The minimal automaton over letters, numbered canonically: equal languages have equal tables.
    pub words: Transitions,
    /// What searches run on: `words` combined with the rules for the silent edges.
    pub automaton: Transitions,
}

/// A deterministic automaton over classes. State 0 starts.
#[derive(Archive, Serialize, Clone, Debug, PartialEq, Eq)]
pub struct Transitions {
    pub symbols: Column<ClassId, Symbol>,
    pub symbol_count: u32,
    /// A row of `symbol_count` for each state, with `State::NONE` where no match can follow.
    pub next: Column<usize, State>,
    /// 1 or 0.
    pub accepting: Column<State, u8>,
}

impl Transitions {
    pub fn step(&self, state: State, symbol: Symbol) -> Option<State> {
        self.next[state.index() * self.symbol_count as usize + symbol.index()].some()
    }
}

/// A declared pattern's preferences, under the key of its indexes. A language is listed once for each set of them.
#[derive(Archive, Serialize, Default)]
pub struct Preferences {
    pub extras: Column<ClassId, Extra>,
}

/// The weight that a preference adds to a letter's cost.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extra {
    /// The factor less one, in units of [`Extra::WHOLE`].
    pub share: u32,
    /// In thousandths of a second or of a table's unit, whatever unit the blob stores.
    pub penalty: u32,
}

impl Extra {
    pub const WHOLE: u32 = 10_000;
}
