//! The access hierarchy: the most specific key with a known value decides.

use super::{
    Profile, Tags,
    classes::{CLASSES, Class, is_shuttle_train},
    conditional_values, fitness,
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
    (Access::Yes, &[
        "yes", "permissive", "designated", "official", "public", "discouraged", "optional_sidepath", "dismount",
    ]),
    (Access::Private, &["private", "destination", "customers", "delivery", "permit", "residents", "employees"]),
    (Access::No, &["no", "restricted", "use_sidepath"]),
];

/// As a value, a kind of traffic keeps all others out.
#[rustfmt::skip]
const TRAFFIC: [&str; 25] = [
    "agricultural", "forestry", "military", "emergency", "police", "psv", "bus", "minibus", "tourist_bus", "taxi",
    "share_taxi", "hov", "hgv", "goods", "disabled", "motorcycle", "moped", "golf_cart", "snowmobile", "horse", "ski",
    "foot", "bicycle", "motorcar", "motor_vehicle",
];

/// The most open value of a list.
fn value(text: &str, profile: Profile) -> Option<Access> {
    let one = |value: &str| {
        if TRAFFIC.contains(&value) {
            return Some(if profile.modes().contains(&value) { Access::Yes } else { Access::No });
        }
        VALUES.iter().find(|(_, values)| values.contains(&value)).map(|&(access, _)| access)
    };
    text.split([';', ',']).map(str::trim).filter_map(one).max()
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
    let value = |text| value(text, profile);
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
    tags.get("ferry").is_some_and(|name| CLASSES.iter().any(|class| class.tag == name && class.is_road()))
}

/// The access that the access tags alone give.
pub fn stated(tags: Tags<'_>, profile: Profile) -> Access {
    by_tags(tags, profile, Presumption { usual: Access::Yes, most_by_plain_access: Access::Yes }, None)
}

/// Whether cyclists must dismount, even if only in one direction or at some hours.
pub fn must_dismount(tags: Tags<'_>) -> bool {
    let always = ["bicycle:forward", "bicycle:backward"].map(|key| tags.get(key)).into_iter().flatten();
    let always = always.chain(tags.get("bicycle").or(tags.get("vehicle"))).flat_map(|list| list.split([';', ',']));
    always.chain(conditional_values(tags.get("bicycle:conditional"))).any(|value| value.trim() == "dismount")
}

fn is_for_car_pools(tags: Tags<'_>) -> bool {
    tags.get("hov") == Some("only")
        || tags.get("hov:lanes").is_some_and(|lanes| lanes.split('|').all(|lane| lane == "designated"))
}

/// `side` is 0 along the way and 1 against it; `is_open` is whether the one-way rules allow that.
pub fn of_way(tags: Tags<'_>, profile: Profile, class: &Class, side: usize, is_open: bool) -> Access {
    let direction = ["forward", "backward"][side];
    let is_impassable = !fitness::is_passable(tags, profile, direction);
    // The outline of a square is no road.
    let is_outline = profile == Profile::Car && tags.is_set("area");
    if !is_open || is_impassable || is_outline || profile == Profile::Car && class.tag == "steps" {
        return Access::No;
    }
    let usual = match (profile, class.access[profile as usize]) {
        (Profile::Foot | Profile::Bike, _) if tags.is_set("motorroad") => Access::No,
        (Profile::Foot | Profile::Bike, _) if is_shuttle_train(tags) => Access::No,
        (Profile::Car, _) if is_shuttle_train(tags) => Access::Yes,
        (Profile::Car, _) if is_for_car_pools(tags) => Access::No,
        (Profile::Car, _) if tags.get("service") == Some("emergency_access") => Access::No,
        (Profile::Car, _) if class.tag == "ferry" && takes_cars(tags) => Access::Yes,
        (Profile::Car, Access::Yes) if tags.is_set("bicycle_road") => Access::Private,
        (Profile::Car, Access::Private) if matches!(tags.get("access"), Some("yes" | "permissive")) => Access::Yes,
        (_, usual) => usual,
    };
    // `access=yes` on a footway does not let cars in.
    let presumed = Presumption { usual, most_by_plain_access: usual };
    let access = by_tags(tags, profile, presumed, Some(direction));
    // Whoever pushes a bike needs a walker's right of way.
    if profile == Profile::Bike && must_dismount(tags) { access.min(stated(tags, Profile::Foot)) } else { access }
}
