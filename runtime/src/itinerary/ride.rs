//! A leg on public transport.

use crate::{
    Coordinate, Location, Time,
    search::Run,
    time::Zone,
    view::{View, stop_location},
};
use wayword_formats::{ArchivedTimetable, Point};

/// One ride, from boarding to alighting.
#[derive(Clone, Copy)]
pub struct Ride<'r> {
    pub(super) view: &'r View<'r>,
    pub(super) timetable: &'r ArchivedTimetable,
    pub(super) run: Run,
}

/// A stop of a ride.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stop<'r> {
    /// The feed's `stop_id`.
    pub id: &'r str,
    /// The stop's name.
    pub name: &'r str,
    /// Where it is.
    pub point: Coordinate,
    /// When the vehicle arrives.
    pub arrive: Time,
    /// When it leaves.
    pub depart: Time,
}

impl<'r> Ride<'r> {
    /// The kind of vehicle, such as `bus` or `tram`.
    pub fn vehicle(&self) -> &'r str {
        // The builder lists a ride's vehicle right after `ride`.
        self.view.alphabet.tags_of(self.timetable.lines.at(self.run.line).class).nth(1).unwrap_or("ride")
    }

    /// The route's short name, or its long one if it has none.
    pub fn line(&self) -> &'r str {
        self.timetable.texts.at(self.timetable.lines.at(self.run.line).name)
    }

    /// The destination on the vehicle's sign, or else its last stop.
    pub fn headsign(&self) -> &'r str {
        self.timetable.texts.at(self.run.trip(self.timetable).headsign)
    }

    /// Its stops as a query would name them.
    #[doc(hidden)]
    pub fn locations(&self) -> impl Iterator<Item = Location> + Clone + use<'r> {
        let Self { timetable, run, .. } = *self;
        let calls = timetable.calls.of(run.line);
        (run.board..=run.alight).map(move |position| stop_location(timetable, calls.at(position.into()).stop))
    }

    pub(super) fn points(self) -> impl Iterator<Item = Point> {
        let Self { view, timetable, run } = self;
        let calls = timetable.calls.of(run.line).iter().take(usize::from(run.alight) + 1).skip(run.board.into());
        calls.map(move |call| view.map.points.at(timetable.stops.at(call.stop).site))
    }

    /// Its stops, from the one where it is boarded to the one where it is left.
    pub fn stops(&self) -> impl ExactSizeIterator<Item = Stop<'r>> + DoubleEndedIterator + Clone + use<'r> {
        let Self { view, timetable, run } = *self;
        (run.board..=run.alight).map(move |position| {
            let id = timetable.calls.of(run.line).at(position.into()).stop;
            let stop = timetable.stops.at(id);
            let (arrive, depart) = run.times(timetable, position);
            Stop {
                id: timetable.stop_ids.texts.at(id),
                name: timetable.texts.at(stop.name),
                point: Coordinate(view.map.points.at(stop.site)),
                arrive: Zone::of(view).at(arrive),
                depart: Zone::of(view).at(depart),
            }
        })
    }
}
