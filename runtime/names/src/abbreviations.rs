//! What people and timetables shorten. These apply to the text that is typed, so a blob does not depend on them.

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

/// Words that a text may have although the place's name and address lack them.
pub const FILLERS: &[&str] =
    &["and", "at", "de", "der", "di", "e", "en", "et", "in", "n", "no", "nr", "of", "on", "the", "und", "y"];

/// A street whose name has one of these words is in a country that writes the house number first.
pub const NUMBER_FIRST: &[&str] = &[
    "alley",
    "avenue",
    "boulevard",
    "chemin",
    "circle",
    "close",
    "court",
    "crescent",
    "drive",
    "gardens",
    "highway",
    "impasse",
    "lane",
    "parkway",
    "place",
    "quai",
    "quay",
    "road",
    "route",
    "row",
    "rue",
    "square",
    "street",
    "terrace",
    "walk",
    "way",
];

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
