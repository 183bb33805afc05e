//! How feeds are packed, and how they combine with each other and with a map.

use crate::{
    built::{Built, assert_refused, build},
    feed::Feed,
    map::{at, map_with},
};
use std::io::{Cursor, Write};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

fn zipped(folders: &[&str]) -> Vec<u8> {
    zipped_by(CompressionMethod::Deflated, folders)
}

fn zipped_by(method: CompressionMethod, folders: &[&str]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for folder in folders {
        for (table, text) in Feed::of(&["x A 08:00 B 08:10"]).0 {
            zip.start_file(format!("{folder}{table}"), SimpleFileOptions::default().compression_method(method))
                .unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}

fn from_zip(bytes: &[u8]) -> Result<Built, String> {
    build(|scratch, config| config.gtfs = vec![scratch.write("feed.zip", bytes)])
}

#[test]
fn a_feed_may_lie_in_a_subfolder_of_its_zip() {
    for folders in [&[""][..], &["export/"], &["a\\b\\"], &["export/", "__MACOSX/export/._"], &["old/", ""]] {
        assert_eq!(from_zip(&zipped(folders)).unwrap().arrival("A", "B", "08:00"), "08:10", "{folders:?}");
    }
}

#[test]
fn a_zip_is_read_in_every_common_method() {
    for method in [CompressionMethod::Stored, CompressionMethod::Bzip2, CompressionMethod::Xz, CompressionMethod::Ppmd]
    {
        let zip = zipped_by(method, &[""]);
        assert_eq!(from_zip(&zip).unwrap().arrival("A", "B", "08:00"), "08:10", "{method}");
    }
}

/// A Deflate zip that claims another method.
fn relabelled(method: u8) -> Vec<u8> {
    let mut zip = zipped(&[""]);
    for (signature, offset) in [(b"PK\x03\x04", 8), (b"PK\x01\x02", 10)] {
        let headers: Vec<usize> = (0..zip.len()).filter(|&at| zip[at..].starts_with(signature)).collect();
        headers.into_iter().for_each(|at| zip[at + offset] = method);
    }
    zip
}

#[test]
fn deflate64_is_read_and_zstd_is_refused_with_a_remedy() {
    // Deflate64 differs from Deflate only in long or distant copies, which so small a feed has none of.
    assert_eq!(from_zip(&relabelled(9)).unwrap().arrival("A", "B", "08:00"), "08:10");
    assert_refused(from_zip(&relabelled(93)), &["stops.txt", "cannot be unpacked", "unzip the feed"]);
}

#[test]
fn a_zip_that_is_not_one_whole_feed_is_refused() {
    assert_refused(from_zip(&zipped(&["bus/", "rail/"])), &["feed.zip", "several feeds", "--gtfs"]);
    assert_refused(from_zip(&zipped(&["old-"])), &["feed.zip", "no stops.txt"]);
    assert_refused(from_zip(&zipped(&[""])[..300]), &["feed.zip", "cut short"]);
    assert_refused(from_zip(b"<osm/>"), &["feed.zip", "not a GTFS feed"]);
}

/// The second feed has the same ids, with its `A` at the first one's `B`.
fn two_feeds(second_zone: &str) -> Built {
    let west = Feed::of(&["x A 08:00 B 08:10"]);
    let east = Feed::of(&["x A 07:30 B 07:40", "y A 08:30 B 08:40"])
        .with("stops.txt", "stop_id,stop_lat,stop_lon\nA,0,10.045\nB,0,11")
        .edit("agency.txt", "Europe/Rome", second_zone);
    build(|scratch, config| config.gtfs = vec![west.write(scratch, "west"), east.write(scratch, "east")]).unwrap()
}

#[test]
fn clashing_ids_stay_apart() {
    let both = two_feeds("Europe/Rome");
    assert_eq!(["west:B", "east:B"].map(|to| both.arrival("west:A", to, "07:00")), ["08:10", "08:40"]);
}

#[test]
fn a_clashing_stop_must_be_named_with_its_feed() {
    assert_refused(
        two_feeds("Europe/Rome").ask("stop:A", "stop:C", "transit", Some("08:00")),
        &["stop:west:A", "stop:east:A"],
    );
}

#[test]
fn each_feed_keeps_its_zone_and_times_are_shown_in_the_first() {
    assert_eq!(two_feeds("Europe/London").arrival("west:A", "east:B", "07:00"), "08:40");
    assert_eq!(two_feeds("Europe/Athens").arrival("east:A", "east:B", "06:00"), "06:40");
}

#[test]
fn without_streets_a_point_walks_straight_to_a_stop() {
    let feed = Feed::of(&["x A 08:00 B 08:10"]).build();
    let route = feed.ask(&at(0, 250), "stop:B", "transit", Some("2026-06-01T07:56")).unwrap().unwrap();
    assert_eq!((route.legs().next().unwrap().cost().round(), route.cost()), (180.0, 14.0 * 60.0));
}

/// A street that passes 50 m from `A`, and no other stop.
fn with_a_street(feed: &Feed) -> Built {
    let sketch = "node 1 -1000,50\n node 2 1000,50\n way 1 1,2 highway=residential";
    map_with(sketch, |scratch, config| config.gtfs = vec![feed.write(scratch, "feed")]).unwrap()
}

#[test]
fn a_stop_is_linked_into_the_middle_of_its_street() {
    let town = with_a_street(&Feed::of(&["x A 08:00 B 08:10"]));
    let route = town.ask("node:1", "stop:B", "transit", Some("2026-06-01T07:00")).unwrap().unwrap();
    assert_eq!(route.legs().next().unwrap().meters().round(), 1050.0);
}

#[test]
fn stops_beyond_the_map_are_counted_and_still_served() {
    let town = with_a_street(&Feed::of(&["x A 08:00 B 08:10", "y B2 08:15 C 08:30"]));
    assert_eq!((town.arrival("A", "C", "08:00"), town.skipped("stops more than 500 m")), ("08:30".into(), 5));
}

#[test]
fn stops_with_swapped_coordinates_get_a_hint() {
    let feed = Feed::of(&["x A 08:00 B 08:10"]).edit("calendar.txt", "20261231", "20991231");
    let [sound, swapped] = [feed.clone(), feed.edit("stops.txt", "stop_lat,stop_lon", "stop_lon,stop_lat")]
        .map(|feed| with_a_street(&feed).report.warnings);
    assert!(sound.is_empty(), "{sound:?}");
    assert_eq!(swapped, ["stops such as the one at 10,0 are off the map; latitude and longitude look swapped"]);
}
