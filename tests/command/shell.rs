//! Living in a shell: help, completions and pipes.

use crate::{
    EAST, WEST, assert_contains,
    support::{Ran, Scratch, sample},
    town,
};

fn subcommands(scratch: &Scratch) -> Vec<String> {
    let help = scratch.run(&["--help"]).output();
    let lines = help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    lines.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help").map(String::from).collect()
}

#[test]
fn every_subcommand_has_an_example_and_is_completed() {
    let scratch = Scratch::new();
    let names = subcommands(&scratch);
    let script = scratch.run(&["completions", "bash"]).output();
    assert!(names.len() > 10, "{names:?}");
    for name in names {
        assert_contains(&scratch.run(&[&name, "--help"]).output(), &["Example", &format!("\n  wayword {name} ")]);
        assert_contains(&script, &[&format!("wayword,{name})")]);
    }
}

#[test]
fn a_closed_pipe_ends_every_subcommand_quietly() {
    let town = town();
    let trips = sample("trips.csv");
    let places = sample("places.csv");
    let commands: [&[&str]; 9] = [
        &["route", "town.wayword", WEST, EAST, "-p", "car"],
        &["batch", "town.wayword", &trips],
        &["matrix", "town.wayword", &places, &places, "-p", "car"],
        &["reach", "town.wayword", WEST, "--within", "5m", "-p", "car"],
        &["bench", "town.wayword", "--count", "2"],
        &["bench", "town.wayword", "--count", "2", "--format", "csv"],
        &["explain", "town.wayword", "car"],
        &["inspect", "town.wayword"],
        &["completions", "zsh"],
    ];
    for args in commands {
        let (_, writer) = std::io::pipe().unwrap();
        let ran: Ran = town.command(args).stdout(writer).output().unwrap().into();
        assert_eq!((ran.status, ran.err.as_str()), (Some(0), ""), "{args:?}");
    }
}
