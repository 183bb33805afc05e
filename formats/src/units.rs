//! Costs, lengths and coordinates, all as integers.

use crate::packed::fields;
use core::ops::{Add, AddAssign, Sub};
use rkyv::{Archive, Deserialize, Serialize};

/// Milliseconds on maps and timetables; on a table, its own unit times the blob's cost scale.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost(pub u64);

impl Cost {
    pub const ZERO: Self = Self(0);
    /// Above every real cost, with room to add a few of them.
    pub const INFINITE: Self = Self(u64::MAX / 8);

    #[inline]
    pub const fn from_seconds(seconds: u32) -> Self {
        Self(seconds as u64 * 1000)
    }
}

/// A length, kept in whole millimetres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Meters {
    pub millis: u64,
}

impl Meters {
    #[inline]
    pub fn from_f64(meters: f64) -> Self {
        Self { millis: (meters * 1000.0 + 0.5) as u64 }
    }

    #[inline]
    pub fn as_f64(self) -> f64 {
        self.millis as f64 / 1000.0
    }
}

macro_rules! arithmetic {
    ($name:ident . $field:tt) => {
        impl Add for $name {
            type Output = Self;

            #[inline]
            fn add(self, other: Self) -> Self {
                Self { $field: self.$field + other.$field }
            }
        }

        impl AddAssign for $name {
            #[inline]
            fn add_assign(&mut self, other: Self) {
                self.$field += other.$field;
            }
        }

        /// Saturates at zero.
        impl Sub for $name {
            type Output = Self;

            #[inline]
            fn sub(self, other: Self) -> Self {
                Self { $field: self.$field.saturating_sub(other.$field) }
            }
        }
    };
}

arithmetic!(Cost.0);
arithmetic!(Meters.millis);

/// A position in ten-millionths of a degree.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Point {
    pub lat: i32,
    pub lon: i32,
}

fields!(Point: |point| [point.lat as u32, point.lon as u32], |[lat, lon]| Self { lat: lat as i32, lon: lon as i32 });

impl Point {
    pub const PER_DEGREE: f64 = 1e7;

    /// `None` unless both are on the globe.
    pub fn from_degrees(lat: f64, lon: f64) -> Option<Self> {
        let fixed = |degrees: f64| (degrees * Self::PER_DEGREE + 0.5f64.copysign(degrees)) as i32;
        (lat.abs() <= 90.0 && lon.abs() <= 180.0).then(|| Self { lat: fixed(lat), lon: fixed(lon) })
    }

    /// Latitude, then longitude.
    #[inline]
    pub fn degrees(self) -> (f64, f64) {
        (f64::from(self.lat) / Self::PER_DEGREE, f64::from(self.lon) / Self::PER_DEGREE)
    }
}

/// A box of latitudes and longitudes, corners included.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

fields!(Bounds:
    |bounds| [bounds.min.lat as u32, bounds.min.lon as u32, bounds.max.lat as u32, bounds.max.lon as u32],
    |[south, west, north, east]| Self { min: Point::join([south, west, 0, 0]), max: Point::join([north, east, 0, 0]) }
);

impl Bounds {
    pub const EMPTY: Self =
        Self { min: Point { lat: i32::MAX, lon: i32::MAX }, max: Point { lat: i32::MIN, lon: i32::MIN } };

    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { min: point, max: point }))
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: Point { lat: self.min.lat.min(other.min.lat), lon: self.min.lon.min(other.min.lon) },
            max: Point { lat: self.max.lat.max(other.max.lat), lon: self.max.lon.max(other.max.lon) },
        }
    }

    #[inline]
    pub fn contains(self, point: Point) -> bool {
        (self.min.lat..=self.max.lat).contains(&point.lat) && (self.min.lon..=self.max.lon).contains(&point.lon)
    }
}
