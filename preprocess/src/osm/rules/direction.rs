//! One-way rules, and the exceptions for bicycles.

use super::{
    Access, Profile, Tags,
    conditional::{Condition, exceptions},
};

const BOTH: [bool; 2] = [true, true];
const FORWARD: [bool; 2] = [true, false];
const BACKWARD: [bool; 2] = [false, true];

/// A reversible road is closed in each direction for hours at a time, so it is closed in both.
const ONEWAY: [(&[&str], [bool; 2]); 4] = [
    (&["yes", "true", "1"], FORWARD),
    (&["-1", "reverse"], BACKWARD),
    (&["no", "false", "0", "alternating"], BOTH),
    (&["reversible"], [false, false]),
];

const CYCLEWAYS: [&str; 4] = ["cycleway", "cycleway:left", "cycleway:right", "cycleway:both"];

fn value(text: &str) -> Option<[bool; 2]> {
    ONEWAY.iter().find(|(values, _)| values.contains(&text)).map(|&(_, open)| open)
}

/// The directions that a cycle lane or track opens besides those of the road.
fn by_cycleway(tags: Tags<'_>, road: [bool; 2]) -> [bool; 2] {
    CYCLEWAYS.iter().fold(road, |open, &key| {
        let lane = tags.get(key).filter(|&lane| !matches!(lane, "no" | "none" | "separate"));
        let added = match lane {
            Some(lane) if lane.starts_with("opposite") => BOTH,
            Some(_) => tags.get_joined(&[key, "oneway"]).and_then(value).unwrap_or(road),
            None => road,
        };
        [open[0] || added[0], open[1] || added[1]]
    })
}

/// Under which conditions a profile may go along the way, and against it. The first that applies counts.
pub struct Directions(Vec<(Condition, [bool; 2])>);

impl Directions {
    pub fn list(&self, side: usize) -> impl Iterator<Item = (Condition, u32)> {
        let access = move |open: [bool; 2]| if open[side] { Access::Yes } else { Access::No };
        self.0.iter().map(move |(condition, open)| (condition.clone(), access(*open) as u32))
    }
}

pub fn open_directions(tags: Tags<'_>, profile: Profile, is_implied: bool) -> Directions {
    let modes = profile.modes();
    let for_mode = modes.iter().find_map(|mode| tags.get_joined(&["oneway", mode]).and_then(value));
    // Traffic that takes turns through a narrow place still goes one way round a roundabout.
    let stated = tags.get("oneway").filter(|&text| !is_implied || text != "alternating");
    let road = stated.and_then(value).unwrap_or(if is_implied { FORWARD } else { BOTH });
    let open = for_mode.unwrap_or_else(|| match profile {
        Profile::Foot => match tags.get("conveying") {
            Some("forward") => FORWARD,
            Some("backward") => BACKWARD,
            _ => BOTH,
        },
        Profile::Bike => {
            let allowed =
                |side| matches!(tags.get_joined(&["bicycle", side]), Some("yes" | "designated" | "permissive"));
            let open = by_cycleway(tags, road);
            [open[0] || allowed("forward"), open[1] || allowed("backward")]
        }
        Profile::Car => road,
    });
    let mut list = Vec::new();
    let add_exceptions = |list: &mut Vec<_>, key: &[&str]| {
        let for_all = exceptions(tags, key).into_iter().filter(|exception| !exception.is_for_destinations);
        list.extend(for_all.filter_map(|exception| Some((exception.condition, value(exception.value)?))));
    };
    if tags.has_subkeys("oneway") {
        if profile == Profile::Car {
            let key = ["oneway", "hgv"];
            add_exceptions(&mut list, &key);
            list.extend(tags.get_joined(&key).and_then(value).map(|open| (Condition::of_key(&key), open)));
        }
        modes.iter().for_each(|mode| add_exceptions(&mut list, &["oneway", mode]));
        if for_mode.is_none() && profile != Profile::Foot {
            add_exceptions(&mut list, &["oneway"]);
        }
    }
    list.push((Condition::ALWAYS, open));
    Directions(list)
}
