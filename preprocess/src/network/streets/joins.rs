//! The edges between street layers: switching, visits and rental stations.

use super::{
    derive::StreetGraphBuilder,
    layer::StreetLayer,
    link::Link,
    places::{LinkedPlace, LinkedStation},
    plan::Plan,
};
use crate::network::{
    builder::Builder,
    passages::{Passage, Subject},
};
use wayword_formats::{Action, Cost, Layer, Meters, PlaceId, SiteId, Switch};

type LayerSite<'a> = (&'a StreetLayer, SiteId);

/// Adds an edge from each vertex at a site of one layer to the entry at a site of another.
fn cross(builder: &mut Builder, (from, here): LayerSite<'_>, (to, there): LayerSite<'_>, passage: Passage) {
    if let Some(entry) = to.entry(there) {
        from.vertices(here).for_each(|vertex| builder.edge(vertex, entry, passage));
    }
}

pub fn switches(
    builder: &mut Builder,
    plan: &Plan<'_>,
    layers: &[StreetLayer],
    graph: &mut StreetGraphBuilder,
    cost: Cost,
) {
    for (number, Switch { from, to }) in Switch::ALL.into_iter().enumerate() {
        if [from, to].into_iter().all(|layer| StreetLayer::find(layers, layer).is_some()) {
            let action = if from == Layer::Walk { Action::Enter(to) } else { Action::Leave(from) };
            let passage = builder.silent(action, cost);
            graph.add_switch(plan, number, builder.kind(passage));
        }
    }
}

/// Adds to a passage the walk to a place over one link and away from it over another.
fn by_way_of(builder: &Builder, place: PlaceId, [there, back]: [Link; 2], passage: Passage) -> Passage {
    builder.walk(there.length + back.length, Passage { subject: Subject::Place(place), ..passage })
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

pub fn visits(builder: &mut Builder, layers: &[StreetLayer], places: &[LinkedPlace<'_>]) {
    for LinkedPlace { id, tags, links, .. } in places {
        let linked = Vec::from_iter(layers.iter().filter_map(|layer| Some((layer, links[layer.profile() as usize]?))));
        let visit = Passage::new(builder.class(Action::Visit, tags), Cost::ZERO, Meters::default());
        add_visits(builder, *id, visit, &linked);
    }
}

pub fn stations(builder: &mut Builder, layers: &[StreetLayer], stations: &[LinkedStation], cost: Cost) {
    let Some(walk) = StreetLayer::find(layers, Layer::Walk) else { return };
    let Some(rental) = StreetLayer::find(layers, Layer::Rental) else { return };
    let has_several_systems = stations.iter().any(|station| station.system != stations[0].system);
    for &LinkedStation { id, system, on_foot, by_bike } in stations {
        // The automaton remembers this tag while the bike is out. The map's own stations are system 0.
        let tag = has_several_systems.then(|| format!("rental system {}", system.map_or(0, |number| number + 1)));
        let [enter, leave] = [Action::Enter(Layer::Rental), Action::Leave(Layer::Rental)]
            .map(|action| Passage::new(builder.class(action, tag.as_deref().as_slice()), cost, Meters::default()));
        let taking = by_way_of(builder, id, [on_foot, by_bike], enter);
        let returning = by_way_of(builder, id, [by_bike, on_foot], leave);
        cross(builder, (walk, on_foot.site), (rental, by_bike.site), taking);
        cross(builder, (rental, by_bike.site), (walk, on_foot.site), returning);
    }
}
