//! Takes the one place that a location's text means, and never guesses between places that lie far apart.

use super::{
    gazetteer,
    readings::{Finder, Ranking},
    search::{Hit, Purpose},
};
use alloc::{format, string::String, vec::Vec};
use wayword_engine::{
    Error, Location, Place, View,
    error::unknown_location,
    geometry::distance,
    location::{Asked, unambiguous_text},
};
use wayword_formats::{ArchivedGazetteer, Category, Scale};

/// Places of one name that lie closer count as one, such as a square and its stop.
const FAR_APART_METERS: f64 = 500.0;
const MOST_LISTED: usize = 5;

/// Whether `best` is preferred to an equally good hit without asking: a town to a shop that is named after it, or a
/// street to a stop of that name in the same town.
fn outranks(gazetteer: &ArchivedGazetteer, best: &Hit, other: &Hit) -> bool {
    let town = |hit: &Hit| gazetteer.chain(hit.spot.area(gazetteer)).find(|area| area.scale == Scale::Town);
    let first = gazetteer.entries.at(best.spot.entry);
    let second = gazetteer.entries.at(other.spot.entry);
    let is_namesake = first.category != second.category && town(best) == town(other);
    first.importance > second.importance && (first.category == Category::Settlement || is_namesake)
}

/// The best hit, and one for each other place that could be meant.
fn rivals<'h>(gazetteer: &ArchivedGazetteer, hits: &'h [Hit]) -> Vec<&'h Hit> {
    let mut rivals: Vec<&Hit> = Vec::new();
    for hit in hits {
        let is_far = |known: &&Hit| distance(known.spot.point(gazetteer), hit.spot.point(gazetteer)) > FAR_APART_METERS;
        if rivals.len() <= MOST_LISTED && !outranks(gazetteer, &hits[0], hit) && rivals.iter().all(is_far) {
            rivals.push(hit);
        }
    }
    rivals
}

fn ambiguous(finder: Finder<'_>, ranking: &Ranking<'_>, rivals: &[&Hit]) -> String {
    let listed =
        rivals.iter().take(MOST_LISTED).map(|hit| format!("\"{}\"", unambiguous_text(&finder.place(ranking, hit))));
    let others = if rivals.len() > MOST_LISTED { ", and more" } else { "" };
    format!("several places fit; add the town, or write one of {}{others}", Vec::from_iter(listed).join(", "))
}

fn locate(view: &View<'_>, text: &str, prefers_stops: bool) -> Result<Place, Error> {
    let unknown = |cause: String| unknown_location(text, cause);
    let Asked::Name(name, near) = Asked::read(text)? else {
        return Err(unknown("this is a position; give it as one".into()));
    };
    let gazetteer = gazetteer(view, text)?;
    let finder = Finder { view, gazetteer, purpose: Purpose::Choose, near: near.map(Into::into) };
    let ranking = finder.rank(name);
    let mut hits = ranking.hits.clone();
    let is_stop = |hit: &Hit| hit.is_complete && gazetteer.entries.at(hit.spot.entry).category == Category::Stop;
    if prefers_stops && hits.iter().any(is_stop) {
        hits.retain(is_stop);
    }
    let best =
        hits.first().ok_or_else(|| unknown("no place has this name; try `wayword find` with fewer words".into()))?;
    if !best.is_complete {
        return Err(unknown(format!(
            "no place fits all these words; did you mean \"{}\"?",
            finder.place(&ranking, best)
        )));
    }
    if let Some(near) = near {
        let meters = |hit: &&Hit| distance(hit.spot.point(gazetteer), near.into()) as u64;
        return Ok(finder.place(&ranking, hits.iter().min_by_key(meters).unwrap_or(best)));
    }
    if best.is_fragment {
        let suggestion = finder.place(&ranking, best);
        return Err(unknown(format!("no place has just this name; did you mean \"{suggestion}\"?")));
    }
    match &rivals(gazetteer, &hits)[..] {
        [only] => Ok(finder.place(&ranking, only)),
        several => Err(unknown(ambiguous(finder, &ranking, several))),
    }
}

/// Resolves a name to its place, and returns any other location unchanged.
pub fn located(view: &View<'_>, location: Location) -> Result<Location, Error> {
    match location {
        Location::Name(text) => locate(view, &text, false).map(Into::into),
        other => Ok(other),
    }
}

/// Like [`located`], but a stop comes before any other place that fits as well.
pub fn located_stop(view: &View<'_>, location: Location) -> Result<Location, Error> {
    match location {
        Location::Name(text) => locate(view, &text, true).map(Into::into),
        other => Ok(other),
    }
}
