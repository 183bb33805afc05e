//! Reads a pattern into a tree, with built-in names spelled out and tags resolved.

use super::{
    Misread,
    names::{BuiltIn, Vocabulary},
};
use crate::profile::settings;
use alloc::{boxed::Box, format, string::String, vec, vec::Vec};
use wayword_formats::TagId;

/// Bounds the recursion here and in everything that walks the tree.
const MAX_NESTING: usize = 100;
const MAX_BYTES: usize = 100_000;

/// A condition on one edge: each clause has a tag that the edge has (`true`) or lacks (`false`).
pub type Test = Vec<Vec<(TagId, bool)>>;

#[derive(Clone, Debug)]
pub enum Expr {
    Edge(Test),
    /// Empty for `()`.
    Sequence(Vec<Expr>),
    Either(Vec<Expr>),
    Both(Vec<Expr>),
    Not(Box<Expr>),
    Repeat {
        inner: Box<Expr>,
        min: u32,
        max: Option<u32>,
        at: usize,
    },
}

type Parsed<T> = Result<T, Misread>;

pub fn parse(text: &str, vocabulary: &Vocabulary<'_>) -> Parsed<Expr> {
    if text.len() > MAX_BYTES {
        return fault(0, format!("the pattern is longer than the limit of {MAX_BYTES} bytes; shorten it"));
    }
    let mut parser = Parser { text: &text[..end_of_language(text)], at: 0, nesting: 0, vocabulary };
    let tree = parser.either()?;
    match parser.peek() {
        None => Ok(tree),
        Some(_) => fault(parser.at, "this `)` closes nothing; remove it or add a `(`"),
    }
}

/// Where the preferences begin: at the first `;` outside brackets and quotes, or else at the end.
pub fn end_of_language(text: &str) -> usize {
    let mut is_bracketed = false;
    let mut is_quoted = false;
    let mut characters = text.char_indices();
    while let Some((at, c)) = characters.next() {
        match c {
            '\\' if is_quoted => {
                characters.next();
            }
            '"' => is_quoted = !is_quoted,
            '[' | ']' if !is_quoted => is_bracketed = c == '[',
            ';' if !is_quoted && !is_bracketed => return at,
            _ => {}
        }
    }
    text.len()
}

/// One preference, whose amount is still text.
pub struct Preference<'a> {
    pub test: Test,
    pub amount: &'a str,
    /// The byte offset of the amount in the pattern.
    pub at: usize,
}

/// One setting, whose value is still text.
pub struct Setting<'a> {
    pub name: &'a str,
    pub value: &'a str,
    /// The byte offset of the name in the pattern.
    pub at: usize,
}

/// What follows the `;`.
pub fn parse_profile<'a>(
    text: &'a str,
    vocabulary: &'a Vocabulary<'a>,
) -> Parsed<(Vec<Preference<'a>>, Vec<Setting<'a>>)> {
    let mut parser = Parser { text, at: end_of_language(text), nesting: 0, vocabulary };
    let mut preferences = Vec::new();
    let mut settings = Vec::new();
    let mut separator = ';';
    while parser.eat(separator) {
        match parser.setting()? {
            Some(setting) => settings.push(setting),
            None => preferences.push(parser.preference()?),
        }
        separator = ',';
    }
    Ok((preferences, settings))
}

fn fault<T>(at: usize, message: impl Into<String>) -> Parsed<T> {
    Err(Misread { at, message: message.into() })
}

fn is_bare(c: char) -> bool {
    c.is_alphanumeric() || "_-:@=/#".contains(c)
}

