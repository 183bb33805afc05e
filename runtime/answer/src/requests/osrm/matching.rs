//! OSRM's match service.

use super::{
    Call,
    fault::{Fault, invalid},
    route::legs,
};
use crate::{Writer, osrm::write_waypoint, thousandths};
use alloc::{vec, vec::Vec};
use wayword_engine::{
    Fix, MatchedFix, Matching, queries,
    snap::{SnappedWaypoint, Waypoint},
};

#[derive(Clone, Copy)]
struct Tracepoint<'a> {
    fix: MatchedFix<'a>,
    matching: usize,
    /// The fix's index among those at which the matching's legs begin and end, or `None` if it is not one of them.
    waypoint: Option<usize>,
}

fn snapped<'a>(fix: &MatchedFix<'a>) -> SnappedWaypoint<'a> {
    SnappedWaypoint { point: fix.point, name: fix.street, piece: None }
}

impl Tracepoint<'_> {
    fn write<'w>(&self, json: &'w mut Writer, given: Waypoint) -> &'w mut Writer {
        write_waypoint(json.raw("{"), &snapped(&self.fix), given.point)
            .raw(r#","matchings_index":"#)
            .whole(self.matching as u64);
        json.raw(r#","waypoint_index":"#).or_null(self.waypoint.map(|index| index as u64), Writer::whole);
        json.raw(r#","alternatives_count":"#).whole(self.fix.alternatives as u64).raw("}")
    }
}

impl Call<'_, '_> {
    fn fixes(&self) -> Result<Vec<Fix>, Fault> {
        let request = self.request;
        let times = request.each_own("timestamps", "whole seconds", |text| text.parse::<u64>().ok())?;
        if !times.iter().flatten().is_sorted() {
            return Err(Fault::new("InvalidValue", "timestamps must not decrease; sort the trace"));
        }
        let fix = |((point, time), radius): ((&Waypoint, Option<u64>), &Option<f64>)| {
            let mut fix = Fix::new(point.point);
            fix.seconds = time.map(|seconds| seconds as f64);
            fix.accuracy = radius.unwrap_or(fix.accuracy);
            fix.bearing = point.bearing;
            fix
        };
        Ok(request.points.iter().zip(times).zip(&request.radiuses).map(fix).collect())
    }

    pub fn matching(&mut self, json: &mut Writer) -> Result<(), Fault> {
        let request = self.request;
        let style = request.style(self.profile.mode)?;
        let leg_ends = request.leg_ends()?;
        let splits_at_gaps = request.choice("gaps", &[("split", true), ("ignore", false)])?;
        // Fixes that stand still or crowd each other are matched as they are.
        request.switch("tidy")?;
        if request.points.iter().any(|point| point.approach != Default::default()) {
            return Err(invalid("a trace tells its own side of the street; leave approaches out"));
        }
        let matchings = queries::matchings(self.router, &self.query_without_ends(), &self.fixes()?, splits_at_gaps)?;
        if matchings.is_empty() {
            return Err(Fault::new("NoMatch", "no two of these coordinates lie on a way that matches the profile"));
        }
        let mut tracepoints = vec![None; request.points.len()];
        json.raw(r#","matchings":"#).list(
            matchings.into_iter().enumerate(),
            |json, (matching, Matching { fixes, parts, confidence, .. })| {
                let is_end =
                    |&at: &usize| at == 0 || at == fixes.len() - 1 || leg_ends.binary_search(&fixes[at].number).is_ok();
                let ends = Vec::from_iter((0..fixes.len()).filter(is_end));
                for (at, &fix) in fixes.iter().enumerate() {
                    tracepoints[fix.number] =
                        Some(Tracepoint { fix, matching, waypoint: ends.binary_search(&at).ok() });
                }
                json.raw(r#"{"confidence":"#).number(thousandths(confidence)).raw(",");
                // A fix's error says nothing of the side of the street.
                let on_the_street = Vec::from_iter(fixes.iter().map(|fix| fix.point));
                style
                    .write_route(json, &legs(parts, &Vec::from_iter(fixes.iter().map(snapped)), &on_the_street, &ends))
                    .raw("}")
            },
        );
        if !request.skips_waypoints {
            json.raw(r#","tracepoints":"#).list(tracepoints.iter().zip(&request.points), |json, (found, &given)| {
                json.or_null(found.as_ref(), |json, tracepoint| tracepoint.write(json, given))
            });
        }
        Ok(())
    }
}
