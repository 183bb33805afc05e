//! Counts a roundabout's exits, and tells its kinds apart.

use crate::{
    angles::{WIDE, angle, graded},
    course::Course,
    decision::{Circle, Decision, Kind},
    junction::Arm,
    street::{Street, Streets},
};
use alloc::vec::Vec;
use wayword_engine::turn::{Hand, Turn};

/// A circle up to this circumference in metres is small, and one above it may be a rotary.
const SMALL_METERS: f64 = 2.0 * core::f64::consts::PI * 15.0;
const MOST_SEGMENTS: usize = 128;

/// Signs do not count service roads and paths.
fn is_exit(arm: &Arm<'_>) -> bool {
    arm.is_open && !arm.street.is_roundabout() && !arm.street.is_minor()
}

/// Goes once round the circle.
pub fn circle<'r>(streets: &mut Streets<'r>, first: Street<'r>) -> Circle<'r> {
    let mut meters = 0.0;
    let mut has_own_name = !first.name().is_empty();
    let mut roads = Vec::new();
    let mut current = first;
    for _ in 0..MOST_SEGMENTS {
        meters += streets.meters(current.directed);
        let branches = streets.branches_after(current.directed);
        let outer = branches.iter().map(|branch| branch.street).filter(|street| !street.is_roundabout());
        has_own_name &= current.name() == first.name() && outer.clone().all(|road| road.name() != first.name());
        roads.extend(outer.map(|road| (streets.head(current.directed), streets.bearing(road.directed).unwrap_or(0.0))));
        let onward = branches.iter().find(|branch| branch.street.is_roundabout() && branch.flows[0]);
        current = match onward {
            Some(next) if next.street.directed == first.directed => break,
            Some(next) => next.street,
            None => return Circle::Plain,
        };
    }
    let is_apart = |position: usize| {
        let (site, bearing) = roads[position];
        roads[..position].iter().all(|&(other_site, other)| site != other_site && angle(bearing, other).abs() > WIDE)
    };
    match meters <= SMALL_METERS {
        true if matches!(roads.len(), 2..=4) && (0..roads.len()).all(is_apart) => Circle::Small,
        false if has_own_name => Circle::Rotary(first.name()),
        _ => Circle::Plain,
    }
}

impl<'r> Course<'r> {
    /// The exits at one node that are passed before the arm that is taken there.
    fn exits_passed(&self, at: usize, traffic_side: Hand) -> u32 {
        let Some(junction) = self.junction(at) else { return 0 };
        let outwards = if traffic_side == Hand::Right { 1.0 } else { -1.0 };
        let stays = junction.from.is_roundabout() && junction.taken.street.is_roundabout();
        let is_passed = |arm: &&Arm<'_>| is_exit(arm) && (stays || outwards * (arm.angle - junction.taken.angle) > 0.0);
        junction.others().filter(is_passed).count() as u32
    }

    /// For a roundabout that is entered at a junction. It leads onto the first street outside, or ends with the leg.
    pub fn roundabout(&self, streets: &mut Streets<'r>, entry: usize, inner: Street<'r>) -> Decision<'r> {
        let decision =
            Decision { circle: circle(streets, inner), ..Decision::at(entry, Kind::Roundabout, Turn::Straight) };
        let Some(onto) = (entry..self.passed.len()).find(|&at| !self.passed[at].street.is_roundabout()) else {
            return Decision { onto: self.passed.len() - 1, ..decision };
        };
        let side = streets.view.traffic_side();
        let exit = 1 + (entry..=onto).map(|at| self.exits_passed(at, side)).sum::<u32>();
        let angle = self.angle(entry, onto);
        let turn = if angle.abs() > 170.0 && exit > 1 { Turn::Back } else { graded(angle) };
        Decision { turn, onto, exit: Some(exit), ..decision }
    }

    pub fn mini_roundabout(&self, at: usize, traffic_side: Hand) -> Decision<'r> {
        let (turn, passed) = match self.passed[at].turns_back {
            true => (Turn::Back, self.arms(at).iter().filter(|arm| !arm.is_taken && is_exit(arm)).count() as u32),
            false => (graded(self.angle(at, at)), self.exits_passed(at, traffic_side)),
        };
        Decision { exit: Some(1 + passed), circle: Circle::Small, ..Decision::at(at, Kind::Roundabout, turn) }
    }
}
