//! Feeds from a few lines. Stops `A` to `E` lie 5 km apart, and `B2` 100 m from `B`.

use crate::{
    built::{Built, build},
    support::Scratch,
};
use std::{collections::BTreeMap, path::PathBuf};
use wayword_runtime::{Route, answer::directions};

#[derive(Clone)]
pub struct Feed(pub BTreeMap<&'static str, String>);

impl Feed {
    /// A trip is its id, then each call as `STOP TIME` or `STOP ARRIVAL-DEPARTURE`; `-` is a blank time. Its route is a
    /// bus named after the id's first letter, and it runs every day of 2026 in Rome.
    pub fn of(trips: &[&str]) -> Self {
        let mut feed = Self(BTreeMap::new())
            .with("agency.txt", "agency_name,agency_timezone\nBuses,Europe/Rome")
            .with("stops.txt", "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station")
            .add("stops.txt", "A,,0,10\nB,,0,10.045\nB2,,0,10.0459\nC,,0,10.09\nD,,0,10.135\nE,,0,10.18")
            .with("routes.txt", "route_id,route_short_name,route_type\nx,x,3\ny,y,3\nz,z,3")
            .with(
                "calendar.txt",
                "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
            )
            .add("calendar.txt", "daily,1,1,1,1,1,1,1,20260101,20261231")
            .with("trips.txt", "trip_id,route_id,service_id,block_id,wheelchair_accessible,bikes_allowed")
            .with(
                "stop_times.txt",
                "trip_id,stop_id,arrival_time,departure_time,stop_sequence,pickup_type,drop_off_type",
            );
        for trip in trips {
            let (id, calls) = trip.split_once(' ').unwrap();
            feed = feed.add("trips.txt", &format!("{id},{},daily", &id[..1]));
            for (sequence, call) in (1..).zip(calls.split(' ').collect::<Vec<_>>().chunks(2)) {
                let (arrive, depart) = call[1].split_once('-').unwrap_or((call[1], call[1]));
                feed = feed.add("stop_times.txt", &format!("{id},{},{arrive},{depart},{sequence}", call[0]));
            }
        }
        feed
    }

    pub fn with(mut self, table: &'static str, text: &str) -> Self {
        self.0.insert(table, text.into());
        self
    }

    pub fn without(mut self, table: &str) -> Self {
        self.0.remove(table);
        self
    }

    pub fn add(mut self, table: &str, rows: &str) -> Self {
        *self.0.get_mut(table).unwrap() += &format!("\n{rows}");
        self
    }

    #[track_caller]
    pub fn edit(mut self, table: &str, old: &str, new: &str) -> Self {
        let text = self.0.get_mut(table).unwrap();
        assert!(text.contains(old), "{table} has no {old:?}");
        *text = text.replace(old, new);
        self
    }

    pub fn write(&self, scratch: &Scratch, folder: &str) -> PathBuf {
        self.0.iter().for_each(|(table, text)| _ = scratch.write(&format!("{folder}/{table}"), text));
        scratch.path(folder)
    }

    pub fn try_build(&self, strict: bool) -> Result<Built, String> {
        build(|scratch, config| (config.gtfs, config.strict) = (vec![self.write(scratch, "feed")], strict))
    }

    /// Strictly, so that a slip in a test's own feed shows.
    pub fn build(&self) -> Built {
        self.try_build(true).unwrap()
    }
}

/// A Monday.
const DAY: &str = "2026-06-01";

impl Built {
    /// When a journey between two stops arrives. Times without a date are on [`DAY`], and `never` is no route.
    pub fn arrival_by(&self, pattern: &str, from: &str, to: &str, depart: &str) -> String {
        let depart = if depart.contains('T') { depart.into() } else { format!("{DAY}T{depart}") };
        let route = self.ask(&format!("stop:{from}"), &format!("stop:{to}"), pattern, Some(&depart)).unwrap();
        let Some(time) = route.map(|route| route.arrive().unwrap().to_string()) else { return "never".into() };
        let time = time.trim_start_matches(&format!("{DAY}T"));
        time.strip_suffix(":00").unwrap_or(time).into()
    }

    pub fn journey(&self, from: &str, to: &str, depart: &str) -> Route<'_> {
        self.ask(&format!("stop:{from}"), &format!("stop:{to}"), "transit", Some(&format!("{DAY}T{depart}")))
            .unwrap()
            .unwrap()
    }

    /// For each leg, whether one stays seated into it.
    pub fn seats(&self, from: &str, to: &str, depart: &str) -> Vec<bool> {
        self.journey(from, to, depart).legs().map(|leg| leg.ride().is_some_and(|ride| ride.stays_seated())).collect()
    }

    pub fn told(&self, from: &str, to: &str, depart: &str) -> Vec<String> {
        directions(&self.journey(from, to, depart)).concat()
    }

    pub fn arrival(&self, from: &str, to: &str, depart: &str) -> String {
        self.arrival_by("transit", from, to, depart)
    }
}
