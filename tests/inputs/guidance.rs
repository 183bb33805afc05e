//! Lanes, whole junctions, and OSRM's steps with their voice and banners.

use crate::{
    built::{Built, column},
    map::{at, map, map_with},
};
use serde_json::{Value, json};

impl Built {
    /// OSRM's steps between two points, each in metres east and north.
    fn steps(&self, ends: [[i32; 2]; 2], options: &str) -> Value {
        let [from, to] = ends.map(|[east, north]| Vec::from_iter(at(east, north).rsplit(',')).join(","));
        let mut answer = self.request(&format!("/route/v1/driving/{from};{to}?steps=true{options}"));
        assert_eq!(answer["code"], "Ok", "{answer}");
        answer["routes"][0]["legs"][0]["steps"].take()
    }

    /// Each step between the departure and the arrival, as its type and its modifier.
    fn turns(&self, ends: [[i32; 2]; 2]) -> Vec<String> {
        let steps = self.steps(ends, "");
        let all = column(&steps, "/maneuver/type").into_iter().zip(column(&steps, "/maneuver/modifier"));
        let all = Vec::from_iter(all.map(|(kind, modifier)| format!("{kind} {modifier}")));
        all[1..all.len() - 1].to_vec()
    }

    fn drive(&self, [from, to]: [[i32; 2]; 2], options: &str) -> Value {
        let [from, to] = [from, to].map(|[east, north]| at(east, north));
        self.request(&format!("/v1/route?from={from}&to={to}&pattern=car{options}"))["legs"][0].take()
    }
}

/// A `+` for each valid lane of a drive's first turn, and a `-` for each other.
fn valid_lanes(built: &Built, ends: [[i32; 2]; 2]) -> String {
    let valid = column(&built.drive(ends, "")["maneuvers"][1]["lanes"], "/valid");
    valid.iter().map(|valid| if valid == "true" { '+' } else { '-' }).collect()
}

/// Elm comes from the south and crosses Oak, whose carriageways are 20 m apart. A slip road leads to the east.
fn divided(tags_of_elm: &str) -> Built {
    map(&format!(
        "node 1 0,-900\n node 2 0,-60\n node 3 0,0\n node 4 0,20\n node 5 0,900\n node 6 -900,0\n node 7 60,0\n node 8 900,0
         node 9 900,20\n node 10 -900,20
         way 1 1,2 highway=primary name=Elm {tags_of_elm}\n way 2 2,3,4,5 highway=primary name=Elm\n way 3 2,7 highway=primary_link oneway=yes
         way 4 6,3,7,8 highway=primary name=Oak oneway=yes\n way 5 9,4,10 highway=primary name=Oak oneway=yes
         way 6 8,9 highway=service\n way 7 10,6 highway=service"
    ))
}

const SOUTH: [i32; 2] = [0, -500];

#[test]
fn a_slip_road_and_a_median_are_one_junction() {
    let built = divided("");
    assert_eq!([built.turns([SOUTH, [500, 0]]), built.turns([SOUTH, [-500, 20]])], [["turn right"], ["turn left"]]);
    assert_eq!(built.turns([SOUTH, [0, 500]]), [""; 0]);
    assert_eq!(built.turns([[-500, 0], [-500, 20]]), ["continue uturn"]);
    assert_eq!(column(&built.steps([SOUTH, [500, 0]], ""), "/name"), ["Elm", "Oak", "Oak"]);
}

#[test]
fn lanes_hold_past_a_slip_road_and_a_median_and_a_bus_lane_is_never_valid() {
    let built = divided("turn:lanes:forward=left|through|right|right psv:lanes:forward=|||designated");
    assert_eq!([[-500, 20], [500, 0]].map(|end| valid_lanes(&built, [SOUTH, end])), ["+---", "--+-"]);
    assert_eq!(valid_lanes(&divided("turn:lanes:backward=left|right"), [SOUTH, [500, 0]]), "");
    assert_eq!(valid_lanes(&divided("turn:lanes=left|right"), [SOUTH, [500, 0]]), "");
    assert_eq!(valid_lanes(&divided("turn:lanes:forward=left||"), [SOUTH, [500, 0]]), "--+");
}

