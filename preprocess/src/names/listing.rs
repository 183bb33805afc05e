//! What the inputs have that is named or numbered, before any of it is merged.

use wayword_formats::{Bounds, Category, Point};

const FIELD_END: char = '\u{1f}';
const NAME_END: char = '\u{1e}';

/// The names of one thing in one text, the usual one first.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Synonyms<'t>(&'t str);

impl<'t> Synonyms<'t> {
    /// The text of several names.
    pub fn join(names: &[&str]) -> String {
        names.join(NAME_END.encode_utf8(&mut [0; 4]))
    }

    /// `name` comes from a [`Label`], or from [`Self::join`].
    pub fn only(name: &'t str) -> Self {
        Self(name)
    }

    pub fn iter(self) -> impl Iterator<Item = &'t str> {
        self.0.split_terminator(NAME_END)
    }

    /// Empty if there is none.
    pub fn usual(self) -> &'t str {
        self.iter().next().unwrap_or("")
    }
}

/// A feature's kind and address. An unknown field is empty.
#[derive(Clone, Copy, Default)]
pub struct Label<'t> {
    pub kind: &'t str,
    pub number: &'t str,
    pub street: &'t str,
    pub postcode: &'t str,
    pub district: &'t str,
    pub town: &'t str,
}

/// Where a label starts among [`Labels`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LabelId(usize);

impl LabelId {
    /// Shifts the id after its [`Labels`] have been appended to others at `start`.
    pub fn move_past(&mut self, start: Self) {
        self.0 += start.0;
    }
}

/// `None` for a name that is in Latin letters already.
fn in_latin_letters(name: &str) -> Option<String> {
    let is_latin =
        |letter: char| letter < '\u{370}' || ('\u{1e00}'..'\u{1f00}').contains(&letter) || !letter.is_alphabetic();
    // Each ideograph is a word.
    let spelled = |letter: char| {
        [if ('\u{3400}'..='\u{9fff}').contains(&letter) { " " } else { "" }, any_ascii::any_ascii_char(letter)]
    };
    (!name.chars().all(is_latin))
        .then(|| name.chars().flat_map(spelled).collect::<String>().replace('\'', "").trim().into())
}

/// All labels in one buffer. A country has tens of millions, and a string each would scatter the heap.
#[derive(Default)]
pub struct Labels(String);

impl Labels {
    fn write(&mut self, text: &str, end: char) {
        self.0.extend(text.chars().map(|letter| if matches!(letter, FIELD_END | NAME_END) { ' ' } else { letter }));
        self.0.push(end);
    }

    pub fn push(&mut self, label: Label<'_>, names: &[&str]) -> LabelId {
        let id = LabelId(self.0.len());
        let Label { kind, number, street, postcode, district, town } = label;
        [kind, number, street, postcode, district, town].into_iter().for_each(|field| self.write(field, FIELD_END));
        names.iter().for_each(|name| self.write(name, NAME_END));
        self.0.push(FIELD_END);
        id
    }

    /// Like `push`. A usual name in another script gains its spellings in Latin letters and in the usual digits.
    pub fn push_spelled(&mut self, label: Label<'_>, names: &[&str]) -> LabelId {
        let usual = names.first().copied().unwrap_or("");
        let spellings =
            Vec::from_iter(in_latin_letters(usual).into_iter().chain(wayword_names::with_usual_digits(usual)));
        let further = spellings.iter().map(String::as_str).filter(|spelling| !names.contains(spelling));
        self.push(label, &Vec::from_iter(names.iter().copied().chain(further)))
    }

    /// Returns the position at which `more` now starts.
    pub fn append(&mut self, more: &Self) -> LabelId {
        let start = LabelId(self.0.len());
        self.0.push_str(&more.0);
        start
    }

    pub fn get(&self, id: LabelId) -> (Label<'_>, Synonyms<'_>) {
        let mut fields = self.0[id.0..].split(FIELD_END);
        let [kind, number, street, postcode, district, town, names] = [(); 7].map(|()| fields.next().unwrap_or(""));
        (Label { kind, number, street, postcode, district, town }, Synonyms(names.trim_end_matches(NAME_END)))
    }

    /// A label with its names, as one text that [`Self::push_text`] takes.
    pub fn text(&self, id: LabelId) -> &str {
        let rest = &self.0[id.0..];
        rest.match_indices(FIELD_END).nth(6).map_or(rest, |(end, _)| &rest[..=end])
    }

    pub fn push_text(&mut self, text: &str) -> LabelId {
        self.0.push_str(text);
        LabelId(self.0.len() - text.len())
    }
}

/// The category and rank of a named thing. Of entries that match a text equally, the more important comes first.
#[derive(Clone, Copy)]
pub struct Standing {
    pub category: Category,
    pub importance: u8,
}

impl Standing {
    pub const STREET: Self = Self { category: Category::Street, importance: 7 };
    pub const STATION: Self = Self { category: Category::Stop, importance: 9 };
    pub const STOP: Self = Self { category: Category::Stop, importance: 5 };
    pub const SHOP: Self = Self { category: Category::Venue, importance: 3 };
}

/// The kinds of stop and of station by their vehicle, the foremost first.
pub const STOP_KINDS: [(&str, [&str; 2]); 6] = [
    ("rail", ["railway_stop", "railway_station"]),
    ("metro", ["metro_stop", "metro_station"]),
    ("ferry", ["ferry_stop", "ferry_station"]),
    ("tram", ["tram_stop", "tram_station"]),
    ("bus", ["bus_stop", "bus_station"]),
    ("", ["stop", "station"]),
];

/// The position in [`STOP_KINDS`] of a vehicle's row.
pub fn rank_of_vehicle(vehicle: &str) -> usize {
    STOP_KINDS.iter().position(|(own, _)| *own == vehicle).unwrap_or(STOP_KINDS.len() - 1)
}

pub fn kind_of_stop(vehicle: &str, is_station: bool) -> &'static str {
    STOP_KINDS[rank_of_vehicle(vehicle)].1[usize::from(is_station)]
}

/// Something with a name, a house number or both.
pub struct Feature {
    pub label: LabelId,
    /// `None` without a name.
    pub standing: Option<Standing>,
    pub point: Point,
    /// The two ends of a street. For anything else both are `point`.
    pub ends: [Point; 2],
    /// Whether it is a stop of a feed.
    pub is_timetabled: bool,
}

/// An administrative area whose whole outline is known.
pub struct Boundary {
    pub label: LabelId,
    /// OSM's `admin_level`: 2 for a country, and mostly 8 for a town.
    pub level: u8,
    /// In any order.
    pub sides: Vec<[Point; 2]>,
}

#[derive(Default)]
pub struct Listing {
    pub labels: Labels,
    pub features: Vec<Feature>,
    pub boundaries: Vec<Boundary>,
    /// That of the map's named streets.
    pub extent: Option<Bounds>,
}

impl Listing {
    /// Adds a feature that has only names and a position.
    pub fn add(&mut self, names: &[&str], kind: &str, standing: Standing, point: Point, is_timetabled: bool) {
        if names.first().is_some_and(|name| !name.is_empty()) {
            let label = self.labels.push_spelled(Label { kind, ..Label::default() }, names);
            self.features.push(Feature { label, standing: Some(standing), point, ends: [point; 2], is_timetabled });
        }
    }
}
