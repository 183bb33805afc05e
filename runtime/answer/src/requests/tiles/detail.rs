//! Which classes are left out of a tile at small scales. The page's `palette.js` needs nothing that is left out here.

use super::index::{Group, Theme};

/// The scale, in metres per pixel, from which each class is left out.
const STREETS: [(&[&str], f64); 8] = [
    (&["motorway", "trunk", "ferry"], f64::INFINITY),
    (&["primary"], 1000.0),
    (&["secondary"], 400.0),
    (&["tertiary"], 150.0),
    (&["residential", "living_street", "unclassified", "road"], 60.0),
    (&["pedestrian"], 20.0),
    (&["service", "track", "busway"], 9.0),
    (&["cycleway"], 8.0),
];
const PATHS: f64 = 5.0;
const STOPS: [(&[&str], f64); 3] = [(&["rail", "ferry"], 45.0), (&["metro"], 30.0), (&["tram"], 6.0)];
const OTHER_STOPS: f64 = 4.0;
/// The backdrop's other classes show at any scale, as long as they fill a pixel.
const BACKDROP: [(&[&str], f64); 7] = [
    (&["town"], 1200.0),
    (&["rail", "river"], 400.0),
    (&["village"], 120.0),
    (&["suburb", "light_rail"], 60.0),
    (&["grass", "quarter", "hamlet", "station"], 25.0),
    (&["stream", "neighbourhood"], 12.0),
    (&["tram"], 6.0),
];

/// On a map without streets, transit lines show at every scale, because there is nothing else to see.
pub fn shows(group: &Group, meters_per_pixel: f64, has_streets: bool) -> bool {
    let look_up = |table: &[(&[&str], f64)]| {
        table.iter().find(|(classes, _)| classes.contains(&group.class.as_str())).map(|&(_, until)| until)
    };
    let until = match group.theme {
        Theme::Water | Theme::Green | Theme::Rail | Theme::Places => look_up(&BACKDROP).unwrap_or(f64::INFINITY),
        Theme::Streets => look_up(&STREETS).unwrap_or(PATHS),
        Theme::Stops => look_up(&STOPS).unwrap_or(OTHER_STOPS),
        Theme::Lines if has_streets => 2.0 * look_up(&STOPS).unwrap_or(OTHER_STOPS),
        Theme::Lines | Theme::Edges | Theme::Nodes => f64::INFINITY,
    };
    meters_per_pixel < until
}
