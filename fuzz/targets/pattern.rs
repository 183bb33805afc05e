//! Any text compiles or is refused at one of its columns, and redundant syntax does not change an answer.

#![no_main]

use std::sync::LazyLock;
use wayword_fuzz::BLOBS;
use wayword_runtime::{Atlas, Error, Pattern, Query};

static ATLASES: LazyLock<[Atlas; 6]> = LazyLock::new(|| BLOBS.each_ref().map(|blob| Atlas::from_bytes(blob).unwrap()));

fn cost(atlas: &Atlas, pattern: &Pattern) -> Option<f64> {
    let query = Query::new("node:1".parse().unwrap(), "node:4".parse().unwrap(), pattern);
    let time = atlas.time("2026-06-02T08:00", atlas.time_at(0)).unwrap();
    // A route of a thousand letters has too many ties to search them all.
    atlas.router().route(&query.depart(time).max_work(200_000)).ok()?.map(|route| route.cost())
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    for atlas in &*ATLASES {
        match atlas.pattern(text) {
            Ok(pattern) => {
                let cost_as_written = cost(atlas, &pattern);
                // The longer text may pass a limit that the shorter did not.
                if let Ok(same) = atlas.pattern(&format!("~(~({}))", pattern.expression())) {
                    assert_eq!(cost(atlas, &same), cost_as_written);
                    assert_eq!(same.is_declared(), pattern.is_declared());
                }
            }
            Err(Error::Pattern(fault)) => {
                assert!((1..=text.chars().count() + 1).contains(&fault.column()), "{fault}");
                assert!(fault.to_string().contains(fault.message()));
            }
            Err(other) => panic!("{other}"),
        }
    }
});
