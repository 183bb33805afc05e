//! The tags that an edge may have besides its layer, its class and its turn.

use super::{Profile, Tags, classes::Class};

/// A set of the tags in [`TAGS`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Features(u32);

const EVERYONE: &[Profile] = &Profile::ALL;

/// Each tag, with the profiles whose layers have it.
pub const TAGS: [(&str, &[Profile]); 17] = [
    ("toll", EVERYONE),
    ("tunnel", EVERYONE),
    ("bridge", EVERYONE),
    ("unpaved", EVERYONE),
    ("ford", EVERYONE),
    ("steep", EVERYONE),
    ("lit", EVERYONE),
    ("cobbles", EVERYONE),
    ("rough", EVERYONE),
    ("cycle_lane", &[Profile::Bike]),
    ("no_pavement", &[Profile::Foot]),
    ("push", &[Profile::Bike]),
    ("escalator", &[Profile::Foot]),
    ("stress1", &[Profile::Bike]),
    ("stress2", &[Profile::Bike]),
    ("stress3", &[Profile::Bike]),
    ("stress4", &[Profile::Bike]),
];

/// Any of the keys, with any of the values, gives the tag.
type Row = (Features, &'static [&'static str], &'static [&'static str]);

#[rustfmt::skip]
const ON_WAYS: [Row; 6] = [
    (Features::LIT, &["lit"], &["yes", "24/7", "automatic", "interval", "sunset-sunrise", "dusk-dawn"]),
    (Features::COBBLES, &["surface"], &["sett", "cobblestone", "unhewn_cobblestone", "cobblestone:flattened"]),
    (Features::ROUGH, &["smoothness"], &["bad", "very_bad", "horrible", "very_horrible", "impassable"]),
    (Features::ROUGH, &["wheelchair"], &["no"]),
    (Features::CYCLE_LANE, &["cycleway", "cycleway:both", "cycleway:left", "cycleway:right"],
        &["lane", "track", "opposite_lane", "opposite_track"]),
    (Features::CYCLE_LANE, &["bicycle_road", "cyclestreet"], &["yes"]),
];

#[rustfmt::skip]
const ON_NODES: [Row; 4] = [
    (Features::ROUGH, &["barrier"], &["stile", "horse_stile", "kissing_gate", "turnstile", "full-height_turnstile"]),
    (Features::FORD, &["highway"], &["ford"]),
    (Features::ROUGH, &["kerb"], &["raised", "regular"]),
    (Features::ROUGH, &["wheelchair"], &["no"]),
];

/// These keys give their tag with any value but `no`.
const SET_KEYS: [(Features, &str); 3] =
    [(Features::TUNNEL, "tunnel"), (Features::BRIDGE, "bridge"), (Features::FORD, "ford")];

const WITHOUT_PAVEMENT: [&str; 3] = ["no", "none", "separate"];

/// Rise over run.
pub const STEEP_GRADE: f64 = 0.08;

fn by_rows(rows: &[Row], tags: Tags<'_>) -> Features {
    let mut features = Features::default();
    for &(feature, keys, values) in rows {
        let has_value = |key: &&str| tags.get(key).is_some_and(|value| values.contains(&value));
        features = features.with(feature, keys.iter().any(has_value));
    }
    features
}

fn lacks_pavement(tags: Tags<'_>) -> bool {
    let lacks = |side: &str| {
        let value = tags.get(side).or(tags.get("sidewalk:both")).or(tags.get("sidewalk"));
        value.is_some_and(|value| WITHOUT_PAVEMENT.contains(&value))
    };
    lacks("sidewalk:left") && lacks("sidewalk:right")
}

/// From `12%`, `-7°` or a word such as `steep`.
fn is_steep(incline: &str) -> bool {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let grade = match incline.strip_suffix('°') {
        Some(degrees) => number(degrees).map(|degrees| libm::tan(degrees.to_radians())),
        None => number(incline.trim_end_matches('%')).map(|percent| percent / 100.0),
    };
    grade.map_or(incline.contains("steep"), |grade| grade.abs() >= STEEP_GRADE)
}

impl Features {
    pub const TOLL: Self = Self(1);
    const TUNNEL: Self = Self(1 << 1);
    const BRIDGE: Self = Self(1 << 2);
    pub const UNPAVED: Self = Self(1 << 3);
    pub const FORD: Self = Self(1 << 4);
    pub const STEEP: Self = Self(1 << 5);
    const LIT: Self = Self(1 << 6);
    const COBBLES: Self = Self(1 << 7);
    pub const ROUGH: Self = Self(1 << 8);
    const CYCLE_LANE: Self = Self(1 << 9);
    const NO_PAVEMENT: Self = Self(1 << 10);
    pub const PUSH: Self = Self(1 << 11);
    const ESCALATOR: Self = Self(1 << 12);

    /// `level` is from 1 to 4.
    pub(super) fn of_stress(level: u8) -> Self {
        Self(Self::ESCALATOR.0 << level)
    }

    pub(super) fn of_way(tags: Tags<'_>, class: &Class) -> Self {
        let listed = by_rows(&ON_WAYS, tags);
        let set = SET_KEYS.iter().fold(listed, |features, &(feature, key)| features.with(feature, tags.is_set(key)));
        set.with(Self::STEEP, tags.get("incline").is_some_and(is_steep))
            .with(Self::NO_PAVEMENT, class.is_road() && lacks_pavement(tags))
            .with(Self::ESCALATOR, class.tag == "steps" && tags.is_set("conveying"))
    }

    pub(super) fn of_node(tags: Tags<'_>) -> Self {
        by_rows(&ON_NODES, tags).with(Self::FORD, tags.is_set("ford"))
    }

    #[must_use]
    pub fn with(self, more: Self, is_added: bool) -> Self {
        if is_added { Self(self.0 | more.0) } else { self }
    }

    pub fn has(self, feature: Self) -> bool {
        self.0 & feature.0 != 0
    }

    /// The tags of this set that a profile's layers have.
    pub fn tags(self, profile: Profile) -> impl Iterator<Item = &'static str> {
        let present = TAGS.into_iter().enumerate().filter(move |&(bit, _)| self.has(Self(1 << bit)));
        present.filter_map(move |(_, (tag, profiles))| profiles.contains(&profile).then_some(tag))
    }
}
