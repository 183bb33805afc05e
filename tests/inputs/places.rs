//! Places to visit, and rental stations.

use crate::{
    built::{Built, assert_refused, tens_of_meters},
    map::{at, map, map_with},
};

const ROAD: &str = "node 1 0,0\n node 2 2000,0\n way 1 1,2 highway=residential\n";

fn road(more: &str) -> Built {
    map(&format!("{ROAD}{more}"))
}

/// The name of the place that a walk along the road visits, and the walk's length.
fn errand(road: &Built, kind: &str) -> Option<(String, u32)> {
    let route = road.between(1, 2, &format!("walk @{kind} walk"))?;
    let name = route.legs().nth(1)?.place().unwrap_or("").to_owned();
    Some((name, tens_of_meters(route)))
}

#[test]
fn the_place_least_out_of_the_way_is_visited_and_named() {
    let road = road("node 3 100,200 amenity=pharmacy name=Near\n node 4 1500,50 amenity=pharmacy name=On~the~Way");
    assert_eq!(errand(&road, "pharmacy"), Some(("On the Way".into(), 2100)));
}

#[test]
fn built_in_kinds_come_from_their_tags() {
    for (tags, kind) in [
        ("healthcare=pharmacy", "pharmacy"),
        ("shop=supermarket", "supermarket"),
        ("shop=deli;bakery", "bakery"),
        ("amenity=fuel", "fuel"),
        ("amenity=bank atm=yes", "atm"),
        ("amenity=parking park_ride=train", "parking"),
        ("amenity=parking park_ride=train", "park_ride"),
    ] {
        assert_eq!(errand(&road(&format!("node 3 900,10 brand=B {tags}")), kind), Some(("B".into(), 2020)), "{tags}");
    }
}

#[test]
fn a_denied_or_private_place_is_none() {
    for tags in ["amenity=parking park_ride=no", "amenity=parking", "amenity=parking park_ride=yes access=private"] {
        assert_eq!(errand(&road(&format!("node 3 900,10 {tags}")), "park_ride"), None, "{tags}");
    }
}

#[test]
fn an_area_is_visited_at_its_centre() {
    let corners = "node 3 900,50\n node 4 1000,50\n node 5 1000,150\n node 6 900,150\n";
    for area in [
        "way 2 3,4,5,6,3 shop=supermarket",
        "way 2 3,4,5,6,3\n relation 1 outer:way:2 type=multipolygon shop=supermarket",
    ] {
        assert_eq!(errand(&road(&format!("{corners}{area}")), "supermarket"), Some((String::new(), 2200)), "{area}");
    }
}

#[test]
fn a_place_far_from_every_street_is_counted_and_skipped() {
    let road = road("node 3 900,600 amenity=pharmacy");
    assert_eq!((errand(&road, "pharmacy"), road.skipped("places more than 500 m")), (None, 1));
}

#[test]
fn a_visit_may_change_the_layer_and_costs_only_its_links() {
    let road = road("node 3 1000,50 amenity=parking");
    assert_eq!(road.between(1, 2, "car @parking walk").unwrap().cost().round(), 120.0 + 72.0 + 720.0);
}

#[test]
fn a_car_keeps_its_heading_over_a_visit() {
    let road = road("node 3 500,0 amenity=fuel");
    assert_eq!(
        ["car @fuel car", "walk @fuel walk"].map(|pattern| road.meters(1, 1, pattern)),
        [Some(4000), Some(1000)]
    );
}

#[test]
fn a_private_street_leads_to_and_from_a_visit() {
    let road = road("node 3 2000,300\n way 2 2,3 highway=service access=customers\n node 4 2000,300 shop=supermarket");
    assert_eq!(road.meters(1, 1, "car @supermarket car"), Some(4600));
}

#[test]
fn a_user_defines_a_kind_by_tags() {
    let sketch =
        format!("{ROAD}node 3 500,10 amenity=cafe name=Plain\n node 4 900,50 amenity=cafe wifi=free name=Wired");
    let road = map_with(&sketch, |_, config| config.place = vec!["desk=amenity=cafe,wifi=*".into()]).unwrap();
    assert_eq!(errand(&road, "desk"), Some(("Wired".into(), 2100)));
}

#[test]
fn a_user_defines_a_kind_by_a_table_of_points() {
    let road = map_with(ROAD, |scratch, config| {
        let table = scratch.write("depots.csv", format!("Name,Latitude,Longitude\nNorth Yard,{}\n", at(700, 100)));
        config.place = vec![format!("depot={}", table.display())];
    });
    assert_eq!(errand(&road.unwrap(), "depot"), Some(("North Yard".into(), 2200)));
}

