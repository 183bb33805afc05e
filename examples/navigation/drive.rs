//! Simulated drives through the sample town. Build it first, with `wayword build data-samples/town.toml`.

use ferrostar::{
    models::{GeographicCoordinate, ManeuverType, Route, UserLocation},
    navigation_controller::models::TripState,
    simulation::{LocationBias, advance_location_simulation, location_simulation_from_coordinates},
};
use std::{collections::BTreeMap, time::SystemTime};
use wayword_navigation::Navigator;
use wayword_runtime::Atlas;

const WEST: GeographicCoordinate = GeographicCoordinate { lat: 54.7080, lng: 2.0040 };
const NORTH: GeographicCoordinate = GeographicCoordinate { lat: 54.7200, lng: 2.0300 };
const SOUTH: GeographicCoordinate = GeographicCoordinate { lat: 54.7000, lng: 2.0120 };

fn town() -> Atlas {
    Atlas::open("../../data-samples/town.wayword").unwrap()
}

fn standing_at(coordinates: GeographicCoordinate) -> UserLocation {
    UserLocation {
        coordinates,
        horizontal_accuracy: 0.0,
        course_over_ground: None,
        timestamp: SystemTime::now(),
        speed: None,
    }
}

/// A fix every 4 m, and a few more at the end.
fn fixes(route: &Route) -> Vec<UserLocation> {
    // The simulation jumps over a line's first piece, so that is made empty.
    let line = [&route.geometry[..1], &route.geometry].concat();
    let start = location_simulation_from_coordinates(&line, Some(4.0), LocationBias::None).unwrap();
    let states = std::iter::successors(Some(start), |state| Some(advance_location_simulation(state)));
    states.skip(2).take((route.distance / 2.0) as usize + 10).map(|state| state.current_location).collect()
}

/// Follows the route, and checks that each step has shown its banner and said each of its prompts.
fn drive_to_the_end(navigator: &mut Navigator<'_>) {
    let route = navigator.route();
    let mut told = BTreeMap::<usize, (Option<ManeuverType>, Vec<String>)>::new();
    for fix in fixes(&route) {
        match navigator.update(fix).unwrap() {
            TripState::Navigating { remaining_steps, visual_instruction, spoken_instruction, .. } => {
                let (banner, prompts) = told.entry(route.steps.len() - remaining_steps.len()).or_default();
                *banner = visual_instruction.and_then(|banner| banner.primary_content.maneuver_type).or(*banner);
                prompts.extend(spoken_instruction.map(|prompt| prompt.text));
                prompts.dedup();
            }
            state => {
                assert!(matches!(state, TripState::Complete { .. }));
                for (position, step) in route.steps[..route.steps.len() - 1].iter().enumerate() {
                    let (banner, prompts) = &told[&position];
                    assert!(banner.is_some() && !prompts.is_empty(), "{}", step.instruction);
                    assert_eq!(
                        *prompts,
                        Vec::from_iter(step.spoken_instructions.iter().map(|prompt| prompt.text.clone()))
                    );
                }
                return assert_eq!(told[&(route.steps.len() - 2)].0, Some(ManeuverType::Arrive));
            }
        }
    }
    panic!("the drive does not arrive");
}

#[test]
fn a_drive_arrives_with_a_banner_and_a_prompt_for_each_manoeuvre() {
    let atlas = town();
    let mut navigator = Navigator::start(&atlas, standing_at(WEST), NORTH).unwrap();
    assert!(navigator.route().steps.len() >= 4);
    drive_to_the_end(&mut navigator);
}

#[test]
fn after_a_wrong_turn_the_new_route_begins_with_the_heading() {
    let atlas = town();
    let mut navigator = Navigator::start(&atlas, standing_at(WEST), NORTH).unwrap();
    let planned = navigator.route().geometry;
    let wrong_way = Navigator::start(&atlas, standing_at(WEST), SOUTH).unwrap().route();
    let is_planned_again = |fix: &UserLocation| navigator.update(*fix).is_ok() && navigator.route().geometry != planned;
    let lost = fixes(&wrong_way).into_iter().find(is_planned_again).unwrap();

    // The destination lies to the north, but the car is heading south.
    let [here, next, ..] = navigator.route().geometry[..] else { panic!("the route has no line") };
    assert_eq!(lost.course_over_ground.unwrap().degrees, 180);
    assert!(next.lat < here.lat);
    drive_to_the_end(&mut navigator);
}
