//! The arrows on a road's lanes.

use alloc::vec::Vec;

/// Each value of OSM's `turn:lanes` with OSRM's word and its angle, in the order in which OSRM lists a lane's. A lane that ends or has no
/// arrow points nowhere.
#[rustfmt::skip]
const ARROWS: [(&str, &str, Option<f64>); 11] = [
    ("none",           "none",         None),
    ("through",        "straight",     Some(0.0)),
    ("sharp_left",     "sharp left",   Some(-145.0)),
    ("left",           "left",         Some(-90.0)),
    ("slight_left",    "slight left",  Some(-35.0)),
    ("slight_right",   "slight right", Some(35.0)),
    ("right",          "right",        Some(90.0)),
    ("sharp_right",    "sharp right",  Some(145.0)),
    ("reverse",        "uturn",        Some(-180.0)),
    ("merge_to_left",  "slight left",  None),
    ("merge_to_right", "slight right", None),
];

/// One lane of the road before a junction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lane {
    /// Its arrows, each as a manoeuvre's modifier. A lane without any has `none`.
    pub indications: Vec<&'static str>,
    /// Whether the route can be driven from it.
    pub valid: bool,
    /// The arrow that the route follows, if it is valid.
    pub valid_indication: Option<&'static str>,
}

/// A set of arrows, with a bit for each of `ARROWS`.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Arrows(u16);

impl Arrows {
    pub const STRAIGHT: Self = Self(1 << 1);
    pub const REVERSE: Self = Self(1 << 8);
    /// No arrow, but the mark of a lane that cars may not use.
    pub const CLOSED: Self = Self(1 << 15);

    /// A set for each lane, from left to right.
    pub fn of_lanes(markings: &str) -> Vec<Self> {
        let bit = |word: &str| match word {
            "closed" => Self::CLOSED.0,
            _ => 1 << ARROWS.iter().position(|(tag, ..)| *tag == word).unwrap_or(0),
        };
        let lanes = markings.split('|').filter(|_| !markings.is_empty());
        lanes.map(|lane| Self(lane.split(';').map(bit).fold(0, |all, bit| all | bit))).collect()
    }

    fn positions(self) -> impl Iterator<Item = usize> + Clone {
        (0..ARROWS.len()).filter(move |position| self.0 >> position & 1 == 1)
    }

    /// Those that point somewhere, each with its angle.
    pub fn pointing(self) -> impl Iterator<Item = (Self, f64)> + Clone {
        self.positions().filter_map(|position| Some((Self(1 << position), ARROWS[position].2?)))
    }

    pub fn is_blank(self) -> bool {
        self.pointing().next().is_none()
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn lane(self, valid: bool, followed: Self) -> Lane {
        let word = |position: usize| ARROWS[position].1;
        let own = Self(self.0 & followed.0).positions().chain(self.positions()).next();
        Lane {
            indications: self.positions().map(word).collect(),
            valid,
            valid_indication: own.filter(|_| valid).map(word),
        }
    }
}
