//! OSRM's route service.

use super::{Call, fault::Fault};
use crate::{
    Writer,
    osrm::{RouteLeg, waypoint_at_end, write_waypoint},
    requests::Refusal,
};
use alloc::{vec, vec::Vec};
use core::time::Duration;
use wayword_engine::{Coordinate, Location, Query, Route, itinerary::joined, queries, snap::SnappedWaypoint};
use wayword_formats::Layer;

const MOST_ALTERNATIVES: usize = 19;
const SMALL_MAP_SEGMENTS: usize = 1000;
const ON_STREET_METERS: u32 = 2;

/// Joins the parts between waypoints into the legs between some of them, which `ends` lists.
pub fn legs<'a>(
    parts: Vec<Route<'a>>,
    waypoints: &[SnappedWaypoint<'a>],
    given: &[Coordinate],
    ends: &[usize],
) -> Vec<RouteLeg<'a>> {
    let mut parts = parts.into_iter();
    let leg = |ends: &[usize]| {
        let route = parts.by_ref().take(ends[1] - ends[0]).reduce(|route, next| joined(route, &next))?;
        Some(RouteLeg { route, end: waypoints[ends[1]], given: [given[ends[0]], given[ends[1]]] })
    };
    ends.windows(2).filter_map(leg).collect()
}

impl<'c, 'a> Call<'c, 'a> {
    /// A query through the coordinates at the positions in `order`, which has at least two.
    pub fn query_through(&self, order: &[usize]) -> Query<'c> {
        let location = |step: usize| self.request.location(order[step]);
        let mut query = self.question.query(location(0), location(order.len() - 1));
        query.constraints.vias.extend((1..order.len() - 1).map(|step| (location(step), Duration::ZERO)));
        query
    }

    pub fn given(&self, positions: &[usize]) -> Vec<Coordinate> {
        positions.iter().map(|&position| self.request.points[position].point).collect()
    }

    /// The point at which the parts meet the network, for each coordinate that they pass.
    pub fn waypoints(&self, parts: &[Route<'a>], order: &[usize]) -> Result<Vec<SnappedWaypoint<'a>>, Fault> {
        let waypoint = |(step, &position): (usize, &usize)| {
            let leaving = parts.get(step).and_then(|part| waypoint_at_end(part, false));
            let on_the_way = leaving.or_else(|| waypoint_at_end(&parts[step.checked_sub(1)?], true));
            let snapped = on_the_way
                .map_or_else(|| self.router.snap(&self.question.pattern, self.request.points[position]), Ok)?;
            self.request.check_radius(position, &snapped).map(|()| snapped)
        };
        order.iter().enumerate().map(waypoint).collect()
    }

    /// As in OSRM, a small map has no mainland to which a waypoint is moved. `None` unless that leaves a route.
    fn on_nearest_streets(&mut self, order: &[usize]) -> Result<Option<Query<'c>>, Fault> {
        if self.router.view.map.segments.len() >= SMALL_MAP_SEGMENTS {
            return Ok(None);
        }
        let mut query = self.query_through(order);
        let vias = query.constraints.vias.iter_mut().map(|(via, _)| via);
        for location in vias.chain([&mut query.from, &mut query.to]) {
            if let Location::Waypoint(waypoint) = location {
                waypoint.radius.get_or_insert(ON_STREET_METERS);
            }
        }
        Ok(queries::parts(self.router, &query)?.map(|_| query))
    }

    /// Returns each route as its parts between successive waypoints.
    fn routes(&mut self, order: &[usize]) -> Result<Vec<Vec<Route<'a>>>, Fault> {
        let request = self.request;
        let others = match request.given.text("alternatives").and_then(|text| text.parse().ok()) {
            Some(count) => count,
            None => request.switch("alternatives")?.into(),
        };
        Refusal::at_most(MOST_ALTERNATIVES, others, "alternatives")?;
        let straight =
            request.choice("continue_straight", &[("default", None), ("true", Some(true)), ("false", Some(false))])?;
        let query = self.on_nearest_streets(order)?.unwrap_or_else(|| self.query_through(order));
        // As in OSRM, a route with vias has no alternatives.
        if others > 0 && order.len() == 2 {
            // OSRM's answer has no time of departure, so later journeys would pass for the same one.
            let routes = match self.question.pattern.automaton().travelled_layers().has(Layer::Ride) {
                true => queries::choices(self.router, &query, None)?,
                false => queries::alternatives(self.router, &query, others + 1)?,
            };
            return Ok(routes.into_iter().take(others + 1).map(|route| vec![route]).collect());
        }
        let tries_straight = order.len() > 2 && straight.unwrap_or(self.profile.is_driven);
        let mut ahead = query.clone();
        ahead.constraints.continues_straight = true;
        let straight_on = if tries_straight { queries::parts(self.router, &ahead)? } else { None };
        let is_settled = straight_on.is_some() || tries_straight && straight.is_some();
        Ok(Vec::from_iter(if is_settled { straight_on } else { queries::parts(self.router, &query)? }))
    }

    pub fn route(&mut self, json: &mut Writer) -> Result<(), Fault> {
        let request = self.request;
        let style = request.style(self.profile.mode)?;
        let ends = request.leg_ends()?;
        let order = Vec::from_iter(0..request.points.len());
        let routes = self.routes(&order)?;
        let best =
            routes.first().ok_or_else(|| Fault::new("NoRoute", "no route between these points matches the profile"))?;
        let waypoints = self.waypoints(best, &order)?;
        json.raw(r#","routes":"#).list(routes, |json, parts| {
            style.write_route(json.raw("{"), &legs(parts, &waypoints, &self.given(&order), &ends)).raw("}")
        });
        if !request.skips_waypoints {
            json.raw(r#","waypoints":"#).list(ends, |json, end| {
                write_waypoint(json.raw("{"), &waypoints[end], request.points[end].point).raw("}")
            });
        }
        Ok(())
    }
}
