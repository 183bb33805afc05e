//! Turn restrictions. A route of a set number of edges shows whether the direct way is open.

use crate::{built::Built, map::map};

/// ```text
///         5       6       7
///         |15     |16     |17
/// 1--11---2--12---3--13---4--14---8
///         |19
///         9
/// ```
fn avenue(relations: &[&str]) -> Built {
    let nodes = [(1, 0, 0), (2, 1, 0), (3, 2, 0), (4, 3, 0), (8, 4, 0), (5, 1, 1), (6, 2, 1), (7, 3, 1), (9, 1, -1)];
    let ways = [(11, 1, 2), (12, 2, 3), (13, 3, 4), (14, 4, 8), (15, 2, 5), (16, 3, 6), (17, 4, 7), (19, 2, 9)];
    let nodes = nodes.map(|(id, east, north)| format!("node {id} {},{}\n", 100 * east, 100 * north));
    let ways = ways.map(|(id, from, to)| format!("way {id} {from},{to} highway=residential\n"));
    let relations = (1..).zip(relations).map(|(id, relation)| format!("relation {id} {relation} type=restriction\n"));
    map(&nodes.into_iter().chain(ways).chain(relations).collect::<String>())
}

/// The ends that a layer reaches from node 1 with no detour.
fn reached(avenue: &Built, layer: &str) -> Vec<i64> {
    let ends = [(5, 200), (6, 300), (7, 400), (8, 400), (9, 200)].into_iter();
    ends.filter(|&(end, meters)| avenue.meters(1, end, layer) == Some(meters)).map(|(end, _)| end).collect()
}

const LEFT: &str = "from:way:11,via:node:2,to:way:15";

