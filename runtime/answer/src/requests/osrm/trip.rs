//! OSRM's trip service.

use super::{Call, fault::Fault, route::legs};
use crate::{Writer, osrm::write_waypoint};
use alloc::vec::Vec;
use wayword_engine::queries::{self, Termini};

impl Call<'_, '_> {
    /// The positions of the coordinates in the order of travel. A round trip ends with its first again.
    fn best_order(&mut self) -> Result<Option<Vec<usize>>, Fault> {
        let request = self.request;
        let last = request.points.len() - 1;
        let is_round = request.choice("roundtrip", &[("true", true), ("false", false)])?;
        let source = request.choice("source", &[("any", None), ("first", Some(0))])?;
        let destination = request.choice("destination", &[("any", None), ("last", Some(last))])?;
        let ends = match (is_round, source, destination) {
            (true, None, Some(_)) => [destination; 2],
            (false, ..) => [source, destination],
            (true, ..) => [Some(0); 2],
        };
        let free = Vec::from_iter((0..=last).filter(|&position| !ends.contains(&Some(position))));
        let stops = Vec::from_iter(free.iter().map(|&position| request.location(position)));
        let [from, to] = ends.map(|end| end.map(|position| request.location(position)));
        let keeps_last = is_round && source.and(destination).is_some();
        let termini = Termini { from: from.as_ref(), to: to.as_ref(), keeps_last };
        let Some(order) = queries::best_order(self.router, &self.query_without_ends(), &stops, termini)? else {
            return Ok(None);
        };
        Ok(Some(ends[0].into_iter().chain(order.into_iter().map(|stop| free[stop])).chain(ends[1]).collect()))
    }

    pub fn trip(&mut self, json: &mut Writer) -> Result<(), Fault> {
        let request = self.request;
        let style = request.style(self.profile.mode)?;
        let no_trip = || Fault::new("NoTrips", "no trip through all these points matches the profile");
        let order = self.best_order()?.ok_or_else(no_trip)?;
        let parts = queries::parts(self.router, &self.query_through(&order))?.ok_or_else(no_trip)?;
        let waypoints = self.waypoints(&parts, &order)?;
        style
            .write_route(
                json.raw(r#","trips":[{"#),
                &legs(parts, &waypoints, &self.given(&order), &Vec::from_iter(0..order.len())),
            )
            .raw("}]");
        if !request.skips_waypoints {
            json.raw(r#","waypoints":"#).list(request.points.iter().enumerate(), |json, (position, given)| {
                let step = order.iter().position(|&passed| passed == position).unwrap_or(0);
                write_waypoint(json.raw("{"), &waypoints[step], given.point)
                    .raw(r#","trips_index":0,"waypoint_index":"#)
                    .whole(step as u64)
                    .raw("}")
            });
        }
        Ok(())
    }
}
