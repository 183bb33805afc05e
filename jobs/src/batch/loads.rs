//! `--loads`: how many trips enter each edge in each hour of the day.

use std::collections::HashMap;
use wayword_answer::cell;
use wayword_engine::{
    Location, Mode, Route,
    itinerary::{stop_locations, whole_edge},
};

/// The two ends, the mode, and the hour unless the trip has no time.
type Key = (String, String, String, Option<u8>);

#[derive(Default)]
pub struct Loads(HashMap<Key, u64>);

/// A node's bare id, so that the file joins with an edge table or makes a file of delays.
fn name(location: Location) -> String {
    match location {
        Location::Node(id) => id,
        other => other.to_string(),
    }
}

impl Loads {
    /// A part of an edge counts for the edge, and a ride for each hop.
    pub fn add(&mut self, route: &Route<'_>) {
        let mut count = |key| *self.0.entry(key).or_default() += 1;
        for leg in route.legs().filter(|leg| leg.mode() != Mode::Visit) {
            if let Some(ride) = leg.ride() {
                let hops = stop_locations(&ride).zip(stop_locations(&ride).skip(1));
                for ((from, to), stop) in hops.zip(ride.stops()) {
                    let mode = format!("{} {}", ride.vehicle(), ride.line());
                    count((from.to_string(), to.to_string(), mode, Some(stop.depart.clock().0)));
                }
            }
            for (step, [from, to]) in
                leg.steps().filter(|step| step.is_letter()).filter_map(|step| Some((step, whole_edge(&step)?)))
            {
                count((name(from), name(to), leg.mode().name().into(), step.depart().map(|time| time.clock().0)));
            }
        }
    }

    pub fn merge(&mut self, more: Self) {
        more.0.into_iter().for_each(|(key, trips)| *self.0.entry(key).or_default() += trips);
    }

    pub fn into_csv(self) -> String {
        let mut rows = Vec::from_iter(self.0);
        rows.sort_unstable();
        let lines = rows.into_iter().map(|((from, to, mode, hour), trips)| {
            let [from, to, mode] = [&from, &to, &mode].map(|text| cell(text));
            format!("{from},{to},{},{trips},{mode}\n", hour.map(|hour| hour.to_string()).unwrap_or_default())
        });
        ["from,to,hour,trips,mode\n".into()].into_iter().chain(lines).collect()
    }
}
