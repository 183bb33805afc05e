//! A route copied out of the blob, as plain C structs.

#[cfg(feature = "live")]
use crate::live::RawDetails;
use std::ffi::c_char;
#[cfg(not(feature = "live"))]
use std::ffi::c_void as RawDetails;
use wayword_runtime::{Leg, Route, Time};

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Point {
    pub lat: f64,
    pub lon: f64,
}

#[repr(C)]
pub struct RawTime {
    unix_seconds: i64,
    local: *const c_char,
}

#[repr(C)]
struct RawLeg {
    mode: *const c_char,
    place: *const c_char,
    vehicle: *const c_char,
    line: *const c_char,
    headsign: *const c_char,
    from_stop: *const c_char,
    to_stop: *const c_char,
    cost: f64,
    wait: f64,
    meters: f64,
    depart: RawTime,
    arrive: RawTime,
    shape_count: usize,
    shape: *const Point,
    details: *const RawDetails,
}

#[repr(C)]
pub struct RawRoute {
    cost: f64,
    meters: f64,
    depart: RawTime,
    arrive: RawTime,
    leg_count: usize,
    /// Pointers, so that a leg can grow without moving the next.
    legs: *const *const RawLeg,
    /// Lies past the fields that the header shows.
    store: Store,
}

/// What the pointers point to. Moving a `Vec` does not move its items.
#[derive(Default)]
pub struct Store {
    texts: Vec<Vec<u8>>,
    shapes: Vec<Vec<Point>>,
    legs: Vec<RawLeg>,
    leg_pointers: Vec<*const RawLeg>,
    #[cfg(feature = "live")]
    pub live: crate::live::Kept,
}

pub fn keep<T>(lists: &mut Vec<Vec<T>>, list: Vec<T>) -> *const T {
    let pointer = list.as_ptr();
    lists.push(list);
    pointer
}

impl Store {
    pub fn text(&mut self, text: Option<&str>) -> *const c_char {
        text.map_or(c"".as_ptr(), |text| keep(&mut self.texts, [text.as_bytes(), &[0]].concat()).cast())
    }

    pub fn time(&mut self, time: Option<Time>) -> RawTime {
        RawTime {
            unix_seconds: time.map_or(0, |time| time.unix_millis().div_euclid(1000)),
            local: time.map_or(std::ptr::null(), |time| self.text(Some(&time.to_string()))),
        }
    }

    fn leg(&mut self, leg: Leg<'_>) -> RawLeg {
        let ride = leg.ride();
        let ends = ride.map(|ride| ride.end_names());
        let shape: Vec<Point> = leg.shape().iter().map(|point| Point { lat: point.lat(), lon: point.lon() }).collect();
        RawLeg {
            mode: self.text(Some(leg.mode().name())),
            place: self.text(leg.place()),
            vehicle: self.text(ride.map(|ride| ride.vehicle())),
            line: self.text(ride.map(|ride| ride.line())),
            headsign: self.text(ride.map(|ride| ride.headsign())),
            from_stop: self.text(ends.map(|[from, _]| from)),
            to_stop: self.text(ends.map(|[_, to]| to)),
            cost: leg.cost(),
            wait: leg.wait(),
            meters: leg.meters(),
            depart: self.time(leg.depart()),
            arrive: self.time(leg.arrive()),
            shape_count: shape.len(),
            shape: keep(&mut self.shapes, shape),
            #[cfg(feature = "live")]
            details: ride.map_or(std::ptr::null(), |ride| self.details(ride)),
            #[cfg(not(feature = "live"))]
            details: std::ptr::null(),
        }
    }
}

impl From<Route<'_>> for RawRoute {
    fn from(route: Route<'_>) -> Self {
        let mut store = Store::default();
        store.legs = route.legs().map(|leg| store.leg(leg)).collect();
        store.leg_pointers = store.legs.iter().map(std::ptr::from_ref).collect();
        Self {
            cost: route.cost(),
            meters: route.meters(),
            depart: store.time(route.depart()),
            arrive: store.time(route.arrive()),
            leg_count: store.legs.len(),
            legs: store.leg_pointers.as_ptr(),
            store,
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn wayword_route_free(route: Option<Box<RawRoute>>) {
    drop(route);
}
