//! The ride layer: stops with their changes and footpaths, and lines with their trips.

mod attach;
mod blocks;
mod calendar;
mod changes;
mod concourses;
mod context;
mod fares;
mod feeds;
mod hops;
mod lines;
mod pathways;
mod rules;
mod runs;
mod seats;
mod stops;
mod wheelchairs;
mod zones;

pub use lines::TRIP_TAGS;

use super::{builder::Builder, linking::warn_of_swapped_coordinates};
use crate::{Error, gtfs::Feed, pool::Pool, report::Notes, spatial};
use attach::StopLink;
use pathways::Pathways;
use stops::{Stops, WAY_IN, WAY_OUT};
use wayword_engine::View;
use wayword_formats::{
    Attachments, Bounds, Column, Cost, Fares, FeedDetails, Feeds, Id, RideShapes, Seat, SiteId, Stop, StopId, Texts,
    Timetable, VertexId,
};

/// The sections of the ride layer.
pub struct Transit {
    pub timetable: Timetable,
    pub attachments: Attachments,
    pub feeds: Feeds,
    pub details: FeedDetails,
    pub fares: Option<Fares>,
    pub shapes: Option<RideShapes>,
}

/// Adds the feeds to the streets of a blob. The walk layer's islands from `first_islet` on are islets.
pub fn add(
    builder: &mut Builder,
    (view, first_islet): (&View<'_>, u32),
    feeds: &[Feed],
    min_change: Cost,
    notes: &mut Notes,
) -> Result<Transit, Error> {
    let mut stops = Stops::of(feeds);
    let pathways = &Pathways::lay(feeds, &mut stops);
    let stops = &stops;
    let mut attachments = Attachments::default();
    let mut add_site = |point| SiteId::new(view.map.points.len() + attachments.points.push(point));
    let sites: Column<StopId, SiteId> = stops.all.entries().map(|(_, (_, stop))| add_site(stop.point)).collect();
    let open = stops.active().filter(|&stop| stops.is_open(stop, WAY_IN) && stops.is_open(stop, WAY_OUT));
    attachments.stops = spatial::pack_sites(open.map(|stop| (sites[stop], stops.point(stop))));
    let doors = stops.points_to_link();
    let links = &attach::attach(builder, &mut attachments, (view, first_islet), &doors);
    if !view.map.segments.is_empty() {
        warn_of_swapped_coordinates(
            "stops",
            doors.into_iter().flatten(),
            Bounds::around(view.map.points.iter()),
            notes,
        );
    }
    report_unlinked(view, stops, links, notes);
    let rules = rules::Rules::of(feeds, stops, min_change);
    let first_stop_vertex = builder.vertex_count() as u32;
    let (stop_vertices, change_rules) = changes::add(builder, stops, pathways, &sites, links, &rules)?;
    let first_seat = Seat { exit: VertexId::new(builder.vertex_count()), platform: builder.platform_count() as u32 };

    let mut days = calendar::Days::of(feeds)?;
    let zones = zones::Zones::of(feeds);
    let runs = runs::Runs::of(feeds, &days);
    let mut texts = Pool::default();
    let mut lines = lines::Lines::default();
    let mut described = feeds::FeedsDraft::new(&runs);
    let mut seated = Vec::new();
    for (number, feed) in feeds.iter().enumerate() {
        let context = context::Context {
            feed,
            number,
            stops,
            sites: &sites,
            stop_vertices: &stop_vertices,
            rules: &rules,
            runs: &runs,
            zones: &zones,
        };
        let first = lines.drafts.len();
        lines.add_feed(&context, builder, &mut texts);
        seated.extend(seats::add(&context, builder, &mut days, &mut lines, first));
        wheelchairs::split_lines(&context, &mut lines, first);
        described.add_feed(&context, builder, &mut texts);
    }
    let spare_seats = seats::add_spares(builder, &days, &seated, sites[StopId(0)]);
    let (described, details) = described.finish(lines.runs(), &seated);
    let described = Feeds {
        zone_names: zones.names().collect(),
        zone_offsets: zones.offsets(days.span()),
        first_seat,
        spare_seats: spare_seats.into_iter().map(seats::Seat::stored).collect(),
        ..described
    };
    let fares = fares::of(feeds, &days);

    let shapes = lines.shapes();
    let mut timetable = lines.finish(builder, first_stop_vertex, &sites, &mut days);
    timetable.change_rules = change_rules.into();
    timetable.calendar = days.into_calendar(feeds, &zones);
    timetable.stop_ids = stops.all.entries().map(|(_, (_, stop))| &stop.id).collect::<Texts<_>>().into();
    for (id, &(feed, stop)) in stops.all.entries() {
        let name = texts.add(&stop.name);
        let feed = texts.add(&feeds[feed].label);
        timetable.stops.push(Stop { site: sites[id], name, feed });
    }
    let timetable = Timetable { platforms: stops.platforms.clone(), texts: texts.texts, ..timetable };
    Ok(Transit { timetable, attachments, feeds: described, details, fares, shapes })
}

/// Without streets to walk on, no stop is expected to have a link.
fn report_unlinked(view: &View<'_>, stops: &Stops<'_>, links: &[Option<StopLink>], notes: &mut Notes) {
    let has_streets = !view.map.segments.is_empty();
    let can_walk = view.facts.footpath.some().is_some();
    if has_streets && can_walk {
        for stop in stops.active().filter(|&stop| stops.is_on_the_map(stop) && links[stop.index()].is_none()) {
            notes.skip("links from stops more than 500 m from a street", || format!("stop {:?}", stops.all[stop].1.id));
        }
    }
}
