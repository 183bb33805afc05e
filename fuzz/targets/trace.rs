//! Any bytes are traces or are refused by their file's name, and those that are can be matched.

#![no_main]

use wayword_answer::{MatchFormat, Matched};
use wayword_fuzz::{TOWN, as_file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let traces = match wayword_preprocess::traces::read(&as_file("fuzz.trace", bytes), None, drop) {
        Ok(traces) => traces,
        Err(error) => return assert!(error.to_string().contains("fuzz.trace"), "{error}"),
    };
    let pattern = TOWN.pattern("bike").unwrap();
    for trace in &traces {
        let matchings = TOWN.router().match_trace(&pattern, &trace.fixes).unwrap();
        let matched = Matched { name: &trace.name, fixes: &trace.fixes, matchings };
        assert_eq!(matched.items(MatchFormat::Csv).len(), trace.fixes.len());
        for feature in matched.items(MatchFormat::GeoJson) {
            serde_json::from_str::<serde_json::Value>(&feature).unwrap();
        }
    }
});
