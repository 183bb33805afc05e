//! `wayword explain`.

use crate::{blob, render};
use std::{collections::BTreeMap, io::Write, path::PathBuf};
use wayword_formats::{ArchivedAlphabet, ClassId, Id, State, TagId, Transitions, ids};
use wayword_runtime::{Atlas, Engine, Location, Pattern, Query};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wayword explain city.wayword 'car[!toll] @park_ride ride{1,2}'
  wayword explain city.wayword errand --format dot | dot -Tsvg > errand.svg")]
pub struct Args {
    /// A blob made by `wayword build`
    blob: PathBuf,
    /// A declared pattern's name, or an expression
    pattern: String,
    /// `dot` prints the automaton alone, for Graphviz
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    #[value(alias = "graphviz")]
    Dot,
}

/// Describes some classes as brackets. Each bracket grows by the tag that rules out the most other classes.
fn label(alphabet: &ArchivedAlphabet, mut wanted: Vec<ClassId>) -> String {
    let has = |class: ClassId, tag: TagId| alphabet.class_tags.of(class).iter().any(|own| own == tag);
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
            let score = |&tag: &TagId| (agree(&covered, tag), std::cmp::Reverse(agree(&wrong, tag)), has(sample, tag));
            let Some(tag) = telling.filter(|&tag| has(sample, tag) != has(rival, tag)).max_by_key(score) else { break };
            [&mut covered, &mut wrong]
                .into_iter()
                .for_each(|classes| classes.retain(|&class| has(class, tag) == has(sample, tag)));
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

type Arrows = BTreeMap<(u16, u16), String>;

fn transitions(alphabet: &ArchivedAlphabet, words: &Transitions) -> Arrows {
    let (mut classes, mut labels): (BTreeMap<_, Vec<ClassId>>, BTreeMap<_, String>) = Default::default();
    for from in ids::<State>(words.accepting.len()) {
        for (class, symbol) in words.symbols.entries() {
            if let Some(to) = words.next[from.index() * words.symbol_count as usize + symbol.index()].some() {
                classes.entry((from.0, to.0)).or_default().push(class);
            }
        }
    }
    let mut describe = |classes: Vec<ClassId>| {
        labels.entry(classes).or_insert_with_key(|classes| label(alphabet, classes.clone())).clone()
    };
    classes.into_iter().map(|(ends, classes)| (ends, describe(classes))).collect()
}

fn graphviz(words: &Transitions, transitions: &Arrows) -> Vec<String> {
    let mut lines = vec![
        "digraph pattern {".into(),
        "  rankdir=LR;".into(),
        "  start [shape=point];".into(),
        "  start -> 0;".into(),
    ];
    let shape = |accepts: u8| if accepts == 1 { "doublecircle" } else { "circle" };
    lines.extend(
        words.accepting.entries().map(|(state, &accepts)| format!("  {} [shape={}];", state.0, shape(accepts))),
    );
    let quoted = |label: &str| label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    lines.extend(
        transitions.iter().map(|((from, to), label)| format!("  {from} -> {to} [label=\"{}\"];", quoted(label))),
    );
    lines.push("}".into());
    lines
}

/// The states that one or more edges lead to from `start`.
fn chunks_from(start: u16, transitions: &Arrows) -> Vec<u16> {
    let mut found = std::collections::BTreeSet::new();
    let mut open = vec![start];
    while let Some(state) = open.pop() {
        open.extend(
            transitions.range((state, 0)..=(state, u16::MAX)).map(|(&(_, to), _)| to).filter(|&to| found.insert(to)),
        );
    }
    found.into_iter().collect()
}

fn prose(atlas: &Atlas, pattern: &Pattern, words: &Transitions, transitions: &Arrows) -> anyhow::Result<Vec<String>> {
    let list = |states: Vec<u16>| {
        if states.is_empty() { "none".into() } else { states.iter().map(u16::to_string).collect::<Vec<_>>().join(", ") }
    };
    let accepting =
        list(words.accepting.entries().filter(|&(_, &accepts)| accepts == 1).map(|(state, _)| state.0).collect());
    let mut lines = vec![
        format!("Pattern: {}", pattern.expression()),
        format!(
            "It is {}declared, and its costs {} on time.",
            if pattern.is_declared() { "" } else { "not " },
            if pattern.depends_on_time() { "depend" } else { "do not depend" }
        ),
        format!("Automaton: {}; start 0; accepting {accepting}", render::count(words.accepting.len(), "state")),
    ];
    lines.extend(transitions.iter().map(|((from, to), label)| format!("  {from} -> {to}  {label}")));
    lines.push("Chunks, the pairs of states that an overlay keeps lengths for:".into());
    lines.extend(
        (0..words.accepting.len() as u16)
            .map(|state| format!("  from {state} to {}", list(chunks_from(state, transitions)))),
    );
    let router = atlas.router();
    let nowhere = || Location::Node(String::new());
    let choice = |engine| router.engine_for(&Query::new(nowhere(), nowhere(), pattern).engine(engine));
    lines.push("Engines:".into());
    for engine in Engine::all().filter(|&engine| engine != Engine::Auto) {
        lines.push(match choice(engine) {
            Ok(_) => match pattern.index_bytes(atlas, engine) {
                0 => format!("  {engine:17} ready"),
                bytes => format!("  {engine:17} ready, with an index of {}", render::bytes(bytes)),
            },
            Err(wayword_runtime::Error::Engine { cause, .. }) => format!("  {engine:17} {cause}"),
            Err(other) => return Err(other.into()),
        });
    }
    lines.push(format!("auto chooses {}.", choice(Engine::Auto)?));
    Ok(lines)
}

pub fn run(args: &Args) -> anyhow::Result<()> {
    let atlas = blob::open(&args.blob)?;
    let pattern = atlas.pattern(&args.pattern)?;
    let words = pattern.language().words;
    let transitions = transitions(atlas.view().alphabet, &words);
    let lines = match args.format {
        Format::Text => prose(&atlas, &pattern, &words, &transitions)?,
        Format::Dot => graphviz(&words, &transitions),
    };
    let mut out = std::io::stdout().lock();
    Ok(lines.iter().try_for_each(|line| writeln!(out, "{}", render::printable(line)))?)
}
