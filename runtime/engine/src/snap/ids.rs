//! Finds a node or a stop by its id, and says what is wrong with one that the blob lacks.

use crate::{pattern::nearest_name, view::View};
use alloc::{format, string::String};
use wayword_formats::{ArchivedTimetable, SiteId, StopId};

pub fn node(view: &View<'_>, id: &str) -> Result<SiteId, String> {
    let cause = if view.is_table() {
        "the edge table has no such node; check its spelling against the `from` and `to` columns"
    } else if view.osm_ids.is_none() && view.graph.derived.is_some() {
        "a compact blob has no OSM ids; give LAT,LON or a name, or build it without --compact"
    } else {
        "no routable ways meet or end at this OSM node; give a junction, or LAT,LON"
    };
    view.find_node(id).ok_or_else(|| cause.into())
}

/// `id` is a stop's own, or `FEED:ID` where several feeds use it.
pub fn stop(timetable: &ArchivedTimetable, id: &str) -> Result<StopId, String> {
    let feed_of = |stop: StopId| timetable.texts.at(timetable.stops.at(stop).feed);
    let mut found = timetable.stop_ids.find(id);
    match (found.next(), found.next()) {
        (Some(stop), None) => return Ok(stop),
        (Some(one), Some(other)) => {
            let one = feed_of(one);
            let other = feed_of(other);
            return Err(format!("several feeds have this stop; write stop:{one}:{id} or stop:{other}:{id}"));
        }
        _ => {}
    }
    let qualified = id.split_once(':').and_then(|(feed, id)| timetable.stop_ids.find(id).find(|&s| feed_of(s) == feed));
    qualified.ok_or_else(|| {
        let named = timetable.stops.iter().position(|stop| timetable.texts.at(stop.name).eq_ignore_ascii_case(id));
        let ids = &timetable.stop_ids.texts;
        match named.map(|stop| ids.at(StopId(stop as u32))).or_else(|| nearest_name(id, ids.iter())) {
            Some(nearest) => format!("no stop has this stop_id; did you mean stop:{nearest}?"),
            None => "no stop has this id; use a stop_id from the feed's stops.txt".into(),
        }
    })
}

/// The sites of the timetable's stops that a place stands for: those of its name nearby, with their platforms.
pub fn platforms(view: &View<'_>, place: &crate::Place) -> alloc::vec::Vec<SiteId> {
    use wayword_formats::Id;
    let mut sites = alloc::vec::Vec::new();
    let Some((timetable, names)) = view.timetable.zip(place.approach.stops.as_ref()) else { return sites };
    super::nearest::sites(view, &crate::geometry::Plane::at(place.point.0), |site, _| {
        let stop = site.index().checked_sub(view.node_count()).map(StopId::new);
        if let Some(stop) =
            stop.filter(|&stop| names.iter().any(|name| name == timetable.texts.at(timetable.stops.at(stop).name)))
        {
            sites.push(site);
            sites.extend(timetable.platforms.of(stop).iter().map(|platform| timetable.stops.at(platform).site));
        }
    });
    sites.sort_by_cached_key(|site| u64::from(site.0));
    sites.dedup();
    sites
}
