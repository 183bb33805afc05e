//! `wayword batch`.

use crate::{
    EAST, WEST, assert_contains,
    support::{Ran, Scratch, sample},
    town,
};
use std::{fs::File, io::Write, process::Stdio};

fn column(table: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let position = reader.headers().unwrap().iter().position(|own| own == name).unwrap();
    reader.records().map(|record| record.unwrap()[position].into()).collect()
}

fn batch(town: &Scratch, trips: &str, flags: &[&str]) -> Ran {
    town.write("trips.csv", trips);
    town.run(&[&["batch", "town.wayword", "trips.csv"], flags].concat())
}

#[test]
fn the_sample_trips_cost_the_same_on_each_engine() {
    let town = town();
    let [reference, auto] = ["dijkstra", "auto"]
        .map(|engine| town.run(&["batch", "town.wayword", &sample("trips.csv"), "--engine", engine]).output());
    assert!(auto.starts_with("id,status,cost,meters,depart,arrive,legs,engine,settled,micros,error\n"));
    assert_eq!(column(&auto, "status"), ["ok"; 9]);
    assert_eq!(column(&auto, "cost"), column(&reference, "cost"));
    assert_eq!(column(&auto, "legs")[2], "car;visit @parking @park_ride;walk;rail R;walk;tram T1;walk");
}

#[test]
fn answers_keep_the_order_of_the_trips_on_any_number_of_threads() {
    let town = town();
    let ids = (0..1000).rev().map(|id| id.to_string()).collect::<Vec<_>>();
    let row = |(at, id): (usize, &String)| format!("{id},node:100,node:1{}{}\n", at % 6, at % 7);
    let trips = format!("id,from,to\n{}", ids.iter().enumerate().map(row).collect::<String>());
    let [one, five] = ["1", "5"].map(|threads| batch(&town, &trips, &["--pattern=car", "--threads", threads]).output());
    assert_eq!(column(&five, "id"), ids);
    assert_eq!(column(&five, "cost"), column(&one, "cost"));
    assert_eq!(column(&five, "status"), ["ok"; 1000]);
}

#[test]
fn a_bad_row_gets_its_error_and_stops_no_other() {
    let trips = format!(
        "id,from_lat,from_lon,to_lat,to_lon,pattern,depart
         number,north,2,{EAST},car
         swapped,2.004,54.708,{EAST},car
         pattern,{WEST},{EAST},car[!tol]
         date,{WEST},{EAST},transit,03/04/2026 08:00
         shifted,{WEST},{EAST},ride{{1,2}},08:00
         closed,{WEST},{EAST},car[!bridge]
         good,{WEST},{EAST},car"
    );
    let ran = batch(&town(), &trips, &[]);
    assert_contains(&ran.err, &["7 trips", "1 ok, 1 no_route, 5 error"]);
    let answers = ran.output();
    assert_eq!(column(&answers, "status"), ["error", "error", "error", "error", "error", "no_route", "ok"]);
    let causes = ["line 2: from_lat", "swapped", "`toll`", "day or the month", "quote any value"];
    column(&answers, "error").iter().zip(causes).for_each(|(error, cause)| assert_contains(error, &[cause]));
}

#[test]
fn a_rows_pattern_and_time_replace_the_flags() {
    let trips = "from,to,pattern,depart\nstop:fernby,stop:heath,,\nstop:fernby,stop:heath,,2 June 2026 9:00 PM\nstop:fernby,stop:heath,car,";
    let answers = batch(&town(), trips, &["--pattern=rail", "--depart=2026-06-01T08:00"]).output();
    assert_eq!(column(&answers, "id"), ["1", "2", "3"]);
    assert_eq!(column(&answers, "legs"), ["rail R", "rail R", "car"]);
    assert_eq!(column(&answers, "arrive")[..2], ["2026-06-01T08:14:00", "2026-06-02T21:14:00"]);
}

#[test]
fn cost_only_leaves_out_the_route() {
    let town = town();
    let [full, short] = [&["-p", "car"][..], &["-p", "car", "--cost-only"]]
        .map(|flags| batch(&town, "from,to\nnode:100,node:157", flags).output());
    assert_eq!(column(&short, "cost"), column(&full, "cost"));
    assert_eq!([column(&short, "meters"), column(&short, "legs"), column(&full, "legs")], [[""], [""], ["car"]]);
}

#[test]
fn a_dash_reads_standard_input() {
    let town = town();
    let mut command = town.command(&["batch", "town.wayword", "-"]);
    let piped = Ran::from(command.stdin(File::open(sample("trips.csv")).unwrap()).output().unwrap()).output();
    let from_file = town.run(&["batch", "town.wayword", &sample("trips.csv")]).output();
    assert_eq!((column(&piped, "id").len(), column(&piped, "cost")), (9, column(&from_file, "cost")));
}

#[test]
fn a_reader_that_leaves_early_is_no_error() {
    let town = town();
    let mut command = town.command(&["batch", "town.wayword", "-", "--pattern=car"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"from,to\nnode:100,node:157\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(0));
}

#[test]
fn an_id_never_becomes_a_formula() {
    let rows = ["=1+1", "@SUM(A1)", "+A1", "-A1", "-5", "\"a,\"\"b\"\"\"", "a\x1b[2J"]
        .map(|id| format!("{id},node:100,node:101\n"));
    let answers = batch(&town(), &format!("id,from,to\n{}", rows.concat()), &["--pattern=walk"]).output();
    assert_eq!(column(&answers, "id"), ["'=1+1", "'@SUM(A1)", "'+A1", "'-A1", "-5", "a,\"b\"", "a [2J"]);
}

#[test]
fn a_spreadsheets_trips_give_the_same_answers() {
    let town = town();
    let clean = std::fs::read_to_string(sample("trips.csv")).unwrap();
    let saved = clean.replace(',', ";").replace('.', ",").replace('\n', "\r\n").replace("from_lat", "From Lat");
    let [clean, saved] =
        [clean, format!("\u{feff}Trips for June\r\n\r\n{saved}")].map(|trips| batch(&town, &trips, &[]).output());
    assert_eq!((column(&saved, "status").len(), column(&saved, "cost")), (9, column(&clean, "cost")));
}
