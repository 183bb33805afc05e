//! A stop's departures and a trip's calls, as CSV and JSON.

use super::{
    advice,
    audience::Audience,
    freshness::Freshness,
    json::compact,
    places::{PlaceJson, place_of},
    printing::cell,
    question::Question,
    route_json,
    writer::Writer,
};
use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use wayword_engine::{
    Direction, Error, Location, Place, Ride, Time, View,
    itinerary::{
        board::{Board, Event, Kind, Status, stops_of},
        runs::{WholeRun, runs_of_trip, scheduled_start, service_date},
        shape_of_ride,
    },
    time::Zone,
};

const USUAL_COUNT: usize = 10;

fn or_blank(delay: Option<i64>) -> String {
    delay.map(|seconds| seconds.to_string()).unwrap_or_default()
}

/// What `trip` needs, beside the id, to find this run.
fn run_fields(json: &mut Writer, ride: &Ride<'_>) {
    json.raw(r#""date":"#).string(&service_date(ride).to_string());
    json.raw(r#","start":"#).time(scheduled_start(ride));
}

/// Resolves a name, to a stop if there is one of that name.
pub fn stop_named(view: &View<'_>, location: Location) -> Result<Location, Error> {
    wayword_names::located_stop(view, location)
}

pub struct Departures<'r> {
    pub events: Vec<Event<'r>>,
    /// What a name was taken for.
    pub place: Option<Place>,
    pub warnings: Vec<String>,
    audience: Audience,
    live: Option<Freshness>,
}

pub struct TripCalls<'r> {
    pub run: WholeRun<'r>,
    audience: Audience,
    live: Option<Freshness>,
}

impl Question {
    pub fn departures<'r>(&self, view: &'r View<'r>, stop: Location) -> Result<Departures<'r>, Error> {
        let location = stop_named(view, stop)?;
        let stops = &stops_of(view, &location)?;
        let time = self.time();
        let horizon = view.cost_of(self.query_without_ends(&self.pattern).horizon).0 as i64;
        Zone::of(view).check_covers(time, time.unix_millis(), time.unix_millis() + horizon)?;
        let count = self.options.count.unwrap_or(USUAL_COUNT);
        let board = Board { view, stops, kinds: &[Kind::Departure], shows: &|_| true };
        let mut events = board.from(time.unix_millis(), Direction::Forward, count, horizon);
        events.truncate(count);
        Ok(Departures {
            events,
            place: place_of(&location),
            warnings: advice::lacking_feeds(view, time),
            audience: self.options.audience.clone(),
            live: Freshness::of_view(view),
        })
    }

    /// A trip that runs by frequency has many runs. This takes the first from the option `start` on, or else the day's last.
    pub fn trip<'r>(&self, view: &'r View<'r>, id: &str) -> Result<TripCalls<'r>, Error> {
        let zone = Zone::of(view);
        let start_on = |day: Time| zone.read(self.options.start.as_deref().unwrap_or("00:00"), day);
        let date = self.options.date.unwrap_or(start_on(self.now)?.date());
        let runs = runs_of_trip(view, id, date)?;
        let midnight = zone.read(&format!("{date}T00:00"), self.now)?;
        let from = self.options.start.is_some().then(|| start_on(midnight)).transpose()?;
        let is_ahead =
            |run: &&WholeRun<'_>| Some(scheduled_start(&run.ride).unix_millis()) >= from.map(Time::unix_millis);
        let run = *runs.iter().find(is_ahead).unwrap_or(&runs[runs.len() - 1]);
        Ok(TripCalls { run, audience: self.options.audience.clone(), live: Freshness::of_view(view) })
    }
}

impl Departures<'_> {
    pub fn csv(&self) -> String {
        let row = |event: &Event<'_>| {
            let stop = event.stop();
            let trip_id = event.ride.trip_id().unwrap_or_default();
            let texts = [event.ride.line(), event.ride.headsign(), stop.platform.unwrap_or(""), &trip_id, stop.id];
            let is_cancelled = event.status != Status::Served;
            format!("{},{},{},{is_cancelled}\n", stop.depart, texts.map(cell).join(","), or_blank(stop.depart_delay))
        };
        let header = "depart,line,headsign,platform,trip_id,stop_id,delay,cancelled\n";
        core::iter::once(header.into()).chain(self.events.iter().map(row)).collect()
    }

    pub fn json(&self) -> String {
        let mut json = Writer::with_capacity(400 * self.events.len());
        json.raw(r#"{"departures":"#).list(&self.events, |json, event| {
            let stop = event.stop();
            run_fields(json.raw("{"), &event.ride);
            route_json::timed(json, "depart", Some(stop.depart));
            route_json::line_fields(json.raw(","), event.ride, &self.audience);
            json.raw(r#","platform":"#).or_null(stop.platform, Writer::string);
            json.raw(r#","stop_id":"#).string(stop.id);
            json.raw(r#","stop_name":"#).string(stop.name);
            json.raw(r#","pickup":"#).or_null(stop.pickup, Writer::string);
            json.raw(r#","is_cancelled":"#).flag(event.status != Status::Served).raw("}")
        });
        json.raw(r#","place":"#).raw(&compact(&self.place.as_ref().map(PlaceJson::from)));
        json.raw(r#","warnings":"#).list(&self.warnings, |json, warning| json.string(warning));
        json.raw(r#","live":"#).raw(&compact(&self.live)).raw("}");
        json.into_text()
    }
}

impl TripCalls<'_> {
    pub fn csv(&self) -> String {
        let rows = self.run.ride.stops().map(|stop| {
            format!(
                "{},{},{},{},{}\n",
                cell(stop.id),
                cell(stop.name),
                stop.arrive,
                stop.depart,
                or_blank(stop.depart_delay)
            )
        });
        core::iter::once("stop_id,name,arrive,depart,delay\n".into()).chain(rows).collect()
    }

    pub fn json(&self) -> String {
        let WholeRun { ride, is_cancelled } = self.run;
        let mut json = Writer::with_capacity(4096);
        route_json::line_fields(json.raw("{"), ride, &self.audience);
        run_fields(json.raw(","), &ride);
        json.raw(r#","is_cancelled":"#).flag(is_cancelled);
        json.raw(r#","stops":"#).list(ride.stops(), route_json::stop);
        json.raw(r#","shape":"#).list(shape_of_ride(&ride), Writer::position);
        json.raw(r#","live":"#).raw(&compact(&self.live)).raw("}");
        json.into_text()
    }
}
