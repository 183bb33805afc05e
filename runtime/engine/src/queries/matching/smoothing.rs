//! Averages the fixes that only scatter around one spot, as during a wait or a slow walk.
//!
//! The hidden Markov model takes the straight line between two fixes for the distance travelled. Where the noise exceeds the
//! progress, it would follow the noise into side streets and back.

use super::Fix;
use crate::geometry::Plane;
use alloc::vec::Vec;
use wayword_formats::Point;

/// This many successive fixes are averaged.
const WINDOW: usize = 13;
/// The averaged fixes must lie within this many standard deviations of their mean.
const DEVIATIONS: f64 = 4.0;
/// The line through them must be this many times as long as the farthest lies from the mean. That ratio is 2 on a straight
/// way, about 4 where the traveller turns round, and about 9 for pure noise.
const LEAST_WINDING: f64 = 5.0;

/// The mean of some fixes, if they only scatter around it.
fn centre_of_scatter(fixes: &[Fix]) -> Option<Point> {
    let mut mean = fixes[0].point.0;
    for (fix, count) in fixes.iter().zip(1..) {
        mean = Plane::interpolate(mean, fix.point.0, 1.0 / f64::from(count));
    }
    let plane = Plane::at(mean);
    let mut radius = 0.0;
    for fix in fixes {
        let offset = plane.between(mean, fix.point.0);
        if offset > DEVIATIONS * fix.deviation() {
            return None;
        }
        radius = offset.max(radius);
    }
    let length: f64 = fixes.windows(2).map(|pair| plane.between(pair[0].point.0, pair[1].point.0)).sum();
    (length > LEAST_WINDING * radius).then_some(mean)
}

/// Moves each fix that lies in a window of scatter to the mean of the most central such window. Other fixes stay as they are.
pub fn smoothed(fixes: &[Fix]) -> Vec<Fix> {
    let mut smoothed = fixes.to_vec();
    let mut done = 0;
    for (first, window) in fixes.windows(WINDOW).enumerate() {
        let Some(centre) = centre_of_scatter(window) else { continue };
        for fix in &mut smoothed[done.clamp(first, first + WINDOW / 2)..first + WINDOW] {
            fix.point.0 = centre;
        }
        done = first + WINDOW;
    }
    smoothed
}
