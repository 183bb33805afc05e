//! The words of the index that each typed word may stand for, and the house numbers that a text may hold.

use super::{
    asides::Asides,
    fit::{Term, WordSet, set_of},
    score::{EQUAL, PARTIAL, Penalty, RESPACED, RESPELLED, SHORTENED, SLIP, UNFINISHED},
    tables::{
        abbreviations::{NUMERALS, ORDINALS, equivalents},
        addresses::NUMBER_PARTS,
    },
    words::{Word, folded_words},
};
use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};
use core::ops::Range;
use wayword_formats::{ArchivedGazetteer, Id, NumberId, TrieNode, WordId, partition_point};

/// A shorter word with a typo would match too many others.
const LEAST_LETTERS_FOR_A_SLIP: usize = 4;
/// Of the words that contain an unspaced one, so many are tried.
const MOST_CONTAINING: usize = 200;
/// As in `12 bis A` or `8a, 8b, 10`.
const MOST_WORDS_OF_A_NUMBER: usize = 8;
/// How a keyboard without a letter writes it, and what the letter folds to.
const DIGRAPHS: [(&[char], &str, &str); 4] =
    [(&['ä', 'Ä'], "ae", "a"), (&['ö', 'Ö', 'ø', 'Ø'], "oe", "o"), (&['ü', 'Ü'], "ue", "u"), (&['å', 'Å'], "aa", "a")];

/// A word as it was typed, and with its umlauts written the other way.
fn spellings(typed: &str, folded: &str) -> Vec<(String, Penalty)> {
    let mut others = Vec::new();
    let spelled_out =
        DIGRAPHS.iter().fold(String::from(typed), |word, (letters, pair, _)| word.replace(*letters, pair));
    others.push(folded_words(&spelled_out).concat());
    others.push(DIGRAPHS.iter().fold(String::from(folded), |word, (_, pair, letter)| word.replace(pair, letter)));
    // Not every pair is an umlaut: `Neuenhoefer`.
    for (_, pair, letter) in DIGRAPHS {
        let with_one = |(at, _)| format!("{}{letter}{}", &folded[..at], &folded[at + pair.len()..]);
        others.extend(folded.match_indices(pair).take(2).map(with_one));
    }
    others.sort_unstable();
    others.dedup();
    others.retain(|other| other != folded);
    [(folded.into(), 0)].into_iter().chain(others.into_iter().map(|other| (other, RESPELLED))).collect()
}

struct Terms<'a> {
    root: TrieNode<'a>,
    all: Vec<Term>,
}

