//! Follows a leg from junction to junction.

use crate::{
    angles::{self, angle, reversed},
    junction::{Arm, Junction},
    markings::Lane,
    street::{Street, Streets},
    trace::Trace,
};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_engine::{geometry::Plane, itinerary::street_of};
use wayword_formats::{EdgeId, Layer};

/// A step along a street, with the junction at its start.
pub struct Passed<'r> {
    pub step: usize,
    pub street: Street<'r>,
    /// The distance from the start of the leg.
    pub meters: f64,
    /// The bearings on reaching the junction, and on leaving it. They are measured only if it has arms.
    pub arrival: f64,
    pub departure: f64,
    /// Whether the route turns back there.
    pub turns_back: bool,
    pub lanes: Vec<Lane>,
    pub(crate) edge: EdgeId,
    /// Its range in `Course::arms`. It is empty where just the same street goes on.
    arms: Range<usize>,
}

pub struct Course<'r> {
    pub layer: Layer,
    pub passed: Vec<Passed<'r>>,
    /// The length of the whole leg.
    pub meters: f64,
    arms: Vec<Arm<'r>>,
}

impl<'r> Course<'r> {
    /// Steps without length have no direction, and are left out.
    fn without_junctions(trace: &Trace<'r>, streets: &mut Streets<'r>) -> Self {
        let mut passed = Vec::with_capacity(trace.steps.len());
        let mut meters = 0.0;
        for (step, traced) in trace.steps.iter().enumerate() {
            if let Some(((edge, directed, _), class)) = street_of(&traced.step).zip(traced.details.class)
                && traced.points.len() > 1
            {
                let street = streets.street(directed, class);
                let [arrival, departure] = [0.0; 2];
                passed.push(Passed {
                    step,
                    street,
                    meters,
                    arrival,
                    departure,
                    turns_back: false,
                    lanes: Vec::new(),
                    edge,
                    arms: 0..0,
                });
            }
            meters += traced.step.meters();
        }
        Self { layer: streets.layer, passed, meters, arms: Vec::new() }
    }

    pub fn of(trace: &Trace<'r>, streets: &mut Streets<'r>) -> Self {
        let mut course = Self::without_junctions(trace, streets);
        let Some(last) = course.passed.last() else { return course };
        let end = trace.steps[last.step].points.end - 1;
        let point_of = |passed: &Passed<'_>| trace.steps[passed.step].points.start;

        // The side arms come first, since a bearing along the route is measured no further than to the next junction.
        let mut side_arms = Vec::with_capacity(course.passed.len() * 3 / 2);
        let mut segments = Vec::new();
        let mut junctions = Vec::with_capacity(course.passed.len());
        for (at, pair) in (1..).zip(course.passed.windows(2)) {
            // The scale of longitudes changes slowly.
            if at % 64 == 0 {
                streets.plane = Plane::at(trace.points[point_of(&pair[1])]);
            }
            let first = side_arms.len();
            let [from, to] = [&pair[0].street, &pair[1].street];
            streets.add_side_arms(pair[0].edge, [from.directed, to.directed], &mut segments, &mut side_arms);
            if side_arms.len() > first || !from.is_like(to) || to.directed == from.directed.opposite() {
                junctions.push((at, point_of(&pair[1]), first..side_arms.len()));
            }
        }
        course.arms.reserve(side_arms.len() + junctions.len() + 1);
        let start = point_of(&course.passed[0]);
        let point = |number: usize| junctions.get(number).map_or(end, |&(_, point, _)| point);
        course.passed[0].departure =
            angles::bearing(Plane::at(trace.points[start]), trace.points[start..=point(0)].iter().copied())
                .unwrap_or(0.0);
        for (number, (at, here, side)) in junctions.iter().enumerate() {
            if number % 64 == 0 {
                streets.plane = Plane::at(trace.points[*here]);
            }
            let before = number.checked_sub(1).map_or(start, point);
            let back = angles::bearing(streets.plane, trace.points[before..=*here].iter().rev().copied());
            let on = angles::bearing(streets.plane, trace.points[*here..=point(number + 1)].iter().copied());
            course.add_junction(
                streets,
                *at,
                [back, on].map(|bearing| bearing.unwrap_or(0.0)),
                &side_arms[side.clone()],
            );
        }
        course
    }

    /// `bearings` are those of the way back and of the way on.
    fn add_junction(&mut self, streets: &mut Streets<'r>, at: usize, bearings: [f64; 2], side_arms: &[Arm<'r>]) {
        let mut from = self.passed[at - 1].street;
        let to = self.passed[at].street;
        from.directed = from.directed.opposite();
        let is_driven = self.layer != Layer::Walk;
        let [is_two_way, stays_two_way] = [from.directed, to.directed.opposite()].map(|against| {
            !is_driven || streets.view.graph.flows(self.layer, against).is_some_and(|(_, flows)| flows[0])
        });
        let back = Arm {
            street: from,
            bearing: bearings[0],
            angle: 0.0,
            is_open: false,
            is_taken: false,
            flows: [is_two_way, true],
        };
        let taken = Arm {
            street: to,
            bearing: bearings[1],
            is_open: true,
            is_taken: true,
            flows: [true, stays_two_way],
            ..back
        };
        let first = self.arms.len();
        self.arms.extend([back, taken].iter().chain(side_arms));
        // At a roundabout, the way in and the way out must be told apart.
        if is_driven && !self.arms[first..].iter().any(|arm| arm.street.is_roundabout()) {
            streets.join_carriageways(&mut self.arms, first);
        }
        let back = self.arms[first];
        if !back.is_taken {
            self.arms.remove(first);
        }
        let here = &mut self.passed[at];
        here.arrival = reversed(back.bearing);
        here.turns_back = back.is_taken || to.directed == from.directed;
        here.arms = first..self.arms.len();
        for arm in &mut self.arms[first..] {
            arm.angle = angle(here.arrival, arm.bearing);
            if arm.is_taken {
                here.departure = arm.bearing;
            }
        }
        self.arms[first..].sort_unstable_by(|a, b| a.angle.total_cmp(&b.angle));
    }

    /// From left to right, without the way back.
    pub fn arms(&self, at: usize) -> &[Arm<'r>] {
        &self.arms[self.passed[at].arms.clone()]
    }

    /// `None` at the start of the leg, and where just the same street goes on.
    pub fn junction(&self, at: usize) -> Option<Junction<'_, 'r>> {
        let arms = self.arms(at);
        let taken = arms.iter().find(|arm| arm.is_taken)?;
        Some(Junction { layer: self.layer, from: &self.passed[at - 1].street, arms, taken })
    }

    /// Whether more than two roads meet there.
    pub fn is_crossroads(&self, at: usize) -> bool {
        self.passed[at].arms.len() > 1
    }

    /// The length of the streets at some positions. The range may end past the last.
    pub fn length(&self, streets: Range<usize>) -> f64 {
        let before = |at: usize| self.passed.get(at).map_or(self.meters, |passed| passed.meters);
        before(streets.end) - before(streets.start)
    }

    /// By how much the route turns, from reaching one junction to leaving another.
    pub fn angle(&self, first: usize, last: usize) -> f64 {
        angle(self.passed[first].arrival, self.passed[last].departure)
    }
}
