//! Any request gets JSON or a refusal that blames it. This covers names, preferences and GeoJSON.
//!
//! An input is a service on its first line, and then `NAME=VALUE` on each line, or a matrix's body.

#![no_main]

use wayword_answer::requests::{Cause, PlainHost, by_path, limits::Caps};
use wayword_fuzz::TOWN;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((service, rest)) = text.split_once('\n') else { return };
    let pairs = rest.lines().filter_map(|line| line.split_once('=')).map(|(name, value)| (name.into(), value.into()));
    let router = &mut TOWN.0.router();
    let caps = Caps { max_work: 100_000, max_memory_mib: 64 };
    let host = PlainHost { atlas: &TOWN.0, caps, now: TOWN.time_at(1_780_297_800) };
    let answer = by_path(&host, router, &format!("/v1/{service}"), pairs.collect(), rest);
    let json = answer.unwrap_or_else(|refusal| {
        assert_ne!(refusal.cause, Cause::Internal, "{refusal:?}");
        refusal.json()
    });
    if !json.starts_with("<?xml") {
        serde_json::from_str::<serde_json::Value>(&json).unwrap();
    }
});
