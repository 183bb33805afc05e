//! Any request gets JSON or a refusal that blames it. This covers names, preferences and GeoJSON.
//!
//! An input is a service on its first line, and then `NAME=VALUE` on each line, or a matrix's body.

#![no_main]

use std::sync::Arc;
use wayword_answer::{
    Overlays, PatternOptions, Price, Question,
    requests::{Cause, Host, limits::Caps},
};
use wayword_engine::{Atlas, Error, Prepared, Time};
use wayword_fuzz::TOWN;

struct Town;

/// Each input stands alone, so nothing is kept.
impl Overlays for Town {
    fn customized(&self, _: &Question) -> Option<Arc<Prepared>> {
        None
    }

    fn count_work(&self, _: &Question, _: u64, _: Price) {}
}

impl Host for Town {
    fn atlas(&self) -> &Atlas {
        &TOWN.0
    }

    fn caps(&self) -> Caps {
        Caps { max_work: 100_000, max_memory_mib: 64 }
    }

    fn now(&self) -> Time {
        TOWN.time_at(1_780_297_800)
    }

    fn pattern(&self, options: &PatternOptions) -> Result<Arc<Prepared>, Error> {
        options.compile(&TOWN.0).map(Arc::new)
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((service, rest)) = text.split_once('\n') else { return };
    let pairs = rest.lines().filter_map(|line| line.split_once('=')).map(|(name, value)| (name.into(), value.into()));
    let router = &mut TOWN.0.router();
    let answer = match service {
        "route" => wayword_answer::requests::route(&Town, router, pairs.collect()),
        "reach" => wayword_answer::requests::reach(&Town, router, pairs.collect()),
        "find" => wayword_answer::requests::find(&Town, router, pairs.collect()),
        "access" => wayword_answer::requests::access(&Town, router, rest),
        _ => wayword_answer::requests::matrix(&Town, router, rest),
    };
    let json = answer.unwrap_or_else(|refusal| {
        assert_ne!(refusal.cause, Cause::Internal, "{refusal:?}");
        refusal.json()
    });
    serde_json::from_str::<serde_json::Value>(&json).unwrap();
});
