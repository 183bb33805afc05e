//! A pattern's automaton, and the engines that can answer it, for people.

use super::{
    method,
    printing::{bytes, count},
};
use alloc::{
    collections::{BTreeMap, BTreeSet},
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};
use wayword_engine::{Atlas, Engine, Error, Prepared, Query, solver::Plan};
use wayword_formats::{ArchivedAlphabet, ClassId, State, TagId, Transitions, ids};

/// Describes a set of classes as a union of brackets. Each bracket grows greedily by the tag that rules out the most
/// other classes.
fn label(alphabet: &ArchivedAlphabet, mut wanted: Vec<ClassId>) -> String {
    let has = |class: ClassId, tag: TagId| alphabet.class_tags.of(class).iter().any(|carried| carried == tag);
    let others: Vec<ClassId> =
        ids(alphabet.actions.len()).filter(|&c| alphabet.action(c).is_letter() && !wanted.contains(&c)).collect();
    let mut brackets = Vec::new();
    while let Some(&sample) = wanted.first() {
        let mut covered = wanted.clone();
        let mut wrong = others.clone();
        let mut literals = Vec::new();
        while let Some(&rival) = wrong.first() {
            let telling = [sample, rival].into_iter().flat_map(|class| alphabet.class_tags.of(class).iter());
            let agree =
                |classes: &[ClassId], tag| classes.iter().filter(|&&class| has(class, tag) == has(sample, tag)).count();
            let score = |&tag: &TagId| (agree(&covered, tag), core::cmp::Reverse(agree(&wrong, tag)), has(sample, tag));
            let Some(tag) = telling.filter(|&tag| has(sample, tag) != has(rival, tag)).max_by_key(score) else { break };
            covered.retain(|&class| has(class, tag) == has(sample, tag));
            wrong.retain(|&class| has(class, tag) == has(sample, tag));
            literals.push((!has(sample, tag), alphabet.tags.texts.at(tag)));
        }
        wanted.retain(|class| !covered.contains(class));
        literals.sort_by_key(|&(is_negated, _)| is_negated);
        let literals: Vec<String> =
            literals.iter().map(|&(is_negated, tag)| format!("{}{tag}", if is_negated { "!" } else { "" })).collect();
        brackets.push(if literals.is_empty() { ".".into() } else { format!("[{}]", literals.join(", ")) });
    }
    brackets.join(" | ")
}

/// The label of the transitions between each pair of states.
type Arrows = BTreeMap<(u16, u16), String>;

fn arrows(alphabet: &ArchivedAlphabet, words: &Transitions) -> Arrows {
    let mut classes: BTreeMap<(u16, u16), Vec<ClassId>> = BTreeMap::new();
    for from in ids::<State>(words.accepting.len()) {
        for (class, &symbol) in words.symbols.entries() {
            if let Some(to) = words.step(from, symbol) {
                classes.entry((from.0, to.0)).or_default().push(class);
            }
        }
    }
    let mut labels: BTreeMap<Vec<ClassId>, String> = BTreeMap::new();
    let mut describe =
        |classes| labels.entry(classes).or_insert_with_key(|classes| label(alphabet, classes.clone())).clone();
    classes.into_iter().map(|(ends, classes)| (ends, describe(classes))).collect()
}

fn list(states: impl Iterator<Item = u16>) -> String {
    let states: Vec<String> = states.map(|state| state.to_string()).collect();
    if states.is_empty() { "none".into() } else { states.join(", ") }
}

/// The lines that its methods return may hold any text from the blob, so they must pass through `printable`.
pub struct Explanation<'a> {
    atlas: &'a Atlas,
    pattern: &'a Prepared,
    words: &'a Transitions,
    arrows: Arrows,
}

impl<'a> Explanation<'a> {
    pub fn new(atlas: &'a Atlas, pattern: &'a Prepared) -> Self {
        let words = &pattern.pattern.words;
        Self { atlas, pattern, words, arrows: arrows(atlas.view().alphabet, words) }
    }

    pub fn graphviz(&self) -> Vec<String> {
        let mut lines = Vec::from(
            ["digraph pattern {", "  rankdir=LR;", "  start [shape=point];", "  start -> 0;"].map(String::from),
        );
        for (state, &accepts) in self.words.accepting.entries() {
            lines.push(format!("  {} [shape={}];", state.0, if accepts == 1 { "doublecircle" } else { "circle" }));
        }
        for ((from, to), label) in &self.arrows {
            let quoted = label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
            lines.push(format!("  {from} -> {to} [label=\"{quoted}\"];"));
        }
        lines.push("}".into());
        lines
    }

    pub fn prose(&self) -> Result<Vec<String>, Error> {
        let states = self.words.accepting.len();
        let accepting = self.words.accepting.entries().filter(|&(_, &accepts)| accepts == 1).map(|(state, _)| state.0);
        let mut lines = vec![
            format!("Pattern: {}", self.pattern.expression()),
            format!(
                "It is {}declared, and its costs {} on time.",
                if self.pattern.is_declared() { "" } else { "not " },
                if self.pattern.depends_on_time() { "depend" } else { "do not depend" }
            ),
            format!("Automaton: {}; start 0; accepting {}", count(states, "state"), list(accepting)),
        ];
        lines.extend(self.arrows.iter().map(|((from, to), label)| format!("  {from} -> {to}  {label}")));
        lines.push("Chunks, the pairs of states that an overlay keeps lengths for:".into());
        lines.extend((0..states as u16).map(|state| format!("  from {state} to {}", list(self.chunks_from(state)))));
        lines.extend(self.engines()?);
        Ok(lines)
    }

    /// The states that one or more edges lead to from `start`.
    fn chunks_from(&self, start: u16) -> impl Iterator<Item = u16> {
        let mut found = BTreeSet::new();
        let mut open = vec![start];
        while let Some(state) = open.pop() {
            let next = self.arrows.range((state, 0)..=(state, u16::MAX)).map(|(&(_, to), _)| to);
            open.extend(next.filter(|&to| found.insert(to)));
        }
        found.into_iter()
    }

    fn engines(&self) -> Result<Vec<String>, Error> {
        let view = self.atlas.view();
        // The choice of engine does not depend on the ends.
        let query = Query::without_ends(self.pattern);
        let mut lines = vec!["Engines:".into()];
        for engine in Engine::all().filter(|&engine| engine != Engine::Auto) {
            let query = Query { engine, ..query.clone() };
            lines.push(match Plan::choose(&view, &query).map(|plan| plan.index_bytes(&view, &query)) {
                Ok(0) => format!("  {engine:17} ready"),
                Ok(size) => format!("  {engine:17} ready, with an index of {}", bytes(size)),
                Err(Error::Engine { cause, .. }) => format!("  {engine:17} {cause}"),
                Err(other) => return Err(other),
            });
        }
        lines.push(format!("auto chooses {}.", Plan::choose(&view, &query)?.engine));
        lines.extend(method::describe(&view, &query)?);
        Ok(lines)
    }

    /// Says what declaring the pattern would cost, given the size of its overlay if that could be measured.
    pub fn declaring(overlay_bytes: Option<u64>) -> String {
        match overlay_bytes {
            Some(0) => "Declaring it would add no overlay, since it is as quick already.".into(),
            Some(size) => format!("Declaring it would add an overlay of {} ({size} bytes).", bytes(size)),
            None => "Its overlay is too large to measure here. Declare it in a build to see whether it fits.".into(),
        }
    }
}
