//! What a traveller is told.

use crate::map::map;
use wayword_runtime::answer::{directions, maneuvers};

/// Each line without its distance.
fn told(sketch: &str, to: i64, pattern: &str) -> Vec<String> {
    let built = map(sketch);
    let route = built.between(1, to, pattern).unwrap();
    let leg = route.legs().next().unwrap();
    assert!((maneuvers(&leg).iter().map(|maneuver| maneuver.meters).sum::<f64>() - leg.meters()).abs() < 0.01);
    directions(&route)[0][1..].iter().map(|line| line.rsplit_once(',').unwrap().0.into()).collect()
}

const JUNCTION: &str = "node 1 0,-500\n node 2 0,0\n way 1 1,2 highway=residential name=Elm\n";

#[test]
fn a_new_name_a_bend_or_a_jog_on_the_way_on_is_not_told() {
    let sketch = format!(
        "{JUNCTION}node 3 0,500\n node 4 500,0\n node 5 10,500\n node 6 10,900\n node 7 400,900\n node 8 -500,500\n node 9 500,500
         way 2 2,3 highway=residential name=Oak\n way 3 2,4 highway=residential name=Ash
         way 4 8,3,5,9 highway=residential name=Fir\n way 5 5,6 highway=residential name=Oak\n way 6 6,7 highway=residential name=Oak"
    );
    assert_eq!(told(&sketch, 7, "walk"), ["head north on Elm"]);
}

#[test]
fn turns_are_graded_and_a_road_may_end() {
    let arms = |ahead: &str| {
        format!(
            "{JUNCTION}node 3 -500,0\n node 4 500,0\n node 5 200,-400\n node 6 0,500
             way 2 3,2,4 highway=primary name=Oak ref=B~1\n way 3 2,5 highway=residential name=Ash\n {ahead}"
        )
    };
    assert_eq!(told(&arms(""), 3, "car")[1], "at the end of the road, turn left onto Oak (B 1)");
    assert_eq!(told(&arms("way 4 6,2 highway=residential oneway=yes"), 3, "car")[1], "turn left onto Oak (B 1)");
    assert_eq!(told(&arms(""), 5, "car")[1], "turn sharp right onto Ash");
}

#[test]
fn a_turn_is_told_onto_a_nameless_road_and_twice_where_the_road_goes_on() {
    let nameless = "node 1 0,-500\n node 2 0,0\n node 3 -500,0\n node 4 500,0
        way 1 1,2 highway=residential\n way 2 4,2,3 highway=primary oneway=yes";
    assert_eq!(told(nameless, 3, "car")[1..], ["at the end of the road, turn left onto a road"]);
    let staggered = format!(
        "{JUNCTION}node 3 0,500\n node 4 20,0\n node 5 500,0\n node 6 20,500
         way 2 2,3 highway=residential name=Elm\n way 3 2,4,5 highway=residential name=Oak\n way 4 4,6 highway=residential"
    );
    assert_eq!(told(&staggered, 6, "car")[1..], ["turn right onto Oak", "turn left onto a side street"]);
}

#[test]
fn a_fork_is_told_by_its_side() {
    let sketch = format!(
        "{JUNCTION}node 3 -60,500\n node 4 60,500\n way 2 2,3 highway=residential\n way 3 2,4 highway=residential"
    );
    assert_eq!(
        [3, 4].map(|to| told(&sketch, to, "car").remove(1)),
        ["keep left onto a side street", "keep right onto a side street"]
    );
}

#[test]
fn a_motorway_is_joined_by_a_ramp_and_left_by_a_signposted_exit() {
    let sketch = "node 1 300,-500\n node 2 300,0\n node 3 300,500\n node 4 0,900\n node 5 0,-900\n node 6 0,2000\n node 7 0,3000
        node 8 0,4000\n node 9 80,2500\n node 10 80,3500
        way 1 1,2,3 highway=primary name=Elm\n way 2 2,4 highway=motorway_link destination=York;Leeds destination:ref=M1
        way 3 5,4,6,7,8 highway=motorway ref=M1\n way 4 6,9 highway=motorway_link\n way 5 7,10 highway=motorway_link destination=Hull";
    let expected = [
        "head north on Elm",
        "take the ramp on the left towards M1: York, Leeds",
        "merge left onto M1",
        "take the exit on the right towards Hull",
    ];
    assert_eq!(told(sketch, 10, "car"), expected);
}

#[test]
fn a_roundabout_counts_the_streets_that_lead_out() {
    let sketch = "node 1 0,-500\n node 2 0,-30\n node 3 30,0\n node 4 21,21\n node 5 0,30\n node 6 -30,0
        node 13 500,0\n node 14 400,400\n node 15 0,500\n node 16 -500,0
        way 1 1,2 highway=primary name=Elm\n way 2 2,3,4,5,6,2 highway=primary junction=roundabout
        way 3 3,13 highway=primary name=Oak\n way 4 14,4 highway=primary oneway=yes
        way 5 5,15 highway=primary name=Ash\n way 6 6,16 highway=primary name=Fir";
    let exits = [13, 15, 16].map(|to| told(sketch, to, "car")[1..].join("; "));
    assert_eq!(
        exits,
        ["1st exit onto Oak", "2nd exit onto Ash", "3rd exit onto Fir"]
            .map(|exit| format!("at the roundabout, take the {exit}"))
    );
}
