//! Finds the places whose names fit a text.

use super::{
    asides::Asides,
    context::Context,
    fit::{Fit, Term, WordSet},
    kinds::TypedKind,
    place::Spot,
    score::{CONTEXT, EQUAL, MISSING_NUMBER, Penalty, SLIP},
    tables::abbreviations::is_generic,
    terms::{self, Number},
    words::{Word, words},
};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_formats::{ArchivedGazetteer, Category, Entry, EntryId, House, Id, NameId, WordId, partition_point};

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

#[derive(Clone)]
pub struct Hit {
    pub spot: Spot,
    pub penalty: Penalty,
    pub importance: f64,
    /// Its distance from a place that the text names, which counts instead of that from the user.
    pub meters: Option<f64>,
    /// The bytes of the text that are a house number which the map lacks.
    pub missing_number: Option<Range<usize>>,
    /// Whether every typed word is explained.
    pub is_complete: bool,
    /// Whether the text is only a part of the name, and might as well be that of something which the map lacks.
    pub is_fragment: bool,
}

impl Hit {
    /// One that the text fits without any doubt.
    pub fn sure(spot: Spot, penalty: Penalty, importance: f64) -> Self {
        Self { spot, penalty, importance, meters: None, missing_number: None, is_complete: true, is_fragment: false }
    }
}

pub struct Search<'a> {
    gazetteer: &'a ArchivedGazetteer,
    pub words: Vec<Word>,
    pub asides: Asides,
    pub kind: Option<TypedKind>,
    terms: Vec<Term>,
    numbers: Vec<Number>,
    pub margin: Penalty,
}

impl<'a> Search<'a> {
    /// Words past those that a [`WordSet`] holds are not read.
    pub fn new(gazetteer: &'a ArchivedGazetteer, text: &str, purpose: Purpose) -> Self {
        let mut words = words(text);
        words.truncate(WordSet::BITS as usize);
        let may_go_on =
            purpose == Purpose::Offer || words.iter().map(Word::letters).sum::<usize>() >= LEAST_LETTERS_TO_COMPLETE;
        let asides = Asides::of(text, &words);
        let kind = TypedKind::among(gazetteer, &words);
        let terms = terms::terms(gazetteer, text, &words, asides, may_go_on);
        let numbers = terms::numbers(gazetteer, &words, asides);
        let margin = if purpose == Purpose::Offer { WORTH_OFFERING } else { EQUAL };
        Self { gazetteer, words, asides, kind, terms, numbers, margin }
    }

    pub fn all_words(&self) -> WordSet {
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

    pub fn bytes_of(&self, typed: WordSet) -> Option<Range<usize>> {
        let last = typed.checked_ilog2()? as usize;
        Some(self.words[typed.trailing_zeros() as usize].span.start..self.words[last].span.end)
    }

    /// Whether the words that fit a name say what sort of place it is, and something more.
    fn tells_its_sort(&self, fit: Fit, entry: Entry) -> bool {
        let is_its_kind =
            self.kind.as_ref().is_some_and(|kind| kind.typed & fit.typed != 0 && kind.covers(self.gazetteer, entry));
        let mut fitting = self.words.iter().enumerate().filter(|(position, _)| fit.typed >> position & 1 == 1);
        fit.typed.count_ones() > 1 && (is_its_kind || fitting.any(|(_, word)| is_generic(&word.folded)))
    }

    /// Passes the hits of one entry with a matching name to `keep`: the houses that the text names, or else the entry
    /// itself.
    fn judge(&self, context: &mut Context<'_>, (name, fit): (NameId, Fit), id: EntryId, mut keep: impl FnMut(Hit)) {
        let entry = self.gazetteer.entries.at(id);
        let rest = self.all_words() & !fit.typed;
        let importance =
            f64::from(entry.importance) - f64::from(fit.omitted) / 4.0 - f64::from(entry.name != name) / 2.0;
        // A name that matches only partly or with a typo is dropped if other typed words remain unexplained.
        let is_sure = fit.omitted == 0 && fit.penalty < SLIP;
        let mut hit = |house: Option<House>, rest: WordSet| {
            let area = house.map_or(entry.area, |house| house.area);
            let explanation = context.explain(entry, area, house.is_some(), rest);
            let is_complete = explanation.unexplained == 0;
            (is_complete || is_sure).then_some(Hit {
                spot: Spot::of(id, house),
                penalty: fit.penalty + explanation.penalty,
                importance,
                meters: None,
                missing_number: self.bytes_of(explanation.missing_number),
                is_complete,
                is_fragment: (fit.omitted > 0 || fit.is_unfinished && fit.typed.count_ones() == 1)
                    && house.is_none()
                    && !explanation.names_the_kind
                    && !self.tells_its_sort(fit, entry),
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
    pub fn hits(&self) -> Vec<Hit> {
        let mut context = Context::new(self.gazetteer, &self.words, &self.terms, self.asides, self.kind.as_ref());
        // A building called `9` has nothing to do with `9 Mill Road`.
        let Asides { flats, idle, postcodes, regions } = self.asides;
        let telling = self.all_words() & !(context.number_parts | flats | idle | postcodes | regions);
        // An exit is called by its number, and a postcode may come with its town.
        let is_numbered = telling & !self.kind.as_ref().map_or(0, |kind| kind.typed) == 0;
        let among = if is_numbered {
            WordSet::MAX
        } else {
            telling | postcodes & !1 | postcodes & u32::from(self.words.len() < 4)
        };
        let fits = self.candidates(among).into_iter().map(|name| (name, context.fit(name, self.all_words())));
        let mut fits = Vec::from_iter(fits.filter(|(_, fit)| fit.typed & among != 0));
        let least_penalty = |fit: Fit| fit.penalty + if telling & !fit.typed == 0 { 0 } else { CONTEXT };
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
                hits.extend(Some(hit).filter(|hit| hit.penalty <= worst));
            });
        }
        hits.retain(|hit| hit.penalty <= worst);
        hits
    }
}
