//! An offline navigator. wayword plans and words the route, and Ferrostar follows it.

use ferrostar::{
    deviation_detection::RouteDeviationTracking,
    models::{GeographicCoordinate, Route, UserLocation},
    navigation_controller::{
        NavigationController, Navigator as _,
        models::{CourseFiltering, NavState, NavigationControllerConfig, TripState, WaypointAdvanceMode},
        step_advance::conditions::DistanceToEndOfStepCondition,
    },
    routing_adapters::{RouteResponseParser, osrm::OsrmResponseParser},
};
use std::{error::Error, sync::Arc};
use wayword_runtime::{Atlas, answer};

/// Plans a drive that begins in the direction in which the car is moving.
fn plan(atlas: &Atlas, from: UserLocation, to: GeographicCoordinate) -> Result<Route, Box<dyn Error>> {
    let start = from.coordinates;
    let path = format!("/route/v1/driving/{},{};{},{}", start.lng, start.lat, to.lng, to.lat);
    let bearings = from.course_over_ground.map(|course| format!("{},45;", course.degrees)).unwrap_or_default();
    let parameters = [
        ("steps", "true"),
        ("overview", "full"),
        ("geometries", "polyline6"),
        ("annotations", "distance,maxspeed"),
        ("voice_instructions", "true"),
        ("banner_instructions", "true"),
        ("bearings", &bearings),
    ];
    let reply = answer::Request::new(path).parameters(parameters).answer(atlas, &mut atlas.router(), atlas.now());
    Ok(OsrmResponseParser::new(6).parse_response(reply.body.into_bytes())?.swap_remove(0))
}

fn follow(route: Route) -> NavigationController {
    // Ferrostar's usual condition waits until the car has left a step's line, which it never does after a U-turn.
    let at_its_end = Arc::new(DistanceToEndOfStepCondition { distance: 10, minimum_horizontal_accuracy: 25 });
    let config = NavigationControllerConfig {
        waypoint_advance: WaypointAdvanceMode::WaypointWithinRange(50.0),
        step_advance_condition: at_its_end.clone(),
        arrival_step_advance_condition: at_its_end,
        route_deviation_tracking: RouteDeviationTracking::StaticThreshold {
            minimum_horizontal_accuracy: 25,
            max_acceptable_deviation: 30.0,
        },
        snapped_location_course_filtering: CourseFiltering::SnapToRoute,
    };
    NavigationController::new(route, config)
}

pub struct Navigator<'a> {
    atlas: &'a Atlas,
    destination: GeographicCoordinate,
    controller: NavigationController,
    state: NavState,
}

impl<'a> Navigator<'a> {
    pub fn start(
        atlas: &'a Atlas,
        here: UserLocation,
        destination: GeographicCoordinate,
    ) -> Result<Self, Box<dyn Error>> {
        let controller = follow(plan(atlas, here, destination)?);
        Ok(Self { atlas, destination, state: controller.get_initial_state(here), controller })
    }

    pub fn route(&self) -> Route {
        self.controller.route()
    }

    /// Call it for each GPS fix. The state has the banner to show and the prompt to say.
    pub fn update(&mut self, here: UserLocation) -> Result<TripState, Box<dyn Error>> {
        self.state = self.controller.update_user_location(here, self.state.clone());
        if matches!(self.state.trip_state(), TripState::Navigating { deviation, .. } if deviation.is_completely_off_route())
        {
            *self = Self::start(self.atlas, here, self.destination)?;
        }
        Ok(self.state.trip_state())
    }
}
