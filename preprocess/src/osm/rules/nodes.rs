//! Barriers and traffic lights.

use super::{
    Access::{self, No, Private, Yes},
    Profile, Tags,
    access::{self, Presumption},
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
        "kerb", "spikes", "no",
    ], [Yes, Yes, Yes]),
    (&["stile", "horse_stile", "kissing_gate", "turnstile", "full-height_turnstile"], WALKERS_ONLY),
    (&["wall", "fence", "hedge", "retaining_wall", "debris"], [No, No, No]),
];

#[derive(Clone, Copy, Debug)]
pub struct NodeRule {
    /// For each profile.
    pub access: [Access; 3],
    /// Whether it is a booth at which cars pay.
    pub is_toll_booth: bool,
    /// Whether lights stop those who travel along the way, and against it.
    pub lights: [bool; 2],
}

fn through_barrier(barrier: &str, tags: Tags<'_>) -> [Access; 3] {
    let row = BARRIERS.iter().find(|(kinds, _)| kinds.contains(&barrier));
    let usual = row.map_or([Yes, Yes, No], |&(_, access)| access);
    let when_opened = if usual == WALKERS_ONLY { usual } else { [Yes; 3] };
    let lock = if tags.is_set("locked") { Private } else { Yes };
    Profile::ALL.map(|profile| {
        let presumed = Presumption {
            usual: usual[profile as usize].min(lock),
            most_by_plain_access: when_opened[profile as usize].min(lock),
        };
        access::by_tags(tags, profile, presumed, None)
    })
}

impl NodeRule {
    /// `None` for a node that changes nothing.
    pub fn of(tags: Tags<'_>) -> Option<Self> {
        let barrier = tags.get("barrier");
        let access = barrier.map_or([Yes; 3], |barrier| through_barrier(barrier, tags));
        let lights = match (tags.get("highway"), tags.get("traffic_signals:direction")) {
            (Some("traffic_signals"), Some("forward")) => [true, false],
            (Some("traffic_signals"), Some("backward")) => [false, true],
            (highway, _) => [highway == Some("traffic_signals"); 2],
        };
        let is_toll_booth = barrier == Some("toll_booth") && access::pays_toll(tags, Profile::Car).unwrap_or(true);
        let rule = Self { access, is_toll_booth, lights };
        (rule.is_barrier() || rule.is_toll_booth || lights != [false; 2]).then_some(rule)
    }

    pub fn is_barrier(&self) -> bool {
        self.access != [Yes; 3]
    }
}
