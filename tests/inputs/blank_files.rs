//! Files with nothing in them.

use crate::{
    built::{assert_refused, build, gzip},
    feed::Feed,
    map::{map_with, xml},
    support::Scratch,
};
use wayword_preprocess::{Silent, Update, update};
use wayword_runtime::{Atlas, Query};

/// A kilometre at 30 km/h.
const STREET: &str = "node 1 0,0\nnode 2 1000,0\nway 1 1,2 highway=residential";

fn blanks() -> Vec<Vec<u8>> {
    let texts: [&[u8]; 6] = [b"", b"\xef\xbb\xbf", b"\xff\xfe", b"\xff\xfe\r\0\n\0", b" \t\r\n\n", b";;\r\n;;\r\n"];
    texts.map(Vec::from).into_iter().chain([gzip(b""), vec![b'\n'; 100]]).collect()
}

#[test]
fn a_blank_traffic_file_leaves_the_usual_speeds() {
    for blank in blanks() {
        let map = map_with(STREET, |scratch, config| config.traffic = Some(scratch.write("speeds.csv", &blank)));
        assert_eq!(map.unwrap().between(1, 2, "car").unwrap().cost().round(), 120.0, "{blank:?}");
    }
}

#[test]
fn a_blank_delays_file_leaves_the_tables_costs() {
    for blank in blanks() {
        let table = build(|scratch, config| {
            config.edges = Some(scratch.write("edges.csv", "from,to,cost\n1,2,7"));
            config.delays = Some(scratch.write("delays.csv", &blank));
        });
        assert_eq!(table.unwrap().between(1, 2, ".*").unwrap().cost(), 7.0, "{blank:?}");
    }
}

#[test]
fn an_update_with_a_blank_file_clears_the_traffic() {
    let scratch = Scratch::new();
    let jammed = scratch.build(|config| {
        config.osm = Some(scratch.write("map.osm", xml(STREET)));
        config.traffic = Some(scratch.write("jam.csv", "1,2,3"));
    });
    let seconds = |atlas: &Atlas| {
        let car = atlas.pattern("car").unwrap();
        let query = Query::new("node:1".parse().unwrap(), "node:2".parse().unwrap(), &car);
        atlas.router().route(&query).unwrap().unwrap().cost().round()
    };
    assert_eq!(seconds(&jammed.unwrap().0), 1200.0);

    let mut clearing = Update::default();
    clearing.blob = scratch.path("test.wayword");
    clearing.output = scratch.path("clear.wayword");
    clearing.traffic = Some(scratch.write("night.csv", ""));
    update(&clearing, &Silent).unwrap();
    assert_eq!(seconds(&Atlas::open(&clearing.output).unwrap()), 120.0);
}

#[test]
fn a_traffic_file_of_other_text_or_of_zero_bytes_is_not_blank() {
    for content in ["\nService unavailable\n", "\0\0\0\0\0\0\0\0"] {
        let map = map_with(STREET, |scratch, config| config.traffic = Some(scratch.write("speeds.csv", content)));
        assert_refused(map, &["speeds.csv", "no header"]);
    }
}

#[test]
fn a_blank_table_of_a_feed_is_absent_and_a_blank_edge_table_is_refused() {
    let blank = "\r\n".repeat(20);
    let feed = Feed::of(&["x A 08:00 B 08:10"]).with("transfers.txt", &blank);
    assert_eq!(feed.build().arrival("A", "B", "08:00"), "08:10");
    assert_refused(feed.with("routes.txt", &blank).try_build(false), &["routes.txt is missing or empty"]);
    let table = build(|scratch, config| config.edges = Some(scratch.write("edges.csv", &blank)));
    assert_refused(table, &["edges.csv", "the file is empty"]);
}
