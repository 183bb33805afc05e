//! OSRM's nearest service.

use super::{
    Call,
    fault::{Fault, invalid},
};
use crate::requests::limits::MAX_NEAREST;
use crate::{
    Writer,
    osrm::{nodes_around, write_waypoint},
    requests::Refusal,
};

impl Call<'_, '_> {
    pub fn nearest(&mut self, json: &mut Writer) -> Result<(), Fault> {
        let request = self.request;
        let count = request.given.text("number").map_or(Some(1), |text| text.parse().ok().filter(|&count| count > 0));
        let count = count.ok_or_else(|| invalid("number must be a whole number from 1 up"))?;
        Refusal::at_most(MAX_NEAREST, count, "streets")?;
        let point = request.points[0];
        let mut found = self.router.nearest(&self.question.pattern, point, count);
        if found.is_empty() {
            // This gives a table's node, or else says why there is nothing.
            found.push(self.router.snap(&self.question.pattern, point)?);
        }
        request.check_radius(0, &found[0])?;
        found.retain(|snapped| request.check_radius(0, snapped).is_ok());
        if !request.skips_waypoints {
            json.raw(r#","waypoints":"#).list(found, |json, snapped| {
                write_waypoint(json.raw("{"), &snapped, point.point)
                    .raw(r#","nodes":"#)
                    .list(nodes_around(&snapped, self.router), Writer::signed)
                    .raw("}")
            });
        }
        Ok(())
    }
}
