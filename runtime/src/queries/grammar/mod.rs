//! Context-free constraints: the grammar, and its text.

mod earley;

pub use earley::search;

use crate::{Atlas, Error, Pattern, view::View};
use alloc::{format, string::String, vec, vec::Vec};
use wayword_formats::{ClassId, Column};

const MAX_SYMBOLS: usize = 10_000;

/// What stands after a position in a rule.
#[derive(Clone, Copy, Debug)]
enum Next {
    Terminal(usize),
    Rule(usize),
    /// The rule is complete.
    Nothing,
    /// The route must have reached its target.
    Target,
}

/// A context-free grammar over the edges of one atlas. Make one with [`Atlas::grammar`].
#[derive(Clone, Debug)]
pub struct Grammar {
    /// All right-hand sides in a row. The first is the start symbol followed by the target.
    positions: Vec<Next>,
    /// For each symbol, the positions at which its right-hand sides begin.
    rules: Vec<Vec<usize>>,
    terminals: Vec<Column<ClassId, bool>>,
    /// Knows the blob that the classes belong to.
    any_edge: Pattern,
}

/// Words, brackets, `()` and `|`.
fn tokens(mut text: &str) -> Result<Vec<&str>, &'static str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.trim_start().chars().next().filter(|&first| first != '#') {
        text = text.trim_start();
        let mut is_quoted = false;
        let mut closes = |c: char| {
            is_quoted ^= c == '"';
            c == ']' && !is_quoted
        };
        let length = match first {
            '|' => 1,
            '[' => text.find(&mut closes).ok_or("a `[` is never closed; add a `]`")? + 1,
            _ => text.find(|c: char| c.is_whitespace() || "|[".contains(c)).unwrap_or(text.len()),
        };
        tokens.push(&text[..length]);
        text = &text[length..];
    }
    Ok(tokens)
}

impl Grammar {
    pub(super) fn belongs_to(&self, view: &View<'_>) -> bool {
        self.any_edge.belongs_to(view)
    }
}

impl Atlas {
    /// Reads lines such as `S -> a S b | ()`. The first symbol starts. A word without a rule is a tag; `[…]` and `.`
    /// match one edge as in a pattern, and `#` begins a comment.
    pub fn grammar(&self, text: &str) -> Result<Grammar, Error> {
        let fault = |line: usize, message: &str| Error::Grammar { line, message: message.into() };
        let mut names = Vec::new();
        let mut lines = Vec::new();
        for (line, text) in
            (1..).zip(text.lines().map(str::trim)).filter(|(_, text)| !text.is_empty() && !text.starts_with('#'))
        {
            let sides = text.split_once("->").or(text.split_once('→')).map(|(name, rest)| (name.trim(), rest));
            let sides = sides
                .filter(|(name, _)| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-'".contains(c)));
            let (name, rest) =
                sides.ok_or_else(|| fault(line, "this is not a rule; write one such as `S -> a S b | ()`"))?;
            let symbol = names.iter().position(|&known| known == name).unwrap_or(names.len());
            names.extend((symbol == names.len()).then_some(name));
            lines.push((line, symbol, tokens(rest).map_err(|cause| fault(line, cause))?));
            if lines.len() > MAX_SYMBOLS {
                return Err(fault(line, "the grammar passes the limit of 10000 symbols; shorten it"));
            }
        }
        lines.first().ok_or_else(|| fault(1, "there is no rule; write one such as `S -> a S b | ()`"))?;
        let positions = vec![Next::Rule(0), Next::Target];
        let rules = vec![Vec::new(); names.len()];
        let mut grammar = Grammar { positions, rules, terminals: Vec::new(), any_edge: self.pattern("(.)")? };
        let mut spellings = Vec::new();
        for (line, symbol, tokens) in &lines {
            for side in tokens.split(|&token| token == "|") {
                side.first().ok_or_else(|| fault(*line, "an alternative is empty; write `()` for no edge"))?;
                grammar.rules[*symbol].push(grammar.positions.len());
                for &token in side.iter().filter(|&&token| token != "()") {
                    let rule = names.iter().position(|&name| name == token).map(Next::Rule);
                    let terminal = spellings.iter().position(|&known| known == token).unwrap_or(spellings.len());
                    if rule.is_none() && terminal == spellings.len() {
                        let edge: String = if token == "." || token.starts_with('[') {
                            format!("({token})")
                        } else {
                            format!("[{token}]")
                        };
                        let pattern = self.pattern(&edge).map_err(|cause| match cause {
                            Error::Pattern(cause) => {
                                fault(*line, &format!("`{token}` has no rule and is no terminal: {}", cause.message()))
                            }
                            other => other,
                        })?;
                        spellings.push(token);
                        grammar.terminals.push(pattern.single_edges());
                    }
                    grammar.positions.push(rule.unwrap_or(Next::Terminal(terminal)));
                    if grammar.positions.len() > MAX_SYMBOLS {
                        return Err(fault(*line, "the grammar passes the limit of 10000 symbols; shorten it"));
                    }
                }
                grammar.positions.push(Next::Nothing);
            }
        }
        Ok(grammar)
    }
}