impl Terms<'_> {
    fn add(&mut self, typed: WordSet, word: usize, next: Option<usize>, penalty: Penalty) {
        self.all.push(Term { typed, words: word..word + 1, next, penalty });
    }

    /// Adds the word itself, and each pair of words that it is a compound of.
    fn add_exact(&mut self, typed: WordSet, spelling: &str, penalty: Penalty) {
        let mut node = self.root.clone();
        for (start, letter) in spelling.char_indices() {
            let (letter, rest) = spelling[start..].split_at(letter.len_utf8());
            node = node.descend(letter);
            let Some(word) = node.word("") else { continue };
            if rest.is_empty() {
                self.add(typed, word, None, penalty);
            } else if let Some(next) = self.root.word(rest) {
                self.add(typed, word, Some(next), penalty + RESPACED);
            }
        }
    }

    fn add_with_equivalents(&mut self, typed: WordSet, spelling: &str, penalty: Penalty) {
        self.add_exact(typed, spelling, penalty);
        equivalents(spelling).iter().for_each(|other| self.add_exact(typed, other, penalty + RESPELLED));
    }

    /// `completion` is the penalty for reading the spelling as a prefix, or `None` if it cannot be one.
    fn add_completions(&mut self, typed: WordSet, spelling: &str, penalty: Penalty, completion: Option<Penalty>) {
        let Some(completion) = completion else { return };
        let words = self.root.descend(spelling).range;
        if !words.is_empty() {
            self.all.push(Term { typed, words, next: None, penalty: penalty + completion });
        }
    }

    fn add_slips(&mut self, typed: WordSet, spelling: &str, penalty: Penalty) {
        self.root.within_one_slip(spelling).into_iter().for_each(|word| self.add(typed, word, None, penalty + SLIP));
    }

    fn add_word(&mut self, typed: WordSet, text: &str, word: &Word, completion: Option<Penalty>) {
        for (spelling, penalty) in spellings(&text[word.span.clone()], &word.folded) {
            self.add_with_equivalents(typed, &spelling, penalty);
            self.add_completions(typed, &spelling, penalty, completion);
            if word.letters() >= LEAST_LETTERS_FOR_A_SLIP {
                self.add_slips(typed, &spelling, penalty);
                // A compound's ending may be cut short as well.
                let longer = equivalents(&spelling).into_iter().filter(|other| other.len() > spelling.len() + 2);
                longer.for_each(|other| self.add_slips(typed, &other, penalty + RESPELLED));
            }
        }
    }

    /// A number in figures for one in words or in Roman numerals, or the reverse. `next` is the word that follows it.
    fn add_other_numerals(&mut self, position: usize, word: &Word, next: Option<&Word>) {
        let typed = set_of(position..position + 1);
        let found = |spelling: &str| self.root.word(spelling);
        let mut terms = Vec::new();
        if let Some(index) = word.folded.parse::<usize>().ok().and_then(|number| number.checked_sub(1)) {
            let ordinal = ORDINALS.get(index).filter(|(_, ending)| next.is_some_and(|next| next.folded == *ending));
            terms
                .extend(ordinal.and_then(|(spelled, _)| Some((set_of(position..position + 2), found(spelled)?, None))));
            let numerals =
                NUMERALS.get(index).into_iter().flat_map(|list| list.split(' ')).filter(|numeral| numeral.len() > 1);
            terms.extend(numerals.filter_map(|numeral| Some((typed, found(numeral)?, None))));
        } else if let Some(index) = ORDINALS.iter().position(|(spelled, _)| *spelled == word.folded) {
            terms.extend(
                found(&(index + 1).to_string())
                    .zip(found(ORDINALS[index].1))
                    .map(|(number, ending)| (typed, number, Some(ending))),
            );
        } else if let Some(index) =
            NUMERALS.iter().position(|list| word.letters() > 1 && list.split(' ').any(|own| own == word.folded))
        {
            let figures = (index + 1).to_string();
            let others = NUMERALS[index].split(' ').filter(|numeral| numeral.len() > 1).chain([figures.as_str()]);
            terms.extend(others.filter_map(|numeral| Some((typed, found(numeral)?, None))));
        }
        terms.into_iter().for_each(|(typed, word, next)| self.add(typed, word, next, RESPELLED));
    }

    /// Where a script has no spaces, a typed word may lie anywhere within one of the index.
    fn add_containing(&mut self, gazetteer: &ArchivedGazetteer, typed: WordSet, word: &Word) {
        // The letters of one script mostly share their first byte.
        let wanted = word.folded.as_bytes();
        let first_byte = |id: usize| gazetteer.words.bytes(WordId::new(id)).first().copied();
        let [start, end] = [wanted[0], wanted[0] + 1]
            .map(|byte| partition_point(0..gazetteer.words.len(), |id| first_byte(id) < Some(byte)));
        let containing = (start..end).filter(|&id| gazetteer.words.at(WordId::new(id)).contains(&word.folded));
        containing.take(MOST_CONTAINING).for_each(|id| self.add(typed, id, None, PARTIAL));
    }

    fn add_compound(&mut self, typed: WordSet, text: &str, pair: [&Word; 2], completion: Option<Penalty>) {
        let folded = format!("{}{}", pair[0].folded, pair[1].folded);
        for (spelling, penalty) in spellings(&text[pair[0].span.start..pair[1].span.end], &folded) {
            self.add_with_equivalents(typed, &spelling, penalty + RESPACED);
            self.add_completions(typed, &spelling, penalty + RESPACED, completion);
        }
    }
}