#[test]
fn each_lane_goes_by_the_first_key_that_speaks_of_it() {
    for access in ["access:lanes:forward=||bus|", "vehicle:lanes:forward=||| bus:lanes:forward=||designated|"] {
        let built = divided(&format!("turn:lanes:forward=left|through|right|right {access}"));
        assert_eq!(valid_lanes(&built, [SOUTH, [500, 0]]), "---+", "{access}");
    }
}

#[test]
fn a_u_turn_takes_the_lane_beside_the_median_on_either_side_of_the_road() {
    let lanes = |(side, median): (&str, i32)| {
        let sketch = format!(
            "node 1 0,-900\n node 2 0,0\n node 3 0,900\n node 4 {median},900\n node 5 {median},0\n node 6 {median},-900
             node 7 {},0\n node 8 {},0
             way 1 1,2 highway=primary name=Elm oneway=yes turn:lanes=left|through|right
             way 2 2,3,4,5,6,1 highway=primary name=Elm oneway=yes\n way 3 7,2,5,8 highway=primary name=Oak",
            -20 * median,
            20 * median
        );
        let built = map_with(&sketch, |_, config| config.drive_on = Some(side.into())).unwrap();
        valid_lanes(&built, [SOUTH, [median, -600]])
    };
    assert_eq!([("right", -15), ("left", 15)].map(lanes), ["+--", "--+"]);
}

#[test]
fn a_left_turn_takes_the_centre_lane() {
    let built = divided("turn:lanes:forward=through|right turn:lanes:both_ways=left");
    assert_eq!(valid_lanes(&built, [SOUTH, [-500, 20]]), "+--");
}

