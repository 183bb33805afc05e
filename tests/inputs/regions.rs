//! Several maps at once, and a box cut out of the inputs.

use crate::{
    built::{Built, assert_refused, build},
    feed::Feed,
    map::{map_with, xml},
    pbf::{RAW, pbf},
    support::Scratch,
};
use wayword_preprocess::Config;

const NODES: [&str; 5] = ["node 1 0,0", "node 2 500,0", "node 3 1000,0", "node 4 1500,0", "node 5 2000,0"];

/// Each map has some of the nodes, and more.
fn maps(sketches: [(std::ops::Range<usize>, &str); 2]) -> Result<Built, String> {
    build(|scratch, config| {
        let [west, east] = sketches.map(|(nodes, rest)| xml(&format!("{}\n{rest}", NODES[nodes].join("\n"))));
        config.set_maps([scratch.write("west.osm", west), scratch.write("east.osm", east)]);
    })
}

#[test]
fn a_way_over_the_border_is_whole_however_each_map_cut_it() {
    let way = |refs: &str| format!("way 1 {refs} highway=residential");
    for [west, east] in [["1,2,3,4,5"; 2], ["1,2,3,4", "3,4,5"], ["3,4,5", "1,2,3,4"], ["2,3", "1,2,3,4,5"]] {
        let map = maps([(0..4, &way(west)), (2..5, &way(east))]).unwrap();
        assert_eq!((map.meters(1, 5, "car"), map.report.skipped.len()), (Some(2000), 0), "{west} and {east}");
    }
}

#[test]
fn what_both_maps_have_counts_once() {
    let both = "node 6 500,10 amenity=pharmacy
                way 1 1,2 highway=residential
                way 2 2,3 highway=residential
                relation 1 from:way:1,via:node:2,to:way:2 type=restriction restriction=no_straight_on
                relation 2 from:way:1 type=restriction restriction=no_left_turn";
    let map = maps([(0..3, both), (0..3, both)]).unwrap();
    assert!(map.report.read[0].contains("2 ways, 1 turn restrictions, 1 places"), "{:?}", map.report.read);
    assert_eq!(map.skipped("without a from"), 1);
    assert_eq!([map.meters(1, 3, "car"), map.meters(3, 1, "car")], [None, Some(1000)]);
}

#[test]
fn of_a_way_that_has_changed_between_the_maps_the_first_counts() {
    let map = maps([(0..3, "way 1 1,2,3 highway=road oneway=yes"), (0..3, "way 1 3,2,1 highway=road oneway=yes")]);
    let map = map.unwrap();
    assert_eq!([map.meters(1, 3, "car"), map.meters(3, 1, "car")], [Some(1000), None]);
    assert_eq!(map.skipped("differ from the first"), 1);
}

#[test]
fn new_objects_that_share_an_id_are_refused() {
    let outcome = maps([(0..1, "node -1 0,90\nway 1 1,-1 highway=road"), (4..5, "node -1 2000,90")]);
    assert_refused(outcome, &["west.osm", "east.osm", "nodes have the id -1"]);
    for tags in ["highway=road", "amenity=pharmacy"] {
        let outcome = maps([(0..2, &format!("way -2 1,2 {tags}")), (2..4, &format!("way -2 3,4 {tags}"))]);
        assert_refused(outcome, &["ways have the id -2"]);
    }
}

#[test]
fn the_parts_of_a_way_join_in_any_order() {
    let map = build(|scratch, config| {
        let part = |refs| {
            scratch.write(&format!("{refs}.osm"), xml(&format!("{}\nway 1 {refs} highway=road", NODES.join("\n"))))
        };
        config.set_maps(["1,2", "3,4,5", "2,3,4", "1,2,3"].map(part));
    });
    assert_eq!(map.unwrap().meters(1, 5, "car"), Some(2000));
}

#[test]
fn a_config_takes_one_map_or_several_and_a_box_as_numbers() {
    let scratch = Scratch::new();
    let read = |text: &str| Config::read(scratch.write("build.toml", text)).unwrap();
    let one = read("osm = 'a.osm'");
    assert_eq!(Vec::from_iter(one.files_read()), ["a.osm", "build.toml"].map(|name| scratch.path(name)));
    assert_eq!(one.osm, Some(scratch.path("a.osm")));
    let two = read("osm = ['a.osm', 'b.osm']\nbbox = [-1, 2.5, 3, 4]");
    assert_eq!(Vec::from_iter(two.files_read()), ["a.osm", "b.osm", "build.toml"].map(|name| scratch.path(name)));
    assert_eq!(two.osm, Some(scratch.path("a.osm")));
    assert_eq!(two.bbox.unwrap(), "-1,2.5,3,4");
    assert_refused(Config::read(scratch.write("build.toml", "\nosm = ['a.osm', 7]")), &["line 2"]);
    assert_eq!(serde_json::from_str::<Config>(r#"{"osm": null}"#).unwrap().osm, None);
}

fn cut(bbox: &str) -> Result<Built, String> {
    let rest = "node 6 0,10 amenity=pharmacy
                node 7 1500,10 amenity=pharmacy
                way 1 1,2,3 highway=residential
                way 2 3,4 highway=residential
                way 3 4,5 highway=residential
                relation 1 from:way:2,via:node:4,to:way:3 type=restriction restriction=no_straight_on";
    map_with(&format!("{}\n{rest}", NODES.join("\n")), |_, config| config.bbox = Some(bbox.into()))
}

#[test]
fn a_box_keeps_whole_the_ways_that_reach_into_it() {
    let map = cut("9.999,-0.001,10.001,0.001").unwrap();
    assert!(map.report.read[0].contains("1 ways, 0 turn restrictions, 1 places"), "{:?}", map.report.read);
    assert_eq!((map.meters(1, 3, "car"), map.report.skipped.len()), (Some(1000), 0));
}

#[test]
fn a_box_cuts_pbf_too_and_may_cross_the_antimeridian() {
    let road = |bbox: &str| {
        build(|scratch, config| {
            config.osm = Some(scratch.write("map.pbf", pbf("LocationsOnWays", RAW)));
            config.bbox = Some(bbox.into());
        })
    };
    assert_eq!(road("0.005,-1,1,1").unwrap().meters(1, 2, "car"), Some(1000));
    assert_refused(road("179,-1,-179,1"), &["no routable street lies inside --bbox"]);
}

#[test]
fn a_box_that_is_none_is_refused_with_the_order_of_its_edges() {
    for (bbox, cause) in [
        ("9,0,11", "not four numbers"),
        ("9,0,11,north", "not four numbers"),
        ("9,0,11,NaN", "not on the globe"),
        ("9,1,11,-1", "is empty"),
        ("11,-1,9,1", "eastern edge first"),
        ("-1,9,1,11", "no routable street"),
    ] {
        assert_refused(cut(bbox), &[cause, "WEST,SOUTH,EAST,NORTH"]);
    }
}

#[test]
fn a_box_keeps_whole_the_trips_that_call_twice_in_it() {
    let feed = Feed::of(&["x1 A 08:00 B 08:10 E 08:40", "y1 B 08:00 D 08:20"]);
    let within = |bbox: &str| {
        build(|scratch, config| {
            config.gtfs = vec![feed.write(scratch, "feed")];
            config.bbox = Some(bbox.into());
        })
    };
    let west = within("9.9,-1,10.05,1").unwrap();
    assert_eq!([west.arrival("A", "E", "07:00"), west.arrival("B", "D", "07:00")], ["08:40", "never"]);
    assert_refused(within("9.9,-1,10.01,1"), &["no trip calls twice inside --bbox"]);
}
