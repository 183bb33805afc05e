//! A leg on public transport.

use crate::{
    Coordinate, Location, Time,
    search::Run,
    time::Zone,
    view::{View, stop_location},
};
use alloc::{string::String, vec::Vec};
use wayword_formats::{
    ArchivedFeeds, ArchivedTimetable, Arrangements, ClassId, FeedDetails, FeedRoute, Feeds, Id, LineId, Point,
    RideShapes, RouteId, Row, RunId, StopId,
};

/// One ride, from boarding to alighting. A blob of format 1 lacks what some of its methods give.
#[derive(Clone, Copy)]
pub struct Ride<'r> {
    pub(super) view: &'r View<'r>,
    pub(super) timetable: &'r ArchivedTimetable,
    /// The timetable that holds the ride's line, which is the blob's or that of live data.
    pub(super) lines: &'r ArchivedTimetable,
    pub(super) run: Run,
    /// The run of the previous leg, if that leg is a ride.
    pub(super) before: Option<Run>,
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
    /// The feed's `platform_code`, such as `3a`.
    pub platform: Option<&'r str>,
    /// Its own time zone, if its clocks then differ from the blob's.
    pub time_zone: Option<&'r str>,
    /// The arrival as its own clocks show it.
    pub local_arrive: Time,
    /// The departure as its own clocks show it.
    pub local_depart: Time,
    /// The seconds by which the arrival is late, if live data tells.
    pub arrive_delay: Option<i64>,
    /// The seconds by which the departure is late, if live data tells.
    pub depart_delay: Option<i64>,
    /// Whether live data says that the vehicle passes without stopping.
    pub is_skipped: bool,
    /// What one must do to be picked up: `phone` the agency in advance, or signal to the `driver`.
    pub pickup: Option<&'static str>,
    /// What one must do to be set down, likewise.
    pub drop_off: Option<&'static str>,
}

fn unless_empty(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}

fn channels(color: u32) -> Option<[u8; 3]> {
    let [unset, red, green, blue] = color.to_be_bytes();
    (unset == 0).then_some([red, green, blue])
}

impl<'r> Ride<'r> {
    pub(super) fn new(view: &'r View<'r>, run: Run, before: Option<Run>) -> Option<Self> {
        let ride = Self { view, timetable: view.timetable?, lines: view.timetable_of(run)?, run, before };
        Some(ride.without_seats())
    }

