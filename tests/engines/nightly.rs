//! However a blob came about from last night's, it answers as a fresh build does, and a patch gives its bytes.

use crate::{
    compact::{DECLARED, TYPED, weights},
    feeds::Feed,
    streets::{any_location, anywhere, fit_for, town},
    support::Scratch,
};
use fastrand::Rng;
use std::{fs, path::PathBuf};
use wayword_formats::{Map, Snapping, StreetGraph};
use wayword_preprocess::{Silent, Update};
use wayword_runtime::{Atlas, PatchError, apply_patch};

const BLOB: &str = "test.wayword";

fn write_feed(scratch: &Scratch, seed: u64) -> PathBuf {
    let mut random = Rng::with_seed(seed);
    let stops = Vec::from_iter((0..8).map(|_| anywhere(&mut random)));
    Feed::random(&mut random).write(scratch, |stop| stops[stop])
}

fn build(map: &str, feed_seed: u64, is_compact: bool, previous: Option<&Scratch>) -> Scratch {
    let scratch = Scratch::new();
    let built = scratch.build(|config| {
        config.osm = Some(scratch.write("map.osm", map));
        config.gtfs = vec![write_feed(&scratch, feed_seed)];
        config.pattern = DECLARED.map(String::from).into();
        config.walk_speed = Some(2.0);
        config.compact = is_compact;
        config.previous = previous.map(|last_night| last_night.path(BLOB));
    });
    built.unwrap();
    scratch
}

fn open(scratch: &Scratch) -> Atlas {
    let atlas = Atlas::open(scratch.path(BLOB)).unwrap();
    atlas.verify().unwrap();
    atlas
}

/// Returns how many routes were compared.
fn assert_same_answers(derived: &Scratch, fresh: &Scratch, seed: u64) -> usize {
    let [derived, fresh] = [derived, fresh].map(open);
    let mut random = Rng::with_seed(seed);
    let places = Vec::from_iter((0..8).map(|_| fit_for(true, any_location(&mut random))));
    let mut found = 0;
    for (pattern, from) in DECLARED.iter().chain(&TYPED).zip(places.iter().cycle()) {
        let expected = weights(&fresh, pattern, from, &places);
        assert_eq!(weights(&derived, pattern, from, &places), expected, "seed {seed}, {pattern} from {from}");
        found += expected[0].iter().flatten().count();
    }
    found
}

fn assert_patch_gives(old: &Scratch, new: &Scratch) {
    wayword_preprocess::diff(old.path(BLOB), new.path(BLOB), new.path("patch"), &Silent).unwrap();
    let [old, patch, new] = [old.path(BLOB), new.path("patch"), new.path(BLOB)].map(|path| fs::read(path).unwrap());
    let mut written: Vec<u8> = Vec::new();
    let append = |bytes: &[u8]| {
        written.extend(bytes);
        Ok::<(), PatchError>(())
    };
    apply_patch(&old, &patch, append).unwrap();
    assert!(written == new);
}

#[test]
fn a_new_timetable_alone_gives_a_fresh_builds_answers_and_keeps_the_streets() {
    let mut found = 0;
    for seed in 0..8 {
        let is_compact = seed % 2 == 0;
        let map = town(&mut Rng::with_seed(seed));
        let old = build(&map, seed + 100, is_compact, None);
        let updated = Scratch::new();
        let mut update = Update::default();
        update.blob = old.path(BLOB);
        update.output = updated.path(BLOB);
        update.gtfs = vec![write_feed(&updated, seed + 200)];
        wayword_preprocess::update(&update, &Silent).unwrap();

        found += assert_same_answers(&updated, &build(&map, seed + 200, is_compact, None), seed);
        assert_patch_gives(&old, &updated);
        let [before, after] = [&old, &updated].map(|scratch| {
            let atlas = wayword_engine::Atlas::open(scratch.path(BLOB)).unwrap();
            let view = atlas.view();
            let directory = view.directory();
            let entries = [directory.find::<StreetGraph>(0), directory.find::<Map>(0), directory.find::<Snapping>(0)];
            entries.map(|entry| view.bytes()[entry.unwrap().bytes.clone()].to_vec())
        });
        assert!(before == after, "seed {seed}");
    }
    assert!(found > 300, "{found}");
}

#[test]
fn last_nights_blob_changes_no_answer() {
    let mut found = 0;
    for seed in 0..4 {
        let is_compact = seed % 2 == 0;
        let mut random = Rng::with_seed(seed);
        let mut last_night = build(&town(&mut random), seed, is_compact, None);
        for night in 0..3 {
            // The next town has the same grid, with other streets open and other places.
            let map = town(&mut random);
            let tonight = build(&map, seed + night / 2, is_compact, Some(&last_night));
            found += assert_same_answers(&tonight, &build(&map, seed + night / 2, is_compact, None), seed);
            assert_patch_gives(&last_night, &tonight);
            last_night = tonight;
        }
    }
    assert!(found > 400, "{found}");
}
