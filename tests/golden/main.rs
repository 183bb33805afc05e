//! Blobs of every format so far still open, whole, and give the answers that they gave when they were written.
//!
//! Never rebuild or edit these files. A new format adds its own.

#[path = "../support/realtime.rs"]
#[allow(dead_code, reason = "other tests write more kinds of message")]
mod realtime;

use serde_json::Value;
use std::{collections::BTreeSet, fs, path::Path};
use wayword_preprocess::{Silent, Update};
use wayword_runtime::{
    Atlas, Engine, Error, Mode, PatchError, Query, Snapshot,
    answer::{Request, maneuvers},
    apply_patch,
};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden");

/// Each line of the answers is the pattern, both ends, the departure and the cost, between tabs.
fn engines_that_answer(atlas: &Atlas, answers: &Path) -> BTreeSet<&'static str> {
    let mut engines = BTreeSet::new();
    for line in fs::read_to_string(answers).unwrap().lines() {
        let [pattern, from, to, depart, cost] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let pattern = atlas.pattern(pattern).unwrap();
        let depart = atlas.time(depart, atlas.time_at(0)).unwrap();
        for engine in Engine::all() {
            let query = Query::new(from.parse().unwrap(), to.parse().unwrap(), &pattern).depart(depart).engine(engine);
            match atlas.router().route(&query) {
                Err(Error::Engine { .. }) => continue,
                found => assert_eq!(found.unwrap().map(|route| route.cost()), cost.parse().ok(), "{engine}: {line}"),
            }
            // A route that does not add up is searched again, which would hide a wrong index. A cost is not.
            let totals = atlas.router().cost(&query).unwrap();
            assert_eq!(totals.map(|totals| totals.cost()), cost.parse().ok(), "{engine}, cost alone: {line}");
            engines.insert(engine.name());
        }
    }
    engines
}

/// Together its map and its table have that many kinds of section.
fn check_format(format: u32, kinds_of_section: usize) {
    let mut sections = BTreeSet::new();
    for name in ["map", "table"].map(|kind| format!("format-{format}-{kind}")) {
        let path = Path::new(FOLDER).join(&name);
        let atlas = Atlas::open(path.with_extension("wayword")).unwrap();
        atlas.verify().unwrap();
        assert!(engines_that_answer(&atlas, &path.with_extension("tsv")).len() >= 10, "{name} has every index");
        assert_eq!(atlas.summary().unwrap().format, format);
        sections.extend(atlas.summary().unwrap().sections.into_iter().map(|section| section.name));
    }
    assert_eq!(sections.len(), kinds_of_section, "{sections:?}");
}

#[test]
fn blobs_of_format_1_give_their_answers() {
    check_format(1, 18);
}

#[test]
fn blobs_of_format_2_give_their_answers() {
    check_format(2, 29);
}

#[test]
fn blobs_of_format_3_give_their_answers() {
    check_format(3, 46);
}

fn bytes(name: &str) -> Vec<u8> {
    fs::read(Path::new(FOLDER).join(name)).unwrap()
}

/// What no cost shows: lanes, signs, fares of both versions, bookings, opening hours, postcodes and heights.
fn check_details_of_format_3(atlas: &Atlas) {
    let ask = |path, query: &str| {
        let pairs = query.split('&').map(|pair| pair.split_once('=').unwrap());
        let noon = atlas.time("2026-06-02T12:00", atlas.time_at(0)).unwrap();
        Request::new(path).parameters(pairs).answer(atlas, &mut atlas.router(), noon).body.parse::<Value>().unwrap()
    };
    let drive = ask("/v1/route", "from=47,8&to=47.005,8.01&pattern=car&depart=12:00");
    let [first, turn] = [0, 1].map(|number| &drive["legs"][0]["maneuvers"][number]);
    assert_eq!([&first["number"], &first["towards"], &turn["lanes"][0]["indications"][0]], ["B 7", "Millton", "left"]);
    assert!(drive["ascent"].as_f64().unwrap() > 15.0);
    let journeys =
        ["stop:A&to=stop:C", "stop:P&to=stop:I"].map(|ends| ask("/v1/route", &format!("from={ends}&depart=08:00")));
    assert_eq!(journeys.each_ref().map(|journey| &journey["fare"]["amount"]), ["2.90", "4.00"]);
    let departure = &ask("/v1/departures", "stop=West Gate&depart=08:00")["departures"][0];
    assert_eq!([&departure["platform"], &departure["pickup"], &departure["color"]], ["1a", "phone", "#cc0000"]);
    assert!(ask("/v1/route", "from=47,8&to=47.005,8.02&pattern=errand").to_string().contains("Mo-Fr 09:00-18:00"));
    assert_eq!(ask("/v1/find", "text=12 high st 6210")["places"][0]["name"], "12 High Street");
}

fn check_map_of_format_3(blob: Vec<u8>, answers: &str) {
    let atlas = Atlas::from_bytes(blob).unwrap();
    atlas.verify().unwrap();
    assert!(engines_that_answer(&atlas, &Path::new(FOLDER).join(answers)).contains("overlay"));
    check_details_of_format_3(&atlas);
}

