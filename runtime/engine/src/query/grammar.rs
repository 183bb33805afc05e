//! Context-free constraints: the grammar, and its text.

use crate::{Prepared, error::Error, pattern::Numbering, view::View};
use alloc::{format, string::String, vec, vec::Vec};
use wayword_formats::{ClassId, Column};

const MAX_SYMBOLS: usize = 10_000;

/// What stands after a position in a rule.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Next {
    Terminal(usize),
    Rule(usize),
    /// The rule is complete.
    Nothing,
    /// The route must have reached its target.
    Target,
}

/// A context-free grammar over the edges of one atlas. Make one with `Atlas::grammar`.
#[derive(Clone, Debug)]
pub struct Grammar {
    /// All right-hand sides in a row. The first is the start symbol followed by the target.
    pub(crate) positions: Vec<Next>,
    /// For each symbol, the positions at which its right-hand sides begin.
    pub(crate) rules: Vec<Vec<usize>>,
    pub(crate) terminals: Vec<Column<ClassId, bool>>,
    /// The checksum of the blob that the classes belong to.
    pub(super) blob: u32,
}

/// Splits a line into words, bracketed tests, `()` and `|`.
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

/// A line of the text: a symbol, and the tokens of its right-hand sides.
struct Rule<'t> {
    line: usize,
    symbol: usize,
    tokens: Vec<&'t str>,
}

fn fault(line: usize, message: &str) -> Error {
    Error::Grammar { line, message: message.into() }
}

fn too_long(line: usize) -> Error {
    fault(line, &format!("the grammar passes the limit of {MAX_SYMBOLS} symbols; shorten it"))
}

/// The names of the symbols, and the rules.
fn read_rules(text: &str) -> Result<(Vec<&str>, Vec<Rule<'_>>), Error> {
    let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-'".contains(c));
    let mut names = Numbering::new();
    let mut rules = Vec::new();
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        if text.is_empty() || text.starts_with('#') {
            continue;
        }
        let sides = text.split_once("->").or(text.split_once('→')).filter(|(name, _)| is_name(name.trim()));
        let (name, rest) =
            sides.ok_or_else(|| fault(line, "this is not a rule; write one such as `S -> a S b | ()`"))?;
        let symbol = names.number(name.trim());
        rules.push(Rule { line, symbol, tokens: tokens(rest).map_err(|cause| fault(line, cause))? });
        if rules.len() > MAX_SYMBOLS {
            return Err(too_long(line));
        }
    }
    if rules.is_empty() {
        return Err(fault(1, "there is no rule; write one such as `S -> a S b | ()`"));
    }
    Ok((names.keys, rules))
}

/// For each class, whether a terminal matches it.
fn terminal(view: &View<'_>, token: &str, line: usize) -> Result<Column<ClassId, bool>, Error> {
    let is_expression = token == "." || token.starts_with('[');
    let edge: String = if is_expression { format!("({token})") } else { format!("[{token}]") };
    match Prepared::find_or_compile(view, &edge) {
        Ok(prepared) => Ok(prepared.pattern.single_edges()),
        Err(Error::Pattern(cause)) => {
            Err(fault(line, &format!("`{token}` has no rule and is no terminal: {}", cause.message())))
        }
        Err(other) => Err(other),
    }
}

pub fn compile_grammar(view: &View<'_>, text: &str) -> Result<Grammar, Error> {
    let (names, rules) = read_rules(text)?;
    let mut grammar = Grammar {
        positions: vec![Next::Rule(0), Next::Target],
        rules: vec![Vec::new(); names.len()],
        terminals: Vec::new(),
        blob: view.directory().checksum,
    };
    let mut spellings = Numbering::new();
    for Rule { line, symbol, tokens } in rules {
        for side in tokens.split(|&token| token == "|") {
            if side.is_empty() {
                return Err(fault(line, "an alternative is empty; write `()` for no edge"));
            }
            grammar.rules[symbol].push(grammar.positions.len());
            for &token in side.iter().filter(|&&token| token != "()") {
                let next = match names.iter().position(|&name| name == token) {
                    Some(rule) => Next::Rule(rule),
                    None => Next::Terminal(spellings.number(token)),
                };
                if grammar.terminals.len() < spellings.keys.len() {
                    grammar.terminals.push(terminal(view, token, line)?);
                }
                grammar.positions.push(next);
                if grammar.positions.len() > MAX_SYMBOLS {
                    return Err(too_long(line));
                }
            }
            grammar.positions.push(Next::Nothing);
        }
    }
    Ok(grammar)
}
