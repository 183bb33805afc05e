//! The forms that a map's file takes.

use crate::{
    built::{Built, assert_refused, build, gzip},
    map::{map, map_with, xml},
    pbf::{RAW, pbf},
};

const ROAD: &str = "node 1 0,0\n node 2 1000,0\n way 1 1,2 highway=residential name=Große~Straße";

pub fn file(content: impl AsRef<[u8]>) -> Result<Built, String> {
    build(|scratch, config| config.osm = Some(scratch.write("map.osm", content)))
}

pub fn street_name(map: &Built) -> String {
    map.between(1, 2, "walk").unwrap().legs().next().unwrap().steps().next().unwrap().name().unwrap().into()
}

#[test]
fn objects_may_come_in_any_order_and_have_negative_ids() {
    let map = map("way -7 -1,5,-3 highway=road\n node -3 300,400\n node 5 300,0\n node -1 0,0");
    assert_eq!(map.meters(-1, -3, "car"), Some(700));
}

#[test]
fn a_way_is_cut_where_a_node_is_missing() {
    let map = map("node 1 0,0\n node 2 100,0\n node 4 300,0\n node 5 400,0\n way 1 1,2,3,4,5 highway=road");
    assert_eq!([(1, 2), (4, 5), (1, 5)].map(|(from, to)| map.meters(from, to, "walk")), [Some(100), Some(100), None]);
    assert_eq!(map.skipped("nodes are not in the map"), 1);
}

#[test]
fn xml_is_read_gzipped_and_in_its_declared_encoding() {
    let text = xml(ROAD);
    let latin = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}").chars().map(|c| c as u8).collect();
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for content in [gzip(text.as_bytes()), format!("\u{feff}{text}").into_bytes(), latin, utf16] {
        assert_eq!(street_name(&file(content).unwrap()), "Große Straße");
    }
}

#[test]
fn entities_in_names_are_resolved_and_a_ref_stands_in_for_a_name() {
    assert_eq!(street_name(&map(&ROAD.replace("Große", "A&amp;B&#33;"))), "A&B! Straße");
    assert_eq!(street_name(&map(&ROAD.replace("name=Große~Straße", "ref=A1;E45"))), "A1 / E45");
}

#[test]
fn deleted_objects_are_left_out() {
    let text = xml(&format!("{ROAD}\n node 3 500,1200\n way 2 1,3,2 highway=road"));
    for (mark, meters) in [("action='delete'", 2600), ("visible='false'", 2600), ("action='modify'", 1000)] {
        let map = file(text.replace("<way id='1'", &format!("<way id='1' {mark}"))).unwrap();
        assert_eq!(map.meters(1, 2, "walk"), Some(meters), "{mark}");
    }
}

#[test]
fn a_way_may_carry_its_nodes_locations() {
    let way = "<nd ref='1' lat='0' lon='10'/><nd ref='2' lat='0' lon='10.009'/><tag k='highway' v='road'/>";
    assert_eq!(file(format!("<osm><way id='1'>{way}</way></osm>")).unwrap().meters(1, 2, "car"), Some(1000));
}

/// Nodes from 1 up at these longitudes, and a road from each odd one to the next.
fn along_the_equator(longitudes: &[f64]) -> Built {
    let nodes = (1..).zip(longitudes).map(|(id, lon)| format!("<node id='{id}' lat='0' lon='{lon}'/>"));
    let way = |id| format!("<way id='{id}'><nd ref='{id}'/><nd ref='{}'/><tag k='highway' v='road'/></way>", id + 1);
    file(format!("<osm>{}</osm>", nodes.chain((1..longitudes.len()).step_by(2).map(way)).collect::<String>())).unwrap()
}

#[test]
fn a_way_crosses_the_antimeridian_the_short_way() {
    let map = along_the_equator(&[179.991, -179.991]);
    assert_eq!(map.meters(1, 2, "car"), Some(2000));
    assert_eq!(map.route("0,179.9991", "0,-179.9991", "walk").unwrap().meters().round(), 200.0);
}

#[test]
fn a_way_across_the_antimeridian_is_not_near_the_other_side_of_the_globe() {
    let map = along_the_equator(&[179.991, -179.991]);
    assert!(matches!(map.ask("0,0", "node:1", "walk", None), Err(wayword_runtime::Error::OffTheMap { .. })));
}

#[test]
fn ways_that_are_split_at_the_antimeridian_meet() {
    let map = along_the_equator(&[179.991, 180.0, -179.999_999_9, -179.991]);
    assert_eq!([map.meters(1, 4, "car"), map.meters(4, 1, "car")], [Some(2000); 2]);
}

#[test]
fn a_history_or_change_file_is_refused_by_name() {
    let versions = "<osm><node id='1' version='1' lat='0' lon='0'/><node id='1' version='2' lat='1' lon='0'/></osm>";
    for content in [versions.as_bytes(), b"<osmChange/>", &pbf("HistoricalInformation", RAW)] {
        assert_refused(file(content), &["map.osm", "history", "osmium time-filter"]);
    }
}

#[test]
fn a_node_that_overpass_repeats_is_no_history() {
    let repeat = "<node id='9' version='3' lat='0' lon='0'/><node id='9' lat='0' lon='0'/></osm>";
    assert_eq!(file(xml(ROAD).replace("</osm>", repeat)).unwrap().meters(1, 2, "car"), Some(1000));
}

#[test]
fn an_overpass_answer_that_timed_out_is_refused() {
    let remark = "<remark> runtime error: Query timed out </remark></osm>";
    assert_refused(file(xml(ROAD).replace("</osm>", remark)), &["line 5", "incomplete"]);
}

#[test]
fn a_file_that_is_cut_short_anywhere_is_refused() {
    let text = xml(ROAD);
    for whole in [text.trim().into(), gzip(text.as_bytes()), pbf("DenseNodes", RAW)] {
        for length in 0..whole.len() {
            assert_refused(file(&whole[..length]), &["map.osm"]);
        }
    }
}

#[test]
fn a_file_of_another_kind_is_named() {
    for (content, kind) in [
        (&b"PK\x03\x04 and more"[..], "a zip archive"),
        (b"BZh51AY&SY", "bzip2"),
        (b"\xfd7zXZ\0", "xz"),
        (b"from,to,cost\n", "not an OSM map"),
        (b"<html><body>Not Found</body></html>", "not an OSM map"),
    ] {
        assert_refused(file(content), &["map.osm", kind, ".osm.pbf"]);
    }
}

#[test]
fn a_bad_number_is_refused_with_its_line() {
    assert_refused(file("<osm>\n\n<node id='1' lat='north' lon='0'/></osm>"), &["map.osm line 3", "lat=\"north\""]);
}

#[test]
fn a_map_with_no_routable_street_says_so() {
    assert_refused(file(xml(&ROAD.replace("highway", "building"))), &["no routable street"]);
    let footway = ROAD.replace("residential", "footway");
    assert_refused(
        map_with(&footway, |_, config| config.layers = vec!["car".into()]),
        &["no routable street", "--layers"],
    );
}

#[test]
fn a_member_of_an_unknown_type_is_refused() {
    let text = xml(&format!("{ROAD}\n relation 1 from:area:1 type=restriction"));
    assert_refused(file(text), &["line 5", "type=\"area\""]);
}
