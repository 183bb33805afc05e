//! What the writers of JSON share.

use alloc::string::String;
use core::fmt::Display;
use serde::{Serialize, Serializer};
use wayword_engine::Coordinate;

const INFALLIBLE: &str = "structs of numbers and text always serialize";

/// Without white space.
pub fn compact(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect(INFALLIBLE)
}

pub fn pretty(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect(INFALLIBLE)
}

/// Serializes as the text that it displays.
#[derive(Clone, Copy, Debug)]
pub struct Shown<T>(pub T);

impl<T: Display> Serialize for Shown<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// Longitude and latitude.
pub fn position(point: Coordinate) -> [f64; 2] {
    [point.lon(), point.lat()]
}
