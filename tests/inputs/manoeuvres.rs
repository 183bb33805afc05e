//! Where a car may turn back, and the short cuts that a driver would not take.

use crate::map::map;

/// A car from node 1 may not turn left to node 3 at node 2. The road goes on over node 4 to its end, 1 km from the junction.
fn past_a_ban(node_tags: &str, more: &str) -> Option<u32> {
    let sketch = format!(
        "node 1 -100,0\nnode 2 0,0\nnode 3 0,100\nnode 4 200,0 {node_tags}\nnode 5 1000,0\nnode 6 200,-900
         way 1 1,2 highway=primary\nway 2 2,3 highway=primary\nway 3 2,4,5 highway=primary\n{more}
         relation 1 from:way:1,via:node:2,to:way:2 type=restriction restriction=no_left_turn"
    );
    map(&sketch).meters(1, 3, "car")
}

#[test]
fn a_car_turns_back_at_a_junction_or_a_turning_circle_but_not_at_a_service_road() {
    assert_eq!(past_a_ban("", ""), Some(2200));
    assert_eq!(past_a_ban("highway=turning_circle", ""), Some(600));
    assert_eq!(past_a_ban("", "way 4 4,6 highway=residential"), Some(600));
    assert_eq!(past_a_ban("", "way 4 4,6 highway=service"), Some(2200));
}

/// ```text
/// 1 --1--> 2 --2--> 5
///          |3
/// 4 <--4-- 3 <--5-- 6
/// ```
#[test]
fn two_turns_in_the_gap_of_a_median_do_not_undo_a_ban() {
    for gap in [10, 60] {
        let built = map(&format!(
            "node 1 -200,0\nnode 2 0,0\nnode 5 500,0\nnode 4 -200,{gap}\nnode 3 0,{gap}\nnode 6 500,{gap}
             way 1 1,2 highway=primary oneway=yes\nway 2 2,5,6 highway=primary oneway=yes\nway 3 2,3 highway=primary
             way 4 3,4 highway=primary oneway=yes\nway 5 6,3 highway=primary oneway=yes
             relation 1 from:way:1,via:way:3,to:way:4 type=restriction restriction=no_u_turn"
        ));
        assert_eq!(built.meters(1, 4, "car"), Some(1400 + gap), "{gap} m");
    }
}

/// The 200 m from node 2 to node 4 have the tags. `detour` is a street of 4 km round them, or nothing.
fn across(way_tags: &str, node_tags: &str, detour: &str) -> Option<u32> {
    let sketch = format!(
        "node 1 -2000,0\nnode 2 0,0\nnode 3 100,0 {node_tags}\nnode 4 200,0\nnode 5 2200,0\nnode 6 0,1900\nnode 7 200,1900
         way 1 1,2 highway=residential\nway 2 2,3,4 {way_tags}\nway 3 4,5 highway=residential\n{detour}"
    );
    map(&sketch).meters(1, 5, "car")
}

#[test]
fn a_car_park_or_a_lift_gate_is_no_short_cut_but_may_be_the_only_way() {
    const DETOUR: &str = "way 4 2,6,7,4 highway=residential";
    for (way, node) in [
        ("highway=service service=parking_aisle", ""),
        ("highway=service service=drive-through", ""),
        ("highway=service", "barrier=lift_gate"),
    ] {
        assert_eq!([across(way, node, DETOUR), across(way, node, "")], [Some(8000), Some(4200)], "{way} {node}");
    }
    for (way, node) in [
        ("highway=service", ""),
        ("highway=service", "barrier=lift_gate motor_vehicle=yes"),
        ("highway=service toll=yes", "barrier=lift_gate"),
        ("highway=primary", "barrier=lift_gate"),
    ] {
        assert_eq!(across(way, node, DETOUR), Some(4200), "{way} {node}");
    }
}

#[test]
fn a_raised_kerb_stops_a_car_and_an_audible_fence_nobody() {
    let passes = |node| across("highway=residential", node, "").is_some();
    assert_eq!(["barrier=kerb kerb=raised", "barrier=kerb kerb=lowered"].map(passes), [false, true]);
    assert_eq!(["barrier=fence", "barrier=fence sensory=audible"].map(passes), [false, true]);
}
