//! What people and timetables shorten.

use alloc::{format, string::String, vec::Vec};

/// A folded word, and its short forms. `P.za` counts as `pza`.
const WORDS: &[(&str, &[&str])] = &[
    // English
    ("street", &["st", "str"]),
    ("road", &["rd"]),
    ("avenue", &["ave", "av"]),
    ("boulevard", &["blvd", "bd", "boul"]),
    ("drive", &["dr"]),
    ("lane", &["ln"]),
    ("place", &["pl"]),
    ("court", &["ct"]),
    ("square", &["sq"]),
    ("terrace", &["ter", "tce"]),
    ("crescent", &["cres"]),
    ("circle", &["cir"]),
    ("close", &["cl"]),
    ("gardens", &["gdns"]),
    ("highway", &["hwy"]),
    ("parkway", &["pkwy"]),
    ("station", &["stn", "sta"]),
    ("mount", &["mt"]),
    ("fort", &["ft"]),
    ("saint", &["st"]),
    ("centre", &["ctr", "center"]),
    ("center", &["ctr"]),
    ("north", &["n"]),
    ("south", &["s"]),
    ("east", &["e"]),
    ("west", &["w"]),
    ("northeast", &["ne"]),
    ("northwest", &["nw"]),
    ("southeast", &["se"]),
    ("southwest", &["sw"]),
    // German and Dutch
    ("strasse", &["str"]),
    ("platz", &["pl"]),
    ("sankt", &["st"]),
    ("hauptbahnhof", &["hbf"]),
    ("bahnhof", &["bf", "bhf"]),
    ("doktor", &["dr"]),
    ("professor", &["prof"]),
    ("straat", &["str"]),
    ("sint", &["st"]),
    ("burgemeester", &["burg"]),
    // French
    ("rue", &["r"]),
    ("chemin", &["ch", "chem"]),
    ("route", &["rte"]),
    ("impasse", &["imp"]),
    ("faubourg", &["fbg", "fg"]),
    ("sainte", &["ste"]),
    // Italian
    ("via", &["v"]),
    ("viale", &["vle"]),
    ("piazza", &["pza", "pzza", "p"]),
    ("piazzale", &["ple", "pzle"]),
    ("corso", &["cso"]),
    ("largo", &["lgo"]),
    ("porta", &["pta"]),
    ("strada", &["str"]),
    ("stazione", &["staz"]),
    ("san", &["s"]),
    ("santa", &["s", "sta"]),
    ("santo", &["s", "sto"]),
    // Spanish, Catalan and Portuguese
    ("calle", &["c", "cl"]),
    ("carrer", &["c"]),
    ("avenida", &["av", "avda"]),
    ("avinguda", &["av", "avda"]),
    ("plaza", &["pl", "pza"]),
    ("placa", &["pl"]),
    ("paseo", &["po"]),
    ("carretera", &["ctra"]),
    ("rua", &["r"]),
    ("praca", &["pca", "pc"]),
    ("travessa", &["tv", "trav"]),
    ("alameda", &["al"]),
    ("estrada", &["estr"]),
    ("doutor", &["dr"]),
    ("sao", &["s"]),
    // Slavic
    ("ulica", &["ul"]),
    ("aleja", &["al"]),
    ("namesti", &["nam"]),
    ("улица", &["ул"]),
    ("вулиця", &["вул"]),
    ("проспект", &["пр", "просп", "пркт"]),
    ("переулок", &["пер"]),
    ("площадь", &["пл"]),
];

/// The long and the short form of a compound's ending.
const ENDINGS: &[(&str, &str)] = &[
    ("strasse", "str"),
    ("straat", "str"),
    ("platz", "pl"),
    ("plein", "pl"),
    ("gasse", "g"),
    ("weg", "w"),
    ("laan", "ln"),
    ("gatan", "g"),
    ("vagen", "v"),
    ("katu", "k"),
];

/// From 1 on. Each has the ending that follows its figures.
#[rustfmt::skip]
pub const ORDINALS: [(&str, &str); 20] = [
    ("first", "st"), ("second", "nd"), ("third", "rd"), ("fourth", "th"), ("fifth", "th"), ("sixth", "th"), ("seventh", "th"),
    ("eighth", "th"), ("ninth", "th"), ("tenth", "th"), ("eleventh", "th"), ("twelfth", "th"), ("thirteenth", "th"),
    ("fourteenth", "th"), ("fifteenth", "th"), ("sixteenth", "th"), ("seventeenth", "th"), ("eighteenth", "th"),
    ("nineteenth", "th"), ("twentieth", "th"),
];

/// From 1 on, as in `Via XX Settembre`. Other ways to write the number follow the Roman one.
#[rustfmt::skip]
pub const NUMERALS: [&str; 25] = [
    "i primo premier primero primeiro", "ii due deux dos dois", "iii tre trois tres", "iv quattro quatre cuatro quatro",
    "v cinque cinq cinco", "vi sei six seis", "vii sette sept siete sete", "viii otto huit ocho oito", "ix nove neuf nueve",
    "x dieci dix diez dez", "xi undici onze once", "xii dodici douze doce doze", "xiii", "xiv quatorze", "xv quinze quince", "xvi",
    "xvii", "xviii", "xix", "xx venti vingt veinte vinte", "xxi", "xxii ventidue", "xxiii", "xxiv ventiquattro", "xxv venticinque",
];

/// Whether a word says what sort of street, square or station something is.
pub fn is_generic(word: &str) -> bool {
    let listed = |word: &str| super::addresses::STREET_WORDS.split(' ').any(|own| own == word);
    listed(word) || WORDS.iter().any(|(long, shorts)| shorts.contains(&word) && listed(long))
}

/// The longer and the shorter ways to write a word.
pub fn equivalents(word: &str) -> Vec<String> {
    let mut all = Vec::new();
    for &(long, shorts) in WORDS {
        if long == word {
            all.extend(shorts.iter().map(|&short| short.into()));
        } else if shorts.contains(&word) {
            all.push(long.into());
        }
    }
    for &(long, short) in ENDINGS {
        for (from, to) in [(short, long), (long, short)] {
            all.extend(word.strip_suffix(from).filter(|stem| stem.len() > 2).map(|stem| format!("{stem}{to}")));
        }
    }
    all
}
