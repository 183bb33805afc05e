//! Reads a text as a name, as a kind of place and as a corner, and ranks all that it may mean.

use crate::{
    corners,
    kinds::TypedKind,
    place::Spot,
    score::{ANY_OF_ITS_KIND, EQUAL, PARTIAL, Penalty, SLIP, score},
    search::{Hit, Purpose, Search},
    tables::{kinds::NEAR, occurrences},
    words::with_usual_digits,
};
use alloc::{borrow::Cow, vec::Vec};
use wayword_engine::{Place, View, geometry::Plane};
use wayword_formats::{ArchivedGazetteer, Category, EntryId, Point};

/// The nearest places of a kind that are kept, which is as many as can be listed.
const MOST_OF_A_KIND: usize = 100;
/// A place that is asked for by its kind counts as this important, so that only its distance ranks it.
const IMPORTANCE_OF_A_KIND: f64 = 10.0;
/// For each half of a corner, so many streets are tried.
const MOST_STREETS: usize = 6;

#[derive(Clone, Copy)]
pub struct Finder<'a> {
    pub view: &'a View<'a>,
    pub gazetteer: &'a ArchivedGazetteer,
    pub purpose: Purpose,
    pub near: Option<Point>,
}

/// What a text may mean, the best first.
pub struct Ranking<'t> {
    text: Cow<'t, str>,
    pub hits: Vec<Hit>,
}

fn least_penalty(hits: &[Hit]) -> Penalty {
    hits.iter().map(|hit| hit.penalty).min().unwrap_or(Penalty::MAX)
}

