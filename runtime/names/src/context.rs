//! Explains the typed words that are not in a place's name: by its areas, its kind, or as a number that the map lacks.

use super::{
    asides::Asides,
    fit::{self, Fit, Term, WordSet},
    kinds::TypedKind,
    score::{CONTEXT, FILLER, MISSING_NUMBER, PARTIAL, Penalty, RESPELLED, UNEXPLAINED},
    tables::addresses::FILLERS,
    words::Word,
};
use alloc::{collections::BTreeMap, vec::Vec};
use wayword_formats::{ArchivedGazetteer, AreaId, Category, Entry, Id, NameId, Scale, SynonymsId};

/// The result of explaining the typed words that are not in the name.
#[derive(Clone, Copy, Default)]
pub struct Explanation {
    pub penalty: Penalty,
    pub missing_number: WordSet,
    pub unexplained: WordSet,
    pub names_the_kind: bool,
}

/// What a chain of areas explains.
#[derive(Clone, Copy, Default)]
struct Whereabouts {
    typed: WordSet,
    penalty: Penalty,
    names_the_street: bool,
}

/// Many entries lie in the same area, so the results for each area are cached.
pub struct Context<'a> {
    gazetteer: &'a ArchivedGazetteer,
    words: &'a [Word],
    terms: &'a [Term],
    fillers: WordSet,
    numbers: WordSet,
    /// Numbers, and the single letters that may belong to one.
    pub number_parts: WordSet,
    asides: Asides,
    kind: Option<&'a TypedKind>,
    name_words: Vec<usize>,
    /// For each list of synonyms, the names that contain a typed word. A town may have a hundred names, and few of them
    /// do.
    touched: BTreeMap<SynonymsId, Vec<NameId>>,
    areas: BTreeMap<(AreaId, WordSet), Whereabouts>,
}

impl<'a> Context<'a> {
    pub fn new(
        gazetteer: &'a ArchivedGazetteer,
        words: &'a [Word],
        terms: &'a [Term],
        asides: Asides,
        kind: Option<&'a TypedKind>,
    ) -> Self {
        let words_where =
            |holds: fn(&Word) -> bool| words.iter().rev().fold(0, |set, word| set << 1 | WordSet::from(holds(word)));
        Self {
            gazetteer,
            words,
            terms,
            fillers: words_where(|word| FILLERS.contains(&word.folded.as_str())),
            numbers: words_where(Word::is_number),
            number_parts: words_where(|word| word.is_number() || word.letters() == 1 || word.folded == "bis"),
            asides,
            kind,
            name_words: Vec::new(),
            touched: BTreeMap::new(),
            areas: BTreeMap::new(),
        }
    }

    pub fn fit(&mut self, name: NameId, free: WordSet) -> Fit {
        self.name_words.clear();
        self.name_words.extend(self.gazetteer.name_words.of(name).map(Id::index));
        fit::fit(&self.name_words, self.terms, free)
    }

    /// The fit of the synonym that explains the most typed words.
    fn best_fit(&mut self, synonyms: SynonymsId, free: WordSet) -> Fit {
        if !self.touched.contains_key(&synonyms) {
            let names =
                self.gazetteer.synonyms.of(synonyms).filter(|&name| self.fit(name, WordSet::MAX).typed != 0).collect();
            self.touched.insert(synonyms, names);
        }
        let names = self.touched[&synonyms].clone();
        let fits = names.into_iter().map(|name| self.fit(name, free)).filter(|fit| fit.typed != 0);
        fits.min_by_key(|fit| (fit.typed.count_zeros(), fit.penalty)).unwrap_or_default()
    }

