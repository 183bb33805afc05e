//! Patterns in plain words, to show a newcomer what can be asked.

use alloc::vec::Vec;
use serde::Serialize;
use wayword_engine::Atlas;

/// A pattern, and what it asks for.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Suggestion {
    words: &'static str,
    expression: &'static str,
}

/// The words, the pattern, and a pattern that must match some edge for the offer to mean anything.
const SUGGESTIONS: [(&str, &str, &str); 9] = [
    ("by way of a pharmacy", "walk @pharmacy walk", "walk @pharmacy walk"),
    ("no steps", "walk[!steps]", "walk[steps]"),
    ("quiet cycling", "bike; [trunk|primary]: 3, secondary: 2", "bike"),
    ("park and ride", "car @park_ride transit", "car @park_ride walk? ride"),
    ("one change at most", "ride{1,2}", "ride"),
    ("no tolls", "car[!toll]", "car[toll]"),
    ("fill up on the way", "car @fuel car", "car @fuel car"),
    ("rent a bike", "walk rental walk", "walk rental walk"),
    ("cycle around hills", "bike; steep: 3", "bike[steep]"),
];

/// More would crowd the page.
const MAX_SUGGESTIONS: usize = 4;

/// The first few suggestions that the blob can answer.
pub fn suggestions(atlas: &Atlas) -> Vec<Suggestion> {
    let has_edges =
        |text| !atlas.view().is_table() && atlas.pattern(text).is_ok_and(|pattern| !pattern.pattern.matches_no_edge());
    let offered =
        SUGGESTIONS.into_iter().filter(|&(_, expression, witness)| has_edges(witness) && has_edges(expression));
    offered.take(MAX_SUGGESTIONS).map(|(words, expression, _)| Suggestion { words, expression }).collect()
}
