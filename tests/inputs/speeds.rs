//! How long ways, lights and turns take.

use crate::map::{map, map_with, street};

/// Along the way and against it.
fn kmh(tags: &str, layer: &str) -> [f64; 2] {
    let street = street(tags, "");
    let speed = |(from, to)| street.between(from, to, layer).map_or(0.0, |route| 3.6 * route.meters() / route.cost());
    [(2, 4), (4, 2)].map(|ends| (speed(ends) * 10.0).round() / 10.0)
}

#[track_caller]
fn cars(rows: &[(&str, f64)]) {
    rows.iter().for_each(|&(tags, expected)| assert_eq!(kmh(tags, "car")[0], expected, "{tags}"));
}

#[test]
fn without_a_limit_a_car_goes_at_its_classs_speed() {
    cars(&[
        ("highway=motorway", 90.0),
        ("highway=motorway_link", 54.0),
        ("highway=primary", 65.0),
        ("highway=residential", 30.0),
        ("highway=service service=parking_aisle", 8.0),
        ("highway=living_street maxspeed=none", 10.0),
        ("highway=primary maxspeed=signals", 65.0),
        ("highway=primary maxspeed=0", 65.0),
    ]);
}

#[test]
fn a_lifted_limit_counts_as_the_highest_that_its_class_commonly_has() {
    cars(&[
        ("highway=motorway maxspeed=none", 127.5),
        ("highway=trunk maxspeed=100 maxspeed:forward=none", 135.0),
        ("highway=motorway_link maxspeed=none", 85.0),
        ("highway=primary maxspeed=none", 90.0),
        ("highway=motorway maxspeed=none;100", 85.0),
        ("highway=motorway maxspeed=none maxspeed:conditional=120~@~(06:00-20:00)", 102.0),
        ("highway=primary maxspeed=110 maxspeed:conditional=none~@~Su", 99.0),
    ]);
}

#[test]
fn a_car_keeps_a_share_of_the_limit() {
    cars(&[
        ("highway=motorway maxspeed=120", 102.0),
        ("highway=primary maxspeed=50", 45.0),
        ("highway=residential maxspeed=50", 40.0),
    ]);
}

#[test]
fn limits_are_read_in_miles_and_by_name() {
    cars(&[
        ("highway=residential maxspeed=25~mph", 32.2),
        ("highway=residential maxspeed=walk", 5.6),
        ("highway=residential maxspeed=DE:urban", 40.0),
        ("highway=residential zone:maxspeed=DE:30", 24.0),
        ("highway=residential source:maxspeed=DE:zone30", 24.0),
        ("highway=residential maxspeed:type=GB:zone20", 25.7),
        ("highway=residential maxspeed=20 source:maxspeed=DE:urban", 16.0),
    ]);
}

#[test]
fn each_direction_has_its_own_limit() {
    assert_eq!(kmh("highway=primary maxspeed=100 maxspeed:backward=50", "car"), [90.0, 45.0]);
}

#[test]
fn a_conditional_limit_counts_only_if_it_is_lower() {
    cars(&[
        ("highway=primary maxspeed=50 maxspeed:conditional=30~@~(07:00-17:00)", 27.0),
        ("highway=primary maxspeed=50 maxspeed:conditional=70~@~(22:00-06:00)", 45.0),
        ("highway=primary maxspeed=50 maxspeed:conditional=30~@~(weight>7.5)", 45.0),
    ]);
}

#[test]
fn a_rough_surface_slows_cars_and_bikes() {
    cars(&[("highway=primary surface=gravel", 30.0), ("highway=primary maxspeed=80 surface=sett", 25.0)]);
    assert_eq!(["highway=path", "highway=path surface=dirt"].map(|tags| kmh(tags, "bike")[0]), [16.0, 11.2]);
}

#[test]
fn steps_halve_the_speed_of_walking() {
    assert_eq!(["highway=footway", "highway=steps"].map(|tags| kmh(tags, "walk")[0]), [5.0, 2.5]);
}

#[test]
fn the_speeds_of_walking_and_cycling_can_be_set() {
    let sketch = "node 1 0,0\n node 2 1000,0\n way 1 1,2 highway=path";
    let path = map_with(sketch, |_, config| (config.walk_speed, config.bike_speed) = (Some(4.0), Some(20.0))).unwrap();
    assert_eq!(["walk", "bike"].map(|layer| path.between(1, 2, layer).unwrap().cost().round()), [900.0, 180.0]);
}

#[test]
fn a_ferry_takes_its_duration_in_every_layer() {
    for duration in ["20", "00:20", "0:20:00", "PT20M", "20~min"] {
        let ferry = street(&format!("route=ferry motorcar=yes duration={duration}"), "");
        let seconds = ["walk", "bike", "car"].map(|layer| ferry.between(2, 4, layer).unwrap().cost().round());
        assert_eq!(seconds, [1200.0; 3], "{duration}");
    }
}

#[test]
fn a_ferry_without_a_duration_has_a_speed() {
    assert_eq!(kmh("route=ferry duration=varies", "walk"), [15.0; 2]);
}

#[test]
fn lights_delay_vehicles_in_their_own_direction() {
    let plain = street("highway=primary", "");
    let lit = street("highway=primary", "highway=traffic_signals traffic_signals:direction=forward");
    let delay = |(from, to, layer)| {
        (lit.between(from, to, layer).unwrap().cost() - plain.between(from, to, layer).unwrap().cost()).round()
    };
    assert_eq!([(1, 5, "car"), (1, 5, "bike"), (1, 5, "walk"), (5, 1, "car")].map(delay), [3.0, 3.0, 0.0, 0.0]);
}

#[test]
fn a_turn_at_a_junction_costs_time_and_is_tagged() {
    let cross = map("node 1 0,-500
                     node 2 0,0
                     node 3 -500,0
                     node 4 0,500
                     node 5 500,0
                     way 1 1,2,4 highway=residential
                     way 2 3,2,5 highway=residential");
    let seconds = |(to, pattern)| cross.between(1, to, pattern).map(|route| route.cost().round());
    assert_eq!(
        [(4, ". [car, !left, !right]"), (3, ". [left]"), (5, ". [right]")].map(seconds),
        [120.0, 127.0, 123.0].map(Some)
    );
    assert_eq!(seconds((1, ". [u_turn]")), Some(140.0));
}

#[test]
fn a_bend_is_no_turn() {
    let bend = map(
        "node 1 0,-500\n node 2 0,0\n node 3 -500,0\n way 1 1,2 highway=residential\n way 2 2,3 highway=residential",
    );
    assert_eq!(bend.between(1, 3, "car[!left]").unwrap().cost().round(), 120.0);
}
