//! Helpers that the writers of JSON share.

use alloc::string::String;
use core::fmt::Display;
use serde::{Serialize, Serializer};
use wayword_engine::Coordinate;

pub fn compact(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("structs of numbers and text always serialize")
}

pub fn tenths(amount: f64) -> f64 {
    libm::round(amount * 10.0) / 10.0
}

/// Rounds away the noise that sums of floating-point numbers leave.
pub fn thousandths(amount: f64) -> f64 {
    libm::round(amount * 1000.0) / 1000.0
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
