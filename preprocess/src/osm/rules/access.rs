//! The access hierarchy: the most specific key with a known value decides.

use super::{
    Profile, Rule, Tags,
    classes::{CLASSES, Class, is_shuttle_train},
    conditional::{Condition, exceptions},
    fitness, limits,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Access {
    #[default]
    No,
    /// To start or end a stretch, but not to cut through.
    Private,
    Yes,
}

impl Access {
    /// From the value of a [`Rule`].
    pub fn of_value(value: u32) -> Self {
        [Self::No, Self::Private, Self::Yes][value.min(2) as usize]
    }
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
const TRAFFIC: [&str; 26] = [
    "agricultural", "forestry", "military", "emergency", "police", "psv", "bus", "minibus", "tourist_bus", "taxi",
    "share_taxi", "hov", "hgv", "goods", "disabled", "motorcycle", "moped", "golf_cart", "snowmobile", "horse", "ski",
    "foot", "bicycle", "motorcar", "motor_vehicle", "emergency_vehicle",
];

/// The most open value of a list.
pub fn value(text: &str, profile: Profile) -> Option<Access> {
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

/// Puts what one key says before the clauses of the less specific keys. `list` has the most specific clause last, and `stated`
/// is the access that holds where no exception does.
fn add_key(
    list: &mut Vec<(Condition, u32)>,
    stated: &mut Access,
    tags: Tags<'_>,
    key: &[&str],
    read: &dyn Fn(&str) -> Option<Access>,
) {
    let text = tags.get_joined(key);
    if let Some(access) = text.and_then(read) {
        list.push((Condition::of_key(key), access as u32));
        *stated = access;
    }
    for exception in exceptions(tags, key).into_iter().rev() {
        let access = match read(exception.value) {
            Some(_) if exception.is_for_destinations && *stated != Access::No => continue,
            Some(access) if exception.is_for_destinations => access.min(Access::Private),
            // A way that is closed at some hours is private then, so that those who live there have a route.
            Some(Access::No) if exception.condition.times.is_some() => Access::Private.min(*stated),
            Some(access) => access,
            None => continue,
        };
        list.push((exception.condition, access as u32));
    }
}

/// `direction` is `forward` or `backward` for a way.
pub fn by_tags(tags: Tags<'_>, profile: Profile, presumed: Presumption, direction: Option<&str>) -> Rule {
    let mut stated = presumed.usual;
    let mut list = vec![(Condition::ALWAYS, stated as u32)];
    let for_lorries = (profile == Profile::Car).then_some("hgv");
    for key in profile.keys().iter().rev().copied().chain(for_lorries) {
        let most = if key == "access" { presumed.most_by_plain_access } else { Access::Yes };
        let read = |text: &str| value(text, profile).map(|access| access.min(most));
        if !tags.0.iter().any(|(name, _)| name.starts_with(key)) {
            continue;
        }
        add_key(&mut list, &mut stated, tags, &[key], &read);
        if for_lorries.is_some()
            && tags.get(key).is_some_and(|list| list.split([';', ',']).any(|value| value.trim() == "hgv"))
        {
            list.push((Condition::of_key(&["hgv"]), most as u32));
        }
        if let Some(direction) = direction {
            add_key(&mut list, &mut stated, tags, &[key, direction], &read);
        }
    }
    Rule::default().with_list(list.into_iter().rev())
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
pub fn stated(tags: Tags<'_>, profile: Profile) -> Rule {
    by_tags(tags, profile, Presumption { usual: Access::Yes, most_by_plain_access: Access::Yes }, None)
}

/// Whether cyclists must dismount, even if only in one direction or at some hours.
pub fn must_dismount(tags: Tags<'_>) -> bool {
    let always = ["bicycle:forward", "bicycle:backward"].map(|key| tags.get(key)).into_iter().flatten();
    let always = always.chain(tags.get("bicycle").or(tags.get("vehicle"))).flat_map(|list| list.split([';', ',']));
    always
        .chain(exceptions(tags, &["bicycle"]).iter().map(|exception| exception.value))
        .any(|value| value.trim() == "dismount")
}

fn is_for_car_pools(tags: Tags<'_>) -> bool {
    tags.get("hov") == Some("only")
        || tags.get("hov:lanes").is_some_and(|lanes| lanes.split('|').all(|lane| lane == "designated"))
}

/// `side` is 0 along the way and 1 against it.
pub fn of_way(tags: Tags<'_>, profile: Profile, class: &Class, side: usize) -> Rule {
    let direction = ["forward", "backward"][side];
    let is_impassable = !fitness::is_passable(tags, profile);
    // The outline of a square is no road.
    let is_outline = profile == Profile::Car && tags.is_set("area");
    if is_impassable || is_outline || profile == Profile::Car && class.tag == "steps" {
        return Rule::constant(Access::No as u32);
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
    match profile {
        // Whoever pushes a bike needs a walker's right of way.
        Profile::Bike if must_dismount(tags) => access.and(&stated(tags, Profile::Foot)),
        Profile::Car => limits::with_limits(access, tags, Some(direction)),
        _ => access,
    }
}
