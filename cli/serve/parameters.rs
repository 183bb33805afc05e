//! A request's parameters. Those that are flags of the command go through its parser, and so mean the same.

use super::refusal::Refusal;
use crate::options::{QueryFlags, Timing};
use axum::http::Uri;
use clap::Parser;
use std::fmt::Display;
use wayword_runtime::{Atlas, Location, Pattern, Query};

const MAX_PATTERN_CHARACTERS: usize = 1000;
pub const MAX_VIAS: usize = 25;
/// The only ones that reach the command's parser. None of them names a file.
const FLAGS: [&str; 6] = ["pattern", "depart", "arrive-by", "via", "max-walk", "engine"];
const REPEATING: [&str; 2] = ["via", "within"];

pub struct Parameters(Vec<(String, String)>);

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Flags {
    #[command(flatten)]
    query: QueryFlags,
}

/// What the flags among the parameters ask of one blob.
pub struct Question {
    pub pattern: Pattern,
    flags: QueryFlags,
    timing: Option<Timing>,
}

impl Question {
    pub fn query(&self, from: Location, to: Location) -> Query<'_> {
        self.flags.apply(Query::new(from, to, &self.pattern), self.timing)
    }
}

/// The first paragraph of the parser's message, without the dashes of its flags.
fn reworded(fault: &clap::Error) -> Refusal {
    let text = fault.to_string();
    let lines: Vec<_> = text.trim_start_matches("error: ").lines().take_while(|line| !line.is_empty()).collect();
    Refusal::bad(lines.iter().map(|line| line.trim()).collect::<Vec<_>>().join(" ").replace("'--", "'"))
}

pub fn check_name(name: &str, known: &[&str]) -> Result<(), Refusal> {
    match known {
        _ if known.contains(&name) => Ok(()),
        [] => Err(Refusal::bad(format!("{name:?} is not a parameter here; this address takes none"))),
        _ => Err(Refusal::bad(format!("{name:?} is not a parameter here; use {}", known.join(", ")))),
    }
}

impl Parameters {
    pub fn new(pairs: Vec<(String, String)>, known: &[&str]) -> Result<Self, Refusal> {
        pairs.iter().try_for_each(|(name, _)| check_name(name, known))?;
        let all = Self(pairs);
        if let Some(name) = known.iter().find(|name| !REPEATING.contains(name) && all.each(name).count() > 1) {
            return Err(Refusal::bad(format!("{name} is given more than once; give one")));
        }
        Refusal::at_most(MAX_VIAS, all.each("via").count(), "vias")?;
        let length = all.text("pattern").map_or(0, |pattern| pattern.chars().count());
        Refusal::at_most(MAX_PATTERN_CHARACTERS, length, "characters in a pattern")?;
        Ok(all)
    }

    pub fn of(address: &Uri, known: &[&str]) -> Result<Self, Refusal> {
        Self::new(form_urlencoded::parse(address.query().unwrap_or("").as_bytes()).into_owned().collect(), known)
    }

    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.0.push((name.into(), value.into()));
        self
    }

    pub fn each(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.each(name).next()
    }

    pub fn read<T, E: Display>(&self, name: &str, parse: impl Fn(&str) -> Result<T, E>) -> Result<Option<T>, Refusal> {
        self.text(name).map(parse).transpose().map_err(|fault| Refusal::bad(format!("{name}: {fault}")))
    }

    pub fn location(&self, name: &str) -> Result<Location, Refusal> {
        self.read(name, str::parse)?
            .ok_or_else(|| Refusal::bad(format!("{name} is missing; give LAT,LON, node:ID or stop:ID")))
    }

    pub fn question(&self, atlas: &Atlas) -> Result<Question, Refusal> {
        let given = self.0.iter().filter(|(name, _)| FLAGS.contains(&name.as_str()));
        let arguments = given.map(|(name, value)| format!("--{name}={value}"));
        let flags = Flags::try_parse_from(arguments).map_err(|fault| reworded(&fault))?.query;
        let pattern = flags.pattern(atlas)?;
        let timing = flags.timing(atlas, &pattern)?;
        Ok(Question { pattern, flags, timing })
    }
}
