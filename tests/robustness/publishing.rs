//! A night that goes wrong leaves yesterday's blob.

use crate::{
    fixtures::{VILLAGE, assert_refused, grid, run_after, succeed},
    support::Scratch,
};
use std::{
    fs::{self, File, Permissions},
    os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink},
};
use wayword_runtime::{Atlas, Query};

const BLOB: &str = "out/city.wayword";
const REBUILD: [&str; 5] = ["build", "--edges", "today.csv", "--output", BLOB];
/// In blocks of 512 or 1,024 bytes, by the shell. Either is a part of today's blob.
const SMALL_DISK: &str = "ulimit -f 8";

/// A folder with yesterday's blob and today's input, and that blob's bytes.
fn yesterday() -> (Scratch, Vec<u8>) {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("out")).unwrap();
    scratch.write("yesterday.csv", "from,to,cost\n0-0,1-1,7\n");
    scratch.write("today.csv", grid(12));
    succeed(scratch.run(&["build", "--edges", "yesterday.csv", "--output", BLOB]));
    let bytes = published(&scratch);
    (scratch, bytes)
}

fn published(scratch: &Scratch) -> Vec<u8> {
    fs::read(scratch.path(BLOB)).unwrap()
}

fn debris(scratch: &Scratch) -> Vec<std::path::PathBuf> {
    let paths = fs::read_dir(scratch.path("out")).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| *path != scratch.path(BLOB)).collect()
}

/// The system kills a process that writes past its limit, which is here midway through the network's sections.
fn kill_while_writing(scratch: &Scratch) -> std::path::PathBuf {
    assert_eq!(run_after(scratch, SMALL_DISK, &REBUILD).status, None);
    let [draft] = debris(scratch).try_into().unwrap();
    draft
}

fn cost(atlas: &Atlas) -> f64 {
    let pattern = atlas.default_pattern().unwrap();
    let query = Query::new("node:0-0".parse().unwrap(), "node:1-1".parse().unwrap(), &pattern);
    atlas.router().route(&query).unwrap().unwrap().cost()
}

#[test]
fn killed_build_keeps_the_old_blob_and_the_next_run_clears_up() {
    let (scratch, old) = yesterday();
    kill_while_writing(&scratch);
    assert!(published(&scratch) == old);
    succeed(scratch.run(&REBUILD));
    assert!(published(&scratch) != old && debris(&scratch).is_empty());
}

#[test]
fn full_disk_keeps_the_old_blob_and_leaves_nothing() {
    let (scratch, old) = yesterday();
    let ran = run_after(&scratch, &format!("trap '' XFSZ; {SMALL_DISK}"), &REBUILD);
    assert_refused(&ran, &["cannot write", "city.wayword", "unchanged"]);
    assert!(published(&scratch) == old && debris(&scratch).is_empty());
}

#[test]
fn failed_check_keeps_the_old_blob_and_leaves_nothing() {
    let (scratch, old) = yesterday();
    scratch.write("city.toml", "edges = 'today.csv'\n[[check]]\nfrom = 'node:0-0'\nto = 'node:1-1'\nmax-cost = 7\n");
    let ran = scratch.run(&["build", "city.toml", "--output", BLOB]);
    assert!(ran.status == Some(2) && ran.err.contains("check 1"), "{ran:?}");
    assert!(published(&scratch) == old && debris(&scratch).is_empty());
}

#[test]
fn second_build_leaves_a_running_one_alone() {
    let (scratch, old) = yesterday();
    let draft = kill_while_writing(&scratch);
    let running = File::open(&draft).unwrap();
    let written = fs::read(&draft).unwrap();
    running.lock().unwrap();
    assert_refused(&scratch.run(&REBUILD), &["another build"]);
    assert!(published(&scratch) == old && fs::read(&draft).unwrap() == written);
}

