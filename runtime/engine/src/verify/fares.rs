//! The invariants of the fare tables. Stops, routes and agencies are looked up with checks, so they need none here.

use super::{Verdict, check, lists, within};
use wayword_formats::{ArchivedFares, ArchivedFeedFares, ArchivedFeeds, ArchivedTimetable, FareColumn, FareProduct};

fn of_feed(timetable: &ArchivedTimetable, fares: &ArchivedFeedFares) -> Verdict {
    check(fares.texts.is_sound(), "its names are malformed")?;
    lists(&fares.contained, fares.rules.len())?;
    lists(&fares.areas, fares.areas.len())?;
    lists(&fares.listed, FareColumn::COUNT)?;
    let texts =
        fares.products.iter().flat_map(|product| product.name.some().into_iter().chain([product.id, product.currency]));
    within(texts.chain(fares.listed.items.iter()), fares.texts.len())?;
    let is_in_range = |product: FareProduct| product.amount.unsigned_abs() <= FareProduct::MAX_AMOUNT as u64;
    check(fares.products.iter().all(is_in_range), "an amount is out of range")?;
    within(fares.rules.iter().map(|rule| rule.fare as usize), fares.attributes.len().min(fares.products.len()))?;
    within(fares.timeframes.iter().map(|timeframe| timeframe.days), timetable.calendar.services.len())
}

pub fn all(timetable: &ArchivedTimetable, feeds: &ArchivedFeeds, section: &ArchivedFares) -> Verdict {
    within(section.feeds.iter().map(|fares| fares.feed.to_native() as usize), feeds.labels.len())?;
    section.feeds.iter().try_for_each(|fares| of_feed(timetable, fares))
}
