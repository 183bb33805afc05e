//! Walks across squares.

use crate::map::map;

/// A square of 200 m, with paths at the middle of its western and eastern sides.
const AROUND: &str = "node 1 -100,0\n node 2 0,0\n node 3 0,100\n node 4 200,100\n node 5 200,0\n node 6 200,-100
    node 7 0,-100\n node 8 300,0\n way 1 1,2 highway=footway\n way 2 5,8 highway=footway\n";

fn across(square: &str) -> Option<u32> {
    map(&format!("{AROUND}{square}")).meters(1, 8, "walk")
}

#[test]
fn an_area_is_crossed_and_a_ring_is_followed() {
    assert_eq!(across("way 3 2,3,4,5,6,7,2 highway=pedestrian area=yes"), Some(400));
    assert_eq!(across("way 3 2,3,4,5,6,7,2 highway=pedestrian"), Some(600));
    let closed = "way 3 2,3,4,5,6,7,2 highway=pedestrian area=yes access=no\n";
    assert_eq!(across(&format!("{closed}relation 1 outer:way:3 type=multipolygon highway=pedestrian")), None);
}

#[test]
fn a_multipolygon_is_crossed_round_its_holes() {
    let rings =
        "way 3 2,3,4,5\n way 4 2,7,6,5\n node 11 100,60\n node 12 90,-75\n node 13 110,-75\n way 5 11,12,13,11\n";
    let relation = |members| across(&format!("{rings}relation 1 {members} type=multipolygon highway=pedestrian"));
    assert_eq!(relation("outer:way:3,outer:way:4"), Some(400));
    assert_eq!(relation("outer:way:3,outer:way:4,inner:way:5"), Some(430));
    assert_eq!(relation("outer:way:3,outer:way:99"), Some(600));
}

#[test]
fn a_walk_stays_inside_a_square_that_bends() {
    let notch = "node 11 120,-100\n node 12 100,50\n node 13 80,-100\n";
    assert_eq!(across(&format!("{notch}way 3 2,3,4,5,6,11,12,13,7,2 highway=pedestrian area=yes")), Some(420));
}
