//! What a slope does to walkers and cyclists.

use super::plan::Plan;
use crate::osm::rules::{Features, Profile, STEEP_GRADE};
use wayword_formats::{DirectedSegment, Height, Heights, SegmentId};

/// A steeper grade is an error of the data, or has steps.
const MOST_GRADE: f64 = 0.35;
/// A long edge is steep if so many metres of it are.
const STEEP_METERS: f64 = 100.0;
/// Slowdowns are whole powers of this, so that edges share their speeds and the blob stays small.
const SLOWDOWN_STEP: f64 = 1.02;
/// The speed on these classes does not depend on the slope.
const UNMOVED: [&str; 3] = ["ferry", "steps", "elevator"];

/// Tobler's hiking function, as a ratio to the time on the flat. It is least a little downhill.
fn on_foot(grade: f64) -> f64 {
    libm::exp(3.5 * ((grade + 0.05).abs() - 0.05))
}

/// Uphill a cyclist's power stays the same, until pushing is as quick. Downhill they brake at some speed.
fn by_bike(grade: f64, is_unpaved: bool) -> f64 {
    const SLOWDOWN_PER_GRADE: f64 = 15.0;
    const PUSHING: f64 = 3.5;
    const SPEEDUP_PER_GRADE: f64 = 12.0;
    let most_speedup = if is_unpaved { 1.2 } else { 1.8 };
    match grade {
        0.0.. => (1.0 + SLOWDOWN_PER_GRADE * grade).min(PUSHING * on_foot(grade)),
        _ => 1.0 / (1.0 - SPEEDUP_PER_GRADE * grade).min(most_speedup),
    }
}

impl Plan<'_> {
    /// The grades of equal parts along a segment. The list is empty if a height is unknown.
    fn grades(&self, heights: &Heights, segment: SegmentId) -> Vec<f64> {
        let [first, last] = self.ends[segment].map(|site| heights.sites[site]);
        let all = [first].into_iter().chain(heights.between[segment].iter().copied()).chain([last]);
        let Some(meters) = all.map(Height::meters).collect::<Option<Vec<f64>>>() else { return Vec::new() };
        // Over less than a few metres, the rounding of heights would make a slope.
        let run = (self.lengths[segment].as_f64() / (meters.len() - 1) as f64).max(5.0);
        meters.windows(2).map(|pair| (pair[1] - pair[0]) / run).collect()
    }

    pub fn is_steep(&self, segment: SegmentId) -> bool {
        let Some(heights) = &self.heights else { return false };
        let grades = self.grades(heights, segment);
        let parts = ((STEEP_METERS / self.lengths[segment].as_f64()).min(1.0) * grades.len() as f64).round().max(1.0);
        grades
            .windows(parts as usize)
            .any(|run| run.iter().map(|grade| grade.abs()).sum::<f64>() >= STEEP_GRADE * parts)
    }

    /// The ratio of a directed segment's travel time to its time on the flat.
    pub fn slowdown(&self, directed: DirectedSegment, profile: Profile) -> f64 {
        let Some(heights) = &self.heights else { return 1.0 };
        let rule = self.rule(directed.segment());
        if profile == Profile::Car || UNMOVED.contains(&rule.class()) {
            return 1.0;
        }
        let grades = self.grades(heights, directed.segment());
        let of_part = |grade: &f64| {
            let grade = if directed.is_reversed() { -grade } else { *grade }.clamp(-MOST_GRADE, MOST_GRADE);
            match profile {
                Profile::Bike if !rule.features.has(Features::PUSH) => {
                    by_bike(grade, rule.features.has(Features::UNPAVED))
                }
                _ => on_foot(grade),
            }
        };
        let mean = if grades.is_empty() { 1.0 } else { grades.iter().map(of_part).sum::<f64>() / grades.len() as f64 };
        libm::pow(SLOWDOWN_STEP, (libm::log(mean) / libm::log(SLOWDOWN_STEP)).round())
    }
}
