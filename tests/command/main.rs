//! The command from end to end, on the sample town.

#[path = "../support/mod.rs"]
mod support;

mod bad_input;
mod batch;
mod build;
mod capabilities;
mod examples;
mod find;
mod formats;
mod inspect;
mod manual;
mod matching;
mod nightly;
mod passengers;
mod reach;
mod route;
mod shell;
mod tools;

use support::{Ran, Scratch, sample};

/// On High Street and on College Avenue, with the river and its toll bridge between them.
const WEST: &str = "54.7080,2.0040";
const EAST: &str = "54.7080,2.0440";

impl Ran {
    /// The standard output of a run that went well.
    #[track_caller]
    fn output(self) -> String {
        assert_eq!(self.status, Some(0), "{self:?}");
        self.out
    }

    #[track_caller]
    fn json(self) -> serde_json::Value {
        serde_json::from_str(&self.output()).unwrap()
    }

    /// An error is one message with these words, and no output.
    #[track_caller]
    fn assert_error(&self, words: &[&str]) {
        let messages = self.err.lines().filter(|line| line.starts_with("error: ")).count();
        assert_eq!((self.status, self.out.as_str(), messages), (Some(2), "", 1), "{self:?}");
        assert_contains(&self.err, words);
    }
}

#[track_caller]
fn assert_contains(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "{part:?} is not in:\n{text}"));
}

/// A folder with the sample town as `town.wayword`.
fn town() -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&["build", &sample("town.toml"), "--output", "town.wayword"]).output();
    scratch
}

#[test]
fn now_is_the_local_time_on_a_blob_without_a_zone() {
    let scratch = Scratch::new();
    scratch.write("edges.csv", "from,to,cost\na,b,60\n");
    scratch.write("delays.csv", "from,to,time,cost\na,b,06:00,60\na,b,18:00,90\n");
    scratch.run(&["build", "--edges", "edges.csv", "--delays", "delays.csv", "--output", "t.wayword"]).output();
    let atlas = wayword_runtime::Atlas::open(scratch.path("t.wayword")).unwrap();
    let [west, east] = ["AAA5", "BBB-4"].map(|zone| {
        let mut route = scratch.command(&["route", "t.wayword", "node:a", "node:b", "--format", "json"]);
        let answer = Ran::from(route.env("TZ", zone).output().unwrap()).json();
        atlas.time(answer["depart"].as_str().unwrap(), atlas.time_at(0)).unwrap().unix_millis()
    });
    assert_eq!((east - west) / 3_600_000, 9);
}
