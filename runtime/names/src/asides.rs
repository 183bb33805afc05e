//! The words of an address that do not help to find the house: a flat, a floor, a state, a country, or a postcode that the map lacks.

use crate::{
    fit::{WordSet, set_of},
    tables::{
        addresses::{FLATS, FLOORS, HOUSES},
        kinds::NEAR_ME,
        occurrences,
        regions::REGIONS,
    },
    words::Word,
};
use alloc::vec::Vec;
use core::ops::Range;

/// A shorter number is not taken for a postcode.
const POSTCODE_DIGITS: usize = 4;

/// Any of these words may still be part of a name.
#[derive(Clone, Copy, Default)]
pub struct Asides {
    /// A flat or a floor, with its number.
    pub flats: WordSet,
    /// The words for a house, such as `no` in `no 12`, and a phrase such as `near me`.
    pub idle: WordSet,
    /// What has the shape of a postcode.
    pub postcodes: WordSet,
    /// The states and countries at the end.
    pub regions: WordSet,
}

fn all_of(ranges: impl Iterator<Item = Range<usize>>) -> WordSet {
    ranges.fold(0, |set, range| set | set_of(range))
}

/// The runs of words without a space or a comma between them, such as `12b`, `QX4` and `00-950`.
fn chunks(text: &str, words: &[Word]) -> Vec<Range<usize>> {
    let mut chunks: Vec<Range<usize>> = Vec::new();
    for (position, word) in words.iter().enumerate() {
        let gap = |last: &Range<usize>| text.get(words[last.end - 1].span.end..word.span.start).unwrap_or("");
        match chunks.last_mut().filter(|last| matches!(gap(last), "" | "-")) {
            Some(last) => last.end += 1,
            None => chunks.push(position..position + 1),
        }
    }
    chunks
}

/// As `52062`, `00-950`, `QX4 7ZB` and `K1A0B1` are.
fn postcodes(words: &[Word], chunks: &[Range<usize>]) -> WordSet {
    let count = |chunk: &Range<usize>, is_number: bool| -> usize {
        words[chunk.clone()].iter().filter(|word| word.is_number() == is_number).map(Word::letters).sum()
    };
    let is_mixed = |chunk: &Range<usize>, begins_with_digit: bool, length: Range<usize>| {
        let [digits, letters] = [true, false].map(|is_number| count(chunk, is_number));
        digits > 0
            && letters > 0
            && length.contains(&(digits + letters))
            && words[chunk.start].is_number() == begins_with_digit
    };
    let is_whole = |chunk: &&Range<usize>| match count(chunk, false) {
        0 => count(chunk, true) >= POSTCODE_DIGITS + usize::from(chunk.len() > 1),
        _ => is_mixed(chunk, false, 5..8) && chunk.len() > 2,
    };
    let halves = chunks.windows(2).filter(|pair| is_mixed(&pair[0], false, 2..5) && is_mixed(&pair[1], true, 3..4));
    all_of(chunks.iter().filter(is_whole).cloned().chain(halves.map(|pair| pair[0].start..pair[1].end)))
}

fn flats(text: &str, words: &[Word], chunks: &[Range<usize>]) -> WordSet {
    let is_label =
        |chunk: &&Range<usize>| words[(*chunk).clone()].iter().all(|word| word.is_number() || word.letters() <= 2);
    let label_at = |start: usize| chunks.iter().filter(is_label).find(|chunk| chunk.start == start);
    // A flat's word comes after a street or a house, but for the British `Flat 2, 12 Mill Road`.
    let named = occurrences(FLATS, words).filter_map(|word| Some(word.start..label_at(word.end)?.end));
    let marked = chunks.iter().filter(|chunk| text[..words[chunk.start].span.start].trim_end().ends_with('#')).cloned();
    let floors = occurrences(FLOORS, words).filter_map(|floor| {
        let number = floor.start.checked_sub(1).filter(|&number| words[number].is_number())?;
        label_at(floor.end).is_none().then_some(number..floor.end)
    });
    let flats = all_of(named.chain(marked).chain(floors));
    // The only number of a text is its house's.
    if (0..words.len()).any(|position| words[position].is_number() && flats >> position & 1 == 0) { flats } else { 0 }
}

/// Two letters may be any state's or country's code.
fn regions(words: &[Word], postcodes: WordSet) -> WordSet {
    let codes = (0..words.len()).filter(|&position| words[position].letters() == 2 && !words[position].is_number());
    let named = REGIONS.into_iter().flat_map(|list| occurrences(list, words));
    let candidates = all_of(named.chain(codes.map(|position| position..position + 1)));
    let ending = (1..words.len()).rev().take_while(|position| (candidates | postcodes) >> position & 1 == 1).last();
    candidates & !postcodes & ending.map_or(0, |start| set_of(start..words.len()))
}

impl Asides {
    pub fn of(text: &str, words: &[Word]) -> Self {
        if words.len() < 2 {
            return Self { postcodes: postcodes(words, &chunks(text, words)), ..Self::default() };
        }
        let chunks = chunks(text, words);
        let is_number =
            |position: Option<usize>| position.and_then(|position| words.get(position)).is_some_and(Word::is_number);
        // Only an ideograph follows its number, since the `n` of `12 N Mill Road` is no such word.
        let is_beside_a_number = |word: &Range<usize>| match words[word.start].is_ideograph() {
            true => is_number(word.start.checked_sub(1)),
            false => is_number(Some(word.end)) && !is_number(word.start.checked_sub(1)),
        };
        let flats = flats(text, words, &chunks);
        let postcodes = postcodes(words, &chunks) & !flats;
        let idle = all_of(occurrences(HOUSES, words).filter(is_beside_a_number).chain(occurrences(NEAR_ME, words)));
        Self { flats, idle, postcodes, regions: regions(words, postcodes) }
    }
}