/// The layers that may turn left at node 2 under a relation with these tags.
fn turners(tags: &str) -> String {
    let avenue = avenue(&[&format!("{LEFT} {tags}")]);
    assert!(avenue.report.skipped.is_empty(), "{tags}: {:?}", avenue.report.skipped);
    let layers = ["walk", "bike", "car"].into_iter();
    layers.filter(|layer| reached(&avenue, layer).contains(&5)).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_ban_closes_one_turn_from_one_way() {
    let avenue = avenue(&[&format!("{LEFT} restriction=no_left_turn")]);
    assert_eq!(reached(&avenue, "car"), [6, 7, 8, 9]);
    assert_eq!([avenue.meters(9, 5, "car"), avenue.meters(5, 1, "car")], [Some(200); 2]);
}

#[test]
fn a_mandatory_turn_closes_all_others() {
    assert_eq!(reached(&avenue(&[&format!("{LEFT} restriction=only_left_turn")]), "car"), [5]);
}

#[test]
fn a_restriction_binds_the_vehicles_that_it_names() {
    for (tags, expected) in [
        ("restriction=no_left_turn", "walk"),
        ("restriction=no_left_turn except=psv;bicycle", "walk bike"),
        ("restriction=no_left_turn except=motorcar", "walk car"),
        ("restriction=no_left_turn except=hgv", "walk"),
        ("restriction:motorcar=no_left_turn", "walk bike"),
        ("restriction:bicycle=no_left_turn", "walk car"),
        ("restriction:hgv=no_left_turn", "walk bike car"),
        ("restriction=no_left_turn restriction:bicycle=give_way", "walk bike"),
    ] {
        assert_eq!(turners(tags), expected, "{tags}");
    }
}

#[test]
fn a_restriction_at_certain_hours_always_holds() {
    assert_eq!(turners("restriction:conditional=no_left_turn~@~(Mo-Fr~07:00-09:00)"), "walk");
    assert_eq!(turners("restriction=no_left_turn restriction:conditional=none~@~Su"), "walk");
}

#[test]
fn a_ban_for_long_vehicles_or_on_red_closes_nothing() {
    assert_eq!(turners("restriction:conditional=no_left_turn~@~(length>10)"), "walk bike car");
    assert_eq!(turners("restriction=no_left_turn_on_red"), "walk bike car");
}

#[test]
fn a_u_turn_can_be_banned() {
    let banned = avenue(&["from:way:11,via:node:2,to:way:11 restriction=no_u_turn"]);
    assert_eq!([avenue(&[]), banned].map(|avenue| avenue.meters(1, 1, "[car]{2}")), [Some(200), None]);
}

#[test]
fn no_entry_has_several_from_ways() {
    let avenue = avenue(&["from:way:11,from:way:19,via:node:2,to:way:15 restriction=no_entry"]);
    assert_eq!([1, 9, 3].map(|from| avenue.meters(from, 5, "[car]{2}")), [None, None, Some(200)]);
}

#[test]
fn a_ban_by_a_way_binds_only_those_who_came_by_its_from_way() {
    let avenue = avenue(&["from:way:11,via:way:12,to:way:16 restriction=no_left_turn"]);
    assert_eq!([reached(&avenue, "car"), reached(&avenue, "bike")], [[5, 7, 8, 9]; 2]);
    assert_eq!(avenue.meters(9, 6, "car"), Some(300));
}

#[test]
fn via_ways_may_be_listed_in_any_order() {
    for via in ["via:way:12,via:way:13", "via:way:13,via:way:12"] {
        let avenue = avenue(&[&format!("from:way:11,{via},to:way:17 restriction=no_left_turn")]);
        assert_eq!(reached(&avenue, "car"), [5, 6, 8, 9], "{via}");
    }
}

#[test]
fn a_mandatory_way_is_followed_to_its_end() {
    let avenue = avenue(&["from:way:11,via:way:12,via:way:13,to:way:14 restriction=only_straight_on"]);
    assert_eq!(reached(&avenue, "car"), [8]);
}

#[test]
fn overlapping_restrictions_all_hold() {
    let avenue = avenue(&[
        "from:way:11,via:way:12,via:way:13,to:way:17 restriction=no_left_turn",
        "from:way:12,via:way:13,to:way:14 restriction=no_straight_on",
        "from:way:12,via:node:3,to:way:16 restriction=no_left_turn",
    ]);
    assert_eq!(reached(&avenue, "car"), [5, 9]);
    assert_eq!(avenue.meters(9, 7, "car"), Some(400));
}

#[test]
fn a_broken_restriction_is_counted_once_and_skipped() {
    for relation in [
        "from:way:11,to:way:15 restriction=no_left_turn",
        "from:way:11,via:node:3,to:way:15 restriction=only_left_turn",
        "from:way:11,via:node:2,to:way:99 restriction=only_left_turn",
        "from:way:11,via:way:13,to:way:17 restriction=only_left_turn",
        "from:way:11,via:node:2,to:way:15 restriction=left",
    ] {
        let avenue = avenue(&[relation]);
        assert_eq!((avenue.skipped("turn restrictions"), reached(&avenue, "car").len()), (1, 5), "{relation}");
        assert_eq!(avenue.report.skipped[0].example, "relation 1");
    }
}

#[test]
fn the_summary_counts_relations() {
    let avenue = avenue(&[&format!("{LEFT} restriction=no_left_turn")]);
    assert!(avenue.report.read[0].contains(" 1 turn restriction"), "{:?}", avenue.report.read);
}

#[test]
fn a_restriction_survives_the_split_for_a_place() {
    let corner = map("node 1 0,0
                      node 2 200,0
                      node 3 200,200
                      node 4 500,0
                      node 5 150,10 amenity=pharmacy
                      way 1 1,2 highway=road
                      way 2 2,3 highway=road
                      way 3 2,4 highway=road
                      relation 1 from:way:1,via:node:2,to:way:2 type=restriction restriction=no_left_turn");
    assert_eq!([corner.meters(1, 3, "car"), corner.meters(1, 3, "car @pharmacy car")], [Some(1000), Some(1020)]);
}

#[test]
fn a_car_can_turn_back_where_its_street_goes_on_one_way() {
    let meters = |onward: &str| {
        let built = map(&format!(
            "node 1 0,0
             node 2 1000,0
             node 3 1000,1000
             node 4 500,10 amenity=fuel
             way 1 1,2 highway=residential
             way 2 2,3 highway=residential {onward}"
        ));
        built.meters(1, 1, "car @fuel car")
    };
    assert_eq!([meters("oneway=yes"), meters("")], [Some(2020), Some(4020)]);
}
