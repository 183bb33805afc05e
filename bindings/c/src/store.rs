//! Owns what the pointers of a result point to.

use std::{any::Any, ffi::c_char};
use wayword_runtime::{Coordinate, Time};

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Point {
    pub lat: f64,
    pub lon: f64,
}

impl From<Coordinate> for Point {
    fn from(point: Coordinate) -> Self {
        Self { lat: point.lat(), lon: point.lon() }
    }
}

#[repr(C)]
pub struct RawTime {
    unix_seconds: i64,
    local: *const c_char,
}

/// In each result, this lies after the fields that the header declares. Pointers into it stay valid, because moving a
/// `Vec` does not move its items.
#[derive(Default)]
pub struct Store(Vec<Box<dyn Any>>);

impl Store {
    pub fn list<T: 'static>(&mut self, list: Vec<T>) -> *const T {
        let pointer = list.as_ptr();
        self.0.push(Box::new(list));
        pointer
    }

    /// Returns an array of pointers to the items, so that a later release can add fields to an item without moving the
    /// next.
    pub fn pointers<T: 'static>(&mut self, list: Vec<T>) -> *const *const T {
        let pointers = list.iter().map(std::ptr::from_ref).collect();
        self.list(list);
        self.list(pointers)
    }

    pub fn text(&mut self, text: Option<&str>) -> *const c_char {
        text.map_or(c"".as_ptr(), |text| self.list([text.as_bytes(), &[0]].concat()).cast())
    }

    pub fn time(&mut self, time: Option<Time>) -> RawTime {
        RawTime {
            unix_seconds: time.map_or(0, |time| time.unix_millis().div_euclid(1000)),
            local: time.map_or(std::ptr::null(), |time| self.text(Some(&time.to_string()))),
        }
    }
}
