//! From a location to the places in the network that stand for it.

use super::{
    Line,
    nearest::{self, Foothold},
};
use crate::{Coordinate, Error, Location, geometry::Plane, pattern::nearest_name, view::View};
use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use wayword_formats::{ArchivedTimetable, Layer, Layers, Point, SiteId, StopId};

#[derive(Clone, Copy)]
pub enum Spot {
    /// A site's vertices, in one layer or in all.
    Site(SiteId, Option<Layer>),
    /// Strictly inside a segment.
    Street(Layer, Foothold),
    /// A stop that is walked to or from in a straight line.
    NearbyStop(SiteId),
}

#[derive(Clone, Copy)]
pub struct Anchor {
    pub spot: Spot,
    /// From the location to the spot.
    pub line: Option<Line>,
}

/// Fills `anchors` for a route that can start, or end, in `layers`.
pub fn resolve(view: &View<'_>, location: &Location, layers: Layers, anchors: &mut Vec<Anchor>) -> Result<(), Error> {
    let unknown = |cause: String| Error::UnknownLocation { location: location.to_string(), cause };
    let exactly = |site| Anchor { spot: Spot::Site(site, None), line: None };
    anchors.clear();
    match location {
        Location::Node(id) => anchors.push(exactly(node(view, id).map_err(unknown)?)),
        Location::Stop(id) => {
            let timetable =
                view.timetable.ok_or_else(|| unknown("this blob has no stops; build it with --gtfs".into()))?;
            let stop = stop(timetable, id).map_err(unknown)?;
            let stops = core::iter::once(stop).chain(timetable.platforms.of(stop).iter());
            anchors.extend(stops.map(|stop| exactly(timetable.stops.at(stop).site)));
            let vehicles = layers.iter().filter(|&layer| layer != Layer::Walk).collect();
            snap_to_streets(view, view.map.points.at(timetable.stops.at(stop).site), vehicles, anchors);
        }
        Location::Point(_) if !view.has_coordinates() => {
            return Err(unknown("this blob has no coordinates; use node:ID, or build it with --nodes".into()));
        }
        &Location::Point(Coordinate(point)) => {
            // A pattern that can start nowhere has no route, but a point off the map is still an error.
            let usable = layers.iter().any(|layer| layer != Layer::Rental);
            let layers = if usable { layers } else { view.facts.layers };
            snap(view, point, layers, anchors);
            if anchors.is_empty() {
                return Err(off_the_map(view, point, layers));
            }
        }
    }
    Ok(())
}

fn node(view: &View<'_>, id: &str) -> Result<SiteId, String> {
    view.map.nodes.find(id).next().ok_or_else(|| {
        let cause = if view.is_table() {
            "the edge table has no such node; check its spelling against the `from` and `to` columns"
        } else {
            "no routable ways meet or end at this OSM node; give a junction, or LAT,LON"
        };
        cause.into()
    })
}

/// `id` is a stop's own, or `FEED:ID` where several feeds use it.
fn stop(timetable: &ArchivedTimetable, id: &str) -> Result<StopId, String> {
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

fn snap(view: &View<'_>, point: Point, layers: Layers, anchors: &mut Vec<Anchor>) {
    if view.is_table() {
        let mut best: Option<(f64, SiteId)> = None;
        nearest::sites(view, &Plane::at(point), |site, squared| {
            best = best.filter(|&best| best < (squared, site)).or(Some((squared, site)));
        });
        anchors.extend(best.map(|(_, site)| Anchor { spot: Spot::Site(site, None), line: None }));
        return;
    }
    let on_streets = snap_to_streets(view, point, layers, anchors);
    if !on_streets.has(Layer::Walk) && (layers.has(Layer::Walk) || layers.has(Layer::Ride)) {
        let plane = Plane::at(point);
        nearest::sites(view, &plane, |site, _| {
            let line = Some(Line::new(view, &plane, point, view.map.points.at(site)));
            anchors.push(Anchor { spot: Spot::NearbyStop(site), line });
        });
    }
}

/// Returns the layers that have a street in range.
fn snap_to_streets(view: &View<'_>, point: Point, layers: Layers, anchors: &mut Vec<Anchor>) -> Layers {
    let plane = Plane::at(point);
    let mut reached = Layers::default();
    for (layer, tree) in Layer::SNAPPED.into_iter().zip(view.snapping.streets.iter()) {
        let Some(foothold) = layers.has(layer).then(|| nearest::street(view, tree, &plane)).flatten() else { continue };
        let spot = if foothold.fraction > 0.0 && foothold.fraction < 1.0 {
            Spot::Street(layer, foothold)
        } else {
            Spot::Site(view.map.segments.at(foothold.segment).ends[usize::from(foothold.fraction > 0.0)], Some(layer))
        };
        anchors.push(Anchor { spot, line: Some(Line::new(view, &plane, point, foothold.point)) });
        reached = reached.with(layer);
    }
    reached
}

fn off_the_map(view: &View<'_>, point: Point, layers: Layers) -> Error {
    let names: Vec<&str> = Layer::SNAPPED.into_iter().filter(|&layer| layers.has(layer)).map(Layer::name).collect();
    let wanted = match () {
        () if view.is_table() => "node".into(),
        () if names.is_empty() || view.map.segments.is_empty() => "stop".into(),
        () => format!("street for {}", names.join(" or ")),
    };
    let (lat, lon) = point.degrees();
    let mut swapped = Vec::new();
    if let Some(other) = Point::from_degrees(lon, lat) {
        snap(view, other, layers, &mut swapped);
    }
    let trees = view.snapping.streets.iter().chain([&view.snapping.sites]);
    let roots = trees.filter_map(|tree| tree.levels.items.iter().next_back());
    let extent = roots.map(|root| root.bounds).reduce(|a, b| a.union(b));
    let remedy = match extent.map(|bounds| (bounds.min.degrees(), bounds.max.degrees())) {
        _ if !swapped.is_empty() => format!("latitude and longitude look swapped: try {lon},{lat}"),
        Some(((south, west), (north, east))) => {
            format!("choose a nearer point: the map lies between {south:.3},{west:.3} and {north:.3},{east:.3}")
        }
        None => "this blob has none".into(),
    };
    Error::OffTheMap { point: Coordinate(point), wanted, remedy }
}
