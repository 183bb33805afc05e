//! A blob that a test has built, and short ways to ask it for routes.

use crate::support::Scratch;
use wayword_preprocess::{Config, Report};
use wayword_runtime::{Atlas, Error, Query, Route};

pub struct Built {
    pub atlas: Atlas,
    pub report: Report,
    _scratch: Scratch,
}

/// Builds without indexes. An error comes as the user would read it.
pub fn build(configure: impl FnOnce(&Scratch, &mut Config)) -> Result<Built, String> {
    let scratch = Scratch::new();
    let built = scratch.build(|config| {
        config.index = vec!["none".into()];
        configure(&scratch, config);
    });
    built.map(|(atlas, report)| Built { atlas, report, _scratch: scratch }).map_err(|fault| fault.to_string())
}

impl Built {
    pub fn ask(&self, from: &str, to: &str, pattern: &str, depart: Option<&str>) -> Result<Option<Route<'_>>, Error> {
        let pattern = self.atlas.pattern(pattern)?;
        let mut query = Query::new(from.parse()?, to.parse()?, &pattern);
        if let Some(time) = depart {
            query = query.depart(self.atlas.time(time, self.atlas.time_at(0))?);
        }
        self.atlas.router().route(&query)
    }

    pub fn route(&self, from: &str, to: &str, pattern: &str) -> Option<Route<'_>> {
        self.ask(from, to, pattern, None).unwrap()
    }

    /// The JSON of one of the server's requests, whose query is not percent-encoded. It is asked on 1 June 2026.
    pub fn request(&self, target: &str) -> serde_json::Value {
        let (path, query) = target.split_once('?').unwrap();
        let pairs = query.split('&').map(|pair| pair.split_once('=').unwrap());
        let now = self.atlas.time_at(1_780_290_000);
        let request = wayword_runtime::answer::Request::new(path).parameters(pairs);
        request.answer(&self.atlas, &mut self.atlas.router(), now).body.parse().unwrap()
    }

    /// Between two nodes.
    pub fn between(&self, from: i64, to: i64, pattern: &str) -> Option<Route<'_>> {
        self.route(&format!("node:{from}"), &format!("node:{to}"), pattern)
    }

    /// Between two nodes, to the nearest ten.
    pub fn meters(&self, from: i64, to: i64, pattern: &str) -> Option<u32> {
        self.between(from, to, pattern).map(tens_of_meters)
    }

    /// How many things were skipped for a reason that has these words in it.
    pub fn skipped(&self, words: &str) -> u64 {
        self.report.skipped.iter().filter(|skipped| skipped.reason.contains(words)).map(|skipped| skipped.count).sum()
    }
}

pub fn tens_of_meters(route: Route<'_>) -> u32 {
    (route.meters() / 10.0).round() as u32 * 10
}

#[track_caller]
pub fn assert_refused<T>(outcome: Result<T, impl ToString>, words: &[&str]) {
    let Err(message) = outcome.map_err(|fault| fault.to_string()) else { panic!("no error with {words:?}") };
    assert!(words.iter().all(|word| message.contains(word)), "{message:?} lacks one of {words:?}");
}

/// A gzip file of one stored block.
pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let shift = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    let crc = !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift));
    let length = u16::try_from(bytes.len()).unwrap();
    let header = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3, 1];
    let lengths = [length, !length].map(u16::to_le_bytes);
    let trailer = [crc, length.into()].map(u32::to_le_bytes);
    [&header, lengths.as_flattened(), bytes, trailer.as_flattened()].concat()
}

/// A field of each item of a JSON list, as text.
pub fn column(list: &serde_json::Value, pointer: &str) -> Vec<String> {
    let text = |value: &serde_json::Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    let items = list.as_array().unwrap_or_else(|| panic!("{list} is no list"));
    items.iter().map(|item| item.pointer(pointer).map(text).unwrap_or_default()).collect()
}
