//! A route copied out of the blob, as plain C structs.

#[cfg(feature = "live")]
use crate::details::RawDetails;
#[cfg(feature = "directions")]
use crate::directions::RawDirections;
use crate::store::{Point, RawTime, Store};
use std::ffi::c_char;
#[cfg(not(feature = "live"))]
use std::ffi::c_void as RawDetails;
#[cfg(not(feature = "directions"))]
use std::ffi::c_void as RawDirections;
use wayword_runtime::{Leg, Route};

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
    directions: *const RawDirections,
    opening_hours: *const c_char,
}

#[repr(C)]
pub struct RawRoute {
    cost: f64,
    meters: f64,
    depart: RawTime,
    arrive: RawTime,
    leg_count: usize,
    legs: *const *const RawLeg,
    weight: f64,
    store: Store,
}

impl Store {
    fn leg(&mut self, leg: Leg<'_>) -> RawLeg {
        let ride = leg.ride();
        let ends =
            ride.map(|ride| ride.stops()).and_then(|mut stops| Some([stops.next()?.name, stops.next_back()?.name]));
        let shape: Vec<Point> = leg.shape().into_iter().map(Point::from).collect();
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
            shape: self.list(shape),
            #[cfg(feature = "live")]
            details: ride.map_or(std::ptr::null(), |ride| self.details(ride)),
            #[cfg(not(feature = "live"))]
            details: std::ptr::null(),
            directions: std::ptr::null(),
            opening_hours: self.text(leg.opening_hours()),
        }
    }
}

impl From<Route<'_>> for RawRoute {
    fn from(route: Route<'_>) -> Self {
        let mut store = Store::default();
        #[cfg_attr(not(feature = "directions"), allow(unused_mut))]
        let mut legs: Vec<RawLeg> = route.legs().map(|leg| store.leg(leg)).collect();
        #[cfg(feature = "directions")]
        legs.iter_mut().zip(store.directions(&route)).for_each(|(leg, directions)| leg.directions = directions);
        Self {
            cost: route.cost(),
            meters: route.meters(),
            depart: store.time(route.depart()),
            arrive: store.time(route.arrive()),
            leg_count: legs.len(),
            legs: store.pointers(legs),
            weight: route.weight(),
            store,
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn wayword_route_free(route: Option<Box<RawRoute>>) {
    drop(route);
}
