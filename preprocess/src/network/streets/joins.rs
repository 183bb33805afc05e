//! The edges between street layers: switching, visits and rental stations; and where stops join the walk layer.

use super::{
    layer::StreetLayer,
    link::{Link, ProfileLinks},
    plan::Plan,
    points_to_link::PointsToLink,
};
use crate::{
    network::{
        builder::Builder,
        passages::{Passage, Subject},
    },
    osm::rules::Profile,
    places::Place,
    report::Notes,
};
use wayword_formats::{Action, Cost, Layer, Meters, PlaceId, RentalStation, SiteId, VertexId, ids};

/// The way from a stop to its nearest street, with the walk layer's vertices there.
pub struct StopLink {
    pub length: Meters,
    pub entry: VertexId,
    pub arrivals: Vec<VertexId>,
}

type LayerSite<'a> = (&'a StreetLayer, SiteId);

/// Adds an edge from each vertex at a site of one layer to the entry at a site of another.
fn cross(builder: &mut Builder, (from, here): LayerSite<'_>, (to, there): LayerSite<'_>, passage: Passage) {
    if let Some(entry) = to.entry(there) {
        from.vertices(here).for_each(|vertex| builder.edge(vertex, entry, passage));
    }
}

pub fn switches(builder: &mut Builder, plan: &Plan<'_>, layers: &[StreetLayer], cost: Cost) {
    let Some(walk) = StreetLayer::find(layers, Layer::Walk) else { return };
    for vehicle in [Layer::Bike, Layer::Car].into_iter().filter_map(|layer| StreetLayer::find(layers, layer)) {
        let moves = [(walk, vehicle, Action::Enter(vehicle.layer)), (vehicle, walk, Action::Leave(vehicle.layer))];
        for (from, to, action) in moves {
            let passage = builder.silent(action, cost);
            // An entry lies on both sides of a barrier, so switching there would slip through it.
            let open = ids(plan.sites.len()).filter(|&site| !plan.is_blocked(site, to.profile()));
            open.for_each(|site| cross(builder, (from, site), (to, site), passage));
        }
    }
}

fn store(builder: &mut Builder, place: &Place) -> PlaceId {
    let name = builder.texts.add(&place.name);
    builder.map.places.push(wayword_formats::Place { point: place.point, name })
}

/// Adds to a passage the walk to a place over one link and away from it over another.
fn by_way_of(builder: &Builder, place: PlaceId, [there, back]: [Link; 2], passage: Passage) -> Passage {
    builder.walk(there.length + back.length, Passage { subject: Subject::Place(place), ..passage })
}

fn describe(place: &Place) -> String {
    let (lat, lon) = place.point.degrees();
    format!("{:?} at {lat},{lon}", place.name)
}

/// A visit may end in another layer than it began in, but a rented bike waits outside and is ridden on.
fn can_switch_at_a_visit(from: Layer, to: Layer) -> bool {
    from != to && from != Layer::Rental && to != Layer::Rental
}

fn add_visits(builder: &mut Builder, place: PlaceId, visit: Passage, linked: &[(&StreetLayer, Link)]) {
    for &(from, there) in linked {
        let round_trip = by_way_of(builder, place, [there, there], visit);
        from.resumptions(there.site).for_each(|(before, after)| builder.edge(before, after, round_trip));
        for &(to, back) in linked.iter().filter(|(to, _)| can_switch_at_a_visit(from.layer, to.layer)) {
            let passage = by_way_of(builder, place, [there, back], visit);
            cross(builder, (from, there.site), (to, back.site), passage);
        }
    }
}

pub fn visits(
    builder: &mut Builder,
    layers: &[StreetLayer],
    points: &PointsToLink<'_>,
    links: &[ProfileLinks],
    notes: &mut Notes,
) {
    for (place, links) in points.places.iter().zip(links) {
        let linked: Vec<_> =
            layers.iter().filter_map(|layer| Some((layer, links[layer.profile() as usize]?))).collect();
        if linked.is_empty() {
            notes.skip("places more than 500 m from a street", || describe(place));
            continue;
        }
        let tags: Vec<&str> = place.kinds.iter().map(|&kind| points.kinds[kind].as_str()).collect();
        let visit = Passage::new(builder.class(Action::Visit, &tags), Cost::ZERO, Meters::default());
        let place = store(builder, place);
        add_visits(builder, place, visit, &linked);
    }
}

pub fn stations(
    builder: &mut Builder,
    layers: &[StreetLayer],
    stations: &[Place],
    links: &[ProfileLinks],
    cost: Cost,
    notes: &mut Notes,
) {
    let Some(walk) = StreetLayer::find(layers, Layer::Walk) else { return };
    let Some(rental) = StreetLayer::find(layers, Layer::Rental) else { return };
    let enter = builder.silent(Action::Enter(Layer::Rental), cost);
    let leave = builder.silent(Action::Leave(Layer::Rental), cost);
    for (station, links) in stations.iter().zip(links) {
        let [Some(on_foot), Some(by_bike), _] = *links else {
            notes.skip("rental stations more than 500 m from a street", || describe(station));
            continue;
        };
        let place = store(builder, station);
        if let Some((system, id)) = &station.listing {
            builder.rental_stations.push(RentalStation { place, system: *system });
            builder.rental_ids.push(id);
        }
        let taking = by_way_of(builder, place, [on_foot, by_bike], enter);
        let returning = by_way_of(builder, place, [by_bike, on_foot], leave);
        cross(builder, (walk, on_foot.site), (rental, by_bike.site), taking);
        cross(builder, (rental, by_bike.site), (walk, on_foot.site), returning);
    }
}

pub fn stops(layers: &[StreetLayer], links: &[ProfileLinks]) -> Vec<Option<StopLink>> {
    let walk = StreetLayer::find(layers, Layer::Walk);
    let stop_link = |links: &ProfileLinks| {
        let walk = walk?;
        let Link { site, length } = links[Profile::Foot as usize]?;
        Some(StopLink { length, entry: walk.entry(site)?, arrivals: walk.vertices(site).collect() })
    };
    links.iter().map(stop_link).collect()
}
