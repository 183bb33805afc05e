//! A slip road cuts the corner of a junction. A driver who takes it makes one turn, onto the road at its end.

use crate::{angles::NARROW, course::Course, junction::Arm, street::Streets};
use alloc::vec::Vec;

const LONGEST_METERS: f64 = 250.0;

impl<'r> Course<'r> {
    /// Where the slip road that the route takes at a junction ends. `None` if it takes no slip road there.
    pub fn end_of_slip_road(&self, streets: &mut Streets<'r>, start: usize) -> Option<usize> {
        let junction = self.junction(start)?;
        let slip = junction.taken;
        let through =
            junction.straightest(|arm| arm.is_open && !arm.is_taken).filter(|arm| arm.angle.abs() < NARROW)?;
        let branches_off = slip.street.is_link() || slip.angle.abs() < 2.0 * NARROW;
        if slip.flows[1] || !branches_off || slip.street.is_minor() || junction.open().count() > 2 {
            return None;
        }
        // Driveways on the way do not count.
        let meets_a_road = |&at: &usize| self.arms(at).iter().any(|arm| !arm.is_taken && !arm.street.is_minor());
        let end = (start + 1..self.passed.len())
            .find(meets_a_road)
            .filter(|&end| self.length(start..end) <= LONGEST_METERS)?;
        let merging = self.junction(end)?;
        let target = merging.taken;
        if target.street.is_roundabout()
            || junction.from.is_named_as(&target.street) && junction.from.is_named_as(&slip.street)
        {
            return None;
        }
        // The road that is left and the road that is joined must cross nearby.
        let is_upstream = |arm: &&Arm<'_>| (arm.angle - target.angle).abs() > 180.0 - 1.5 * NARROW && arm.flows[1];
        let upstream = merging.others().find(is_upstream).filter(|arm| !arm.street.is_named_as(&through.street))?;
        let [ahead, behind] = [through, upstream].map(|arm| {
            let road = streets.follow(arm.street.directed, LONGEST_METERS);
            Vec::from_iter(road.into_iter().map(|segment| streets.head(segment)))
        });
        behind.iter().any(|site| ahead.contains(site)).then_some(end)
    }
}
