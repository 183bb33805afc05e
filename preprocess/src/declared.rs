//! The patterns that a build declares.

use crate::{Error, index::Subject, report::Notes};
use wayword_engine::Atlas;
use wayword_engine::pattern::spaced_filter;
use wayword_formats::{Layer, Patterns};

pub struct Declared {
    pub section: Patterns,
    /// One for each language and set of preferences, in order of key, with the first name that it was given.
    pub subjects: Vec<Subject>,
}

pub fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-')
}

fn defaults(atlas: &Atlas) -> Vec<String> {
    let view = atlas.view();
    let has_streets = !view.map.segments.is_empty();
    let usual = [
        (Layer::Table, ".*"),
        (Layer::Ride, "transit"),
        (Layer::Car, "car"),
        (Layer::Bike, "bike"),
        (Layer::Walk, "walk"),
    ];
    let supported =
        usual.into_iter().filter(|&(layer, _)| view.facts.layers.has(layer) && (layer != Layer::Walk || has_streets));
    supported.map(|(_, expression)| expression.into()).collect()
}

/// Each declaration is `NAME=EXPR`, or an expression that is its own name.
pub fn compile_all(atlas: &Atlas, declarations: &[String], notes: &mut Notes) -> Result<Declared, Error> {
    let declarations = if declarations.is_empty() { defaults(atlas) } else { declarations.to_vec() };
    let mut section = Patterns::default();
    let mut subjects: Vec<Subject> = Vec::new();
    let mut names = Vec::new();
    for declaration in &declarations {
        let named = declaration.split_once('=').filter(|(name, _)| is_name(name.trim()));
        let (name, expression) = named.unwrap_or((declaration, declaration));
        let name = name.trim();
        let pattern = atlas.pattern(expression.trim())?;
        let key = subjects.iter().position(|known| known.pattern.is_same_as(&pattern)).unwrap_or(subjects.len());
        match names.iter().find(|&&(known, _)| known == name) {
            Some(&(_, known)) if known == key => continue,
            Some(_) => return Err(Error::config(format!("two different patterns are named `{name}`; rename one"))),
            None => names.push((name, key)),
        }
        if pattern.pattern.matches_no_edge() {
            notes.warn(format!("pattern `{name}` matches no edge of this network; check --layers and the inputs"));
        }
        if let Some(doubt) = spaced_filter(&atlas.view(), pattern.expression()) {
            notes.warn(format!("pattern `{name}`: {doubt}"));
        }
        section.names.push(name);
        section.sources.push(pattern.expression());
        section.keys.push(key as u32);
        if key == section.languages.len() {
            section.languages.push(pattern.pattern.language());
            subjects.push(Subject { key: key as u32, name: name.into(), pattern });
        }
    }
    Ok(Declared { section, subjects })
}