#[test]
fn default_and_compact_maps_of_format_3_keep_their_answers_and_details() {
    check_map_of_format_3(bytes("format-3-default.wayword"), "format-3-default.tsv");
    check_map_of_format_3(bytes("format-3-compact.wayword"), "format-3-default.tsv");
}

#[test]
fn a_patch_of_format_3_gives_a_compact_map_its_traffic() {
    let mut patched = Vec::new();
    let write = |piece: &[u8]| {
        patched.extend(piece);
        Ok::<_, PatchError>(())
    };
    apply_patch(&bytes("format-3-compact.wayword"), &bytes("format-3-compact.patch"), write).unwrap();
    check_map_of_format_3(patched, "format-3-map.tsv");
}

#[test]
fn a_map_of_format_3_takes_other_traffic() {
    check_other_traffic("format-3-map.wayword");
}

/// What no cost shows: heights, signs, names, the shapes of rides, and the ids that live data goes by.
#[test]
fn a_map_of_format_2_keeps_its_details() {
    let atlas = Atlas::open(Path::new(FOLDER).join("format-2-map.wayword")).unwrap();
    let morning = atlas.time("2026-06-02T08:00", atlas.time_at(0)).unwrap();
    let route = |atlas, pattern, from: &str, to: &str| {
        let pattern = Atlas::pattern(atlas, pattern).unwrap();
        atlas.router().route(&Query::new(from.parse().unwrap(), to.parse().unwrap(), &pattern).depart(morning)).unwrap()
    };
    let drive = route(&atlas, "car", "node:2", "node:4").unwrap();
    let first = &maneuvers(&drive.legs().next().unwrap())[0];
    assert_eq!((drive.ascent(), first.number, first.towards), (Some(36.0), Some("B 7"), Some("Millton")));
    assert_eq!(atlas.find("lowen", None, 1).unwrap()[0].to_string(), "Löwen, Oberwil");
    assert_eq!(route(&atlas, "[tram]", "stop:B", "stop:C").unwrap().shape()[1].to_string(), "47.0001,8.0199");

    let late = realtime::update(realtime::trip("bus", "20260602"), [realtime::call(2).arrives(realtime::delay(60))]);
    let empty = r#"{"data":{"stations":[{"station_id":"west","num_bikes_available":0}]}}"#;
    let snapshots = [realtime::snapshot(0, [late]), empty.into()].map(|bytes| Snapshot::new(bytes).unwrap());
    let live = atlas.with_live(&snapshots).unwrap();
    assert_eq!(route(&live, "[bus]", "stop:A", "stop:B").unwrap().cost(), 480.0);
    let rents = |atlas| {
        route(atlas, "walk rental walk", "node:1", "node:4").unwrap().legs().any(|leg| leg.mode() == Mode::Rental)
    };
    assert_eq!([&atlas, &live].map(rents), [true, false]);
}

/// A golden blob after an update with one table.
fn updated(blob: &str, table: &str, field: fn(&mut Update) -> &mut Option<std::path::PathBuf>) -> Atlas {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table.csv");
    fs::write(&path, table).unwrap();
    let mut update = Update::default();
    update.blob = Path::new(FOLDER).join(blob);
    update.output = folder.path().join("new.wayword");
    *field(&mut update) = Some(path);
    wayword_preprocess::update(&update, &Silent).unwrap();
    Atlas::from_bytes(fs::read(&update.output).unwrap()).unwrap()
}

#[test]
fn a_map_of_format_2_takes_other_traffic() {
    check_other_traffic("format-2-map.wayword");
}

fn check_other_traffic(blob: &str) {
    let atlas = updated(blob, "from,to,kmh\n1,2,36\n", |update| &mut update.traffic);
    let pattern = atlas.pattern("car").unwrap();
    let query = Query::new("node:1".parse().unwrap(), "node:2".parse().unwrap(), &pattern);
    let route = atlas.router().route(&query).unwrap().unwrap();
    assert!(!pattern.depends_on_time() && (route.cost() - route.meters() / 10.0).abs() < 0.01, "{}", route.cost());
}

/// The `update` of 90c081f kept a pattern's `rounds` when traffic came to vary by the hour and no edge's least cost
/// changed. They still drive at the old speed. `tests/released/90c081f/blobs/README.md` says how the blob was made.
#[test]
fn rounds_that_an_update_left_stale_are_not_trusted() {
    let path = Path::new(FOLDER).join("format-1-stale-rounds");
    let atlas = Atlas::open(path.with_extension("wayword")).unwrap();
    atlas.verify().unwrap();
    assert!(engines_that_answer(&atlas, &path.with_extension("tsv")).contains("auto"));
}

#[test]
fn a_blob_of_format_1_can_be_updated() {
    let delays = "from,to,time,cost\nstation,castle,00:00,1.5\n";
    let atlas = updated("format-1-table.wayword", delays, |update| &mut update.delays);
    let pattern = atlas.default_pattern().unwrap();
    let query = Query::new("node:station".parse().unwrap(), "node:castle".parse().unwrap(), &pattern);
    assert_eq!(atlas.router().cost(&query).unwrap().map(|totals| totals.cost()), Some(1.5));
}
