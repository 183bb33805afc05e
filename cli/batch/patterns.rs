//! The patterns of a batch: each compiled once, and given an overlay once that pays.

use crate::{log, options::CommonFlags};
use std::{collections::HashMap, sync::Arc};
use wayword_runtime::{Atlas, Engine, Pattern};

/// Compiled patterns are forgotten past this many, so that memory stays bounded.
const MAX_PATTERNS: usize = 1000;
const MAX_OVERLAYS: usize = 8;
/// An overlay costs about as much as this many queries without it, for each state. Both grow with the map.
const BREAK_EVEN: u64 = 1500;
/// How many rows a pattern must have had before its share of the file is trusted.
const ENOUGH_TO_JUDGE: u64 = 32;

struct Known {
    compiled: Result<Arc<Pattern>, String>,
    rows: u64,
    /// The rows for which an overlay would pay, until one has been tried.
    break_even: Option<u64>,
}

pub struct Patterns<'a> {
    atlas: &'a Atlas,
    flags: &'a CommonFlags,
    /// The flag's pattern is under the empty text.
    known: HashMap<String, Known>,
    overlays_left: usize,
    rows: u64,
    /// The rows that the file seems to have, or 0.
    expected: u64,
}

impl<'a> Patterns<'a> {
    pub fn new(atlas: &'a Atlas, flags: &'a CommonFlags, default: Pattern, may_customize: bool, expected: u64) -> Self {
        let overlays_left = if may_customize { MAX_OVERLAYS } else { 0 };
        let mut patterns = Self { atlas, flags, known: HashMap::new(), overlays_left, rows: 0, expected };
        patterns.add("", Ok(default));
        patterns
    }

    fn add(&mut self, text: &str, compiled: Result<Pattern, String>) {
        let lacking = compiled.as_ref().ok().filter(|pattern| pattern.index_bytes(self.atlas, Engine::Overlay) == 0);
        let break_even = lacking.map(|pattern| BREAK_EVEN * pattern.language().words.accepting.len() as u64);
        self.known.insert(text.into(), Known { compiled: compiled.map(Arc::new), rows: 0, break_even });
    }

    /// The pattern of the next row.
    pub fn next(&mut self, text: &str) -> Result<Arc<Pattern>, String> {
        if !self.known.contains_key(text) {
            if self.known.len() > MAX_PATTERNS {
                self.known.retain(|text, _| text.is_empty());
            }
            self.add(
                text,
                self.atlas
                    .pattern(text)
                    .and_then(|own| self.flags.refine(self.atlas, own))
                    .map_err(|fault| fault.to_string()),
            );
        }
        let known = self.known.get_mut(text).ok_or("the pattern was just added")?;
        self.rows = self.rows + 1;
        known.rows = known.rows + 1;
        // A stream of unknown length is expected to last as long again.
        let to_come = if self.expected == 0 {
            known.rows
        } else {
            self.expected.saturating_sub(self.rows) * known.rows / self.rows
        };
        if self.overlays_left > 0
            && known.break_even.take_if(|&mut rows| known.rows >= ENOUGH_TO_JUDGE && to_come >= rows).is_some()
            && let Ok(pattern) = &mut known.compiled
        {
            log(format_args!(
                "customizing a temporary overlay for `{}`; declare the pattern to spare this",
                pattern.expression()
            ));
            self.overlays_left -= 1;
            // Without an overlay the answers are the same, only slower.
            if let Ok(customized) = wayword_preprocess::customize(self.atlas, pattern) {
                *pattern = Arc::new(customized);
            }
        }
        known.compiled.clone()
    }
}
