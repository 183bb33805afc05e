//! Fares v2: joins rides into effective fare legs, and finds the rules that each leg matches.

use crate::rides::FareRide;
use alloc::vec::Vec;
use wayword_engine::{
    Time, View,
    time::{DAY, days_of},
};
use wayword_formats::{ArchivedFeedFares, FareColumn, LegRule, TextId, partition_point};

/// An effective fare leg.
pub struct FareLeg {
    /// The route's legs of its first and its last ride.
    pub legs: [usize; 2],
    /// When it is boarded and left, in Unix seconds.
    pub times: [i64; 2],
    pub rules: Vec<LegRule>,
}

fn network(ride: &FareRide<'_>) -> TextId {
    ride.fares.networks.get(ride.route as usize).unwrap_or(TextId::NONE)
}

fn are_joined(before: &FareRide<'_>, after: &FareRide<'_>) -> bool {
    let networks = [network(before), network(after)];
    // A rule that names no stops holds within any one station.
    let blank = (before.stations[1] == after.stations[0]).then_some(u32::MAX);
    let places = [[before.last_stop(), before.stations[1]], [after.first_stop(), after.stations[0]]];
    let is_at = |named: u32, places: [u32; 2]| places.contains(&named) || Some(named) == blank;
    let mut rules = before.fares.join_rules.iter().filter(|rule| rule.networks == networks);
    after.stays_aboard && networks[0] == networks[1]
        || rules.any(|rule| is_at(rule.stops[0], places[0]) && is_at(rule.stops[1], places[1]))
}

/// The values of a column that match a leg's own. Without priorities, a blank stands for what no rule lists.
fn matching(fares: &ArchivedFeedFares, column: FareColumn, own: impl Iterator<Item = TextId>) -> Vec<TextId> {
    let mut values = Vec::from_iter(own.filter_map(TextId::some));
    if fares.has_priorities == 1 || !values.iter().any(|&id| fares.lists(column, id)) {
        values.push(TextId::NONE);
    }
    values
}

/// Timeframes go by the local clock, and by the time that the timetable gives.
fn is_in_timeframe(
    view: &View<'_>,
    fares: &ArchivedFeedFares,
    group: TextId,
    (time, delay): (Time, Option<i64>),
) -> bool {
    let Some(calendar) = view.timetable.map(|timetable| &timetable.calendar) else { return false };
    let (hour, minute, second) = time.clock();
    let clock = i64::from(hour) * 3600 + i64::from(minute) * 60 + i64::from(second) - delay.unwrap_or(0);
    let day = i64::from(days_of(time.date()) - calendar.first_day.to_native()) + clock.div_euclid(DAY);
    let seconds = clock.rem_euclid(DAY) as u32;
    let mut timeframes =
        fares.timeframes.iter().filter(|own| own.group == group && (own.start..own.end).contains(&seconds));
    (0..calendar.day_count.to_native().into()).contains(&day)
        && timeframes.any(|own| calendar.runs(own.days, day as usize))
}

fn rules_for(view: &View<'_>, rides: &[FareRide<'_>]) -> Vec<LegRule> {
    let [first, last] = [&rides[0], &rides[rides.len() - 1]];
    let fares = first.fares;
    let areas = |column, stop: u32| {
        let own = ((stop as usize) < fares.areas.len()).then(|| fares.areas.of(stop as usize).iter());
        matching(fares, column, own.into_iter().flatten())
    };
    let shared_network = Some(network(first)).filter(|&own| rides.iter().all(|ride| network(ride) == own));
    let networks = matching(fares, FareColumn::Network, shared_network.into_iter());
    let times = [
        (first.ends[0].local_depart, first.ends[0].depart_delay),
        (last.ends[1].local_arrive, last.ends[1].arrive_delay),
    ];
    let is_in_time = |(group, time)| group == TextId::NONE || is_in_timeframe(view, fares, group, time);
    let mut rules = Vec::new();
    for from in areas(FareColumn::FromArea, first.first_stop()) {
        for to in areas(FareColumn::ToArea, last.last_stop()) {
            let all = &fares.leg_rules;
            let start = partition_point(0..all.len(), |position| all.at(position).areas < [from, to]);
            let between = all.range(start..all.len()).iter().take_while(|rule| rule.areas == [from, to]);
            rules.extend(between.filter(|rule| {
                networks.contains(&rule.network) && rule.timeframes.into_iter().zip(times).all(is_in_time)
            }));
        }
    }
    let highest = rules.iter().map(|rule| rule.priority).max();
    rules.retain(|rule| Some(rule.priority) == highest);
    rules
}

pub fn fare_legs(view: &View<'_>, rides: &[FareRide<'_>]) -> Vec<FareLeg> {
    let leg = |rides: &[FareRide<'_>]| {
        let [first, last] = [&rides[0], &rides[rides.len() - 1]];
        FareLeg {
            legs: [first.leg, last.leg],
            times: [first.times()[0], last.times()[1]],
            rules: rules_for(view, rides),
        }
    };
    rides.chunk_by(are_joined).map(leg).collect()
}
