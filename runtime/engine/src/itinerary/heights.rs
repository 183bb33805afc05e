//! How a route rises and falls.

use super::{Leg, Route, Step, street_of};
use alloc::vec::Vec;
use wayword_formats::{ArchivedHeights, Height, Heights};

/// A rise of fewer metres between two falls is taken for noise.
const LEAST_RISE: f64 = 3.0;

/// Pairs of the distance along a leg and the height above the sea, if that is known. Both are in metres.
type HeightProfile = Vec<(f64, Option<f64>)>;

/// Appends the heights along a step that begins `start` metres into its leg.
fn add_step(profile: &mut HeightProfile, heights: &ArchivedHeights, step: Step<'_>, start: f64) -> Option<()> {
    let (_, directed, stretch) = street_of(&step)?;
    let segment = directed.segment();
    let [first, last] = step.view.map.segments.at(segment).ends.map(|site| heights.sites.get(site));
    let along = [first?].into_iter().chain(heights.between.of(segment)).chain([last?]);
    let Some(mut meters) = along.map(Height::meters).collect::<Option<Vec<f64>>>() else {
        profile.push((start, None));
        return None;
    };
    if directed.is_reversed() {
        meters.reverse();
    }
    let [from, to] = stretch.map(|fraction| f64::from(fraction) * (meters.len() - 1) as f64);
    let whole = (from as usize + 1..meters.len()).map(|position| position as f64).take_while(|&position| position < to);
    for position in [from].into_iter().chain(whole).chain([to]) {
        let before = (position as usize).min(meters.len() - 2);
        let height = meters[before] + (position - before as f64) * (meters[before + 1] - meters[before]);
        let share = if to > from { (position - from) / (to - from) } else { 0.0 };
        profile.push((start + share * step.meters(), Some(height)));
    }
    Some(())
}

/// The ascent and the descent over successive heights. Their difference is the last height minus the first.
fn climb(heights: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    let mut heights = heights.peekable();
    let first = *heights.peek()?;
    let mut last = first;
    let mut valley = first;
    let mut peak = first;
    let mut ascent = 0.0;
    let counted = |rise: f64| if rise >= LEAST_RISE { rise } else { 0.0 };
    for height in heights {
        if height < valley || peak - height >= LEAST_RISE {
            ascent += counted(peak - valley);
            valley = height;
            peak = height;
        }
        peak = peak.max(height);
        last = height;
    }
    let ascent = (ascent + counted(peak - valley)).max(last - first);
    Some([ascent, ascent - (last - first)])
}

fn sum(climbs: impl Iterator<Item = [f64; 2]>) -> [f64; 2] {
    let total = climbs.fold([0.0; 2], |total, climb| [total[0] + climb[0], total[1] + climb[1]]);
    total.map(|meters| libm::round(meters * 10.0) / 10.0)
}

/// The ascent and the descent, summed over each unbroken run of known heights.
pub fn climb_of(profile: &[(f64, Option<f64>)]) -> [f64; 2] {
    let runs = profile.split(|(_, height)| height.is_none());
    sum(runs.filter_map(|run| climb(run.iter().filter_map(|&(_, height)| height))))
}

impl Leg<'_> {
    /// The metres that its streets rise. A ride has none. `None` in a blob without heights.
    pub fn ascent(&self) -> Option<f64> {
        Some(climb_of(&height_profile(self)?)[0])
    }

    /// The metres that its streets fall. A ride has none. `None` in a blob without heights.
    pub fn descent(&self) -> Option<f64> {
        Some(climb_of(&height_profile(self)?)[1])
    }
}

impl Route<'_> {
    /// The sum of each [`Leg::ascent`].
    pub fn ascent(&self) -> Option<f64> {
        Some(ascent_and_descent(self)?[0])
    }

    /// The sum of each [`Leg::descent`].
    pub fn descent(&self) -> Option<f64> {
        Some(ascent_and_descent(self)?[1])
    }
}

/// The heights along a leg's streets. `None` in a blob without heights.
pub fn height_profile(leg: &Leg<'_>) -> Option<HeightProfile> {
    let heights = leg.route.view.section::<Heights>(0).ok()??;
    let mut profile = HeightProfile::new();
    let mut start = 0.0;
    for step in leg.steps() {
        add_step(&mut profile, heights, step, start);
        start += step.meters();
    }
    profile.dedup_by(|next, last| next.0 - last.0 < 0.01 && next.1.is_some() == last.1.is_some());
    Some(profile)
}

/// `None` in a blob without heights.
pub fn ascent_and_descent(route: &Route<'_>) -> Option<[f64; 2]> {
    route.view.directory().find::<Heights>(0)?;
    Some(sum(route.legs().filter_map(|leg| Some(climb_of(&height_profile(&leg)?)))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ripples_gather_no_ascent_and_hills_count_whole() {
        let of = |heights: &[f64]| climb(heights.iter().copied()).unwrap();
        assert_eq!(of(&[5.0, 7.0, 4.5, 6.5, 5.0, 6.0]), [1.0, 0.0]);
        assert_eq!(of(&[0.0, 10.0, 9.0, 20.0, 5.0, 15.0, 2.0]), [30.0, 28.0]);
    }
}
