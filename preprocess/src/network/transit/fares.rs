//! Places each feed's fares among the stops, routes and days of all feeds.

use super::calendar::Days;
use crate::gtfs::Feed;
use wayword_formats::{Fares, FeedFares, Id};

/// `None` if no feed has fares.
pub fn of(feeds: &[Feed], days: &Days) -> Option<Fares> {
    let mut placed = Vec::new();
    for (number, feed) in feeds.iter().enumerate() {
        let Some(mut fares) = feed.fares.clone() else { continue };
        for timeframe in fares.timeframes.as_mut_slice() {
            timeframe.days = days.services[number][timeframe.days.index()];
        }
        let before = |count: fn(&Feed) -> usize| feeds[..number].iter().map(count).sum::<usize>() as u32;
        placed.push(FeedFares {
            feed: number as u32,
            first_stop: before(|feed| feed.stops.len()),
            first_route: before(|feed| feed.routes.len()),
            first_agency: before(|feed| feed.agencies.len()),
            ..fares
        });
    }
    (!placed.is_empty()).then_some(Fares { feeds: placed })
}
