//! Which of the timetable's stops a name stands for.

use crate::{
    tables::{abbreviations::equivalents, kinds::STATIONS},
    words::folded_words,
};
use alloc::{string::String, vec::Vec};
use wayword_engine::{View, geometry::Plane, snap::nearest};
use wayword_formats::{Id, Point, StopId};

/// A name's letters, with each word at its longest and without a word such as `station`.
fn core_of(name: &str) -> String {
    let longest =
        |word: String| equivalents(&word).into_iter().chain([word]).max_by_key(String::len).unwrap_or_default();
    let words = Vec::from_iter(folded_words(name).into_iter().map(longest));
    let core: String = words.iter().filter(|word| !STATIONS.contains(&word.as_str())).map(String::as_str).collect();
    if core.is_empty() { words.concat() } else { core }
}

/// How the stops nearby spell a name. Feeds differ in case and abbreviations, and one calls `X Station` what another calls `X`.
pub fn namesakes(view: &View<'_>, name: &str, point: Point) -> Vec<String> {
    let Some(timetable) = view.timetable else { return Vec::new() };
    let mut nearby = Vec::new();
    nearest::sites(view, &Plane::at(point), |site, _| {
        let stop = site.index().checked_sub(view.node_count()).map(StopId::new);
        nearby.extend(stop.map(|stop| timetable.texts.at(timetable.stops.at(stop).name)));
    });
    nearby.sort_unstable();
    nearby.dedup();
    let core = core_of(name);
    nearby.into_iter().filter(|&other| other == name || core_of(other) == core).map(String::from).collect()
}
