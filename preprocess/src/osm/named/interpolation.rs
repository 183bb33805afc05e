//! The houses that a way with `addr:interpolation` stands for, spread evenly between its numbered nodes.

use crate::names::LabelId;
use wayword_engine::geometry::{Plane, distance};
use wayword_formats::Point;

/// More houses than this between two nodes are a mistake in the map.
const MOST_HOUSES: u32 = 1000;

#[derive(Clone, Copy)]
pub enum Scheme {
    Step(u32),
    /// From `7a` to `7f`.
    Letters,
}

pub struct Interpolation {
    pub id: i64,
    pub label: LabelId,
    pub scheme: Scheme,
    pub refs: Vec<i64>,
}

/// `7` comes before `7a`.
fn number_and_letter(text: &str) -> Option<(u32, u8)> {
    let digits = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let letter = match text.as_bytes()[digits.len()..] {
        [] => b'a' - 1,
        [letter] => letter.to_ascii_lowercase(),
        _ => return None,
    };
    Some((digits.trim().parse().ok()?, letter))
}

impl Scheme {
    pub fn of(value: &str) -> Option<Self> {
        match value {
            "even" | "odd" => Some(Self::Step(2)),
            "all" => Some(Self::Step(1)),
            "alphabetic" => Some(Self::Letters),
            step => step.parse().ok().filter(|&step| step > 0).map(Self::Step),
        }
    }

    /// The numbers strictly between two, each with its share of the way. `None` if they do not suit the scheme.
    pub fn between(self, first: &str, last: &str) -> Option<Vec<(String, f64)>> {
        let (first_number, first_letter) = number_and_letter(first)?;
        let (last_number, last_letter) = number_and_letter(last)?;
        let (start, end, step) = match self {
            Self::Step(step) => (first_number, last_number, step),
            Self::Letters if first_number == last_number => (first_letter.into(), last_letter.into(), 1),
            Self::Letters => return None,
        };
        let span = start.abs_diff(end);
        let house = |offset: u32| {
            let value = if start < end { start + offset } else { start - offset };
            let text = match self {
                Self::Step(_) => value.to_string(),
                Self::Letters => format!("{first_number}{}", char::from(value as u8)),
            };
            (text, f64::from(offset) / f64::from(span))
        };
        (span % step == 0 && span / step <= MOST_HOUSES)
            .then(|| (step..span).step_by(step as usize).map(house).collect())
    }
}

/// The point at a share of a line's length. The line has one point at least.
pub fn along(line: &[Point], share: f64) -> Point {
    let mut remaining = share * line.windows(2).map(|pair| distance(pair[0], pair[1])).sum::<f64>();
    for pair in line.windows(2) {
        let length = distance(pair[0], pair[1]);
        if remaining < length {
            return Plane::interpolate(pair[0], pair[1], remaining / length);
        }
        remaining -= length;
    }
    line[line.len() - 1]
}
