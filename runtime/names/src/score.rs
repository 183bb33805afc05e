//! The one score by which places are ranked. The lowest comes first.
//!
//! It adds a penalty for each liberty that is taken with the text, a little for a place that is less important, and a little for each
//! doubling of the distance. The last two decide between places that fit about equally well, and never outweigh a slip.

pub type Penalty = u32;

/// An abbreviation, a number in words, or `ue` for `ü`.
pub const RESPELLED: Penalty = 1;
/// A compound for its two parts, or the reverse.
pub const RESPACED: Penalty = 1;
/// Places whose penalties differ by no more than this fit equally well.
pub const EQUAL: Penalty = 3;
pub const OUT_OF_ORDER: Penalty = 4;
/// Some typed words are not part of the name, but say where the place lies or what kind it is.
pub const CONTEXT: Penalty = 4;
/// A word such as `the`, a state, or a postcode that the map lacks.
pub const FILLER: Penalty = 4;
/// A word that a full stop cuts short, or an initial.
pub const SHORTENED: Penalty = 5;
/// This is less than the penalties below, so that the right street ranks above a similar one that has the number.
pub const MISSING_NUMBER: Penalty = 8;
/// Any place of a kind in a town. One that is named after the town comes before it.
pub const ANY_OF_ITS_KIND: Penalty = 8;
/// Some words of the name were not typed.
pub const PARTIAL: Penalty = 12;
pub const UNFINISHED: Penalty = 13;
pub const SLIP: Penalty = 20;
/// For each typed word that has nothing to do with the place.
pub const UNEXPLAINED: Penalty = 100;

/// What one step of importance is worth, and so one doubling of the distance.
const STEP: f64 = 0.2;

pub fn score(penalty: Penalty, importance: f64, meters: Option<f64>) -> f64 {
    f64::from(penalty) + STEP * (libm::log2(1.0 + meters.unwrap_or(0.0) / 1000.0) - importance)
}
