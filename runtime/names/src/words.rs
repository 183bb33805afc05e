//! Folds a text into the words that are compared: no case, accents or punctuation, and digits apart from letters.
//!
//! A blob stores its words folded, so a change here needs a new version of the section.

use alloc::{string::String, vec::Vec};
use core::ops::Range;
use unicode_normalization::char::{decompose_compatible, is_combining_mark};

#[derive(Clone, Debug)]
pub struct Word {
    pub folded: String,
    /// Its bytes in the text.
    pub span: Range<usize>,
}

impl Word {
    pub fn is_number(&self) -> bool {
        self.folded.starts_with(|letter: char| letter.is_ascii_digit())
    }

    pub fn is_ideograph(&self) -> bool {
        self.folded.starts_with(|letter| script(letter) == Script::Ideograph)
    }

    /// Whether it is in Thai, Lao, Burmese, Khmer or kana, or in Hangul, where one run of letters may be several words.
    pub fn is_unspaced(&self) -> bool {
        self.folded.starts_with(|letter| matches!(letter, '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1100}'..='\u{11ff}' | '\u{1780}'..='\u{17ff}' | '\u{3040}'..='\u{30ff}'))
    }

    pub fn letters(&self) -> usize {
        self.folded.chars().count()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Script {
    Separator,
    Digit,
    Letter,
    /// Chinese and Japanese have no spaces, so each of these is a word.
    Ideograph,
}

fn script(letter: char) -> Script {
    match letter {
        '0'..='9' => Script::Digit,
        '\u{3400}'..='\u{9fff}' | '\u{20000}'..='\u{3ffff}' => Script::Ideograph,
        // Modifier letters stand for apostrophes.
        '\u{2b9}'..='\u{2bf}' => Script::Separator,
        _ if letter.is_alphanumeric() || !letter.is_ascii() && is_combining_mark(letter) => Script::Letter,
        _ => Script::Separator,
    }
}

/// Accents, the optional vowels of Hebrew and Arabic, and what cannot be seen. The marks of other scripts are letters.
fn is_ignored(letter: char) -> bool {
    matches!(letter, '\u{300}'..='\u{36f}' | '\u{591}'..='\u{5bd}' | '\u{5bf}'..='\u{5c7}' | '\u{64b}'..='\u{65f}')
        || matches!(letter, '\u{ad}' | '\u{640}' | '\u{200c}'..='\u{200f}')
}

/// The small letters that Unicode does not take apart.
fn plain_spelling(letter: char) -> Option<&'static str> {
    Some(match letter {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'þ' => "th",
        'ø' => "o",
        'ł' => "l",
        'đ' | 'ð' => "d",
        'ħ' => "h",
        'ı' => "i",
        'ς' => "σ",
        _ => return None,
    })
}

fn fold(letter: char, mut emit: impl FnMut(char)) {
    decompose_compatible(letter, |part| {
        for small in part.to_lowercase().filter(|&small| !is_ignored(small)) {
            match plain_spelling(small) {
                Some(spelling) => spelling.chars().for_each(&mut emit),
                None => emit(small),
            }
        }
    });
}

pub fn words(text: &str) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let mut previous = Script::Separator;
    for (start, letter) in text.char_indices() {
        let end = start + letter.len_utf8();
        fold(letter, |folded| {
            let script = script(folded);
            match words.last_mut() {
                _ if script == Script::Separator => {}
                Some(word) if script == previous && script != Script::Ideograph => {
                    word.folded.push(folded);
                    word.span.end = end;
                }
                _ => words.push(Word { folded: folded.into(), span: start..end }),
            }
            previous = script;
        });
    }
    words
}

/// The zero of each script whose digits Unicode does not fold.
const ZEROS: [char; 16] = ['٠', '۰', '०', '০', '੦', '૦', '୦', '௦', '౦', '೦', '൦', '๐', '໐', '༠', '၀', '០'];

/// `None` if the text has no digits but the usual ones.
pub fn with_usual_digits(text: &str) -> Option<String> {
    let usual =
        |letter: char| ZEROS.iter().find_map(|&zero| char::from_digit((letter as u32).checked_sub(zero as u32)?, 10));
    let has_others = !text.is_ascii() && text.chars().any(|letter| usual(letter).is_some());
    has_others.then(|| text.chars().map(|letter| usual(letter).unwrap_or(letter)).collect())
}

/// The words under which a name is indexed.
pub fn folded_words(text: &str) -> Vec<String> {
    words(text).into_iter().map(|word| word.folded).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_accents_and_punctuation_go_and_digits_stand_apart() {
        let folded = |text| folded_words(text).join(" ");
        assert_eq!(folded("Münsterstraße 7a"), "munsterstrasse 7 a");
        assert_eq!(folded("Mu\u{308}nster-STRASSE,７Ａ"), "munster strasse 7 a");
        assert_eq!(folded("Łódź, l’Œuvre, İzmir, ΟΔΌΣ οδός"), "lodz l oeuvre izmir οδοσ οδοσ");
        assert_eq!(folded("東京タワー दिल्ली"), "東 京 タワー दिल्ली");
        assert_eq!(folded("?!"), "");
    }
}