    pub(super) fn feeds(&self) -> Option<&'r ArchivedFeeds> {
        self.view.section::<Feeds>(0).ok().flatten()
    }

    /// The scheduled run that this ride is, or is a copy of.
    pub(super) fn template(&self, feeds: &ArchivedFeeds) -> Option<RunId> {
        if let Some(metadata) = self.run_metadata() {
            return metadata.template;
        }
        feeds.run_of_trip.get(self.run.trip as usize)
    }

    /// The scheduled run that this ride is or replaces, with its service day.
    pub(super) fn dated(&self, feeds: &ArchivedFeeds) -> Option<(RunId, usize)> {
        if let Some(metadata) = self.run_metadata() {
            return metadata.dated.map(|dated| (dated.run, dated.day));
        }
        Some((self.template(feeds)?, self.run.day.into()))
    }

    pub(super) fn route_number(&self, feeds: &ArchivedFeeds) -> Option<RouteId> {
        if let Some(metadata) = self.run_metadata() {
            return Some(metadata.route);
        }
        Some(feeds.kind_of(self.template(feeds)?).route)
    }

    fn route(&self) -> Option<FeedRoute> {
        let feeds = self.feeds()?;
        Some(feeds.routes.at(self.route_number(feeds)?))
    }

    /// A stored line that serves the ride's stops, and the position of one of the ride's calls in that line.
    fn on_stored_line(&self, position: u16) -> Option<(LineId, usize)> {
        if self.run.is_live() {
            return self.on_model(position);
        }
        Some((self.run.line, position.into()))
    }

    pub(super) fn stop_id(&self, position: u16) -> StopId {
        self.lines.calls.of(self.run.line).at(position.into()).stop
    }

    /// Stops are compared, and not positions, since a live line repeats its first and last stop for each seat.
    fn begins_at_terminus(&self) -> bool {
        (0..self.run.board).all(|position| self.stop_id(position) == self.stop_id(self.run.board))
    }

    fn ends_at_terminus(&self) -> bool {
        let mut rest = self.lines.calls.of(self.run.line).iter().skip(self.run.alight.into());
        rest.all(|call| call.stop == self.stop_id(self.run.alight))
    }

    /// The kind of vehicle, such as `bus` or `tram`.
    pub fn vehicle(&self) -> &'r str {
        // The builder lists a ride's vehicle right after `ride`.
        self.view.alphabet.tags_of(self.lines.lines.at(self.run.line).class).nth(1).unwrap_or("ride")
    }

    /// The route's short name, or its long one if it has none.
    pub fn line(&self) -> &'r str {
        self.timetable.texts.at(self.lines.lines.at(self.run.line).name)
    }

    /// The destination on the vehicle's sign where it is boarded, or else its last stop.
    pub fn headsign(&self) -> &'r str {
        if let Some(headsign) = self.live_headsign() {
            return headsign;
        }
        let of_call = || {
            let feeds = self.feeds()?;
            let (_, position) = self.on_stored_line(self.run.board)?;
            feeds.headsigns.of(feeds.kind_of(self.template(feeds)?).headsigns as usize).iter().nth(position)?.some()
        };
        self.timetable.texts.at(of_call().unwrap_or(self.run.trip(self.lines).headsign))
    }

    /// The feed's `trip_id`.
    pub fn trip_id(&self) -> Option<String> {
        if let Some(id) = self.run_metadata().and_then(|metadata| metadata.trip_id.as_deref()) {
            return unless_empty(id).map(String::from);
        }
        let feeds = self.feeds()?;
        Some(feeds.trip_ids.at(self.template(feeds)?.index()))
    }

    /// The feed's `route_id`.
    pub fn route_id(&self) -> Option<&'r str> {
        let feeds = self.feeds()?;
        Some(feeds.route_ids.texts.at(self.route_number(feeds)?))
    }

    /// The name of the agency that runs it.
    pub fn agency(&self) -> Option<&'r str> {
        let feeds = self.feeds()?;
        unless_empty(self.timetable.texts.at(feeds.agency_of(self.route_number(feeds)?).name))
    }

    /// The line's own colour, in red, green and blue.
    pub fn color(&self) -> Option<[u8; 3]> {
        channels(self.route()?.colors[0])
    }

    /// The colour of text on the line's colour.
    pub fn text_color(&self) -> Option<[u8; 3]> {
        channels(self.route()?.colors[1])
    }

    /// Whether the vehicle of the leg before goes on as this ride, so that there is no need to get off.
    pub fn stays_seated(&self) -> bool {
        let is_continued = || {
            let feeds = self.feeds()?;
            let before = Self::new(self.view, self.before?, None)?;
            let (from, day) = before.dated(feeds)?;
            let this = self.dated(feeds)?;
            let is_through = before.ends_at_terminus() && self.begins_at_terminus();
            let onward = feeds.continuations.of(from).filter(|on| self.timetable.calendar.runs(on.days, day));
            let mut next = onward.map(|on| (on.next, day + feeds.layovers.at(on.layover as usize).days_later as usize));
            Some(is_through && next.any(|next| next == this))
        };
        is_continued() == Some(true)
    }

    fn point(&self, position: u16) -> Point {
        self.view.point(self.timetable.stops.at(self.stop_id(position)).site)
    }

    /// Appends its line on the map.
    pub(super) fn trace(&self, points: &mut Vec<Point>) {
        let shapes = self.view.section::<RideShapes>(0).ok().flatten();
        for position in self.run.board..self.run.alight {
            points.push(self.point(position));
            let stored = self.on_stored_line(position).zip(self.on_stored_line(position + 1));
            if let Some((shapes, ((line, from), (_, to)))) = shapes.zip(stored) {
                let first = self.timetable.calls.span(line).start;
                for call in first + from..first + to {
                    points.extend(shapes.hops.of(shapes.hop_of_call.at(call + 1) as usize));
                }
            }
        }
        points.push(self.point(self.run.alight));
    }

    /// The zone of a stop's clocks: its own, or else its agency's.
    fn zone_of(&self, feeds: &ArchivedFeeds, stop: StopId) -> Option<usize> {
        match feeds.stops.at(stop).zone {
            u32::MAX => Some(feeds.agency_of(self.route_number(feeds)?).zone as usize),
            zone => Some(zone as usize),
        }
    }

    /// What each call needs by the timetable. Empty if none needs anything.
    fn arrangements(&self, feeds: &ArchivedFeeds) -> Option<Row<'r, Arrangements>> {
        let details = self.view.section::<FeedDetails>(0).ok()??;
        Some(details.arrangements.of(feeds.kind_of_run.at(self.template(feeds)?) as usize))
    }

    fn stop(
        &self,
        feeds: Option<&'r ArchivedFeeds>,
        arrangements: Option<Row<'_, Arrangements>>,
        position: u16,
    ) -> Stop<'r> {
        let timetable = self.timetable;
        let id = self.stop_id(position);
        let times = <[i64; 2]>::from(self.run.times(self.lines, position)).map(|time| Zone::of(self.view).at(time));
        let zone = feeds.and_then(|feeds| Some((feeds, self.zone_of(feeds, id).filter(|&zone| zone > 0)?)));
        let local = zone.map_or(times, |(feeds, zone)| times.map(|time| time.by_offsets(feeds.zone_offsets.of(zone))));
        let call = usize::from(position) - self.run_metadata().map_or(0, |metadata| metadata.first_call);
        let [pickup, drop_off] = arrangements.and_then(|calls| calls.iter().nth(call)).unwrap_or_default().names();
        let stop = Stop {
            id: timetable.stop_ids.texts.at(id),
            name: timetable.texts.at(timetable.stops.at(id).name),
            point: Coordinate(self.point(position)),
            arrive: times[0],
            depart: times[1],
            platform: feeds.and_then(|feeds| unless_empty(timetable.texts.at(feeds.stops.at(id).platform))),
            time_zone: zone.filter(|_| local != times).map(|(feeds, zone)| feeds.zone_names.at(zone)),
            local_arrive: local[0],
            local_depart: local[1],
            arrive_delay: None,
            depart_delay: None,
            is_skipped: false,
            pickup,
            drop_off,
        };
        self.as_reported(stop, position)
    }

    /// Its stops, from the one where it is boarded to the one where it is left.
    pub fn stops(&self) -> impl ExactSizeIterator<Item = Stop<'r>> + DoubleEndedIterator + Clone + use<'r> {
        let ride = *self;
        let feeds = self.feeds();
        let arrangements = feeds.and_then(|feeds| self.arrangements(feeds));
        (self.run.board..=self.run.alight).map(move |position| ride.stop(feeds, arrangements, position))
    }
}

