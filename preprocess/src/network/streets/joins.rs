//! The edges between street layers: switching, visits and rental stations.

use super::{Extras, Laid, Link, plan::Plan};
use crate::{
    network::builder::{Builder, Passage},
    osm::rules::Profile,
    places::Place,
    report::Notes,
};
use wayword_formats::{Action, Bounds, Cost, Layer, Meters, SiteId, ids};
use wayword_runtime::internal::walking_cost;

/// How far around its junctions a map is taken to reach, in degrees.
const MARGIN: f64 = 0.01;

fn find<'a>(laid: &'a [Laid<'a>], layer: Layer) -> Option<&'a Laid<'a>> {
    laid.iter().find(|laid| laid.layer == layer)
}

/// From wherever one can be at a site in one layer to the entry at a site of another.
fn cross(builder: &mut Builder, (from, here): (&Laid<'_>, SiteId), (to, there): (&Laid<'_>, SiteId), passage: Passage) {
    if let Some(entry) = to.entry(there) {
        from.vertices(here).for_each(|vertex| builder.edge(vertex, entry, passage));
    }
}

pub fn switches(builder: &mut Builder, plan: &Plan<'_>, laid: &[Laid<'_>], cost: Cost) {
    let Some(walk) = find(laid, Layer::Walk) else { return };
    for vehicle in [Layer::Bike, Layer::Car].into_iter().filter_map(|layer| find(laid, layer)) {
        let moves = [(walk, vehicle, Action::Enter(vehicle.layer)), (vehicle, walk, Action::Leave(vehicle.layer))];
        for (from, to, action) in moves {
            let passage = builder.silent(action, cost);
            // An entry lies on both sides of a barrier, so switching there would slip through it.
            let open = ids(plan.sites.len()).filter(|&site| !plan.is_blocked(site, Profile::of(to.layer)));
            open.for_each(|site| cross(builder, (from, site), (to, site), passage));
        }
    }
}

/// Stores a place, and returns a maker of passages over its links.
fn over_links(builder: &mut Builder, place: &Place) -> impl Fn(Passage, [Link; 2]) -> Passage + use<> {
    let name = builder.texts.add(&place.name);
    let id = builder.map.places.push(wayword_formats::Place { point: place.point, name });
    let speed = builder.facts.walk_speed;
    move |passage, [there, back]| {
        let length = there.length + back.length;
        Passage { cost: passage.cost + walking_cost(length, speed), length, subject: id.0, ..passage }
    }
}

fn describe(place: &Place) -> String {
    let (lat, lon) = place.point.degrees();
    format!("{:?} at {lat},{lon}", place.name)
}

/// Warns of points that would lie on the map with their coordinates the other way round.
pub fn hint_at_swaps(builder: &Builder, extras: &Extras<'_>, notes: &mut Notes) {
    let bounds = Bounds::around(builder.map.points.as_slice().iter().copied());
    let (south, west) = bounds.min.degrees();
    let (north, east) = bounds.max.degrees();
    let is_on_map =
        |lat, lon| (south - MARGIN..north + MARGIN).contains(&lat) && (west - MARGIN..east + MARGIN).contains(&lon);
    let points = |places: &[Place]| places.iter().map(|place| place.point).collect::<Vec<_>>();
    let stops = extras.stops.iter().flatten().copied().collect();
    for (what, points) in
        [("stops", stops), ("places", points(extras.places)), ("rental stations", points(extras.stations))]
    {
        let degrees = points.iter().map(|point| point.degrees());
        // Where latitude and longitude are close, a point beyond the map may have its mirror image on it by chance.
        let mut swapped =
            degrees.filter(|&(lat, lon)| (lat - lon).abs() > 1.0 && !is_on_map(lat, lon) && is_on_map(lon, lat));
        if let Some((lat, lon)) = swapped.next() {
            notes.warn(format!(
                "{what} such as the one at {lat},{lon} are off the map; latitude and longitude look swapped"
            ));
        }
    }
}

pub fn visits(
    builder: &mut Builder,
    laid: &[Laid<'_>],
    extras: &Extras<'_>,
    links: &[[Option<Link>; 3]],
    notes: &mut Notes,
) {
    for (place, links) in extras.places.iter().zip(links) {
        let linked: Vec<_> =
            laid.iter().filter_map(|laid| Some((laid, links[Profile::of(laid.layer) as usize]?))).collect();
        if linked.is_empty() {
            notes.skip("places more than 500 m from a street", || describe(place));
            continue;
        }
        let tags: Vec<&str> = place.kinds.iter().map(|&kind| extras.kinds[kind].as_str()).collect();
        let visit = Passage::new(builder.class(Action::Visit, &tags), Cost::ZERO, Meters::default());
        let passage = over_links(builder, place);
        for &(from, there) in &linked {
            for &(before, after) in from.expansion.resumptions(there.site) {
                builder.edge(from.vertex(before), from.vertex(after), passage(visit, [there, there]));
            }
            // A rented bike waits outside, and is ridden on.
            let others = linked
                .iter()
                .filter(|(to, _)| to.layer != from.layer && ![from.layer, to.layer].contains(&Layer::Rental));
            others.for_each(|&(to, back)| {
                cross(builder, (from, there.site), (to, back.site), passage(visit, [there, back]))
            });
        }
    }
}

pub fn stations(
    builder: &mut Builder,
    laid: &[Laid<'_>],
    stations: &[Place],
    links: &[[Option<Link>; 3]],
    cost: Cost,
    notes: &mut Notes,
) {
    let (Some(walk), Some(rental)) = (find(laid, Layer::Walk), find(laid, Layer::Rental)) else { return };
    let [enter, leave] =
        [Action::Enter(Layer::Rental), Action::Leave(Layer::Rental)].map(|action| builder.silent(action, cost));
    for (station, links) in stations.iter().zip(links) {
        let [Some(foot), Some(bike), _] = *links else {
            notes.skip("rental stations more than 500 m from a street", || describe(station));
            continue;
        };
        let passage = over_links(builder, station);
        cross(builder, (walk, foot.site), (rental, bike.site), passage(enter, [foot, bike]));
        cross(builder, (rental, bike.site), (walk, foot.site), passage(leave, [foot, bike]));
    }
}
