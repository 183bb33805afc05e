//! What `reach` prints.

use crate::support::{Scratch, sample};

#[test]
fn a_stop_that_two_feeds_have_is_named_with_its_feed() {
    let scratch = Scratch::new();
    for entry in std::fs::read_dir(sample("../tests/robustness/village/gtfs")).unwrap() {
        let path = entry.unwrap().path();
        for feed in ["north", "south"] {
            scratch.write(&format!("{feed}/{}", path.file_name().unwrap().display()), std::fs::read(&path).unwrap());
        }
    }
    assert_eq!(scratch.run(&["build", "--gtfs", "north", "--gtfs", "south", "--output", "b"]).status, Some(0));
    let reach = scratch.run(&["reach", "b", "stop:north:A", "--within", "1h", "--depart", "2026-06-02T08:00"]);
    for stop in ["stop:north:C,", "stop:south:C,"] {
        assert!(reach.out.contains(stop), "{reach:?}");
    }
}

#[test]
fn an_isochrone_has_a_part_on_each_side_of_the_antimeridian() {
    let scratch = Scratch::new();
    let nodes = "<node id='1' lat='52' lon='-179.995'/><node id='2' lat='52' lon='179.99'/>";
    scratch.write(
        "m.osm",
        format!("<osm>{nodes}<way id='1'><nd ref='1'/><nd ref='2'/><tag k='highway' v='path'/></way></osm>"),
    );
    assert_eq!(scratch.run(&["build", "--osm", "m.osm", "--pattern", "walk", "--output", "b"]).status, Some(0));
    let reach = scratch.run(&["reach", "b", "node:1", "--within", "1h", "--format", "geojson"]);
    let answer: serde_json::Value = serde_json::from_str(&reach.out).unwrap();
    let parts: Vec<Vec<Vec<[f64; 2]>>> =
        serde_json::from_value(answer["features"][0]["geometry"]["coordinates"].clone()).unwrap();
    let mut sides = Vec::new();
    for outline in parts.iter().map(|part| &part[0]) {
        let side = outline[0][0].signum();
        assert!(outline.iter().all(|[lon, _]| (179.9..=180.0).contains(&(lon * side))), "{outline:?}");
        sides.push(side);
    }
    assert!(sides.contains(&1.0) && sides.contains(&-1.0));
}

#[test]
fn an_isochrone_covers_the_shores_of_a_ferry_and_not_the_water() {
    let scratch = Scratch::new();
    let nodes =
        (1..).zip([0.0, 0.005, 0.05, 0.1, 0.105]).map(|(id, lat)| format!("<node id='{id}' lat='{lat}' lon='0'/>"));
    let [path, ferry] = ["k='highway' v='path'", "k='route' v='ferry'"];
    let way = |(id, tag)| format!("<way id='{id}'><nd ref='{id}'/><nd ref='{}'/><tag {tag}/></way>", id + 1);
    let ways = (1..).zip([path, ferry, ferry, path]).map(way);
    scratch.write("m.osm", format!("<osm>{}</osm>", String::from_iter(nodes.chain(ways))));
    assert_eq!(scratch.run(&["build", "--osm", "m.osm", "--pattern", "walk", "--output", "b"]).status, Some(0));
    for (within, shores) in [("15m", 1), ("45m", 1), ("3h", 2)] {
        let answer = scratch.run(&["reach", "b", "node:1", "--within", within, "--format", "geojson"]).json();
        let parts: Vec<Vec<Vec<[f64; 2]>>> =
            serde_json::from_value(answer["features"][0]["geometry"]["coordinates"].clone()).unwrap();
        assert_eq!(parts.len(), shores, "{within}");
        assert!(parts.iter().flatten().flatten().all(|[_, lat]| !(0.01..0.095).contains(lat)), "{within}");
    }
}
