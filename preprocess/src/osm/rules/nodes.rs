//! Barriers, doors, fords, kerbs and traffic lights.

use super::{
    Access::{self, No, Private, Yes},
    Features, Permission, Profile, Rule, Tags,
    access::{self, Presumption},
    limits,
    signs::joined,
};

/// Such a barrier is built to keep vehicles out, whoever has the right of way.
const WALKERS_ONLY: [Access; 3] = [Yes, No, No];

/// Who gets past each barrier unless its own tags say otherwise. Any other stops cars only.
#[rustfmt::skip]
const BARRIERS: [(&[&str], [Access; 3]); 3] = [
    //  foot bike car
    (&[
        "gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "hampshire_gate", "bump_gate", "entrance",
        "toll_booth", "border_control", "checkpoint", "cattle_grid", "sally_port", "arch", "height_restrictor",
        "kerb", "spikes", "audible_fence", "no",
    ], [Yes, Yes, Yes]),
    (&["stile", "horse_stile", "kissing_gate", "turnstile", "full-height_turnstile"], WALKERS_ONLY),
    (&["wall", "fence", "hedge", "retaining_wall", "debris"], [No, No, No]),
];

/// With one of these keys, a node's access is that of something beside the way or across it.
const BESIDE_THE_WAY: [&str; 8] =
    ["crossing", "highway", "railway", "public_transport", "amenity", "shop", "tourism", "leisure"];
/// With one of these values, such a node is on the way after all.
const ON_THE_WAY: [&str; 6] =
    ["elevator", "ford", "subway_entrance", "train_station_entrance", "parking_entrance", "ferry_terminal"];

#[derive(Clone, Debug)]
pub struct NodeRule {
    /// For each profile.
    pub access: [Permission; 3],
    /// Whether the node has a barrier. At a junction, access without a barrier holds only for the lesser ways.
    pub has_barrier: bool,
    pub features: Features,
    /// Whether it is a booth at which cars pay.
    pub is_toll_booth: bool,
    /// Whether lights stop those who travel along the way, and against it.
    pub lights: [bool; 2],
    /// Whether it is a lift gate that says nothing of who may pass.
    pub is_lift_gate: bool,
    pub is_level_crossing: bool,
    /// Whether it is built for turning a car.
    pub is_turning_place: bool,
    pub is_mini_roundabout: bool,
    /// The signed number of a motorway's exit.
    pub exit: Option<Box<str>>,
}

/// The barrier that a node behaves as.
fn kind_of_barrier<'a>(barrier: &'a str, tags: Tags<'_>) -> &'a str {
    // A crossing's kerb lies beside the road.
    let is_high_kerb =
        matches!(tags.get("kerb"), Some("raised" | "regular")) && tags.get("highway") != Some("crossing");
    match barrier {
        "fence" if tags.get("sensory") == Some("audible") => "audible_fence",
        "kerb" if is_high_kerb => "bollard",
        _ => barrier,
    }
}

fn through_barrier(barrier: &str, tags: Tags<'_>) -> [Rule; 3] {
    let barrier = kind_of_barrier(barrier, tags);
    let row = BARRIERS.iter().find(|(kinds, _)| kinds.contains(&barrier));
    let usual = row.map_or([Yes, Yes, No], |&(_, access)| access);
    let when_opened = if usual == WALKERS_ONLY { usual } else { [Yes; 3] };
    let lock = if tags.is_set("locked") || tags.get("entrance") == Some("emergency") { Private } else { Yes };
    Profile::ALL.map(|profile| {
        let presumed = Presumption {
            usual: usual[profile as usize].min(lock),
            most_by_plain_access: when_opened[profile as usize].min(lock),
        };
        let rule = access::by_tags(tags, profile, presumed, None);
        if profile == Profile::Car { limits::with_limits(rule, tags, None) } else { rule }
    })
}

/// Only the limits of a crossing hold for the road, as under a railway's wires. Its `width` is its own.
fn past_a_crossing(tags: Tags<'_>) -> [Rule; 3] {
    let is_across = tags.get("railway").is_some() || tags.get("highway").is_some();
    let own_limits = Vec::from_iter(tags.0.iter().copied().filter(|(key, _)| is_across && key.starts_with("max")));
    Profile::ALL.map(|profile| match profile {
        Profile::Car => limits::with_limits(Rule::constant(Yes as u32), Tags(&own_limits), None),
        _ => Rule::constant(Yes as u32),
    })
}

fn is_beside_the_way(tags: Tags<'_>) -> bool {
    let is_door = tags.is_set("entrance") || tags.is_set("door");
    !is_door && BESIDE_THE_WAY.iter().filter_map(|key| tags.get(key)).any(|value| !ON_THE_WAY.contains(&value))
}

impl NodeRule {
    /// `None` for a node that changes nothing.
    pub fn of(tags: Tags<'_>) -> Option<Self> {
        let barrier = tags.get("barrier");
        let is_on_the_way = barrier.is_some() || !is_beside_the_way(tags);
        let access = match is_on_the_way {
            true => through_barrier(barrier.unwrap_or("no"), tags).map(Permission::from),
            false => past_a_crossing(tags).map(Permission::from),
        };
        // A crossing's kerb is in the way, but a shop's steps are not.
        let is_passed = is_on_the_way || tags.get("highway") == Some("crossing");
        let features = if is_passed { Features::of_node(tags) } else { Features::default() };
        let lights = match (tags.get("highway"), tags.get("traffic_signals:direction")) {
            (Some("traffic_signals"), Some("forward")) => [true, false],
            (Some("traffic_signals"), Some("backward")) => [false, true],
            (highway, _) => [highway == Some("traffic_signals"); 2],
        };
        let is_toll_booth = barrier == Some("toll_booth") && access::pays_toll(tags, Profile::Car).unwrap_or(true);
        let rule = Self {
            access,
            has_barrier: barrier.is_some(),
            features,
            is_toll_booth,
            lights,
            is_lift_gate: barrier == Some("lift_gate")
                && !tags.is_set("toll")
                && Profile::Car.keys().iter().all(|key| tags.get(key).is_none()),
            is_mini_roundabout: tags.get("highway") == Some("mini_roundabout"),
            exit: tags
                .get("ref")
                .filter(|_| tags.get("highway") == Some("motorway_junction"))
                .map(|numbers| joined(numbers, " / ").into()),
            is_level_crossing: tags.get("railway") == Some("level_crossing"),
            is_turning_place: matches!(
                tags.get("highway"),
                Some("turning_circle" | "turning_loop" | "mini_roundabout")
            ),
        };
        let has_features = features != Features::default() || rule.is_level_crossing || rule.exit.is_some();
        (rule.cuts_its_way() || has_features || is_toll_booth || lights != [false; 2]).then_some(rule)
    }

    /// Whether the graph needs a site there.
    pub fn cuts_its_way(&self) -> bool {
        self.access.iter().any(|access| access.worst() != Yes) || self.is_lift_gate || self.is_turning_place
    }
}