impl Finder<'_> {
    fn meters(self, spot: Spot, from: Option<Plane>) -> Option<f64> {
        from.map(|plane| libm::sqrt(plane.squared_distance(spot.point(self.gazetteer))))
    }

    /// Without duplicates, the best first.
    fn ranked(self, hits: Vec<Hit>) -> Vec<Hit> {
        let plane = self.near.map(Plane::at);
        let mut scored =
            Vec::from_iter(hits.into_iter().map(|hit| {
                (score(hit.penalty, hit.importance, hit.meters.or_else(|| self.meters(hit.spot, plane))), hit)
            }));
        scored.sort_by(|one, other| one.1.spot.key().cmp(&other.1.spot.key()).then(one.0.total_cmp(&other.0)));
        scored.dedup_by_key(|(_, hit)| hit.spot.key());
        scored.sort_by(|one, other| one.0.total_cmp(&other.0));
        scored.into_iter().map(|(_, hit)| hit).collect()
    }

    /// The place that the rest of a text names beside a kind: a town, or any place after a word such as `near`.
    fn centre(self, text: &str, search: &Search<'_>, rest: u32) -> Option<Hit> {
        let linking = occurrences(NEAR, &search.words).filter(|phrase| phrase.start == rest.trailing_zeros() as usize);
        let link = linking.map(crate::fit::set_of).filter(|&link| link != rest).max();
        let name = &text[search.bytes_of(rest & !link.unwrap_or(0))?];
        let hits = self.ranked(Search::new(self.gazetteer, name, Purpose::Choose).hits());
        let is_a_town = |hit: &Hit| self.gazetteer.entries.at(hit.spot.entry).category == Category::Settlement;
        hits.into_iter()
            .find(|hit| hit.is_complete && hit.penalty < SLIP && !hit.is_fragment && (link.is_some() || is_a_town(hit)))
    }

    /// The places of the kind that a text names, if it says nothing else but where.
    fn of_kind(self, text: &str, search: &Search<'_>, kind: &TypedKind) -> Vec<Hit> {
        let gazetteer = self.gazetteer;
        let rest = search.all_words() & !(kind.typed | search.asides.idle);
        // The rest must lie on one side of the kind.
        let is_beside_kind =
            rest < 1 << kind.typed.trailing_zeros() || rest.trailing_zeros() > kind.typed.trailing_zeros();
        let centre = (rest != 0 && is_beside_kind).then(|| self.centre(text, search, rest)).flatten();
        if rest != 0 && centre.is_none() {
            return Vec::new();
        }
        let mut places = Vec::from_iter(kind.places(gazetteer).map(|entry| Spot::of(entry, None)));
        if let Some(town) = centre.as_ref().map(|centre| gazetteer.entries.at(centre.spot.entry).name) {
            let lies_in_it = |spot: &Spot| {
                gazetteer.chain(spot.area(gazetteer)).any(|area| gazetteer.synonyms.of(area.names).next() == Some(town))
            };
            if places.iter().any(lies_in_it) {
                places.retain(lies_in_it);
            }
        }
        let origin = self
            .near
            .filter(|_| centre.is_none())
            .or(centre.as_ref().map(|centre| centre.spot.point(gazetteer)))
            .map(Plane::at);
        let own_importance = |spot: Spot| f64::from(gazetteer.entries.at(spot.entry).importance);
        // The least comes first: the nearest, or else the most important.
        let mut keyed = Vec::from_iter(
            places.into_iter().map(|spot| (self.meters(spot, origin).unwrap_or(-own_importance(spot)), spot)),
        );
        keyed.sort_by(|one, other| one.0.total_cmp(&other.0));
        let hit = |(key, spot): (f64, Spot)| match (&centre, origin) {
            (Some(centre), _) => {
                Hit { meters: Some(key), ..Hit::sure(spot, ANY_OF_ITS_KIND + centre.penalty, IMPORTANCE_OF_A_KIND) }
            }
            (None, Some(_)) => Hit::sure(spot, 0, IMPORTANCE_OF_A_KIND),
            (None, None) => Hit::sure(spot, 0, own_importance(spot) - 1.0),
        };
        keyed.into_iter().take(MOST_OF_A_KIND).map(hit).collect()
    }

    /// The streets that one half of a corner may mean, the best first.
    fn streets(self, half: &str) -> Vec<Hit> {
        let mut hits = Search::new(self.gazetteer, half, Purpose::Offer).hits();
        let is_street = |hit: &Hit| {
            hit.spot.house.is_none() && self.gazetteer.entries.at(hit.spot.entry).category == Category::Street
        };
        hits.retain(|hit| hit.is_complete && hit.missing_number.is_none() && is_street(hit));
        let worst = least_penalty(&hits).saturating_add(PARTIAL + EQUAL);
        hits.retain(|hit| hit.penalty <= worst);
        self.ranked(hits)
    }

    fn corners(self, [first, second]: [&str; 2]) -> Vec<Hit> {
        let others = self.streets(second);
        if others.is_empty() {
            return Vec::new();
        }
        let point = |hit: &Hit| hit.spot.point(self.gazetteer);
        let mut streets = self.streets(first);
        // Only the second half names the town.
        let to_the_others = |street: &Hit| {
            let plane = Plane::at(point(street));
            others.iter().take(MOST_STREETS).map(|other| plane.squared_distance(point(other)) as u64).min()
        };
        streets.sort_by_cached_key(|street| (street.penalty, to_the_others(street)));
        let entries: Vec<EntryId> = others.iter().map(|other| other.spot.entry).collect();
        let mut found: Vec<Hit> = Vec::new();
        for street in streets.iter().take(MOST_STREETS) {
            // Better streets that meet make worse ones idle.
            let is_worth = |other: &&Hit| street.penalty + other.penalty <= least_penalty(&found).saturating_add(EQUAL);
            let tried = &entries[..others.iter().take_while(is_worth).count()];
            if let Some((position, junction)) = corners::junction(self.view, self.gazetteer, street.spot.entry, tried) {
                let spot = Spot { corner: Some((entries[position], junction)), ..street.spot };
                found.push(Hit::sure(spot, street.penalty + others[position].penalty, street.importance));
            }
        }
        found
    }

    fn hits(self, text: &str) -> Vec<Hit> {
        let search = Search::new(self.gazetteer, text, self.purpose);
        let mut hits = search.hits();
        let is_named = least_penalty(&hits) <= EQUAL;
        // A location that is some place's very name means that place.
        if let Some(kind) = search.kind.as_ref().filter(|_| self.purpose == Purpose::Offer || !is_named) {
            hits.extend(self.of_kind(text, &search, kind));
        }
        if least_penalty(&hits) > EQUAL && !hits.iter().any(|hit| hit.spot.house.is_some() && hit.is_complete) {
            hits.extend(
                corners::halves(text, &search.words, least_penalty(&hits) >= PARTIAL)
                    .into_iter()
                    .map(|halves| self.corners(halves))
                    .find(|found| !found.is_empty())
                    .unwrap_or_default(),
            );
        }
        let worst = least_penalty(&hits).saturating_add(search.margin);
        hits.retain(|hit| hit.penalty <= worst);
        self.ranked(hits)
    }

    /// An index of format 2 has digits as the map has them, so those are tried too.
    pub fn rank(self, text: &str) -> Ranking<'_> {
        let in_usual_digits = with_usual_digits(text).map(|text| Ranking { hits: self.hits(&text), text: text.into() });
        let is_sure = |ranking: &Ranking<'_>| {
            ranking.hits.first().is_some_and(|best| best.is_complete && best.missing_number.is_none())
        };
        match in_usual_digits {
            Some(ranking) if is_sure(&ranking) => ranking,
            other => {
                let as_typed = Ranking { hits: self.hits(text), text: text.into() };
                other.filter(|_| !is_sure(&as_typed)).unwrap_or(as_typed)
            }
        }
    }

    pub fn place(self, ranking: &Ranking<'_>, hit: &Hit) -> Place {
        let mut place = hit.spot.place(self.view, self.gazetteer);
        place.missing_number = hit.missing_number.clone().map(|bytes| ranking.text[bytes].into());
        place
    }
}
