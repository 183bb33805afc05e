//! The access hierarchy: the most specific key with a known value decides.

use super::{
    Profile, Tags,
    classes::{CLASSES, Class},
    conditional_values,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    #[default]
    No,
    /// To start or end a stretch, but not to cut through.
    Private,
    Yes,
}

#[rustfmt::skip]
const VALUES: [(Access, &[&str]); 3] = [
    (Access::Yes, &["yes", "permissive", "designated", "official", "public", "discouraged", "optional_sidepath"]),
    (Access::Private, &["private", "destination", "customers", "delivery", "permit", "residents", "employees"]),
    (Access::No, &[
        "no", "agricultural", "forestry", "military", "emergency", "psv", "bus", "taxi", "restricted",
        "dismount", "use_sidepath",
    ]),
];

/// The most open value of a list.
fn value(text: &str) -> Option<Access> {
    let one = |value: &str| VALUES.iter().find(|(_, values)| values.contains(&value.trim())).map(|&(access, _)| access);
    text.split([';', ',']).filter_map(one).max()
}

/// What holds for a profile before the access tags are read.
#[derive(Clone, Copy)]
pub struct Presumption {
    /// Without any access tag.
    pub usual: Access,
    /// The most that the plain `access` key can grant. It speaks of the right of way, not of who fits through.
    pub most_by_plain_access: Access,
}

/// `direction` is `forward` or `backward` for a way.
pub fn by_tags(tags: Tags<'_>, profile: Profile, presumed: Presumption, direction: Option<&str>) -> Access {
    // A way that is closed at some hours is private.
    let mut ceiling = Access::Yes;
    for &key in profile.keys() {
        let mut stated = tags.get(key);
        if tags.has_subkeys(key) {
            let directed = |suffix: &[&str]| tags.get_joined(&[&[key, direction?], suffix].concat());
            let timed = directed(&["conditional"]).or(tags.get_joined(&[key, "conditional"]));
            if conditional_values(timed).filter_map(value).any(|access| access < Access::Yes) {
                ceiling = Access::Private;
            }
            stated = directed(&[]).or(stated);
        }
        match stated.and_then(value) {
            Some(access) if key == "access" => return access.min(presumed.most_by_plain_access).min(ceiling),
            Some(access) => return access.min(ceiling),
            None => {}
        }
    }
    presumed.usual.min(ceiling)
}

/// Whether a profile pays a toll, if the tags say. The most specific key decides.
pub fn pays_toll(tags: Tags<'_>, profile: Profile) -> Option<bool> {
    let for_mode = profile.keys().iter().find_map(|key| tags.get_joined(&["toll", key]));
    for_mode.or(tags.get("toll")).map(|toll| toll != "no")
}

/// `ferry` names the class of road that a ferry continues.
fn takes_cars(tags: Tags<'_>) -> bool {
    let is_road =
        |name| CLASSES.iter().any(|class| class.tag == name && class.access[Profile::Car as usize] == Access::Yes);
    tags.get("ferry").is_some_and(is_road)
}

/// `side` is 0 along the way and 1 against it; `is_open` is whether the one-way rules allow that.
pub fn of_way(tags: Tags<'_>, profile: Profile, class: &Class, side: usize, is_open: bool) -> Access {
    let is_vehicle = profile != Profile::Foot;
    let is_impassable = tags.is_set("impassable") || is_vehicle && tags.get("smoothness") == Some("impassable");
    // The outline of a square is no road, but it is the only line that a walk across it can follow.
    let is_outline = profile == Profile::Car && tags.is_set("area");
    if !is_open || is_impassable || is_outline || profile == Profile::Car && class.tag == "steps" {
        return Access::No;
    }
    let usual = match (profile, class.access[profile as usize]) {
        (Profile::Foot | Profile::Bike, _) if tags.is_set("motorroad") => Access::No,
        (Profile::Car, _) if tags.get("service") == Some("emergency_access") => Access::No,
        (Profile::Car, _) if class.tag == "ferry" && takes_cars(tags) => Access::Yes,
        (Profile::Car, Access::Yes) if tags.is_set("bicycle_road") => Access::Private,
        (Profile::Car, Access::Private) if matches!(tags.get("access"), Some("yes" | "permissive")) => Access::Yes,
        (_, usual) => usual,
    };
    // `access=yes` on a footway does not let cars in.
    let presumed = Presumption { usual, most_by_plain_access: usual };
    by_tags(tags, profile, presumed, Some(["forward", "backward"][side]))
}
