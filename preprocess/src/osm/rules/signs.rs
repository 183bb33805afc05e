//! What a way is called, and what its signposts say.

use super::Tags;

/// Directions read out no more of a signpost's lines than this.
const MOST_DESTINATIONS: usize = 3;

#[derive(Clone, Debug, Default, PartialEq, Hash)]
pub struct Signposts {
    /// Such as `A 1 / E 35`.
    pub number: String,
    /// Along the way, and against it.
    pub towards: [String; 2],
}

fn joined(list: &str, separator: &str) -> String {
    let entries = list.split(';').map(str::trim).filter(|entry| !entry.is_empty());
    Vec::from_iter(entries.take(MOST_DESTINATIONS)).join(separator)
}

/// A road without a name goes by its numbers.
pub fn street_name(tags: Tags<'_>) -> Box<str> {
    match tags.get("name") {
        Some(name) => name.into(),
        None => tags.get("ref").unwrap_or("").replace(';', " / ").into(),
    }
}

/// Such as `A 4: Köln, Düren`. A key without a direction holds for the way that traffic flows.
fn towards(tags: Tags<'_>, direction: &str, is_with_the_flow: bool) -> String {
    let value = |key| tags.get_joined(&[key, direction]).or(tags.get(key).filter(|_| is_with_the_flow));
    let numbers = value("destination:ref").map(|list| joined(list, " / "));
    let places = value("destination").or(value("destination:street")).map(|list| joined(list, ", "));
    Vec::from_iter(numbers.into_iter().chain(places).filter(|part| !part.is_empty())).join(": ")
}

impl Signposts {
    pub fn of(tags: Tags<'_>) -> Option<Box<Self>> {
        if tags.get("ref").is_none() && tags.get("destination").is_none() && !tags.has_subkeys("destination") {
            return None;
        }
        let is_reversed = tags.get("oneway") == Some("-1");
        let towards = [towards(tags, "forward", !is_reversed), towards(tags, "backward", is_reversed)];
        Some(Box::new(Self { number: joined(tags.get("ref").unwrap_or(""), " / "), towards }))
    }
}
