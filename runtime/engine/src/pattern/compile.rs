//! From a syntax tree to its minimal automaton. Classes that pass the same tests share one symbol.

use super::{
    Misread,
    dfa::{Budget, Dfa, MAX_STATES, TooLarge},
    syntax::{Expr, Test},
};
use alloc::{collections::BTreeMap, vec::Vec};
use wayword_formats::{ArchivedAlphabet, ClassId, Id, Transitions, ids};

/// Leaves room in a `Symbol` for the automaton, which pairs each of these with a layer.
const MAX_SYMBOLS: usize = 4096;

pub fn passes(test: &Test, class: ClassId, alphabet: &ArchivedAlphabet) -> bool {
    let tags = alphabet.class_tags.of(class);
    test.iter().all(|clause| clause.iter().any(|&(tag, wanted)| tags.iter().any(|carried| carried == tag) == wanted))
}

fn collect_tests<'a>(expr: &'a Expr, tests: &mut Vec<&'a Test>) {
    match expr {
        Expr::Edge(test) => tests.push(test),
        Expr::Sequence(parts) | Expr::Either(parts) | Expr::Both(parts) => {
            parts.iter().for_each(|part| collect_tests(part, tests));
        }
        Expr::Not(inner) | Expr::Repeat { inner, .. } => collect_tests(inner, tests),
    }
}

struct Compiler<'a> {
    alphabet: &'a ArchivedAlphabet,
    /// One class of each symbol.
    samples: Vec<ClassId>,
    budget: &'a mut Budget,
}

type Join = fn(&Dfa, &Dfa, &mut Budget) -> Result<Dfa, TooLarge>;

impl Compiler<'_> {
    fn build(&mut self, expr: &Expr) -> Result<Dfa, Misread> {
        match expr {
            Expr::Edge(test) => {
                let literals: usize = test.iter().map(Vec::len).sum();
                self.budget.spend(self.samples.len() * (literals + 10)).map_err(|limit| limit.at(0))?;
                let matching = self.samples.iter().map(|&class| passes(test, class, self.alphabet));
                Ok(Dfa::one_of(&matching.collect::<Vec<_>>()))
            }
            Expr::Sequence(parts) => self.join(parts, Dfa::then),
            Expr::Either(parts) => self.join(parts, |a, b, budget| a.combine(b, |a, b| a || b, budget)),
            Expr::Both(parts) => self.join(parts, |a, b, budget| a.combine(b, |a, b| a && b, budget)),
            Expr::Not(inner) => Ok(self.build(inner)?.complement()),
            Expr::Repeat { inner, min, max, at } => {
                self.build(inner)?.repeat(*min, *max, self.budget).map_err(|limit| limit.at(*at))
            }
        }
    }

    /// Joins by halves, so that a long list does not rebuild a growing automaton for each part.
    fn join(&mut self, parts: &[Expr], join: Join) -> Result<Dfa, Misread> {
        match parts {
            [] => Ok(Dfa::empty_word(self.samples.len())),
            [only] => self.build(only),
            _ => {
                let (front, back) = parts.split_at(parts.len() / 2);
                join(&self.join(front, join)?, &self.join(back, join)?, self.budget).map_err(|limit| limit.at(0))
            }
        }
    }
}

pub fn words(tree: &Expr, alphabet: &ArchivedAlphabet, budget: &mut Budget) -> Result<Transitions, Misread> {
    let mut tests = Vec::new();
    collect_tests(tree, &mut tests);
    tests.sort_unstable();
    tests.dedup();
    let literals: usize = tests.iter().flat_map(|test| test.iter()).map(Vec::len).sum();
    budget.spend(alphabet.actions.len().saturating_mul(literals)).map_err(|limit| limit.at(0))?;

    let mut samples = Vec::new();
    let mut symbols = BTreeMap::new();
    let mut symbol_of = alloc::vec![None; alphabet.actions.len()];
    for class in ids::<ClassId>(symbol_of.len()).filter(|&class| alphabet.action(class).is_letter()) {
        let verdicts = Vec::from_iter(tests.iter().map(|test| passes(test, class, alphabet)));
        let symbol = *symbols.entry(verdicts).or_insert(samples.len());
        symbol_of[class.index()] = Some(symbol);
        if symbol == samples.len() {
            samples.push(class);
        }
        if samples.len() > MAX_SYMBOLS {
            return Err(TooLarge.at(0));
        }
    }
    let table = Compiler { alphabet, samples, budget }.build(tree)?.to_table(&symbol_of);
    if table.accepting.len() > MAX_STATES {
        return Err(TooLarge.at(0));
    }
    Ok(table)
}
