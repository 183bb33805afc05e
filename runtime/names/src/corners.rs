//! Finds where two streets meet. The index has no corners, so they are sought on the map.

use crate::{
    tables::{addresses::CORNERS, occurrences},
    words::Word,
};
use alloc::{string::String, vec::Vec};
use wayword_engine::{
    View,
    geometry::{Plane, distance},
    snap::nearest,
};
use wayword_formats::{ArchivedGazetteer, EntryId, Id, Layer, Point, SegmentId};

/// Two streets whose middles lie further apart are not tried.
const MOST_METERS: f64 = 12_000.0;
/// A corner may lie this much further from one street's middle than the other's middle does.
const SLACK_METERS: f64 = 1500.0;

/// Each way to cut a text into two streets, the likeliest first. The first comma is one only `at_a_comma`.
pub fn halves<'t>(text: &'t str, words: &[Word], at_a_comma: bool) -> Vec<[&'t str; 2]> {
    let joining = Vec::from_iter(occurrences(CORNERS, words));
    let first_word =
        joining.iter().filter(|phrase| phrase.start == 0 && words[0].letters() > 2).map(|phrase| phrase.end).max();
    let Some(start) = words.get(first_word.unwrap_or(0)).map(|word| word.span.start) else { return Vec::new() };
    let marked = |marks: &'static [char]| text.match_indices(marks).map(|(at, _)| at..at + 1);
    let worded = joining.iter().map(|phrase| words[phrase.start].span.start..words[phrase.end - 1].span.end);
    let cuts = marked(&['&', '/', '+', '@'])
        .chain(worded)
        .chain(marked(&[',']).take(at_a_comma.into()))
        .filter(|cut| cut.start > start);
    let has_a_word = |half: &&str| {
        half.chars().filter(|letter| letter.is_alphanumeric()).count() > 1 && half.contains(char::is_alphabetic)
    };
    cuts.map(|cut| [&text[start..cut.start], &text[cut.end..]])
        .filter(|halves| halves.iter().all(has_a_word))
        .take(3)
        .collect()
}

/// The junction of a street with one of some others that is nearest to its middle, and the position of that other.
pub fn junction(
    view: &View<'_>,
    gazetteer: &ArchivedGazetteer,
    street: EntryId,
    others: &[EntryId],
) -> Option<(usize, Point)> {
    let name_of = |entry: EntryId| gazetteer.names.at(gazetteer.entries.at(entry).name.index());
    let middle = gazetteer.points.at(street).0;
    let apart = Vec::from_iter(others.iter().map(|&other| distance(middle, gazetteer.points.at(other).0)));
    let mut radius = apart.iter().copied().filter(|&meters| meters < MOST_METERS).reduce(f64::max)? + SLACK_METERS;
    let name = name_of(street);
    let other_names: Vec<String> = others.iter().map(|&other| name_of(other)).collect();
    let is_called =
        |segment: SegmentId, name: &str| view.map.texts.bytes(view.map.segments.at(segment).name) == name.as_bytes();
    let plane = Plane::at(middle);
    let mut found = None;
    let mut meeting = Vec::new();
    // Roads come first, since the pavements beside them have their names too.
    for layer in [Layer::Car, Layer::Bike, Layer::Walk].into_iter().filter(|&layer| view.facts.layers.has(layer)) {
        let tree = nearest::tree_of(layer)?;
        nearest::search(view.snapping.streets_of(tree), &plane, &mut |leaf| {
            let own = leaf.in_layer(tree).map(|leaf| SegmentId(leaf.id)).filter(|&segment| is_called(segment, &name));
            for site in own.into_iter().flat_map(|segment| view.map.segments.at(segment).ends) {
                meeting.clear();
                view.graph.segments_at(site, layer, &mut meeting);
                let meets = |&other: &usize| {
                    other_names[other] != name
                        && meeting.iter().any(|arm| is_called(arm.segment(), &other_names[other]))
                };
                let meters = distance(middle, view.point(site));
                if let Some(other) =
                    (0..others.len()).filter(meets).min_by_key(|&other| apart[other] as u64).filter(|_| meters < radius)
                {
                    radius = meters;
                    found = Some((other, view.point(site)));
                }
            }
            radius * radius
        });
        if found.is_some() {
            break;
        }
    }
    found
}
