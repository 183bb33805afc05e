//! Conditions that were over by the map's date.

use crate::{built::Built, map::xml, map_files::file};

const OVER: &str = "(2023~Feb~01-2023~Apr~30)";
const ROAD: &str = "node 1 0,0\nnode 2 500,0\nnode 4 1500,0\nnode 5 2000,0
    way 1 1,2 highway=primary\nway 3 4,5 highway=primary";

/// A road from node 1 to node 5, with tags on way 2 and on node 3 in its middle.
fn road(way_tags: &str, node_tags: &str, more: &str) -> String {
    xml(&format!("{ROAD}\nnode 3 1000,0 {node_tags}\nway 2 2,3,4 highway=primary {way_tags}\n{more}"))
}

/// Only node 5 is dated, so it is the map's date that counts and not that of the object with the condition.
fn as_of(day: &str, map: &str) -> Built {
    file(map.replace("<node id='5'", &format!("<node id='5' timestamp='{day}T12:00:00Z'"))).unwrap()
}

fn is_open(map: &Built) -> bool {
    map.meters(1, 5, "car") == Some(2000)
}

#[test]
fn every_kind_of_condition_holds_until_its_end_and_no_longer() {
    let ban = format!(
        "relation 1 from:way:1,via:node:2,to:way:2 type=restriction restriction:conditional=no_straight_on~@~{OVER}"
    );
    for map in [
        road(&format!("access:conditional=no~@~{OVER}"), "", ""),
        road(&format!("motorcar:forward:conditional=destination~@~{OVER}"), "", ""),
        road(&format!("oneway:conditional=-1~@~{OVER}"), "", ""),
        road("", &format!("barrier=gate vehicle:conditional=no~@~{OVER}"), ""),
        road("", "", &ban),
    ] {
        let days = ["2023-01-01", "2023-04-30", "2023-05-01", "2023-05-02"];
        assert_eq!(days.map(|day| is_open(&as_of(day, &map))), [false, false, false, true], "{map}");
        assert!(as_of("2024-01-01", &map).report.skipped.is_empty(), "{map}");
    }
}

#[test]
fn an_expired_limit_leaves_the_other_clauses() {
    let map = road(&format!("maxspeed=100 maxspeed:conditional=20~@~{OVER};~40~@~(Sa;~Su)"), "", "");
    let seconds = |day| as_of(day, &map).between(2, 4, "car").unwrap().cost().round();
    assert_eq!(["2023-03-01", "2024-01-01"].map(seconds), [200.0, 100.0]);
}

#[test]
fn a_condition_ends_with_its_first_part_but_with_its_last_rule() {
    for (condition, has_ended) in
        [("(wet~AND~2023~Feb)", true), ("(2023~Feb;~Su)", false), ("2023~Feb;~2024~Feb", false)]
    {
        let map = road(&format!("access:conditional=no~@~{condition}"), "", "");
        assert_eq!(is_open(&as_of("2024-01-01", &map)), has_ended, "{condition}");
    }
}

#[test]
fn an_expired_condition_does_not_hide_a_more_general_one() {
    let map = road(&format!("vehicle:forward:conditional=no~@~{OVER} vehicle:conditional=no~@~Su"), "", "");
    assert!(!is_open(&as_of("2024-01-01", &map)));
}

#[test]
fn a_files_header_dates_it_and_without_any_date_nothing_expires() {
    let map = road(&format!("access:conditional=no~@~{OVER}"), "", "");
    for (header, has_ended) in [
        ("<osm timestamp='2024-01-01T00:00:00Z'>", true),
        ("<osm><meta osm_base='2024-01-01T00:00:00Z'/>", true),
        ("<osm timestamp='lately'>", false),
        ("<osm>", false),
    ] {
        assert_eq!(is_open(&file(map.replace("<osm version='0.6'>", header)).unwrap()), has_ended, "{header}");
    }
}
