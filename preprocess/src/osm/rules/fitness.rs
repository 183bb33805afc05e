//! What keeps an ordinary traveller out although they have the right of way: a climb, or a way that cannot be passed.

use super::{Profile, Tags};

/// Any of the values closes a way to the profiles.
#[rustfmt::skip]
const TOO_HARD: [(&str, &[&str], &[Profile]); 9] = [
    ("status", &["impassable"], &Profile::ALL),
    ("4wd_only", &["yes"], &[Profile::Car]),
    ("sac_scale", &["T4", "T5", "T6"], &Profile::ALL),
    ("impassable", &["yes"], &Profile::ALL),
    ("scramble", &["yes"], &Profile::ALL),
    ("sac_scale", &["alpine_hiking", "demanding_alpine_hiking", "difficult_alpine_hiking"], &Profile::ALL),
    ("sac_scale", &["mountain_hiking", "demanding_mountain_hiking"], &[Profile::Bike, Profile::Car]),
    ("mtb:scale", &["3", "4", "5", "6"], &[Profile::Bike, Profile::Car]),
    ("smoothness", &["impassable"], &[Profile::Bike, Profile::Car]),
];

/// Any value but `no` marks a route for climbers.
const CLIMBING_KEYS: [&str; 3] = ["via_ferrata", "via_ferrata_scale", "climbing"];

pub fn is_passable(tags: Tags<'_>, profile: Profile) -> bool {
    let closes = |&(key, values, profiles): &(&str, &[&str], &[Profile])| {
        let mut grades = tags.get(key).unwrap_or("").split([';', '-', '+']);
        profiles.contains(&profile) && grades.any(|grade| values.contains(&grade.trim()))
    };
    !TOO_HARD.iter().any(closes) && !CLIMBING_KEYS.iter().any(|key| tags.is_set(key))
}
