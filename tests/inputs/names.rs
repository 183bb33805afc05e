//! What can be found by its name, and where a route takes it to be.

use crate::{
    built::{Built, assert_refused, tens_of_meters},
    map::{at, map, map_with},
};
use wayword_runtime::{Place, Query};

const TWO_TOWNS: &str = "
    node 1 0,0
    node 2 2000,0
    node 3 4000,0
    node 4 20000,0
    node 5 22000,0
    node 6 1000,300 place=town name=Weston name:sv=Västby
    node 7 21000,300 place=town name=Easton
    node 8 500,20 addr:street=Mill~Road addr:housenumber=12 addr:postcode=4711
    node 9 1500,20 addr:street=Mill~Road addr:housenumber=120
    node 10 21500,20 addr:street=Mill~Road addr:housenumber=12
    node 11 3000,20 addr:street=Münsterstraße addr:housenumber=7a
    node 12 3500,20 amenity=theatre name=Théâtre~Royal name:ru=Театр name:etymology=Nobody addr:street=Münsterstraße
    node 13 21200,20 shop=bakery name=Weston
    node 14 3200,20 addr:street=Münsterstraße addr:housenumber=20-24;30
    way 1 1,2 highway=residential name=Mill~Road
    way 2 2,3 highway=residential name=Münsterstraße alt_name=Sankt-Anna-Weg
    way 3 3,4 highway=residential name=Long~Lane alt_name=Piazza~Lunga
    way 4 4,5 highway=residential name=Mill~Road";

impl Built {
    fn find(&self, text: &str) -> Vec<Place> {
        self.atlas.find(text, None, 10).unwrap()
    }

    /// The best place, or nothing.
    fn best(&self, text: &str) -> String {
        self.find(text).first().map(Place::to_string).unwrap_or_default()
    }

    /// Of the best place, to the nearest ten metres.
    fn east_of(&self, text: &str) -> i32 {
        ((self.find(text)[0].point.lon() - 10.0) * 11_119.5).round() as i32 * 10
    }
}

#[test]
fn a_place_is_found_as_people_type_it() {
    let towns = map(TWO_TOWNS);
    let cases = [
        (
            "12 Mill Road, Weston",
            &["mill rd 12 weston", "Västby Mill Road No. 12", "12 mill road 4711", "12 milll road west"][..],
        ),
        ("Münsterstraße 7a, Weston", &["muensterstr. 7 A", "Munster Strasse 7a", "7a munsterstr", "munstrestrasse 7a"]),
        ("Münsterstraße 7a, Weston", &["st anna weg 7a", "Münsterstraße 7a, 99999 Weston"]),
        ("Münsterstraße 22, Weston", &["Münsterstraße 22"]),
        (
            "Théâtre Royal, Münsterstraße, Weston",
            &["royal theatre", "Theatre Roayl", "Théâtre Ro", "театр", "theatreroyal"],
        ),
        ("Long Lane", &["p.za lunga", "p. lunga", "l. lane"]),
        ("Weston, Easton", &["weston bakery"]),
        ("", &["Gasworks Crescent", "nobody"]),
    ];
    for (expected, texts) in cases {
        texts.iter().for_each(|text| assert_eq!(towns.best(text), expected, "{text}"));
    }
}

#[test]
fn a_missing_number_gives_the_street_and_says_so() {
    let towns = map(TWO_TOWNS);
    for (text, number) in
        [("Münsterstraße 99", "99"), ("Münsterstraße 7", "7"), ("30e Münsterstraße, 4711 Weston", "30e")]
    {
        let street = &towns.find(text)[0];
        assert_eq!((&street.kind[..], street.missing_number.as_deref()), ("street", Some(number)), "{text}");
    }
    assert_eq!(towns.find("Münsterstraße")[0].missing_number, None);
}

#[test]
fn importance_and_then_nearness_order_what_fits_equally() {
    let towns = map(TWO_TOWNS);
    assert_eq!(Vec::from_iter(towns.find("Weston").into_iter().map(|place| place.kind)), ["town", "bakery"]);
    for (east, town) in [(0, "Weston"), (22_000, "Easton")] {
        let near = towns.find(&at(east, 0))[0].point;
        assert_eq!(towns.atlas.find("12 Mill Road", Some(near), 1).unwrap()[0].area, town);
    }
}

#[test]
fn a_route_does_not_guess() {
    let towns = map(TWO_TOWNS);
    let from = |text: &str| towns.ask(text, "node:1", "walk", None).map(|route| route.map(tens_of_meters));
    assert_refused(from("12 Mill Road"), &["several places", "12 Mill Road, Weston @", "12 Mill Road, Easton @"]);
    assert_refused(from("12 Mill Road, Norton"), &["did you mean", "12 Mill Road"]);
    assert_refused(from("Gasworks Crescent"), &["no place has this name"]);
    assert_refused(from("The"), &["no place has this name"]);
    assert_eq!(from(&format!("12 Mill Road @ {}", at(15_000, 0))).unwrap(), Some(21_520));
    assert_eq!(from("Weston").unwrap(), Some(1300));
}

