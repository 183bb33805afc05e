//! The words of the index that each typed word may stand for, and the house numbers that a text may hold.

use super::{
    abbreviations::equivalents,
    fit::{EQUAL, Penalty, RESPACED, RESPELLED, SHORTENED, SLIP, Term, UNFINISHED, WordSet},
    words::{Word, folded_words},
};
use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;
use wayword_formats::{ArchivedGazetteer, Id, NumberId, TrieNode, partition_point};

/// A shorter word with a typo would match too many others.
const LEAST_LETTERS_FOR_A_SLIP: usize = 4;
/// As in `12 bis A` or `8a, 8b, 10`.
const MOST_WORDS_OF_A_NUMBER: usize = 8;
/// How a keyboard without a letter writes it, and what the letter folds to.
const DIGRAPHS: [(&[char], &str, &str); 4] =
    [(&['ä', 'Ä'], "ae", "a"), (&['ö', 'Ö', 'ø', 'Ø'], "oe", "o"), (&['ü', 'Ü'], "ue", "u"), (&['å', 'Å'], "aa", "a")];

fn set_of(positions: Range<usize>) -> WordSet {
    positions.fold(0, |set, position| set | 1 << position)
}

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

    fn add_compound(&mut self, typed: WordSet, text: &str, pair: [&Word; 2], completion: Option<Penalty>) {
        let folded = format!("{}{}", pair[0].folded, pair[1].folded);
        for (spelling, penalty) in spellings(&text[pair[0].span.start..pair[1].span.end], &folded) {
            self.add_with_equivalents(typed, &spelling, penalty + RESPACED);
            self.add_completions(typed, &spelling, penalty + RESPACED, completion);
        }
    }
}

/// Returns the terms with the likeliest first. `may_go_on` says whether the last word may be unfinished.
pub fn terms(gazetteer: &ArchivedGazetteer, text: &str, words: &[Word], may_go_on: bool) -> Vec<Term> {
    let mut terms = Terms { root: TrieNode::root(&gazetteer.words), all: vec![] };
    for (position, word) in words.iter().enumerate() {
        let typed = set_of(position..position + 1);
        if word.is_number() {
            if let Some(found) = terms.root.word(&word.folded) {
                terms.add(typed, found, None, 0);
            }
            continue;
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

pub fn numbers(gazetteer: &ArchivedGazetteer, words: &[Word]) -> Vec<Number> {
    let folded = |id: usize| folded_words(gazetteer.numbers.at(NumberId::new(id)));
    let count = gazetteer.numbers.len();
    let mut numbers = Vec::new();
    for start in 0..words.len() {
        let mut first = 0;
        for end in start + 1..=words.len().min(start + MOST_WORDS_OF_A_NUMBER) {
            let wanted = Vec::from_iter(words[start..end].iter().map(|word| word.folded.clone()));
            first = partition_point(first..count, |id| folded(id) < wanted);
            if first == count || !folded(first).starts_with(&wanted) {
                break;
            }
            let equals = (first..count).take_while(|&id| folded(id) == wanted).count();
            numbers.extend((equals > 0).then(|| Number { typed: set_of(start..end), ids: first..first + equals }));
        }
    }
    numbers
}