#[test]
fn a_lane_is_chosen_for_the_turn_that_follows() {
    let built = map("node 1 0,-900\n node 2 0,0\n node 3 0,900\n node 4 90,0\n node 5 90,900\n node 6 90,-900
         way 1 1,2 highway=primary name=Elm turn:lanes:forward=through|right|right\n way 2 2,3 highway=primary name=Elm
         way 3 2,4 highway=primary name=Oak turn:lanes:forward=left|right\n way 4 5,4,6 highway=primary name=Ash");
    assert_eq!([[90, 500], [90, -500]].map(|end| valid_lanes(&built, [SOUTH, end])), ["-+-", "--+"]);
}

#[test]
fn a_roundabout_is_a_turn_a_roundabout_or_a_rotary_by_its_size_and_its_name() {
    let circle = |radius: i32, name: &str| {
        map(&format!(
            "node 1 0,-{radius}\n node 2 {radius},0\n node 3 0,{radius}\n node 4 -{radius},0\n node 5 0,-900\n node 6 900,0\n node 7 0,900\n node 8 -900,0
             way 1 1,2,3,4,1 highway=primary junction=roundabout {name}\n way 2 5,1 highway=primary\n way 3 2,6 highway=primary
             way 4 3,7 highway=primary\n way 5 4,8 highway=primary name=Fir"
        ))
    };
    let left = [SOUTH, [-500, 0]];
    assert_eq!(circle(10, "").turns(left), ["roundabout turn left"]);
    assert_eq!(circle(40, "").turns(left), ["roundabout left", "exit roundabout right"]);
    assert_eq!(circle(40, "name=Circus").turns(left), ["rotary left", "exit rotary right"]);
    let told = circle(40, "name=Circus").drive(left, "")["directions"][2].to_string();
    assert!(told.contains("at the roundabout Circus, take the 3rd exit onto Fir"), "{told}");
}

const FORK: &str = "node 1 0,-900\n node 2 0,0\n node 3 0,900\n node 4 300,900
    way 1 1,2 highway=primary name=Elm ref=A1;E5 maxspeed=none\n way 2 2,3 highway=primary name=Elm maxspeed:forward=20~mph\n";

#[test]
fn a_mappers_manoeuvre_replaces_that_of_the_geometry() {
    let stated = |tags: &str| {
        map(&format!(
            "{FORK}way 3 2,4 highway=residential\n relation 1 from:way:1,via:node:2,to:way:2 type=manoeuvre {tags}"
        ))
    };
    assert_eq!(stated("manoeuvre=fork direction=slight_left").turns([SOUTH, [0, 500]]), ["fork slight left"]);
    assert_eq!(stated("manoeuvre=fork direction=slight_left").turns([[0, 500], SOUTH]), [""; 0]);
    assert_eq!(stated("manoeuvre=dance").skipped("manoeuvres"), 1);
}

#[test]
fn signs_limits_and_tunnels_are_told_as_they_are() {
    let built =
        map(&format!("{FORK}way 3 2,4 highway=primary ref=B2 tunnel=yes oneway=yes destination:lanes=York;Hull|York"));
    let steps = built.steps([SOUTH, [150, 450]], "");
    assert_eq!([column(&steps, "/name"), column(&steps, "/ref")], [["Elm", "", ""], ["A1; E5", "B2", "B2"]]);
    assert_eq!(
        [&steps[1]["destinations"], &steps[1]["intersections"][0]["classes"]],
        [&json!("York"), &json!(["tunnel"])]
    );
    assert_eq!(built.drive([SOUTH, [150, 450]], "")["maneuvers"][1]["notes"], json!(["tunnel"]));
    let limits = |ends: &str| {
        built.request(&format!("/route/v1/car/{ends}?annotations=maxspeed"))["routes"][0]["legs"][0]["annotation"]["maxspeed"].take()
    };
    assert_eq!(limits("10,-0.004;10,0.004"), json!([{"none": true}, {"speed": 20, "unit": "mph"}]));
    assert_eq!(limits("10,0.004;10,-0.004"), json!([{"unknown": true}, {"none": true}]));

    let underpass = map("node 1 0,0\n node 2 0,400\n node 3 0,430\n node 4 0,900
        way 1 1,2 highway=primary\n way 2 2,3 highway=primary tunnel=yes\n way 3 3,4 highway=primary");
    assert_eq!(underpass.drive([[0, 50], [0, 850]], "")["maneuvers"][0]["notes"], json!([]));
}

#[test]
fn each_step_is_announced_and_shown() {
    let built = divided("turn:lanes:forward=left|through|right");
    let options = "&voice_instructions=true&banner_instructions=true";
    let steps = built.steps([[0, -880], [500, -20]], options);
    let spoken = column(&steps[0]["voiceInstructions"], "/announcement");
    assert_eq!(spoken, ["Head north on Elm.", "In 500 metres, turn right onto Oak.", "Turn right onto Oak."]);
    assert_eq!(
        column(&steps[1]["voiceInstructions"], "/announcement").pop().unwrap(),
        "You have arrived, on the right."
    );
    assert_eq!(column(&steps[0]["bannerInstructions"][0]["sub"]["components"], "/active"), ["false", "false", "true"]);
    let in_miles = built.steps([[0, -880], [500, 0]], &format!("{options}&voice_units=imperial&language=fr-CA"));
    assert_eq!(in_miles[0]["voiceInstructions"][1]["announcement"], "Dans 0,3 miles, tournez à droite sur Oak.");
}

#[test]
fn directions_come_in_a_language_and_its_units() {
    let built = map("node 1 0,-900\n node 2 0,0\n node 3 0,900\n way 1 1,2,3 highway=primary name={way}");
    let told = |options| built.drive([SOUTH, [0, 800]], options)["directions"][1].take();
    assert_eq!(told("&language=de-AT"), "Richtung Norden starten, über {way}, 1,3 km");
    assert_eq!(told("&language=fi&units=imperial"), "head north on {way}, 0.8 mi");
    assert_eq!(column(&built.drive([SOUTH, [0, 800]], "&heading=180")["maneuvers"], "/modifier")[1], "uturn");
}