#[test]
fn a_position_gives_its_house_or_else_its_street() {
    let towns = map(TWO_TOWNS);
    assert_eq!(towns.best(&at(3005, 15)), "Münsterstraße 7a, Weston");
    assert_eq!(towns.best(&at(20_300, -5)), "Mill Road, Easton");
    assert_eq!(towns.best(&at(10_000, 900)), "");
}

#[test]
fn an_address_snaps_to_its_own_street_where_the_pattern_can_use_that() {
    let corner = |tags: &str| {
        map(&format!(
            "node 1 0,0
             node 2 1000,0
             node 3 1000,1000
             node 4 1000,-1000
             node 5 2000,0
             node 6 1010,60 addr:street=Front~Street addr:housenumber=1
             way 1 2,5 name=Front~Street {tags}
             way 2 3,2,4 highway=residential name=Side~Street"
        ))
    };
    let open = corner("highway=residential");
    let meters = |built: &Built, from: &str, pattern| built.route(from, "node:3", pattern).map(tens_of_meters);
    assert_eq!(meters(&open, "1 Front Street", "walk"), Some(60 + 10 + 1000));
    assert_eq!(meters(&open, &at(1010, 60), "walk"), Some(10 + 940));
    let closed = corner("highway=pedestrian");
    assert_eq!(meters(&closed, "1 Front Street", "car"), meters(&closed, &at(1010, 60), "car"));

    let pattern = open.atlas.pattern("walk").unwrap();
    let query = Query::new(open.find("1 front").remove(0).into(), "node:3".parse().unwrap(), &pattern);
    assert_eq!(open.atlas.router().route(&query).unwrap().map(tens_of_meters), Some(1070));
}

