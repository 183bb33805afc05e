//! Tells the sorts when the code is to be small, and writes the tables of `src/names/unicode.rs`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(small)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level == "s" || level == "z") {
        println!("cargo::rustc-cfg=small");
    }
    #[cfg(feature = "names")]
    unicode::write_tables();
}

#[cfg(feature = "names")]
mod unicode {
    use std::path::Path;
    use unicode_normalization::char::{decompose_compatible, is_combining_mark};

    /// A look-up scans its run.
    const LONGEST_RUN: u32 = 32;
    const HANGUL: std::ops::RangeInclusive<char> = '\u{ac00}'..='\u{d7a3}';

    /// Each run's first letter and where it begins in the text, and that text.
    fn decompositions() -> (Vec<(u32, u32)>, String) {
        let mut runs: Vec<(u32, u32)> = Vec::new();
        let mut text = String::new();
        let mut next = 0;
        for letter in ('\0'..=char::MAX).filter(|letter| !HANGUL.contains(letter)) {
            let mut parts = String::new();
            decompose_compatible(letter, |part| parts.push(part));
            if parts.chars().eq([letter]) {
                continue;
            }
            let code = u32::from(letter);
            if runs.last().is_none_or(|&(first, _)| code - first >= LONGEST_RUN) {
                runs.push((code, text.len() as u32));
                next = code;
            }
            text.extend((next..code).map(|_| '\0'));
            text.extend([&parts, "\0"]);
            next = code + 1;
        }
        (runs, text)
    }

    /// The letters at which marks begin and end, in turn.
    fn mark_borders() -> Vec<u32> {
        let mut is_within = false;
        let is_border = |&letter: &char| std::mem::replace(&mut is_within, is_combining_mark(letter)) != is_within;
        ('\0'..=char::MAX).filter(is_border).map(u32::from).collect()
    }

    pub fn write_tables() {
        let (runs, text) = decompositions();
        let borders = mark_borders();
        let source = format!(
            "static RUNS: &[(u32, u32)] = &{runs:?};\n\
             static PARTS: &str = \"{}\";\n\
             static MARK_BORDERS: &[u32] = &{borders:?};\n",
            text.escape_unicode()
        );
        let folder = std::env::var_os("OUT_DIR").expect("cargo sets it");
        std::fs::write(Path::new(&folder).join("unicode.rs"), source).expect("cargo's folder can be written");
    }
}