fn is_bracketed(c: char) -> bool {
    !c.is_whitespace() && !"[],|!\"".contains(c)
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    nesting: usize,
    vocabulary: &'a Vocabulary<'a>,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !keep(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// The next character that is not a space.
    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.rest().chars().next()
    }

    fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += if found { wanted.len_utf8() } else { 0 };
        found
    }

    fn descend(&mut self) -> Parsed<()> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return fault(self.at, format!("nested deeper than the limit of {MAX_NESTING}; flatten the pattern"));
        }
        Ok(())
    }

    fn separated<T>(&mut self, separator: char, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn either(&mut self) -> Parsed<Expr> {
        self.separated('|', |parser| parser.separated('&', Self::sequence).map(Expr::Both)).map(Expr::Either)
    }

    fn sequence(&mut self) -> Parsed<Expr> {
        let mut parts = vec![self.negation()?];
        while !matches!(self.peek(), None | Some('|' | '&' | ')')) {
            parts.push(self.negation()?);
        }
        Ok(Expr::Sequence(parts))
    }

    fn negation(&mut self) -> Parsed<Expr> {
        let outer = self.nesting;
        let expr = if self.eat('~') {
            self.descend()?;
            Expr::Not(Box::new(self.negation()?))
        } else {
            self.repetition()?
        };
        self.nesting = outer;
        Ok(expr)
    }

    fn repetition(&mut self) -> Parsed<Expr> {
        let (mut expr, repeating_name) = self.atom()?;
        if let (Some(name), Some('{')) = (repeating_name, self.peek()) {
            let hint = match name {
                "transit" => "count rides with `ride{1,2}`".into(),
                layer => format!("count its edges with `[{layer}]{{2}}`"),
            };
            return fault(self.at, format!("`{name}` already repeats, so a count would change nothing; {hint}"));
        }
        loop {
            let next = self.peek();
            let at = self.at;
            let (min, max) = match next {
                Some('*') => (0, None),
                Some('+') => (1, None),
                Some('?') => (0, Some(1)),
                Some('{') => self.count()?,
                _ => return Ok(expr),
            };
            self.at += 1;
            self.descend()?;
            expr = Expr::Repeat { inner: Box::new(expr), min, max, at };
        }
    }

    /// Reads from `{` up to, but not past, `}`.
    fn count(&mut self) -> Parsed<(u32, Option<u32>)> {
        let open = self.at;
        self.at += 1;
        let min = self.number()?;
        let max = if self.eat(',') { self.number()? } else { min };
        if self.peek() != Some('}') || (min, max) == (None, None) {
            return fault(self.at, "a count is written {2}, {1,3}, {,3} or {2,}");
        }
        match (min.unwrap_or(0), max) {
            (min, Some(max)) if min > max => fault(open, format!("the count runs backwards; write {{{max},{min}}}")),
            bounds => Ok(bounds),
        }
    }

    fn number(&mut self) -> Parsed<Option<u32>> {
        self.peek();
        let at = self.at;
        match self.take_while(|c| c.is_ascii_digit()) {
            "" => Ok(None),
            digits => digits.parse().map(Some).or_else(|_| fault(at, "this count is past any limit; use `+` or `*`")),
        }
    }

    /// Also gives the name, if the atom is a built-in one that already repeats.
    fn atom(&mut self) -> Parsed<(Expr, Option<&'a str>)> {
        let next = self.peek();
        let at = self.at;
        let expr = match next {
            Some('.') => {
                self.at += 1;
                Expr::Edge(Test::new())
            }
            Some('[') => Expr::Edge(self.bracket()?),
            Some('(') => self.group()?,
            Some(c) if is_bare(c) => return self.word(),
            Some('!') => return fault(at, "`!` works inside brackets, as in `[!toll]`; `~` negates a whole pattern"),
            Some(c @ ('*' | '+' | '?' | '{')) => {
                return fault(at, format!("`{c}` has nothing to repeat; `.*` matches any route"));
            }
            Some(',') => return fault(at, "`,` works inside brackets; put a space between the parts of a route"),
            Some(c) => return fault(at, format!("expected a name, a tag, `[`, `(` or `.`, but found {c:?}")),
            None => return fault(at, "the pattern ends where a part should follow; `()` matches no edge"),
        };
        Ok((expr, None))
    }

    fn group(&mut self) -> Parsed<Expr> {
        let open = self.at;
        self.descend()?;
        self.at += 1;
        let inner = if self.peek() == Some(')') { Expr::Sequence(Vec::new()) } else { self.either()? };
        if self.eat(')') { Ok(inner) } else { fault(open, "this `(` is never closed; add a `)`") }
    }

    fn word(&mut self) -> Parsed<(Expr, Option<&'a str>)> {
        let at = self.at;
        let word = self.spelling(is_bare)?;
        let name = &self.text[at..self.at];
        let vocabulary = self.vocabulary;
        let has = |tag: &str| vocabulary.tag(tag, true).map(|tag| vec![(tag, true)]).or_else(|why| fault(at, why));
        let filtered = self.rest().starts_with('[');
        let Some(meaning) = vocabulary.built_in(name) else {
            return Ok((Expr::Edge(vec![has(&word)?]), None));
        };
        let mut test = if filtered { self.bracket()? } else { Test::new() };
        let any_number = |inner| Expr::Repeat { inner: Box::new(inner), min: 0, max: None, at };
        if matches!(meaning, BuiltIn::Layer | BuiltIn::Vehicle) {
            test.push(has(name)?);
        }
        if meaning == BuiltIn::Layer {
            return Ok((any_number(Expr::Edge(test)), Some(name)));
        }
        test.push(has("ride")?);
        let walk = any_number(Expr::Edge(vec![has("walk")?]));
        let ride = Expr::Sequence(vec![walk.clone(), Expr::Edge(test), walk.clone()]);
        Ok(match meaning {
            BuiltIn::Transit => (Expr::Sequence(vec![walk, any_number(ride)]), Some(name)),
            _ => (ride, None),
        })
    }

    /// A run of `plain` characters and quoted stretches, in which `\` keeps the next character.
    fn spelling(&mut self, plain: fn(char) -> bool) -> Parsed<String> {
        let mut word = String::from(self.take_while(plain));
        while self.rest().starts_with('"') {
            let open = self.at;
            let mut quoted = self.rest().chars();
            quoted.next();
            loop {
                match quoted.next() {
                    Some('"') => break,
                    Some('\\') => word.extend(quoted.next()),
                    Some(c) => word.push(c),
                    None => return fault(open, "this quote is never closed; add a `\"`"),
                }
            }
            self.at = self.text.len() - quoted.as_str().len();
            word.push_str(self.take_while(plain));
        }
        Ok(word)
    }

    fn bracket(&mut self) -> Parsed<Test> {
        let open = self.at;
        self.at += 1;
        let test = self.separated(',', |parser| parser.separated('|', Self::literal))?;
        match self.peek() {
            Some(']') => self.at += 1,
            None => return fault(open, "this `[` is never closed; add a `]`"),
            Some(_) => {
                let remedy = "separate tags with `,` (all) or `|` (any), and quote a value that has a space";
                return fault(self.at, format!("expected `]`; {remedy}"));
            }
        }
        Ok(test)
    }

    /// `None` if a preference follows. A tag may have a `=` too, but then a `:` comes after it.
    fn setting(&mut self) -> Parsed<Option<Setting<'a>>> {
        self.peek();
        let at = self.at;
        let item = self.rest().split(',').next().unwrap_or_default();
        let (name, rest) = item.split_at(item.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(item.len()));
        let is_known = settings::is_name(name) && self.vocabulary.view.alphabet.tags.find(name).next().is_none();
        match rest.trim_start().strip_prefix('=').filter(|value| !value.contains([':', '"'])) {
            Some(value) => {
                self.at += item.len();
                Ok(Some(Setting { name, value: value.trim(), at }))
            }
            None if is_known && !rest.starts_with('=') => {
                fault(at, format!("`{name}` is a setting; write `{name}=VALUE`"))
            }
            None => Ok(None),
        }
    }

    fn preference(&mut self) -> Parsed<Preference<'a>> {
        const FORM: &str = "write a preference as `primary: 2` or `[ride, bus]: +5m`, with `,` before the next";
        let test = match self.peek() {
            Some('[') => self.bracket()?,
            Some(c) if is_bare(c) || c == '"' => vec![vec![(self.tag_before_colon()?, true)]],
            _ => return fault(self.at, format!("expected a tag or `[`; {FORM}")),
        };
        if !self.eat(':') {
            return fault(self.at, format!("expected `:`; {FORM}"));
        }
        self.peek();
        let at = self.at;
        Ok(Preference { test, amount: self.take_while(|c| c != ',').trim_end(), at })
    }

    /// A tag may have colons of its own, so it ends at the last.
    fn tag_before_colon(&mut self) -> Parsed<TagId> {
        let at = self.at;
        let mut word = self.spelling(is_bare)?;
        let end = self.at;
        let colon = self.text[at..end].rfind([':', '"']).map(|colon| at + colon);
        if let Some(colon) = colon.filter(|&colon| self.text.as_bytes()[colon] == b':' && self.peek() != Some(':')) {
            word.truncate(word.len() - (end - colon));
            self.at = colon;
        }
        self.vocabulary.tag(&word, false).or_else(|why| fault(at, why))
    }

    fn literal(&mut self) -> Parsed<(TagId, bool)> {
        let wanted = !self.eat('!');
        self.peek();
        let at = self.at;
        let word = self.spelling(is_bracketed)?;
        if word.is_empty() {
            return fault(at, "expected a tag here, as in `[car, !toll]`; `.` matches any edge");
        }
        self.vocabulary.tag(&word, false).map(|tag| (tag, wanted)).or_else(|why| fault(at, why))
    }
}
