//! The points that get a height: each site, and others evenly between the ends of each segment on the ground.

use crate::network::streets::plan::Plan;
use std::ops::Range;
use wayword_engine::geometry::{Plane, distance};
use wayword_formats::{Id, Level, Point, SegmentId, SiteId};

const SPACING_METERS: f64 = 25.0;

/// Numbers the stations. The sites come first, and keep their own numbers.
pub struct Stations {
    /// For each segment the first station between its ends, and then the count of all.
    firsts: Vec<usize>,
}

pub fn follows_the_ground(plan: &Plan<'_>, segment: SegmentId) -> bool {
    plan.rule(segment).level == Level::Ground && !plan.is_ferry(segment)
}

/// Steps may lead up to the middle of a bridge, so a site that one passes is not on the ground.
pub fn is_on_the_ground(plan: &Plan<'_>, site: SiteId) -> bool {
    plan.leaving[site].iter().filter(|directed| !follows_the_ground(plan, directed.segment())).count() < 2
}

impl Stations {
    pub fn along(plan: &Plan<'_>) -> Self {
        let mut firsts = vec![plan.sites.len()];
        for segment in plan.segment_ids() {
            let parts = (plan.lengths[segment].as_f64() / SPACING_METERS).round() as usize;
            let between = if follows_the_ground(plan, segment) { parts.saturating_sub(1) } else { 0 };
            firsts.push(firsts[segment.index()] + between);
        }
        Self { firsts }
    }

    pub fn between(&self, segment: SegmentId) -> Range<usize> {
        self.firsts[segment.index()]..self.firsts[segment.index() + 1]
    }

    /// A segment's stations, its two ends included.
    pub fn of(&self, plan: &Plan<'_>, segment: SegmentId) -> impl DoubleEndedIterator<Item = usize> + Clone + use<> {
        let [first, last] = plan.ends[segment].map(SiteId::index);
        [first].into_iter().chain(self.between(segment)).chain([last])
    }

    /// The metres from each of a segment's stations to the next.
    pub fn spacing(&self, plan: &Plan<'_>, segment: SegmentId) -> f64 {
        plan.lengths[segment].as_f64() / (self.between(segment).len() + 1) as f64
    }

    pub fn points(&self, plan: &Plan<'_>) -> Vec<Point> {
        let mut points = Vec::from_iter(plan.points());
        for segment in plan.segment_ids() {
            let spacing = self.spacing(plan, segment);
            let end = self.between(segment).end;
            let mut ahead = spacing;
            for (from, to) in plan.shape(segment).zip(plan.shape(segment).skip(1)) {
                let meters = distance(from, to);
                while ahead <= meters && points.len() < end {
                    points.push(Plane::interpolate(from, to, ahead / meters));
                    ahead += spacing;
                }
                ahead -= meters;
            }
            debug_assert_eq!(points.len(), end);
        }
        points
    }
}
