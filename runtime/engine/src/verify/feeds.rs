//! The invariants of what the feeds say beyond their times.

use super::{Verdict, check, lists, optional, packed, within};
use crate::{Error, view::View};
use wayword_formats::*;

pub fn all(view: &View<'_>) -> Result<(), Error> {
    let timetable = view.timetable.ok_or("there is no timetable");
    optional::<Feeds>(view, |feeds| {
        routes_and_stops(view, timetable?, feeds)?;
        runs(view, timetable?, feeds)?;
        seats(timetable?, feeds)
    })?;
    let feeds = view.section::<Feeds>(0)?.ok_or("there are no feeds");
    optional::<FeedDetails>(view, |section| details(feeds?, section))?;
    optional::<Fares>(view, |section| super::fares::all(timetable?, feeds?, section))?;
    optional::<OtherVehicles>(view, |section| {
        check(section.ids.is_sound() && section.ids.texts.len() == section.systems.len(), "its names are malformed")
    })?;
    optional::<RideShapes>(view, |section| shapes(timetable?, section))?;
    optional::<RentalStations>(view, |section| stations(view, section))
}

fn routes_and_stops(view: &View<'_>, timetable: &ArchivedTimetable, feeds: &ArchivedFeeds) -> Verdict {
    let ArchivedFeeds { agencies, routes, stops, .. } = feeds;
    let zones = timetable.calendar.day_starts.len();
    check(
        feeds.labels.is_sound() && feeds.route_ids.is_sound() && feeds.zone_names.is_sound(),
        "its names are malformed",
    )?;
    let counts = [feeds.route_ids.texts.len(), stops.len(), feeds.zone_names.len()];
    check(counts == [routes.len(), timetable.stops.len(), zones], "it does not fit the timetable")?;
    lists(&feeds.zone_offsets, zones)?;
    let mut offsets = feeds.zone_offsets.items.iter();
    check(offsets.all(|offset| offset.seconds.unsigned_abs() <= 86_400), "a time zone's offset is out of range")?;
    let of_agencies = agencies.iter().flat_map(|agency| [agency.id, agency.name]);
    let texts = of_agencies.chain(routes.iter().map(|route| route.name)).chain(stops.iter().map(|stop| stop.platform));
    within(texts, timetable.texts.len())?;
    within(agencies.iter().map(|agency| agency.feed as usize), feeds.labels.len())?;
    let of_stops = stops.iter().map(|stop| stop.zone).filter(|&zone| zone != u32::MAX);
    within(agencies.iter().map(|agency| agency.zone).chain(of_stops).map(|zone| zone as usize), zones)?;
    within(routes.iter().map(|route| route.agency as usize), agencies.len())?;
    within(routes.iter().map(|route| route.class), view.alphabet.actions.len())?;
    within(stops.iter().filter_map(|stop| stop.station.some()), stops.len())
}

fn runs(view: &View<'_>, timetable: &ArchivedTimetable, feeds: &ArchivedFeeds) -> Verdict {
    let count = feeds.trip_ids.len();
    let trips = timetable.trips.items.len();
    packed(feeds.trip_ids.is_sound() && feeds.kind_of_run.is_sound() && feeds.run_of_trip.is_sound())?;
    check([feeds.kind_of_run.len(), feeds.run_of_trip.len()] == [count, trips], "it does not fit the timetable")?;
    lists(&feeds.sequences, feeds.sequences.len())?;
    lists(&feeds.headsigns, feeds.headsigns.len())?;
    lists(&feeds.copies, count)?;
    within(feeds.kind_of_run.iter().map(|kind| kind as usize), feeds.kinds.len())?;
    within(feeds.run_of_trip.iter(), count)?;
    within(feeds.copies.items.iter().map(|position| position as usize), trips)?;
    within(feeds.headsigns.items.iter().filter_map(TextId::some), timetable.texts.len())?;
    within(feeds.kinds.iter().map(|kind| kind.route), feeds.routes.len())?;
    within(feeds.kinds.iter().map(|kind| kind.sequences as usize), feeds.sequences.len())?;
    within(feeds.kinds.iter().map(|kind| kind.headsigns as usize), feeds.headsigns.len())?;
    let classes = feeds.kinds.iter().flat_map(|kind| kind.class_if_barred.some().into_iter().chain([kind.class]));
    within(classes, view.alphabet.actions.len())?;
    let fits = |run: RunId| {
        let calls = feeds.sequences.span(feeds.kind_of(run).sequences as usize).len();
        let mut lines = feeds.copies.of(run).map(|position| timetable.trips.owner(position as usize));
        lines.all(|line| timetable.calls.of(line).len() == calls)
    };
    check(ids(count).all(fits), "a run does not fit its lines")
}

fn seats(timetable: &ArchivedTimetable, feeds: &ArchivedFeeds) -> Verdict {
    let count = feeds.trip_ids.len();
    lists(&feeds.doors, feeds.stops.len())?;
    lists(&feeds.continuations, count)?;
    lists(&feeds.continued, count)?;
    let continuations = feeds.continuations.items.iter();
    within(continuations.clone().map(|on| on.next).chain(feeds.continued.items.iter()), count)?;
    within(continuations.clone().map(|on| on.days), timetable.calendar.services.len())?;
    within(continuations.map(|on| on.layover as usize), feeds.layovers.len())?;
    let doors = feeds.doors.items.iter().map(|door| Seat { exit: door.exit, platform: door.platform });
    let taken = feeds.layovers.iter().map(|layover| layover.seat).filter(|seat| seat.exit != VertexId::NONE);
    let exists =
        |seat: Seat| timetable.exit(seat.exit).is_some() && (seat.platform as usize) < timetable.boardings.len();
    check(doors.chain(taken).chain(feeds.spare_seats.iter()).all(exists), "a door or a seat does not exist")
}

fn details(feeds: &ArchivedFeeds, details: &ArchivedFeedDetails) -> Verdict {
    let of_agencies = [&details.agency_urls, &details.agency_phones]
        .map(|texts| texts.is_sound() && texts.len() == feeds.agencies.len());
    let of_routes =
        [&details.short_names, &details.long_names].map(|texts| texts.is_sound() && texts.len() == feeds.routes.len());
    check([of_agencies, of_routes] == [[true; 2]; 2], "it does not fit the feeds")?;
    lists(&details.arrangements, feeds.kinds.len())
}

fn shapes(timetable: &ArchivedTimetable, shapes: &ArchivedRideShapes) -> Verdict {
    packed(shapes.hop_of_call.is_sound())?;
    lists(&shapes.hops, shapes.hops.len())?;
    check(shapes.hop_of_call.len() == timetable.calls.items.len(), "it does not fit the timetable")?;
    check(shapes.hops.items.iter().all(super::network::is_on_the_globe), "a point is off the globe")?;
    within(shapes.hop_of_call.iter().map(|hop| hop as usize), shapes.hops.len())
}

fn stations(view: &View<'_>, section: &ArchivedRentalStations) -> Verdict {
    check(section.labels.is_sound() && section.ids.is_sound(), "its names are malformed")?;
    check(section.ids.texts.len() == section.stations.len(), "a station has no id")?;
    within(section.stations.iter().map(|station| station.place), view.map.places.len())
}