/// Returns the terms with the likeliest first. `may_go_on` says whether the last word may be unfinished.
pub fn terms(gazetteer: &ArchivedGazetteer, text: &str, words: &[Word], asides: Asides, may_go_on: bool) -> Vec<Term> {
    let mut terms = Terms { root: TrieNode::root(&gazetteer.words), all: vec![] };
    for (position, word) in words.iter().enumerate() {
        let typed = set_of(position..position + 1);
        terms.add_other_numerals(position, word, words.get(position + 1));
        let is_in_postcode = |position: usize| asides.postcodes >> position & 1 == 1;
        if word.is_number() {
            match terms.root.word(&word.folded) {
                // A postcode may be typed without its space, or with one that the map lacks.
                _ if is_in_postcode(position) => terms.add_exact(typed, &word.folded, 0),
                Some(found) => terms.add(typed, found, None, 0),
                None => {}
            }
            if let Some(before) =
                position.checked_sub(1).filter(|&before| words[before].is_number() && is_in_postcode(before))
            {
                terms.add_exact(
                    set_of(before..position + 1),
                    &format!("{}{}", words[before].folded, word.folded),
                    RESPACED,
                );
            }
            continue;
        }
        if (asides.flats | asides.regions) >> position & 1 == 1 && position + 1 < words.len() {
            terms.add_with_equivalents(typed, &word.folded, 0);
            continue;
        }
        if word.is_unspaced() && word.letters() > 1 {
            terms.add_containing(gazetteer, typed, word);
        }
        let is_last = position + 1 == words.len();
        let previous = position.checked_sub(1).map(|before| &words[before]);
        let is_letter = word.letters() == 1;
        let number_before = previous.filter(|previous| previous.is_number() && is_letter);
        let completion = match number_before {
            // The `b` of `12b` begins no word.
            Some(number) if number.span.end == word.span.start => None,
            _ if text[word.span.end..].starts_with('.') => Some(SHORTENED),
            None if is_letter && !is_last => Some(SHORTENED),
            _ => (is_last && may_go_on).then_some(UNFINISHED),
        };
        terms.add_word(typed, text, word, completion);
        if let Some(previous) = previous.filter(|previous| !previous.is_number()) {
            terms.add_compound(set_of(position - 1..position + 1), text, [previous, word], completion);
        }
    }
    let mut all = terms.all;
    all.sort_by_key(|term| (term.typed, term.words.start, term.words.end, term.next, term.penalty));
    all.dedup_by_key(|term| (term.typed, term.words.clone(), term.next));
    // `P.za` is one word, although `P` alone may stand for the same.
    let is_pair = |term: &Term| term.typed.count_ones() > 1 && term.penalty <= EQUAL;
    all.sort_by_key(|term| (term.penalty > 0, !is_pair(term), term.penalty));
    all
}

/// Successive typed words that are a house number somewhere.
pub struct Number {
    pub typed: WordSet,
    /// Its spellings in the index.
    pub ids: Range<usize>,
}

/// The numbers that begin at the first of some words. Each word has its position.
fn add_numbers(gazetteer: &ArchivedGazetteer, words: &[(usize, &str)], numbers: &mut Vec<Number>) {
    let folded = |id: usize| folded_words(gazetteer.numbers.at(NumberId::new(id)));
    let count = gazetteer.numbers.len();
    let mut first = 0;
    for end in 1..=words.len().min(MOST_WORDS_OF_A_NUMBER) {
        let wanted = Vec::from_iter(words[..end].iter().map(|&(_, word)| String::from(word)));
        first = partition_point(first..count, |id| folded(id) < wanted);
        if first == count || !folded(first).starts_with(&wanted) {
            break;
        }
        let equals = (first..count).take_while(|&id| folded(id) == wanted).count();
        let typed = words[..end].iter().fold(0, |set, (position, _)| set | 1 << position);
        numbers.extend((equals > 0).then_some(Number { typed, ids: first..first + equals }));
    }
}

pub fn numbers(gazetteer: &ArchivedGazetteer, words: &[Word], asides: Asides) -> Vec<Number> {
    let is_kept = |&(position, _): &(usize, &str)| (asides.flats | asides.idle) >> position & 1 == 0;
    let as_typed = Vec::from_iter(words.iter().map(|word| word.folded.as_str()).enumerate().filter(is_kept));
    let respelled = |other: fn(&str) -> Option<&'static str>| {
        Vec::from_iter(as_typed.iter().map(|&(position, word)| (position, other(word).unwrap_or(word))))
    };
    let short = respelled(|word| NUMBER_PARTS.iter().find(|(long, _)| *long == word).map(|part| part.1));
    let long = respelled(|word| NUMBER_PARTS.iter().find(|(_, short)| *short == word).map(|part| part.0));
    let mut numbers = Vec::new();
    for spelling in [&as_typed].into_iter().chain([&short, &long].into_iter().filter(|&other| *other != as_typed)) {
        // A number has a digit among its first two words, or is a single letter.
        let may_begin = |&start: &usize| {
            spelling[start].1.len() <= 2
                || spelling[start..].iter().take(2).any(|&(position, _)| words[position].is_number())
        };
        (0..spelling.len())
            .filter(may_begin)
            .for_each(|start| add_numbers(gazetteer, &spelling[start..], &mut numbers));
    }
    numbers
}
