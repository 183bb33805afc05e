//! What a ride tells beyond its line and stops.

use crate::store::{RawTime, Store};
use std::ffi::c_char;
use wayword_runtime::Ride;

#[repr(C)]
struct RawAlert {
    header: *const c_char,
    description: *const c_char,
    url: *const c_char,
    effect: *const c_char,
}

#[repr(C)]
pub struct RawDetails {
    trip_id: *const c_char,
    agency: *const c_char,
    from_platform: *const c_char,
    to_platform: *const c_char,
    color: i32,
    text_color: i32,
    stays_seated: i32,
    is_added: i32,
    has_delay: i32,
    delay: i32,
    cancelled_count: usize,
    cancelled: *const RawTime,
    alert_count: usize,
    alerts: *const *const RawAlert,
    route_id: *const c_char,
    pickup: *const c_char,
    drop_off: *const c_char,
}

impl Store {
    pub fn details(&mut self, ride: Ride<'_>) -> *const RawDetails {
        let packed =
            |color: Option<[u8; 3]>| color.map_or(-1, |[red, green, blue]| i32::from_be_bytes([0, red, green, blue]));
        let cancelled = Vec::from_iter(ride.cancelled().into_iter().map(|time| self.time(Some(time))));
        let alerts = Vec::from_iter(ride.alerts().into_iter().map(|alert| RawAlert {
            header: self.text(Some(&alert.header)),
            description: self.text(Some(&alert.description)),
            url: self.text(Some(&alert.url)),
            effect: self.text(Some(alert.effect)),
        }));
        let details = RawDetails {
            trip_id: self.text(ride.trip_id().as_deref()),
            agency: self.text(ride.agency()),
            from_platform: self.text(ride.stops().next().and_then(|stop| stop.platform)),
            to_platform: self.text(ride.stops().next_back().and_then(|stop| stop.platform)),
            color: packed(ride.color()),
            text_color: packed(ride.text_color()),
            stays_seated: ride.stays_seated().into(),
            is_added: ride.is_added().into(),
            has_delay: ride.delay().is_some().into(),
            delay: ride.delay().unwrap_or(0) as i32,
            cancelled_count: cancelled.len(),
            cancelled: self.list(cancelled),
            alert_count: alerts.len(),
            alerts: self.pointers(alerts),
            route_id: self.text(ride.route_id()),
            pickup: self.text(ride.stops().next().and_then(|stop| stop.pickup)),
            drop_off: self.text(ride.stops().next_back().and_then(|stop| stop.drop_off)),
        };
        self.list(vec![details])
    }
}