#[test]
fn link_in_place_of_the_draft_is_not_written_through() {
    for link in [symlink, fs::hard_link] {
        let (scratch, old) = yesterday();
        let draft = kill_while_writing(&scratch);
        let other = scratch.write("other.txt", "kept");
        fs::remove_file(&draft).unwrap();
        link(other.clone(), draft).unwrap();
        succeed(scratch.run(&REBUILD));
        assert_eq!(fs::read(other).unwrap(), b"kept");
        assert!(published(&scratch) != old && debris(&scratch).is_empty());
    }
}

#[test]
fn open_blob_goes_on_working_across_a_rebuild() {
    let (scratch, _) = yesterday();
    let open = Atlas::open(scratch.path(BLOB)).unwrap();
    succeed(scratch.run(&REBUILD));
    assert_eq!(cost(&open), 7.0);
    open.verify().unwrap();
    assert!(cost(&Atlas::open(scratch.path(BLOB)).unwrap()) >= 20.0);
}

#[test]
fn rebuild_keeps_who_may_read_the_blob() {
    let (scratch, _) = yesterday();
    fs::set_permissions(scratch.path(BLOB), Permissions::from_mode(0o440)).unwrap();
    // Only root can give a file away. For anyone else the owner just stays.
    _ = chown(scratch.path(BLOB), Some(1), Some(1));
    let access = || scratch.path(BLOB).metadata().map(|file| (file.mode(), file.uid(), file.gid())).unwrap();
    let before = access();
    succeed(scratch.run(&REBUILD));
    assert_eq!(access(), before);
}

#[test]
fn link_as_the_output_stays_a_link_from_the_first_night_on() {
    let (scratch, _) = yesterday();
    fs::remove_file(scratch.path(BLOB)).unwrap();
    symlink("../real.wayword", scratch.path(BLOB)).unwrap();
    for _night in 0..2 {
        succeed(scratch.run(&REBUILD));
        assert!(scratch.path(BLOB).is_symlink() && scratch.path("real.wayword").is_file());
    }
}

#[test]
fn one_thread_and_two_give_the_same_bytes() {
    let scratch = Scratch::new();
    let village = format!("{VILLAGE}/village.toml");
    scratch.write("grid.csv", grid(40));
    for inputs in [&[&village[..]][..], &["--edges", "grid.csv", "--pattern", ".*", "--pattern", "a* b a*"]] {
        let [one, two] = ["1", "2"].map(|threads| {
            succeed(scratch.run(&[&["build"], inputs, &["--threads", threads, "--output", threads]].concat()));
            fs::read(scratch.path(threads)).unwrap()
        });
        assert!(one == two, "{inputs:?}");
    }
}

#[test]
fn report_describes_the_blob_that_was_published() {
    let (scratch, _) = yesterday();
    let rebuild = [&REBUILD[..], &["--report", "report.json"]].concat();
    succeed(scratch.run(&rebuild));
    let written = fs::read(scratch.path("report.json")).unwrap();
    let report: serde_json::Value = serde_json::from_slice(&written).unwrap();
    assert_eq!((&report["output"], &report["bytes"]), (&BLOB.into(), &published(&scratch).len().into()));
    scratch.write("today.csv", "from,to\n");
    assert_eq!(scratch.run(&rebuild).status, Some(2));
    assert_eq!(fs::read(scratch.path("report.json")).unwrap(), written);
}

#[test]
fn a_report_that_cannot_be_written_fails_the_build_only_before_it_publishes() {
    let (scratch, _) = yesterday();
    let before = published(&scratch);
    for report in ["new/", "new/.", "none/report.json", &"long".repeat(100)] {
        assert_eq!(scratch.run(&[&REBUILD[..], &["--report", report]].concat()).status, Some(2), "{report}");
        assert!(published(&scratch) == before, "{report}");
    }
    // The build waits for its table in a pipe, and the report's folder goes meanwhile.
    let feed_pipe = "mkdir gone; mkfifo pipe; { exec 3>pipe; rmdir gone; cat today.csv >&3; } >/dev/null 2>&1 & :";
    let build = ["build", "--edges", "pipe", "--output", BLOB, "--report", "gone/report.json"];
    let ran = succeed(run_after(&scratch, feed_pipe, &build));
    assert!(ran.err.contains("but not its report") && published(&scratch) != before, "{ran:?}");
}