/// A ride's stops, as a query would name them.
pub fn stop_locations<'r>(ride: &Ride<'r>) -> impl Iterator<Item = Location> + Clone + use<'r> {
    let timetable = ride.timetable;
    stop_ids(ride).map(move |stop| stop_location(timetable, stop))
}

pub fn stop_ids<'r>(ride: &Ride<'r>) -> impl DoubleEndedIterator<Item = StopId> + Clone + use<'r> {
    let ride = *ride;
    (ride.run.board..=ride.run.alight).map(move |position| ride.stop_id(position))
}

/// `None` in a blob of format 1.
pub fn route_of(ride: &Ride<'_>) -> Option<RouteId> {
    ride.route_number(ride.feeds()?)
}

pub fn class_of(ride: &Ride<'_>) -> ClassId {
    ride.lines.lines.at(ride.run.line).class
}

/// The number at which a ride is booked, if the feed gives one.
pub fn agency_phone<'r>(ride: &Ride<'r>) -> Option<&'r str> {
    let details = ride.view.section::<FeedDetails>(0).ok()??;
    unless_empty(details.agency_phones.at(ride.route()?.agency as usize))
}

pub fn shape_of_ride(ride: &Ride<'_>) -> Vec<Point> {
    let mut points = Vec::new();
    ride.trace(&mut points);
    points.dedup();
    points
}
