//! The inputs that these tests share, and the command under the system's resource limits.

use crate::{
    exercise::{DELAYS, EDGES, NODES, TABLE_PATTERNS},
    support::{Ran, Scratch},
};
use std::{fmt::Write, fs, process::Command, sync::LazyLock};
use wayword_runtime::Atlas;

pub const VILLAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/robustness/village");

pub static VILLAGE_BLOB: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let scratch = Scratch::new();
    succeed(scratch.run(&["build", &format!("{VILLAGE}/village.toml"), "--index", "all", "--output", "v.wayword"]));
    fs::read(scratch.path("v.wayword")).unwrap()
});

pub static TABLE_BLOB: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let scratch = Scratch::new();
    let built = scratch.build(|config| {
        config.edges = Some(scratch.write("e.csv", EDGES));
        config.nodes = Some(scratch.write("n.csv", NODES));
        config.delays = Some(scratch.write("d.csv", DELAYS));
        config.pattern = TABLE_PATTERNS.map(String::from).into();
        config.index = vec!["all".into()];
    });
    built.unwrap();
    fs::read(scratch.path("test.wayword")).unwrap()
});

#[track_caller]
pub fn succeed(ran: Ran) -> Ran {
    assert_eq!(ran.status, Some(0), "{ran:?}");
    ran
}

#[track_caller]
pub fn assert_refused(ran: &Ran, words: &[&str]) {
    assert_eq!((ran.status, &ran.out[..]), (Some(2), ""), "{ran:?}");
    assert!(words.iter().all(|word| ran.err.contains(word)), "{words:?} in {ran:?}");
}

/// What opening and verifying say against some bytes.
pub fn complaint(blob: Vec<u8>) -> Option<String> {
    Atlas::from_bytes(blob).and_then(|atlas| atlas.verify()).err().map(|error| error.to_string())
}

/// An edge table of two-way streets between the nodes `ROW-COLUMN`, tagged `a` or `b`.
pub fn grid(side: usize) -> String {
    let mut table = String::from("from,to,cost,tags\n");
    let mut random = fastrand::Rng::with_seed(1);
    for (line, step) in (0..side).flat_map(|line| (1..side).map(move |step| (line, step))) {
        let across = [step - 1, step].map(|column| format!("{line}-{column}"));
        let down = [step - 1, step].map(|row| format!("{row}-{line}"));
        for [from, to] in [across, down] {
            let cost = random.u32(10..100);
            let tag = if random.u8(..10) == 0 { "b" } else { "a" };
            writeln!(table, "{from},{to},{cost},{tag}\n{to},{from},{cost},{tag}").unwrap();
        }
    }
    table
}

/// Runs the command from a shell, after `setup`.
pub fn run_after(scratch: &Scratch, setup: &str, args: &[&str]) -> Ran {
    let script = format!("set -e; ulimit -c 0; {setup}; exec \"$0\" \"$@\"");
    let mut shell = Command::new("sh");
    shell.current_dir(scratch.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_wayword")]).args(args);
    shell.output().unwrap().into()
}

/// A hang or a flood of memory ends in a signal. The limit is on processor time, so a busy automaton does not reach it.
pub fn run_confined(scratch: &Scratch, args: &[&str]) -> Ran {
    run_after(scratch, "ulimit -t 60; ulimit -d 1500000", args)
}
