//! `explain`, `bench`, `verify`, `update`, and the flags for time.

use crate::{EAST, WEST, assert_contains, support::Scratch, town};
use std::process::Command;

fn rows(csv: &str) -> Vec<Vec<&str>> {
    csv.lines().skip(1).map(|line| line.split(',').collect()).collect()
}

/// Three nodes in a row, with tags `w` and `c`.
fn row_of_three() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("edges.csv", "from,to,cost,tags\na,b,1800,w\nb,c,60,c\nb,c,50,w\n");
    scratch.run(&["build", "--edges", "edges.csv", "--output", "row.wayword"]).output();
    scratch
}

#[test]
fn explain_shows_the_automaton_and_what_auto_would_choose() {
    let town = town();
    let declared = town.run(&["explain", "town.wayword", "errand"]).output();
    assert_contains(&declared, &["0 -> 0  [walk]", "0 -> 1  [@pharmacy]", "from 0 to 0, 1", "auto chooses overlay"]);
    let other = town.run(&["explain", "town.wayword", "car[!bridge]"]).output();
    assert_contains(&other, &["not declared", "0 -> 0  [car, !bridge]", "has no flags", "auto chooses overlay"]);
    assert_contains(&other, &["a wider pattern's route", "car bounded by the overlay of", "Declaring it would add"]);
    let errand = town.run(&["explain", "town.wayword", "car @parking walk"]).output();
    assert_contains(&errand, &["It is composed", "on the overlay of `car`", "on the overlay of `walk`"]);
    let dot = town.run(&["explain", "town.wayword", "errand", "--format", "dot"]).output();
    assert_contains(&dot, &["digraph", "1 [shape=doublecircle]", "0 -> 1 [label=\"[@pharmacy]\"]"]);
}

#[test]
fn bench_measures_each_available_engine_on_the_same_trips() {
    let csv = town().run(&["bench", "town.wayword", "--pattern", "car", "--count", "20", "--format", "csv"]).output();
    let rows = rows(&csv);
    assert_eq!(
        rows.iter().map(|row| row[1]).collect::<Vec<_>>(),
        ["dijkstra", "bidirectional", "astar", "landmarks", "overlay"]
    );
    assert!(rows.iter().all(|row| row[2] == rows[0][2] && row[2] != "0"), "{csv}");
}

#[test]
fn an_engine_without_its_index_says_so_in_the_row() {
    let town = town();
    town.write("trips.csv", format!("from,to\n\"{WEST}\",\"{EAST}\"\n"));
    let csv = town.run(&["batch", "town.wayword", "trips.csv", "--pattern", "car", "--engine", "flags"]).output();
    assert_contains(&csv, &["1,error,", "--index flags"]);
}

#[test]
fn landmarks_that_a_blob_lacks_are_measured_and_guide_the_search() {
    let town = town();
    town.write("trips.csv", format!("from,to\n\"{WEST}\",\"{EAST}\"\n"));
    let [guided, plain] = ["landmarks", "dijkstra"].map(|engine| {
        let csv = town.run(&["batch", "town.wayword", "trips.csv", "--pattern", "bike", "--engine", engine]).output();
        let row = &rows(&csv)[0];
        (row[2].to_string(), row[8].parse::<u32>().unwrap())
    });
    assert!(guided.0 == plain.0 && 2 * guided.1 < plain.1, "{guided:?} {plain:?}");
}

#[test]
fn a_large_batch_gives_an_undeclared_pattern_an_overlay() {
    let town = town();
    town.write("trips.csv", format!("from,to\n{}", format!("\"{WEST}\",\"{EAST}\"\n").repeat(2000)));
    let csv = town.run(&["batch", "town.wayword", "trips.csv", "--pattern", "walk[!bridge, !steps]|walk"]).output();
    assert!(rows(&csv).iter().all(|row| row[7] == "overlay"), "an equal language is declared");
    // It may change between walking and driving again and again, which no composition follows.
    let pattern = "(walk[!steps] car)*";
    let csv = town.run(&["batch", "town.wayword", "trips.csv", "--pattern", pattern]).output();
    town.write("few.csv", format!("from,to\n\"{WEST}\",\"{EAST}\"\n"));
    let few = town.run(&["batch", "town.wayword", "few.csv", "--pattern", pattern]).output();
    let alone = &rows(&few)[0];
    assert_eq!(alone[7], "astar");
    assert!(rows(&csv).iter().all(|row| row[1..3] == alone[1..3] && row[7] == "overlay"));
}

#[test]
fn modes_are_a_tables_own_letters() {
    let scratch = row_of_three();
    let route =
        |modes| scratch.run(&["route", "row.wayword", "node:a", "node:c", "--modes", modes, "--format", "json"]);
    assert_eq!([route("wc").json()["cost"].clone(), route("w").json()["cost"].clone()], [1860.0, 1850.0]);
    route("wx").assert_error(&["each letter must be a tag"]);
}

#[test]
fn a_row_may_ask_to_arrive_by_a_time() {
    let scratch = row_of_three();
    scratch
        .write("trips.csv", "from,to,depart,arrive_by\nnode:a,node:c,,2026-06-01T09:00\nnode:a,node:c,08:00,09:00\n");
    let csv = scratch.run(&["batch", "row.wayword", "trips.csv"]).output();
    assert_contains(&csv, &["1,ok,1850,0,2026-06-01T08:29:10,2026-06-01T09:00:00", "2,error,", "leave one blank"]);
}

#[test]
fn loads_count_each_edge_in_the_hour_that_it_is_entered() {
    let scratch = row_of_three();
    scratch.write("trips.csv", "from,to,depart\nnode:a,node:c,08:00\nnode:a,node:c,08:45\n");
    scratch.run(&["batch", "row.wayword", "trips.csv", "--loads", "loads.csv"]).output();
    let loads = std::fs::read_to_string(scratch.path("loads.csv")).unwrap();
    assert_eq!(loads, "from,to,hour,trips,mode\na,b,8,2,edges\nb,c,8,1,edges\nb,c,9,1,edges\n");
    scratch.run(&["batch", "row.wayword", "trips.csv", "--loads", "trips.csv"]).assert_error(&["choose another name"]);
}

#[test]
fn a_window_prints_several_choices() {
    let args =
        ["route", "town.wayword", "stop:fernby", "stop:central", "--depart", "2026-06-01T08:00", "--window", "2h"];
    assert_contains(&town().run(&args).output(), &["Choice 1 of ", "Choice 2 of ", "1 ride"]);
}

#[test]
#[cfg(unix)]
fn the_feedback_example_closes_most_of_its_gap() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/feedback.sh");
    let printed =
        crate::support::Ran::from(Command::new("bash").args([script, env!("CARGO_BIN_EXE_wayword")]).output().unwrap())
            .output();
    let gaps: Vec<f64> =
        printed.lines().map(|line| line.rsplit(' ').next().unwrap().trim_end_matches('%').parse().unwrap()).collect();
    assert!(gaps[gaps.len() - 1] < gaps[0] / 4.0 && gaps.iter().all(|&gap| gap >= 0.0), "{printed}");
}