    fn whereabouts(&mut self, first: AreaId, free: WordSet) -> Whereabouts {
        if let Some(&known) = self.areas.get(&(first, free)) {
            return known;
        }
        let mut unused = Vec::from_iter(self.gazetteer.chain(first));
        unused.retain(|area| self.best_fit(area.names, free).typed != 0);
        let mut found = Whereabouts::default();
        // The best fit goes first: `Aachen` is the town, and not a part of the district `Aachen-Mitte`.
        loop {
            let fits = unused.iter().map(|area| (area.scale, self.best_fit(area.names, free & !found.typed)));
            // A street or a postcode must be typed in full, because `Road` alone identifies no street.
            let tells = |(scale, fit): &(Scale, Fit)| fit.typed != 0 && (fit.omitted == 0 || *scale > Scale::Postcode);
            let best = fits
                .enumerate()
                .filter(|(_, fit)| tells(fit))
                .min_by_key(|(_, (_, fit))| (fit.typed.count_zeros(), fit.penalty));
            let Some((position, (scale, fit))) = best else { break };
            found.typed |= fit.typed;
            // People leave out the end of a town's name, such as `an der Lahn`.
            found.penalty +=
                if fit.omitted > 0 && fit.is_beginning { fit.penalty - PARTIAL + RESPELLED } else { fit.penalty };
            found.names_the_street |= scale == Scale::Street;
            unused.remove(position);
        }
        *self.areas.entry((first, free)).or_insert(found)
    }

    /// The first number among some words, with its letter or its further parts. A postcode is taken last.
    fn house_number(&self, among: WordSet) -> WordSet {
        let short = among & self.numbers & !self.asides.postcodes;
        let first = (if short == 0 { among & self.numbers } else { short }).trailing_zeros() as usize;
        let parts = among & self.number_parts & !self.asides.postcodes;
        let run = (first..self.words.len()).take_while(|&position| position == first || parts >> position & 1 == 1);
        run.fold(0, |set, position| set | 1 << position)
    }

    /// `area` is the entry's area or, for a house, the house's. A house's number has been removed from `rest` already.
    pub fn explain(&mut self, entry: Entry, area: AreaId, is_house: bool, mut rest: WordSet) -> Explanation {
        let mut explanation = Explanation::default();
        let Asides { flats, idle, postcodes, regions } = self.asides;
        rest &= !(flats | idle);
        if rest == 0 {
            return explanation;
        }
        let whereabouts = self.whereabouts(area, rest);
        let is_its_kind = |kind: &&TypedKind| kind.typed & !rest == 0 && kind.covers(self.gazetteer, entry);
        let kind = match (entry.category, self.kind.filter(is_its_kind)) {
            (Category::Street, _) => Fit::default(),
            (_, Some(kind)) => Fit { typed: kind.typed, ..Fit::default() },
            _ => self.best_fit(entry.kind, rest & !whereabouts.typed),
        };
        explanation.names_the_kind = kind.typed != 0;
        if whereabouts.typed | kind.typed != 0 {
            explanation.penalty += CONTEXT + whereabouts.penalty + kind.penalty;
            rest &= !(whereabouts.typed | kind.typed);
        }
        let is_street = entry.category == Category::Street && !is_house;
        // A long number is a postcode, unless it leads the text.
        let is_postcode = rest & self.numbers & (!postcodes | 1) == 0 && whereabouts.typed != 0;
        if rest & self.numbers != 0 && !is_postcode && (is_street || whereabouts.names_the_street) {
            let number = self.house_number(rest);
            explanation.missing_number = if is_street { number } else { 0 };
            explanation.penalty += MISSING_NUMBER;
            rest &= !number;
        }
        // The `e` of `12e` is no filler.
        let letters_of_numbers = self.numbers << 1 & self.number_parts & !self.numbers;
        // A state tells nothing by itself.
        let regions = if is_house || whereabouts.typed != 0 { regions } else { 0 };
        let harmless = rest & (self.fillers & !letters_of_numbers | postcodes | regions);
        explanation.unexplained = rest & !harmless;
        explanation.penalty += FILLER * u32::from(harmless != 0) + UNEXPLAINED * explanation.unexplained.count_ones();
        explanation
    }
}
