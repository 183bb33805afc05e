//! Ranks the places that a text may mean: by how well the words fit, then by importance and nearness.

use super::{
    context::Context,
    fit::{CONTEXT, EQUAL, Fit, MISSING_NUMBER, Penalty, SLIP, Term, WordSet},
    place::Spot,
    terms::{self, Number},
    words::{Word, words},
};
use alloc::vec::Vec;
use wayword_engine::{Place, geometry::Plane};
use wayword_formats::{ArchivedGazetteer, Category, EntryId, House, Id, NameId, Point, WordId, partition_point};

/// These bound the work on a country. A common word gives only its shortest names, and the rarer words give the rest.
const MOST_NAMES_OF_A_TERM: usize = 2000;
const MOST_NAMES: usize = 8000;
const MOST_BEARERS: usize = 100_000;
/// How much worse than the best a place may fit and still be offered.
const WORTH_OFFERING: Penalty = 26;
/// A shorter location must be a whole word, or a cell such as `NA` would find something.
const LEAST_LETTERS_TO_COMPLETE: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// To list places, so that someone can choose.
    Offer,
    /// To take one, if no other fits as well.
    Choose,
}

#[derive(Clone, Copy)]
pub struct Hit {
    pub spot: Spot,
    pub penalty: Penalty,
    /// Breaks ties between hits of equal penalty. The highest comes first.
    standing: f64,
    missing_number: WordSet,
    /// Whether every typed word is explained.
    pub is_complete: bool,
}

pub struct Search<'a> {
    gazetteer: &'a ArchivedGazetteer,
    text: &'a str,
    words: Vec<Word>,
    terms: Vec<Term>,
    numbers: Vec<Number>,
    margin: Penalty,
}

impl<'a> Search<'a> {
    /// Words past those that a [`WordSet`] holds are not read.
    pub fn new(gazetteer: &'a ArchivedGazetteer, text: &'a str, purpose: Purpose) -> Self {
        let mut words = words(text);
        words.truncate(WordSet::BITS as usize);
        let may_go_on =
            purpose == Purpose::Offer || words.iter().map(Word::letters).sum::<usize>() >= LEAST_LETTERS_TO_COMPLETE;
        let terms = terms::terms(gazetteer, text, &words, may_go_on);
        let numbers = terms::numbers(gazetteer, &words);
        let margin = if purpose == Purpose::Offer { WORTH_OFFERING } else { EQUAL };
        Self { gazetteer, text, words, terms, numbers, margin }
    }

    fn all_words(&self) -> WordSet {
        ((1u64 << self.words.len()) - 1) as WordSet
    }

    /// The names that contain a term of the typed words in `among`. The rarest terms are looked up first.
    fn candidates(&self, among: WordSet) -> Vec<NameId> {
        let postings = &self.gazetteer.postings;
        let frequency = |term: &Term| {
            let [start, end] = [term.words.start, term.words.end].map(|word| postings.starts.at(WordId::new(word)));
            end.saturating_sub(start) as usize
        };
        let mut terms = Vec::from_iter(self.terms.iter().filter(|term| term.typed & among != 0));
        terms.sort_by_cached_key(|term| frequency(term));
        let mut names = Vec::new();
        for term in terms {
            let share = match frequency(term) {
                ..=MOST_NAMES_OF_A_TERM => MOST_NAMES_OF_A_TERM,
                _ => MOST_NAMES_OF_A_TERM.div_ceil(term.words.len()),
            };
            let found = term.words.clone().flat_map(|word| postings.of(WordId::new(word)).take(share));
            names.extend(found.take(MOST_NAMES - names.len()));
        }
        names.sort_unstable();
        names.dedup();
        names
    }

    /// A street's houses whose number is among some words, each with the words of its number.
    fn houses(&self, street: EntryId, free: WordSet) -> impl Iterator<Item = (House, WordSet)> {
        let houses = &self.gazetteer.houses;
        self.numbers.iter().filter(move |number| number.typed & !free == 0).flat_map(move |number| {
            let span = houses.span(street);
            let first = partition_point(span.clone(), |house| houses.items.at(house).number.index() < number.ids.start);
            let found = houses.items.range(first..span.end).take_while(|house| house.number.index() < number.ids.end);
            found.map(|house| (house, number.typed))
        })
    }

