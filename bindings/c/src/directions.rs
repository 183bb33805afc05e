//! What to do on each leg, in words and as data.

use crate::store::{Point, Store};
use std::ffi::c_char;
use wayword_runtime::{
    Leg, Route,
    answer::{self, Lane, Maneuver},
};

#[repr(C)]
struct RawManeuver {
    kind: *const c_char,
    modifier: *const c_char,
    name: *const c_char,
    road_class: *const c_char,
    number: *const c_char,
    towards: *const c_char,
    note_count: usize,
    notes: *const *const c_char,
    point: Point,
    bearing: f64,
    meters: f64,
    cost: f64,
    exit: u32,
    exit_number: *const c_char,
    roundabout_name: *const c_char,
    lane_count: usize,
    lanes: *const *const RawLane,
}

#[repr(C)]
struct RawLane {
    indication_count: usize,
    indications: *const *const c_char,
    valid: i32,
}

#[repr(C)]
pub struct RawDirections {
    line_count: usize,
    lines: *const *const c_char,
    maneuver_count: usize,
    maneuvers: *const *const RawManeuver,
    ascent: f64,
    descent: f64,
    side: *const c_char,
}

impl Store {
    fn texts(&mut self, texts: &[impl AsRef<str>]) -> *const *const c_char {
        let pointers = texts.iter().map(|text| self.text(Some(text.as_ref()))).collect();
        self.list(pointers)
    }

    fn maneuver(&mut self, maneuver: &Maneuver<'_>) -> RawManeuver {
        let mut lane = |lane: &Lane| RawLane {
            indication_count: lane.indications.len(),
            indications: self.texts(&lane.indications),
            valid: lane.valid.into(),
        };
        let lanes = Vec::from_iter(maneuver.lanes.iter().map(&mut lane));
        RawManeuver {
            kind: self.text(Some(maneuver.kind)),
            modifier: self.text(maneuver.modifier),
            name: self.text(maneuver.name),
            road_class: self.text(Some(maneuver.road_class)),
            number: self.text(maneuver.number),
            towards: self.text(maneuver.towards),
            note_count: maneuver.notes.len(),
            notes: self.texts(&maneuver.notes),
            point: maneuver.point.into(),
            bearing: maneuver.bearing,
            meters: maneuver.meters,
            cost: maneuver.cost,
            exit: maneuver.exit.unwrap_or(0),
            exit_number: self.text(maneuver.exit_number),
            roundabout_name: self.text(maneuver.roundabout_name),
            lane_count: lanes.len(),
            lanes: self.pointers(lanes),
        }
    }

    fn of_leg(&mut self, leg: &Leg<'_>, lines: &[String]) -> *const RawDirections {
        let maneuvers = Vec::from_iter(answer::maneuvers(leg).iter().map(|maneuver| self.maneuver(maneuver)));
        let directions = RawDirections {
            line_count: lines.len(),
            lines: self.texts(lines),
            maneuver_count: maneuvers.len(),
            maneuvers: self.pointers(maneuvers),
            ascent: leg.ascent().unwrap_or(f64::NAN),
            descent: leg.descent().unwrap_or(f64::NAN),
            side: self.text(answer::arrival_side(leg)),
        };
        self.list(vec![directions])
    }

    /// Returns the directions of each leg.
    pub fn directions(&mut self, route: &Route<'_>) -> Vec<*const RawDirections> {
        route.legs().zip(answer::directions(route)).map(|(leg, lines)| self.of_leg(&leg, &lines)).collect()
    }
}