#[test]
fn an_unclear_kind_is_refused() {
    for definition in ["library", "my kind=amenity=cafe", "desk=amenity=cafe,wifi", "desk=amenity=", "desk="] {
        assert_refused(
            map_with(ROAD, |_, config| config.place = vec![definition.into()]),
            &[definition, "write library="],
        );
    }
}

/// The stations where a bike is rented and returned on the way along the road.
fn rental(road: &Built) -> Option<[String; 2]> {
    let route = road.between(1, 2, "walk [rental]+ walk")?;
    let steps: Vec<_> = route.legs().nth(1)?.steps().collect();
    Some([steps.first()?, steps.last()?].map(|step| step.name().unwrap_or("").to_owned()))
}

#[test]
fn a_bike_is_rented_and_returned_at_stations_only() {
    let road = road("node 3 200,0 amenity=bicycle_rental name=West\n node 4 1800,0 amenity=bicycle_rental name=East");
    assert_eq!(rental(&road).unwrap(), ["West", "East"]);
    assert_eq!(road.between(1, 2, "walk rental walk").unwrap().cost().round(), 2.0 * (144.0 + 60.0) + 360.0);
}

#[test]
fn a_shop_that_hires_out_bikes_is_no_station() {
    let shops =
        "node 3 200,0 amenity=bicycle_rental shop=bicycle\n node 4 1800,0 amenity=bicycle_rental bicycle_rental=shop";
    assert_eq!(rental(&road(shops)), None);
}

fn with_gbfs(json: &str) -> Result<Built, String> {
    map_with(ROAD, |scratch, config| config.gbfs = vec![scratch.write("station_information.json", json)])
}

#[test]
fn stations_are_read_from_each_version_of_gbfs() {
    for station in [
        r#"{"station_id": 1, "name": "NAME", "lat": "0.0", "lon": "LON"}"#,
        r#"{"station_id": "a", "name": "NAME", "lat": 0.0, "lon": LON, "capacity": 12}"#,
        r#"{"station_id": "a", "name": [{"text": "NAME", "language": "en"}], "lat": 0, "lon": LON}"#,
    ] {
        let [west, east] = [("West", "10.002"), ("East", "10.016")]
            .map(|(name, lon)| station.replace("NAME", name).replace("LON", lon));
        let road = with_gbfs(&format!(r#"{{"data": {{"stations": [{west}, {east}]}}}}"#)).unwrap();
        assert_eq!(rental(&road).unwrap(), ["West", "East"], "{station}");
    }
}

#[test]
fn a_station_without_a_position_is_counted_and_skipped() {
    let road = with_gbfs(r#"{"data": {"stations": [{"name": "A", "lat": 0, "lon": 10}, {"name": "B"}]}}"#).unwrap();
    assert_eq!(road.skipped("rental stations without a position"), 1);
    assert!(road.report.skipped[0].example.contains("station 2, \"B\""), "{:?}", road.report.skipped);
}

#[test]
fn a_station_takes_its_first_name_that_is_not_blank_or_else_its_id() {
    let west = r#"{"station_id": 17, "name": "", "lat": 0, "lon": 10.002}"#;
    let east = r#"{"station_id": "b", "name": [{"text": " "}, {"text": "Est"}], "lat": 0, "lon": 10.016}"#;
    let road = with_gbfs(&format!(r#"{{"data": {{"stations": [{west}, {east}]}}}}"#)).unwrap();
    assert_eq!(rental(&road).unwrap(), ["17", "Est"]);
}

#[test]
fn a_virtual_station_lies_at_its_point_or_else_amid_its_area() {
    let station = |point: &str, west: f64, east: f64| {
        let ring = format!("[{west}, -0.001], [{east}, -0.001], [{east}, 0.001], [{west}, 0.001], [{west}, -0.001]");
        format!(r#"{{{point} "station_area": {{"type": "MultiPolygon", "coordinates": [[[{ring}]]]}}}}"#)
    };
    for (point, meters) in [("", 1000), (r#""lat": 0, "lon": 10.0135,"#, 1100)] {
        let west = station("", 10.0, 10.0072);
        let east = station(point, 10.0108, 10.0144);
        let road = with_gbfs(&format!(r#"{{"data": {{"stations": [{west}, {east}]}}}}"#)).unwrap();
        let route = road.between(1, 2, "walk [rental]+ walk").unwrap();
        assert_eq!((route.legs().nth(1).unwrap().meters() / 10.0).round() as u32 * 10, meters);
    }
}

#[test]
fn another_file_of_a_gbfs_feed_is_refused() {
    for json in [
        r#"{"data": {"en": {"feeds": []}}}"#,
        r#"{"data": {"stations": [{"station_id": "a", "num_bikes_available": 3}]}}"#,
        r#"{"data": {"stations": [{"#,
    ] {
        assert_refused(with_gbfs(json), &["give the feed's station_information.json"]);
    }
}