    /// Passes the hits of one entry with a matching name to `keep`: the houses that the text names, or else the entry
    /// itself.
    fn judge(&self, context: &mut Context<'_>, (name, fit): (NameId, Fit), id: EntryId, mut keep: impl FnMut(Hit)) {
        let entry = self.gazetteer.entries.at(id);
        let rest = self.all_words() & !fit.typed;
        let standing = f64::from(entry.importance) - f64::from(fit.omitted) / 4.0 - f64::from(entry.name != name) / 2.0;
        // A name that matches only partly or with a typo is dropped if other typed words remain unexplained.
        let is_sure = fit.omitted == 0 && fit.penalty < SLIP;
        let mut hit = |house: Option<House>, rest: WordSet| {
            let area = house.map_or(entry.area, |house| house.area);
            let explanation = context.explain(entry, area, house.is_some(), rest);
            let is_complete = explanation.unexplained == 0;
            (is_complete || is_sure).then_some(Hit {
                spot: Spot { entry: id, house },
                penalty: fit.penalty + explanation.penalty,
                standing,
                missing_number: explanation.missing_number,
                is_complete,
            })
        };
        let mut best_house = Penalty::MAX;
        if entry.category == Category::Street {
            for found in self.houses(id, rest).filter_map(|(house, number)| hit(Some(house), rest & !number)) {
                best_house = best_house.min(found.penalty);
                keep(found);
            }
        }
        if let Some(itself) = hit(None, rest).filter(|itself| itself.penalty < best_house) {
            keep(itself);
        }
    }

    /// The hits that fit about as well as the best, unsorted and with duplicates.
    fn gather(&self) -> Vec<Hit> {
        let mut context = Context::new(self.gazetteer, &self.words, &self.terms);
        // A building called `9` has nothing to do with `9 Mill Road`.
        let telling = Some(self.all_words() & !context.number_parts).filter(|&words| words != 0);
        let among = telling.unwrap_or(WordSet::MAX);
        let fits = self.candidates(among).into_iter().map(|name| (name, context.fit(name, self.all_words())));
        let mut fits = Vec::from_iter(fits.filter(|(_, fit)| fit.typed & among != 0));
        let least_penalty = |fit: Fit| fit.penalty + if telling.unwrap_or(0) & !fit.typed == 0 { 0 } else { CONTEXT };
        fits.sort_by_key(|&(_, fit)| (least_penalty(fit), fit.typed.count_zeros()));
        let mut hits = Vec::new();
        let mut worst = Penalty::MAX;
        let bearers = fits.into_iter().flat_map(|named| self.gazetteer.bearers.of(named.0).map(move |id| (named, id)));
        for (named, id) in bearers.take(MOST_BEARERS) {
            if least_penalty(named.1) > worst {
                break;
            }
            self.judge(&mut context, named, id, |hit| {
                // Beside a house, only the streets that lack its number are worth offering.
                let margin = if hit.spot.house.is_some() { self.margin.min(MISSING_NUMBER) } else { self.margin };
                worst = worst.min(hit.penalty + margin);
                hits.extend((hit.penalty <= worst).then_some(hit));
            });
        }
        hits.retain(|hit| hit.penalty <= worst);
        hits
    }

    /// The hits without duplicates, the best first.
    pub fn hits(&self, near: Option<Point>) -> Vec<Hit> {
        let mut hits = self.gather();
        if let Some(plane) = near.map(Plane::at) {
            for hit in &mut hits {
                let kilometres = libm::sqrt(plane.squared_distance(hit.spot.point(self.gazetteer))) / 1000.0;
                hit.standing -= libm::log2(1.0 + kilometres);
            }
        }
        let by_rank =
            |one: &Hit, other: &Hit| one.penalty.cmp(&other.penalty).then(other.standing.total_cmp(&one.standing));
        hits.sort_by(|one, other| one.spot.key().cmp(&other.spot.key()).then(by_rank(one, other)));
        hits.dedup_by_key(|hit| hit.spot.key());
        hits.sort_by(by_rank);
        hits
    }

    pub fn place(&self, hit: &Hit) -> Place {
        let missing_number = hit.missing_number.checked_ilog2().map(|last| {
            let first = &self.words[hit.missing_number.trailing_zeros() as usize];
            self.text[first.span.start..self.words[last as usize].span.end].into()
        });
        let mut place = hit.spot.place(self.gazetteer);
        place.missing_number = missing_number;
        place
    }
}
