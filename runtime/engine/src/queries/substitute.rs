//! Finds the nearest point that has a route, for an end that the pattern cuts off, such as a platform with only stairs.

use super::cost;
use crate::{
    Coordinate, Location, Query, Router, View,
    geometry::Plane,
    snap::{Side, nearest},
};
use alloc::vec::Vec;
use wayword_formats::{Point, SegmentId};

const MOST_METERS: f64 = 400.0;
/// A point is tried only if it lies this far from those that have failed, so that few tries cover a station.
const APART_METERS: f64 = 10.0;
const MOST_TRIES: usize = 40;
/// So many of the furthest points tell whether an end is to blame at all.
const PROBES: usize = 3;
/// In steps, for each try.
const MOST_WORK: u64 = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Substitute {
    pub side: Side,
    pub point: Coordinate,
    /// How far it lies from the end that it replaces.
    pub meters: f64,
}

/// A point of each street nearby, the nearest first. It keeps off the junctions, which might snap to another street.
fn candidates(view: &View<'_>, side: Side, end: &Location) -> Vec<Substitute> {
    let centre = if let Location::Place(place) = end { Some(place.point) } else { end.point() };
    let Some(plane) = centre.map(|centre| Plane::at(centre.into())) else { return Vec::new() };
    let mut found = Vec::new();
    nearest::search(view.snapping.streets_of(0), &plane, &mut |leaf| {
        let foot = nearest::foot(view, &plane, SegmentId(leaf.id));
        let inward = nearest::Foot { share: foot.share.clamp(0.2, 0.8), ..foot };
        found.extend(nearest::project(view, &plane, inward).map(|projection| {
            let meters = libm::sqrt(plane.squared_distance(projection.point));
            Substitute { side, point: projection.point.into(), meters }
        }));
        MOST_METERS * MOST_METERS
    });
    found.retain(|substitute| substitute.meters <= MOST_METERS);
    found.sort_by(|one, other| one.meters.total_cmp(&other.meters));
    found
}

fn works(router: &mut Router<'_>, query: &Query<'_>, substitute: Substitute) -> bool {
    let mut moved = query.clone();
    moved.limits.settled = query.limits.settled.min(MOST_WORK);
    *(if substitute.side == Side::Source { &mut moved.from } else { &mut moved.to }) = substitute.point.into();
    cost(router, &moved).is_ok_and(|found| found.is_some())
}

fn substitute_for(router: &mut Router<'_>, query: &Query<'_>, side: Side) -> Option<Substitute> {
    let all = candidates(&router.view, side, if side == Side::Source { &query.from } else { &query.to });
    let far = all.iter().rev().take(PROBES).find(|&&far| works(router, query, far))?;
    let mut failed: Vec<Point> = Vec::new();
    for &near in &all {
        let plane = Plane::at(near.point.into());
        if failed.len() < MOST_TRIES
            && failed.iter().all(|&point| plane.squared_distance(point) > APART_METERS * APART_METERS)
        {
            if works(router, query, near) {
                return Some(near);
            }
            failed.push(near.point.into());
        }
    }
    Some(*far)
}

/// The router keeps the query's own statistics.
pub fn nearest_substitute(router: &mut Router<'_>, query: &Query<'_>) -> Option<Substitute> {
    let stats = router.stats;
    let both = [Side::Source, Side::Target].map(|side| substitute_for(router, query, side));
    router.stats = stats;
    both.into_iter().flatten().min_by(|one, other| one.meters.total_cmp(&other.meters))
}