#[test]
fn addresses_come_from_buildings_relations_and_interpolations() {
    let built = map("node 1 0,0
         node 2 2000,0
         node 3 100,10
         node 4 140,10
         node 5 140,30
         node 6 100,30
         node 7 500,20 addr:housenumber=10
         node 8 900,20 addr:housenumber=18
         node 9 1200,20 addr:housenumber=3
         node 10 1400,20 addr:housenumber=5
         node 11 1500,20 addr:housenumber=7a addr:street=Mill~Road
         node 12 1700,20 addr:housenumber=7c addr:street=Mill~Road
         way 1 1,2 highway=residential name=Mill~Road
         way 2 3,4,5,6,3 building=yes addr:street=Mill~Road addr:housenumber=1
         way 3 7,8 addr:interpolation=even addr:street=Mill~Road
         way 4 11,12 addr:interpolation=alphabetic
         way 5 8,9 addr:interpolation=even addr:street=Mill~Road
         way 6 3,4,5,6,3
         relation 1 street:way:1,house:node:9 type=associatedStreet name=Mill~Road
         relation 2 outer:way:6 type=multipolygon tourism=museum name=Old~Mill");
    let easts = ["1", "10", "16", "3", "7b"].map(|number| built.east_of(&format!("{number} Mill Road")));
    assert_eq!((easts, built.east_of("old mill")), ([120, 500, 800, 1200, 1600], 120));
    assert_eq!((built.skipped("without a street"), built.skipped("interpolations")), (1, 1));
}

#[test]
fn an_area_comes_from_tags_else_from_a_whole_boundary_else_from_the_nearest_place() {
    let built = map("node 1 0,0
         node 2 6000,0
         node 3 -100,-500
         node 4 2000,-500
         node 5 2000,500
         node 6 -100,500
         node 7 3000,100 place=town name=Nearton
         node 8 100,20 shop=bakery name=Tagged addr:city=Tagton
         node 9 1900,20 shop=bakery name=Bounded
         node 10 2100,20 shop=bakery name=Outside
         node 11 5900,20 shop=bakery name=Remote
         node 12 5800,100 place=hamlet name=Littleton
         way 1 1,2 highway=residential
         way 2 3,4,5
         way 3 3,6,5
         relation 1 outer:way:2,outer:way:3 type=boundary boundary=administrative admin_level=8 name=Boundton
         relation 2 outer:way:2 type=boundary boundary=administrative admin_level=9 name=Cut
         relation 3 outer:way:2,outer:way:3 type=boundary boundary=administrative admin_level=4 name=Shire");
    let areas =
        ["Tagged", "Bounded shire", "Outside", "Remote", "Boundton"].map(|name| built.find(name).remove(0).area);
    assert_eq!(areas, ["Tagton", "Boundton", "Nearton", "Littleton, Nearton", "Shire"]);
}

#[test]
fn ways_of_one_name_are_one_street_until_the_town_changes() {
    let built = map("node 1 0,0
         node 2 600,0
         node 3 1200,0
         node 4 1800,0
         node 5 100,20 addr:street=High~Street addr:housenumber=1 addr:city=Upton
         node 6 900,20 addr:street=HIGH~STREET addr:housenumber=9 addr:city=Upton
         node 7 1700,20 addr:street=High~Street addr:housenumber=1 addr:city=Downton
         way 1 1,2 highway=residential name=High~Street
         way 2 2,3 highway=residential name=High~Street
         way 3 3,4 highway=residential name=High~Street");
    let mut streets = Vec::from_iter(built.find("High Street").iter().map(Place::to_string));
    streets.sort();
    assert_eq!(streets, ["High Street, Downton", "High Street, Upton"]);
    assert_eq!(["1 High Street Downton", "9 High Street"].map(|text| built.east_of(text)), [1700, 900]);
}

#[test]
fn a_blob_without_names_says_how_to_get_them() {
    let built = map_with(TWO_TOWNS, |_, config| config.no_names = true).unwrap();
    assert_refused(built.atlas.find("Weston", None, 1), &["no names", "--no-names"]);
    assert_refused(built.ask("Weston", "node:1", "walk", None), &["no names", "LAT,LON"]);
}

#[test]
fn a_junction_is_found_by_any_osm_id() {
    let ids = [0, -7, 1 << 40, 1];
    let nodes = ids.iter().zip(0..).map(|(id, step)| format!("node {id} {},0\n", 100 * step)).collect::<String>();
    let ways =
        ids.windows(2).zip(1..).map(|(ends, id)| format!("way {id} {},{} highway=residential\n", ends[0], ends[1]));
    let built = map(&(nodes + &ways.collect::<String>() + "node 50 150,20 amenity=pharmacy"));
    assert_eq!(ids.map(|id| built.meters(0, id, "walk")), [0, 100, 200, 300].map(Some));
    assert_refused(built.ask("node:2", "node:0", "walk", None), &["no routable ways meet"]);
    let route = built.between(0, 1, "walk").unwrap();
    let heads = Vec::from_iter(route.legs().flat_map(|leg| leg.steps()).map(|step| step.to().to_string()));
    assert_eq!([&heads[0], &heads[2], &heads[3]], ["node:-7", "node:1099511627776", "node:1"]);
    assert!(!heads[1].starts_with("node:"), "{heads:?}");
}

const SHOPS_AND_CORNERS: &str = "
    node 1 0,0
    node 2 1000,0
    node 3 3000,0
    node 4 1000,2000
    node 5 300,300 place=town name=Weston
    node 6 500,20 amenity=pharmacy name=Bell addr:street=Mill~Road addr:housenumber=12 addr:postcode=QX4~7ZB
    node 7 2500,20 amenity=pharmacy
    node 8 1500,20 amenity=pub name=Full~House
    node 9 2000,20 amenity=car_wash name=Zap
    node 10 2040,20 amenity=fuel name=Zap brand=Petrolux
    node 11 2800,20 tourism=museum name=Эрмитаж
    node 12 1200,20 railway=station name=Weston
    node 13 2700,20 highway=bus_stop name=Dock
    way 1 1,2,3 highway=primary name=Mill~Road ref=B~42
    way 2 2,4 highway=residential name=Norton~Avenue";

#[test]
fn a_kind_a_postcode_a_corner_or_a_brand_finds_its_place() {
    let town = map(SHOPS_AND_CORNERS);
    let cases = [
        (500, &["qx47zb", "QX4 7ZB", "Flat 3, 12 Mill Road, Weston QX4 7ZB, United Kingdom", "Apotheke in Weston"][..]),
        (1000, &["Mill Road & Norton Avenue", "norton ave and mill rd", "corner of Norton Avenue / B 42"]),
        (2040, &["fuel", "petrol station near me", "Tankstellen", "petrolux"]),
        (2000, &["car wash"]),
        (2800, &["ermitazh"]),
        (1200, &["Weston railway station", "bahnhof"]),
    ];
    for (east, texts) in cases {
        texts.iter().for_each(|text| assert_eq!(town.east_of(text), east, "{text}"));
    }
}

#[test]
fn a_kind_lists_its_places_by_distance_with_or_without_a_name() {
    let town = map(SHOPS_AND_CORNERS);
    let from = |place: &str| {
        let found = town.atlas.find("pharmacies", Some(town.find(place)[0].point), 10).unwrap();
        Vec::from_iter(found.into_iter().map(|place| place.name))
    };
    assert_eq!(from("Dock"), ["pharmacy", "Bell"]);
    assert_eq!(from("Weston"), ["Bell", "pharmacy"]);
}

#[test]
fn a_label_tells_a_railway_station_from_a_bus_stop() {
    let town = map(SHOPS_AND_CORNERS);
    assert_eq!(["Weston station", "Dock"].map(|text| town.find(text).remove(0).label), ["railway station", "bus stop"]);
}

#[test]
fn a_part_of_a_name_is_offered_but_never_taken() {
    let town = map(SHOPS_AND_CORNERS);
    assert_eq!(town.best("Norton"), "Norton Avenue, Weston");
    assert!(town.ask("Norton Aven", "node:1", "walk", None).is_ok());
    assert_refused(town.ask("Norton", "node:1", "walk", None), &["no place has just this name", "Norton Avenue"]);
}
