//! Unicode's compatibility decomposition and its marks.
//!
//! `build.rs` takes both from `unicode-normalization`, whose own hash tables are several times larger and do not compress.
//! A *run* holds the decompositions of consecutive letters, each ended by a zero byte. An empty one is the letter itself.

include!(concat!(env!("OUT_DIR"), "/unicode.rs"));

const FIRST_SYLLABLE: u32 = 0xac00;
const SYLLABLES: u32 = 11_172;
const VOWELS: u32 = 21;
/// The first stands for none.
const FINALS: u32 = 28;

fn listed(letter: char) -> Option<&'static str> {
    let run = RUNS.partition_point(|&(first, _)| first <= letter.into()).checked_sub(1)?;
    let (first, start) = RUNS[run];
    let end = RUNS.get(run + 1).map_or(PARTS.len(), |&(_, next)| next as usize);
    let parts = PARTS[start as usize..end].split('\0').nth((u32::from(letter) - first) as usize);
    parts.filter(|parts| !parts.is_empty())
}

/// Hangul is taken apart by arithmetic (Unicode, section 3.12).
fn jamo(syllable: u32) -> impl Iterator<Item = char> {
    let initial = 0x1100 + syllable / FINALS / VOWELS;
    let vowel = 0x1161 + syllable / FINALS % VOWELS;
    let last = Some(syllable % FINALS).filter(|&number| number > 0).map(|number| 0x11a7 + number);
    [initial, vowel].into_iter().chain(last).filter_map(char::from_u32)
}

pub fn decompose(letter: char, mut emit: impl FnMut(char)) {
    let emit: &mut dyn FnMut(char) = &mut emit;
    let syllable = u32::from(letter).wrapping_sub(FIRST_SYLLABLE);
    if letter.is_ascii() {
        emit(letter);
    } else if syllable < SYLLABLES {
        jamo(syllable).for_each(emit);
    } else if let Some(parts) = listed(letter) {
        parts.chars().for_each(emit);
    } else {
        emit(letter);
    }
}

pub fn is_mark(letter: char) -> bool {
    MARK_BORDERS.partition_point(|&border| border <= letter.into()) % 2 == 1
}

#[cfg(test)]
mod tests {
    use alloc::string::String;
    use unicode_normalization::char::{decompose_compatible, is_combining_mark};

    #[test]
    fn every_letter_is_as_the_crate_has_it() {
        for letter in '\0'..=char::MAX {
            let mut ours = String::new();
            let mut theirs = String::new();
            super::decompose(letter, |part| ours.push(part));
            decompose_compatible(letter, |part| theirs.push(part));
            assert_eq!((ours, super::is_mark(letter)), (theirs, is_combining_mark(letter)), "{letter:?}");
        }
    }
}
