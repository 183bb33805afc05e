//! The invariants of the index of names.

use super::{Verdict, check, lists, network::tree, packed, within};
use wayword_formats::{ArchivedGazetteer, WordId, ids};

pub fn gazetteer(gazetteer: &ArchivedGazetteer) -> Verdict {
    let ArchivedGazetteer { words, postings, names, name_words, numbers, synonyms, .. } = gazetteer;
    packed(words.is_sound() && names.is_sound() && numbers.is_sound() && synonyms.is_sound())?;
    check(ids::<WordId>(words.len()).is_sorted_by_key(|word| words.bytes(word)), "its words are out of order")?;
    lists(postings, words.len())?;
    lists(name_words, names.len())?;
    within(postings.items.iter().chain(synonyms.items.iter()), names.len())?;
    within(name_words.items.iter(), words.len())?;
    places(gazetteer)
}

fn places(gazetteer: &ArchivedGazetteer) -> Verdict {
    let ArchivedGazetteer { names, bearers, entries, points, houses, numbers, areas, synonyms, .. } = gazetteer;
    packed(entries.is_sound() && points.is_sound() && areas.is_sound())?;
    check(points.len() == entries.len(), "a place has no position")?;
    lists(bearers, names.len())?;
    lists(houses, entries.len())?;
    within(bearers.items.iter(), entries.len())?;
    within(entries.iter().map(|entry| entry.name), names.len())?;
    within(entries.iter().map(|entry| entry.kind).chain(areas.iter().map(|area| area.names)), synonyms.len())?;
    within(entries.iter().map(|entry| entry.area).chain(houses.items.iter().map(|house| house.area)), areas.len())?;
    within(areas.iter().map(|area| area.parent), areas.len())?;
    within(houses.items.iter().map(|house| house.number), numbers.len())?;
    let is_sorted = |street| houses.of(street).is_sorted_by_key(|house| house.number);
    check(ids(entries.len()).all(is_sorted), "a street's houses are out of order")?;
    tree(&gazetteer.tree, entries.len())
}
