//! A graph as an edge table or a DIMACS file gives it.

use super::Decimal;
use rustc_hash::FxHashMap;
use wayword_formats::Point;

pub struct TableEdge {
    pub from: u32,
    pub to: u32,
    pub cost: Decimal,
    pub millimeters: Option<u32>,
    /// Its position in `tag_sets`.
    pub tags: u32,
}

/// Nodes are numbered as they first appear.
#[derive(Default)]
pub struct TableGraph {
    pub nodes: Interner,
    /// The position of every node, or empty without coordinates.
    pub points: Vec<Point>,
    pub edges: Vec<TableEdge>,
    /// Each node that has tags, with the position of its tags in `visit_sets`.
    pub visits: Vec<(u32, u32)>,
    /// Each set is a text of tags that are separated by spaces.
    pub tag_sets: Interner,
    pub visit_sets: Interner,
    /// The decimals that costs keep.
    pub places: u32,
}

#[derive(Default)]
pub struct Interner(FxHashMap<Box<str>, u32>);

impl Interner {
    pub fn number(&mut self, text: &str) -> u32 {
        self.0.get(text).copied().unwrap_or_else(|| {
            self.0.insert(text.into(), self.0.len() as u32);
            self.0.len() as u32 - 1
        })
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn texts(&self) -> Vec<&str> {
        let mut texts = vec![""; self.0.len()];
        self.0.iter().for_each(|(text, &number)| texts[number as usize] = text);
        texts
    }
}
