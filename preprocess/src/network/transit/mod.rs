//! The ride layer: stops with their changes and footpaths, and lines with their trips.

mod calendar;
mod changes;
mod lines;
mod rules;
mod seats;
mod wheelchairs;

pub use lines::TRIP_TAGS;

use super::{
    builder::{Builder, Pool},
    spatial,
    streets::StopLink,
};
use crate::{
    Error,
    gtfs::{self, Feed},
    report::Notes,
};
use wayword_formats::{Column, Cost, Id, Point, Ragged, SiteId, Stop, StopId, Texts, Timetable};

/// The stops of all feeds, numbered together.
pub struct Stops<'a> {
    /// With the position of each one's feed.
    all: Column<StopId, (usize, &'a gtfs::Stop)>,
    /// Each feed's first.
    firsts: Vec<usize>,
    platforms: Ragged<StopId, StopId>,
    /// Whether it has vertices. A station has none unless a trip calls there or it has no platforms.
    is_active: Column<StopId, bool>,
}

impl<'a> Stops<'a> {
    pub fn of(feeds: &'a [Feed]) -> Self {
        let firsts: Vec<usize> =
            feeds.iter().scan(0, |next, feed| Some(std::mem::replace(next, *next + feed.stops.len()))).collect();
        let all: Column<StopId, _> =
            feeds.iter().enumerate().flat_map(|(at, feed)| feed.stops.iter().map(move |stop| (at, stop))).collect();
        let children =
            all.entries().filter_map(|(id, &(feed, stop))| Some((StopId::new(firsts[feed] + stop.parent?), id)));
        let platforms: Ragged<StopId, StopId> = Ragged::grouped(all.len(), children);
        let mut is_active: Column<StopId, bool> =
            all.entries().map(|(id, (_, stop))| !stop.is_station || platforms[id].is_empty()).collect();
        for (feed, first) in feeds.iter().zip(&firsts) {
            feed.trips
                .iter()
                .flat_map(|trip| &trip.calls)
                .for_each(|call| is_active[StopId::new(first + call.stop as usize)] = true);
        }
        Self { all, firsts, platforms, is_active }
    }

    pub fn points_to_link(&self) -> Vec<Option<Point>> {
        self.all.entries().map(|(id, (_, stop))| self.is_active[id].then_some(stop.point)).collect()
    }

    fn id(&self, feed: usize, own: usize) -> StopId {
        StopId::new(self.firsts[feed] + own)
    }

    fn point(&self, stop: StopId) -> Point {
        self.all[stop].1.point
    }

    /// A stop that does not say is given the benefit of the doubt.
    fn bars_wheelchairs(&self, stop: StopId) -> bool {
        self.all[stop].1.is_accessible == Some(false)
    }

    fn active(&self) -> impl Iterator<Item = StopId> + Clone {
        self.is_active.entries().filter(|&(_, &is_active)| is_active).map(|(stop, _)| stop)
    }
}

pub fn add(
    builder: &mut Builder,
    feeds: &[Feed],
    stops: &Stops<'_>,
    links: &[Option<StopLink>],
    min_change: Cost,
    notes: &mut Notes,
) -> Result<Timetable, Error> {
    let sites: Column<StopId, SiteId> =
        stops.all.entries().map(|(_, (_, stop))| builder.map.points.push(stop.point)).collect();
    builder.snapping.sites = spatial::pack_sites(stops.active().map(|stop| (sites[stop], stops.point(stop))));
    if links.iter().any(Option::is_some) || !builder.map.segments.is_empty() && builder.facts.footpath.some().is_some()
    {
        for stop in stops.active().filter(|stop| links[stop.index()].is_none()) {
            notes.skip("links from stops more than 500 m from a street", || format!("stop {:?}", stops.all[stop].1.id));
        }
    }
    let rules = rules::Rules::of(feeds, stops, min_change);
    let first_door = builder.vertex_count() as u32;
    let doors = changes::add(builder, stops, &sites, links, &rules)?;

    let mut days = calendar::Days::of(feeds)?;
    let mut texts = Pool::default();
    let mut lines = lines::Lines::default();
    for (number, feed) in feeds.iter().enumerate() {
        let context = lines::Context { feed, number, stops, sites: &sites, doors: &doors, rules: &rules };
        let first = lines.drafts.len();
        lines.add_feed(&context, builder, &mut days, &mut texts);
        seats::add(&context, builder, &mut days, &mut lines, first);
        wheelchairs::split_lines(&context, &mut lines, first);
    }
    let mut timetable = lines.finish(builder, first_door, stops, &sites, &mut days);
    timetable.change_rules = changes::over_streets(&doors, links, &rules).into();
    timetable.calendar = days.into_calendar(feeds);
    timetable.stop_ids = stops.all.entries().map(|(_, (_, stop))| &stop.id).collect::<Texts<_>>().into();
    let describe = |(id, &(feed, stop)): (StopId, &(usize, &gtfs::Stop))| Stop {
        site: sites[id],
        name: texts.add(&stop.name),
        feed: texts.add(&feeds[feed].label),
    };
    timetable.stops = stops.all.entries().map(describe).collect();
    Ok(Timetable { platforms: stops.platforms.clone(), texts: texts.texts, ..timetable })
}
