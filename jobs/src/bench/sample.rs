//! Seeded random trips on a blob.

use crate::batch::Request;
use std::sync::Arc;
use wayword_engine::{Atlas, Coordinate, Location, Prepared, View, When};
use wayword_formats::{Id, SegmentId, SiteId};

/// A point in the middle of a street, or else a stop, or else a table's node.
fn location(view: &View<'_>, random: &mut fastrand::Rng) -> Option<Location> {
    let map = view.map;
    if !map.segments.is_empty() {
        let mut shape = view.shape(SegmentId::new(random.usize(..map.segments.len())));
        let (lat, lon) = wayword_engine::geometry::Plane::interpolate(shape.next()?, shape.next()?, 0.5).degrees();
        return Coordinate::new(lat, lon).ok().map(Location::Point);
    }
    Some(match view.timetable {
        Some(timetable) => {
            let call = timetable.calls.items.at(random.usize(..timetable.calls.items.len()));
            view.location_of(timetable.stops.at(call.stop).site)
        }
        None => Location::Node(map.nodes.texts.at(SiteId::new(random.usize(..map.nodes.texts.len()))).into()),
    })
}

/// Without a given time, the trips leave between 07:00 and 19:00 on the busiest of the first 60 days of service.
pub fn trips(atlas: &Atlas, pattern: &Arc<Prepared>, when: Option<When>, count: u32, seed: u64) -> Vec<Request> {
    let view = atlas.view();
    let mut random = fastrand::Rng::with_seed(seed);
    let midnight = view.timetable.map_or(0, |timetable| {
        let calendar = &timetable.calendar;
        let trips = &timetable.trips.items;
        let days = (0..(calendar.day_count.to_native() as usize).min(60)).rev();
        let busiest = days.max_by_key(|&day| trips.iter().filter(|trip| calendar.runs(trip.days, day)).count());
        calendar.day_starts.of(0).at(busiest.unwrap_or(0))
    });
    let draw = |_| {
        let from = location(&view, &mut random)?;
        let to = location(&view, &mut random)?;
        let depart = When::Depart(atlas.time_at(midnight + random.i64(7 * 3600..19 * 3600)));
        Some(Request { from, to, pattern: pattern.clone(), when: when.or(pattern.depends_on_time().then_some(depart)) })
    };
    (0..count).filter_map(draw).collect()
}
