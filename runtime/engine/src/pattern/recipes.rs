//! The patterns that have a name on every map.

use super::{Misread, syntax::end_of_language};
use alloc::{borrow::Cow, format};

pub const RECIPES: [(&str, &str); 7] = [
    (
        "quiet-bike",
        "bike; [trunk|primary|secondary, !cycle_lane]: 2.5, [trunk|primary|secondary, cycle_lane]: 1.3, \
         [tertiary, !cycle_lane]: 1.5, cobbles: 1.5, unpaved: 1.3, push: 2, steep: 1.5",
    ),
    ("step-free", "walk[!steps, !rough]; steep: 5, unpaved: 4, cobbles: 3, no_pavement: 3"),
    ("step-free-transit", "transit & [!steps, !rough]*"),
    ("night-walk", "walk; [!lit, footway|path|track|steps|cycleway]: 3, [!lit]: 1.2, tunnel: 3, no_pavement: 2"),
    ("few-changes", "transit; ride: +5m"),
    ("little-walking", "transit; ride: +5m, walk: 1.5"),
    ("few-left-turns", "car; left: +30s"),
];

/// Spells out a text that is a name, perhaps with further preferences and settings. `meaning` looks a name up.
pub fn spelled_out<'t, 'm>(text: &'t str, meaning: impl FnOnce(&str) -> Option<&'m str>) -> Cow<'t, str> {
    let (name, more) = text.split_at(end_of_language(text));
    let Some(whole) = meaning(name.trim()) else { return text.into() };
    match more.strip_prefix(';').filter(|_| end_of_language(whole) < whole.len()) {
        Some(more) => format!("{whole},{more}").into(),
        None => format!("{whole}{more}").into(),
    }
}

/// Moves a fault in the `spelled` text to its place in the `typed` one. A fault in a name's meaning goes to the name.
pub fn as_typed(misread: Misread, spelled: &str, typed: &str) -> Misread {
    if spelled == typed {
        return misread;
    }
    let (name, more) = typed.split_at(end_of_language(typed));
    match misread.at.checked_sub(spelled.len() - more.len()) {
        Some(offset) => Misread { at: name.len() + offset, ..misread },
        None => Misread { at: 0, message: format!("in its meaning `{spelled}`: {}", misread.message) },
    }
}
