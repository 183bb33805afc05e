//! What is well formed in a pattern, but seldom what its writer means.

use super::names::is_built_in;
use crate::View;
use alloc::{format, string::String};

/// Warns of a space between a name and a bracket that only forbids, as in `walk [!steps]`, which takes steps.
pub fn spaced_filter(view: &View<'_>, expression: &str) -> Option<String> {
    let words = expression.split(';').next().filter(|_| !view.is_table())?;
    words.match_indices('[').find_map(|(at, _)| {
        let (before, rest) = words.split_at(at);
        let name =
            before.trim_end().rsplit(|letter: char| !letter.is_alphanumeric() && !"_@=".contains(letter)).next()?;
        let bracket = &rest[..=rest.find(']')?];
        let only_forbids = bracket[1..].split(',').all(|test| test.trim_start().starts_with('!'));
        (before.ends_with(char::is_whitespace) && is_built_in(name) && only_forbids).then(|| {
            format!(
                "after a space, `{bracket}` is an edge of its own and does not limit `{name}`; write `{name}{bracket}`"
            )
        })
    })
}
