//! Each mark in the table of `docs/reference/interfaces.md` has a test, and these are the command's for its options.

use crate::{EAST, WEST, support::sample, town};
use std::{collections::BTreeSet, fs, path::Path};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// In the order of the table's columns, each with the folders of its tests.
const INTERFACES: [(&str, &[&str]); 6] = [
    ("command", &["tests/command"]),
    ("HTTP", &["tests/serve"]),
    ("Rust", &["tests/engines", "tests/inputs", "tests/command"]),
    ("Python", &["bindings/python/tests"]),
    ("C", &["bindings/c/tests"]),
    ("JavaScript", &["tests/page"]),
];

/// `[a](b) c` is `a c`.
fn without_links(text: &str) -> String {
    text.split('[')
        .map(|part| {
            part.split_once("](").map_or(part.into(), |(words, rest)| [words, rest.split_once(')').unwrap().1].concat())
        })
        .collect()
}

fn has_test(folders: &[&str], start: &str) -> bool {
    let files = folders.iter().flat_map(|folder| fs::read_dir(Path::new(ROOT).join(folder)).unwrap());
    let sources = files.filter_map(|file| fs::read_to_string(file.unwrap().path()).ok()).collect::<String>();
    ["#[test]\nfn ", "\ndef ", "\nstatic void ", "\ntest(\""]
        .iter()
        .any(|head| sources.contains(&format!("{head}{start}")))
}

#[test]
fn each_mark_of_the_table_names_a_test_that_exists() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/reference/interfaces.md")).unwrap();
    let mut marks = BTreeSet::new();
    for row in page.lines().filter(|line| line.starts_with("| ")).skip(1) {
        let cells = Vec::from_iter(row.trim_matches('|').split('|').map(str::trim));
        assert_eq!(cells.len(), 1 + INTERFACES.len(), "{row}");
        let marked = INTERFACES.iter().zip(&cells[1..]).filter(|(_, cell)| **cell != "–");
        marks.extend(marked.map(|((interface, _), _)| (without_links(cells[0]), *interface)));
    }

    let mut tested = BTreeSet::new();
    for block in include_str!("capabilities.txt").split("\n\n").skip(1) {
        let (capability, lines) = block.split_once('\n').unwrap();
        for (interface, start) in lines.lines().map(|line| line.trim().split_once(' ').unwrap()) {
            let (_, folders) = INTERFACES.iter().find(|(name, _)| *name == interface).unwrap();
            assert!(has_test(folders, start.trim()), "{capability}, {interface}: there is no test {start}");
            tested.insert((capability.to_owned(), interface));
        }
    }
    assert_eq!(Vec::from_iter(marks.symmetric_difference(&tested)), Vec::<&(String, &str)>::new());
}

#[test]
fn each_option_changes_the_route_as_it_says() {
    let town = town();
    let route = |pattern: &str, flags: &[&str]| {
        let timing = if flags.contains(&"--arrive-by") { &[][..] } else { &["--depart", "2026-06-01T08:10"] };
        town.run(&[&["route", "town.wayword", WEST, EAST, "--format", "json", "-p", pattern], timing, flags].concat())
            .json()
    };
    let cost = |pattern: &str, flags: &[&str]| route(pattern, flags)["cost"].as_f64().unwrap();
    assert!(
        route("transit", &["--arrive-by", "2026-06-01T09:00"])["arrive"].as_str().unwrap() <= "2026-06-01T09:00:00"
    );
    assert_eq!(route("bike", &["--alternatives", "2"])["choices"].as_array().unwrap().len(), 1);
    assert!(cost("bike", &["--via", "54.7160,2.0200"]) > cost("bike", &[]));
    assert!(route("transit", &["--max-walk", "600"])["walk"].as_f64().unwrap() <= 600.0);
    let too_tight = ["route", "town.wayword", WEST, EAST, "--depart", "2026-06-01T08:10", "--max-walk", "400"];
    assert_eq!(town.run(&too_tight).status, Some(1));
    town.write("no-toll.grammar", "S -> [!toll] S | ()");
    assert_eq!(cost("car", &["--grammar", "no-toll.grammar"]), cost("toll-free", &[]));
    assert_eq!(cost("car; toll: +1h", &[]), cost("toll-free", &[]));
    assert!(cost("car; top_speed=20", &[]) > cost("car", &[]));
    assert!(cost("car", &["--avoid", &sample("works.geojson")]) > cost("car", &[]));
    assert!(cost("tram", &["--realtime", &sample("live.pb")]) > cost("tram", &[]));
}

#[test]
fn a_matrix_has_a_column_for_each_percentile() {
    let places = sample("places.csv");
    let flags = ["-p", "transit", "--depart", "2026-06-01T08:10", "--window", "1h", "--percentiles", "10,90"];
    let table = town().run(&[&["matrix", "town.wayword", &places, &places][..], &flags].concat()).output();
    assert!(table.starts_with("from_id,to_id,cost_p10,cost_p90\n"));
    let row = table.lines().find_map(|line| line.strip_prefix("high-street,college,")).unwrap();
    let costs = Vec::from_iter(row.split(',').map(|cost| cost.parse::<f64>().unwrap()));
    assert!(0.0 < costs[0] && costs[0] < costs[1], "{row}");
}

#[test]
fn isochrones_come_widest_first_from_the_library() {
    use wayword_runtime::answer::{Options, Question, Service};
    let town = town();
    let atlas = wayword_runtime::Atlas::open(town.path("town.wayword")).unwrap();
    let options = Options::parse(Service::Reach, [("pattern", "walk"), ("within", "5m,10m")]).unwrap();
    let question = Question::new(&atlas, options, atlas.time_at(0)).unwrap();
    let drawn = question.isochrones(&mut atlas.router(), WEST.parse().unwrap()).unwrap();
    let drawn: serde_json::Value = serde_json::from_str(&drawn).unwrap();
    assert_eq!([0, 1].map(|at| drawn["features"][at]["properties"]["within"].as_f64()), [Some(600.0), Some(300.0)]);
}

#[test]
fn access_adds_up_the_pairs_that_are_reached() {
    let town = town();
    town.write(
        "jobs.csv",
        "id;lat;lon;All Jobs\nwest;54,7080;2,0040;1\neast;54,7080;2,0440;20\nfernby;54,7140;1,9040;0,5\n",
    );
    let flags = ["town.wayword", "jobs.csv", "jobs.csv", "-p", "transit", "--depart", "2026-06-01T08:10"];
    let run = |command, more: &[&str]| town.run(&[&[command][..], &flags, more].concat());
    let pairs = run("matrix", &["--horizon", "20m", "--reached-only"]).output();
    let from_west = Vec::from_iter(pairs.lines().filter_map(|line| line.strip_prefix("west,")?.split(',').next()));
    assert_eq!(from_west, ["west", "east"]);
    let sums = run("access", &["--sum", "all jobs", "--within", "1m,20m,3h"]).output();
    assert!(sums.starts_with("id,within,all jobs\nwest,60,1\nwest,1200,21\nwest,10800,21.5\n"), "{sums}");
    assert_eq!(run("access", &["--sum", "pupils", "--within", "1m"]).status, Some(2));
    assert_eq!(run("access", &["--sum", "id", "--within", "1m"]).status, Some(2));
}
