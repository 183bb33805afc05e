//! What a traveller sees on reaching a junction: the roads that meet there, from left to right.

use crate::{
    angles::{self, ALIKE, angle},
    street::{Branch, Street, Streets},
};
use alloc::vec::Vec;
use wayword_engine::geometry::Plane;
use wayword_formats::{DirectedSegment, EdgeId, Layer};

/// Two carriageways of one road part by at most so many degrees, and run side by side after so many metres.
const CARRIAGEWAYS_DEGREES: f64 = 95.0;
const CARRIAGEWAYS_METERS: f64 = 60.0;

/// A road at a junction. Both carriageways of a divided road are one arm.
#[derive(Clone, Copy)]
pub struct Arm<'r> {
    /// As it leaves the junction.
    pub street: Street<'r>,
    pub bearing: f64,
    /// By how much one turns into it.
    pub angle: f64,
    /// Whether the route could have turned into it.
    pub is_open: bool,
    pub is_taken: bool,
    /// Whether traffic may leave along it, and whether any comes from there.
    pub(crate) flows: [bool; 2],
}

/// A route's way through one junction.
#[derive(Clone, Copy)]
pub struct Junction<'j, 'r> {
    pub layer: Layer,
    pub from: &'j Street<'r>,
    /// All but the way back, unless that is taken.
    pub arms: &'j [Arm<'r>],
    pub taken: &'j Arm<'r>,
}

impl<'j, 'r> Junction<'j, 'r> {
    pub fn others(&self) -> impl Iterator<Item = &'j Arm<'r>> + Clone + use<'j, 'r> {
        self.arms.iter().filter(|arm| !arm.is_taken)
    }

    pub fn open(&self) -> impl Iterator<Item = &'j Arm<'r>> + Clone + use<'j, 'r> {
        self.arms.iter().filter(|arm| arm.is_open)
    }

    pub fn has_choice(&self) -> bool {
        self.open().count() > 1
    }

    pub fn straightest(&self, is_wanted: impl Fn(&Arm<'r>) -> bool) -> Option<&'j Arm<'r>> {
        self.arms.iter().filter(|arm| is_wanted(arm)).min_by(|a, b| a.angle.abs().total_cmp(&b.angle.abs()))
    }
}

impl<'r> Streets<'r> {
    /// Appends the streets at the end of an edge, but for the one that it follows and the one that is taken next.
    pub fn add_side_arms(
        &mut self,
        edge: EdgeId,
        passed: [DirectedSegment; 2],
        segments: &mut Vec<DirectedSegment>,
        arms: &mut Vec<Arm<'r>>,
    ) {
        let graph = &self.view.graph;
        segments.clear();
        graph.segments_at(self.head(passed[0]), self.layer, segments);
        let first = arms.len();
        for &directed in segments.iter().filter(|&&other| other != passed[0].opposite() && other != passed[1]) {
            let Some(Branch { street, flows }) = self.branch(directed) else { continue };
            let Some(bearing) = self.bearing(directed) else { continue };
            arms.push(Arm { street, bearing, angle: 0.0, is_open: false, is_taken: false, flows });
        }
        let added = &mut arms[first..];
        if !added.iter().any(|arm| arm.flows[0]) {
            return;
        }
        for turn in graph.edge_ids_from(graph.head(edge)) {
            let along = graph.subject(turn);
            if let Some(arm) = added.iter_mut().find(|arm| arm.flows[0] && along == Some(arm.street.directed.0)) {
                arm.is_open |= !graph.is_closed(turn);
            }
        }
    }

    /// The bearing from a junction to where one of its roads is after some way.
    fn far_bearing(&mut self, directed: DirectedSegment) -> Option<f64> {
        let road = self.follow(directed, CARRIAGEWAYS_METERS);
        let mut points = road.into_iter().flat_map(|segment| self.view.shape_along(segment));
        let start = points.next()?;
        let mut last = start;
        let mut left = CARRIAGEWAYS_METERS;
        for point in points {
            let meters = self.plane.between(last, point);
            last = Plane::interpolate(last, point, (left / meters).min(1.0));
            left -= meters;
            if left <= 0.0 {
                break;
            }
        }
        angles::bearing(self.plane, [start, last].into_iter())
    }

    fn are_carriageways(&mut self, out: &Arm<'r>, back: &Arm<'r>) -> bool {
        let [one, other] = [&out.street, &back.street];
        let is_one_road =
            one.has_title_of(other) && one.rank() == other.rank() && !one.is_roundabout() && !other.is_roundabout();
        if out.flows != [true, false] || !is_one_road {
            return false;
        }
        let mut stay_together =
            || Some(angle(self.far_bearing(one.directed)?, self.far_bearing(other.directed)?).abs() < ALIKE);
        angle(out.bearing, back.bearing).abs() <= CARRIAGEWAYS_DEGREES && stay_together() == Some(true)
    }

    /// Makes one arm of each two carriageways among the arms from `first` on. The one at `first` is the way back, and stays there.
    pub fn join_carriageways(&mut self, arms: &mut Vec<Arm<'r>>, first: usize) {
        for inward in (first..arms.len()).rev() {
            let back = arms[inward];
            if back.flows != [false, true] {
                continue;
            }
            let Some(outward) = (first + 1..arms.len()).find(|&other| self.are_carriageways(&arms[other], &back))
            else {
                continue;
            };
            let middle = arms[outward].bearing + angle(arms[outward].bearing, back.bearing) / 2.0;
            arms[outward].bearing = (middle + 360.0) % 360.0;
            arms[outward].flows = [true; 2];
            if inward == first {
                arms.swap(first, outward);
            }
            arms.remove(if inward == first { outward } else { inward });
        }
    }
}
