//! From a point to the streets.

use crate::{
    built::{Built, assert_refused, tens_of_meters},
    map::{at, map},
};

/// A one-way block of 1000 by 200 m, anticlockwise from node 1 in the southwest.
fn block(more: &str) -> Built {
    map(&format!(
        "node 1 0,0
         node 2 1000,0
         node 3 1000,200
         node 4 0,200
         way 1 1,2 highway=residential oneway=yes
         way 2 2,3,4,1 highway=residential oneway=yes
         {more}"
    ))
}

#[test]
fn both_ends_may_lie_inside_one_edge() {
    assert_eq!(block("").route(&at(200, 0), &at(700, 0), "car").map(tens_of_meters), Some(500));
}

#[test]
fn against_a_one_way_a_car_goes_round_and_a_walker_does_not() {
    let block = block("");
    let meters = |layer| block.route(&at(700, 0), &at(200, 0), layer).map(tens_of_meters);
    assert_eq!(["car", "walk"].map(meters), [Some(1900), Some(500)]);
}

#[test]
fn the_line_to_the_street_is_walked_and_spells_no_letter() {
    let block = block("");
    assert_eq!(block.route(&at(0, -100), &at(500, 0), "[car]").unwrap().cost().round(), 72.0 + 60.0);
}

#[test]
fn each_layer_snaps_to_its_own_nearest_street() {
    let block = block("node 5 500,-100\n way 3 1,5 highway=footway");
    let meters = |layer| block.route(&at(500, -100), "node:1", layer).map(tens_of_meters);
    assert_eq!(["walk", "car"].map(meters), [Some(510), Some(100 + 1900)]);
}

#[test]
fn an_islet_is_passed_over_while_a_street_is_in_range() {
    let block = block("node 5 400,-100\n node 6 600,-100\n way 3 5,6 highway=footway");
    assert_eq!(block.route(&at(500, -100), "node:1", "walk").map(tens_of_meters), Some(600));
}

#[test]
fn an_islet_serves_where_nothing_else_does() {
    let block = block("node 5 400,-900\n node 6 600,-900\n way 3 5,6 highway=footway");
    assert_eq!(block.route(&at(450, -900), &at(550, -900), "walk").map(tens_of_meters), Some(100));
}

#[test]
fn nobody_starts_on_a_ferry() {
    let block = block("node 5 500,-400\n way 3 1,5 route=ferry");
    assert_eq!(block.route(&at(500, -400), "node:2", "walk").map(tens_of_meters), Some(900));
}

#[test]
fn a_point_out_of_range_is_an_error() {
    let block = block("");
    assert_eq!(block.route(&at(0, -490), "node:1", "walk").map(tens_of_meters), Some(490));
    assert_refused(block.ask(&at(0, -510), "node:1", "walk", None), &["more than 500 m", "the map lies between"]);
}

#[test]
fn swapped_coordinates_get_a_hint() {
    assert_refused(block("").ask("10.001,0.001", "node:1", "walk", None), &["swapped", "0.001,10.001"]);
}

#[test]
fn the_rental_layer_brings_the_bikes_snapping_tree() {
    let sketch = "node 1 0,0\nnode 2 2000,0\nnode 3 100,5 amenity=bicycle_rental\nway 1 1,2 highway=residential";
    for (layers, expected) in [("walk,rental", [1, 1, 0]), ("walk", [1, 0, 0])] {
        let map = crate::map::map_with(sketch, |_, config| config.layers = vec![layers.into()]).unwrap();
        let snapping = map.atlas.0.view().snapping;
        let has_streets = |layer| snapping.streets_of(layer).items.iter().any(|leaf| leaf.in_layer(layer).is_some());
        assert_eq!([0, 1, 2].map(|layer| u8::from(has_streets(layer))), expected, "{layers}");
    }
}
