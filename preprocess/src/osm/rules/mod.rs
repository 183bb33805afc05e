//! What OSM's tags mean for walking, cycling and driving. `docs/nightly/maps.md` says the same in words.

mod access;
mod classes;
mod conditional;
mod dates;
mod direction;
mod features;
mod fitness;
mod limits;
pub mod names;
mod nodes;
mod rule;
pub mod scenery;
mod signs;
mod sizes;
mod speed;
mod stress;

pub use access::Access;
pub use classes::CLASSES;
pub use conditional::{Condition, can_expire, exceptions, in_force};
pub use dates::Day;
pub use features::{Features, STEEP_GRADE, TAGS as FEATURE_TAGS};
pub use limits::has_unreadable_limit;
pub use nodes::NodeRule;
pub use rule::{Permission, Rule};
pub use speed::Speed;

use super::tags::Tags;
use signs::Signposts;
use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};
use wayword_formats::{Gait, Layer, Level, SpeedLimit};

pub const WALK_KMH: f64 = 5.0;
pub const BIKE_KMH: f64 = 16.0;

/// A way of getting about that OSM has rules for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Profile {
    Foot,
    Bike,
    Car,
}

impl Profile {
    pub const ALL: [Self; 3] = [Self::Foot, Self::Bike, Self::Car];

    pub fn of(layer: Layer) -> Self {
        match layer {
            Layer::Car => Self::Car,
            Layer::Bike | Layer::Rental => Self::Bike,
            _ => Self::Foot,
        }
    }

    /// Its access keys, the most specific first.
    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Foot => &["foot", "access"],
            Self::Bike => &["bicycle", "vehicle", "access"],
            Self::Car => &["motorcar", "motor_vehicle", "vehicle", "access"],
        }
    }

    /// The access keys without `access` itself: the modes that may follow a key such as `oneway`.
    pub fn modes(self) -> &'static [&'static str] {
        let keys = self.keys();
        &keys[..keys.len() - 1]
    }
}

/// What a build asks of the rules.
#[derive(Clone, Copy)]
pub struct Travellers {
    /// Indexed by profile.
    pub is_wanted: [bool; 3],
    /// The speeds are those on the flat.
    pub walk_kmh: f32,
    pub bike_kmh: f32,
}

/// How one profile may use a way.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Usage {
    /// Along the way's nodes, and against them.
    pub access: [Permission; 2],
    pub speed: [Speed; 2],
    pub toll: bool,
}

// No speed is NaN.
impl Eq for Usage {}

impl Hash for Usage {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.access, self.speed[0].kmh.to_bits()).hash(state);
    }
}

impl Usage {
    fn of(tags: Tags<'_>, profile: Profile, road: &speed::Road<'_>, is_one_way: bool, travellers: Travellers) -> Self {
        // Whoever pushes a bike is a walker.
        let moves_like = if profile == Profile::Bike && road.is_pushed { Profile::Foot } else { profile };
        let open = direction::open_directions(tags, moves_like, is_one_way);
        Self {
            access: [0, 1].map(|side| access::of_way(tags, profile, road.row, side).with_list(open.list(side)).into()),
            speed: [0, 1].map(|side| speed::of_way(tags, profile, road, side, travellers)),
            toll: access::pays_toll(tags, profile).unwrap_or(false),
        }
    }

    /// Whether it is open to anybody at any time.
    pub fn is_open(&self) -> bool {
        self.access.iter().any(|access| access.best != Access::No)
    }

    /// For an ordinary traveller without a time.
    pub fn ordinary_access(&self) -> [Access; 2] {
        self.access.each_ref().map(|access| access.ordinary)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct WayRule {
    /// Its position in [`CLASSES`].
    pub class: u8,
    pub name: Box<str>,
    pub signposts: Option<Box<Signposts>>,
    /// For cars, along the way and against it.
    pub limits: [SpeedLimit; 2],
    pub features: Features,
    pub level: Level,
    pub is_link: bool,
    /// Whether it runs round a square or across it.
    pub is_area: bool,
    pub roundabout: bool,
    /// Whether it is a pavement that is mapped apart from its street.
    pub is_sidewalk: bool,
    /// Whether it only serves a car park or a counter.
    pub is_aisle: bool,
    /// The seconds that a ferry takes from end to end.
    pub duration: Option<f64>,
    /// Indexed by profile. Most streets differ only in their names, and share this.
    pub usage: Arc<[Usage; 3]>,
}

// No speed or duration is NaN.
impl Eq for WayRule {}

impl Hash for WayRule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let speeds = self.usage.each_ref().map(|usage| usage.speed[0].kmh.to_bits());
        (self.class, &self.name, &self.signposts, self.features, speeds, self.duration.map(f64::to_bits)).hash(state);
    }
}

/// A passage through a building is a tunnel at the level of the street.
fn level(tags: Tags<'_>) -> Level {
    let is_tunnel = tags.is_set("tunnel") && tags.get("tunnel") != Some("building_passage");
    let is_covered_below = tags.is_set("covered") && tags.get("layer").is_some_and(|layer| layer.starts_with('-'));
    if is_tunnel || is_covered_below || tags.get("location") == Some("underground") {
        return Level::Below;
    }
    if tags.is_set("bridge") { Level::Above } else { Level::Ground }
}

/// For each profile, whether a way that a relation could open is closed by its own tags. `None` if it is closed to
/// none.
pub fn bans(tags: Tags<'_>) -> Option<[bool; 3]> {
    let may_be_a_member = tags.get("route").is_some() || tags.is_set("area");
    let bans = may_be_a_member
        .then(|| Profile::ALL.map(|profile| Permission::from(access::stated(tags, profile)).best == Access::No));
    bans.filter(|bans| bans.contains(&true))
}

impl WayRule {
    /// `None` if no wanted profile can use the way.
    pub fn of(tags: Tags<'_>, travellers: Travellers) -> Option<Self> {
        let (class, is_link) = classes::class_of(tags)?;
        let row = &CLASSES[class];
        let unpaved = classes::is_unpaved(tags, row);
        let roundabout = matches!(tags.get("junction"), Some("roundabout" | "circular"));
        let is_one_way = roundabout || row.tag == "motorway";
        let is_pushed = access::must_dismount(tags) && row.tag != "ferry";
        let road = speed::Road { row, is_link, unpaved, is_pushed };
        let usage = Profile::ALL.map(|profile| match travellers.is_wanted[profile as usize] {
            true => Usage::of(tags, profile, &road, is_one_way, travellers),
            false => Usage::default(),
        });
        // A street that keeps other cars out is quiet, whether or not the blob has a layer for cars.
        let has_cars = || {
            row.is_road()
                && access::stated(tags, Profile::Car).range()[1] >= Access::Yes as u32
                && !tags.is_set("bicycle_road")
        };
        let stress = || Features::of_stress(stress::level(tags, row.tag, has_cars()));
        let is_driven = usage[Profile::Car as usize].is_open();
        usage.iter().any(Usage::is_open).then(|| Self {
            class: class as u8,
            name: signs::street_name(tags),
            signposts: Signposts::of(tags, is_one_way),
            limits: [0, 1].map(|side| if is_driven { signs::signed_limit(tags, side) } else { SpeedLimit::default() }),
            features: Features::of_way(tags, row)
                .with(Features::UNPAVED, unpaved)
                .with(Features::PUSH, is_pushed)
                .with(stress(), true),
            level: level(tags),
            is_link,
            is_area: tags.is_set("area") && row.tag != "ferry",
            roundabout,
            is_sidewalk: ["footway", "cycleway", "path"]
                .iter()
                .any(|key| matches!(tags.get(key), Some("sidewalk" | "sidepath")))
                || tags.is_set("is_sidepath"),
            is_aisle: matches!(tags.get("service"), Some("parking_aisle" | "drive-through")),
            duration: tags.get("duration").filter(|_| row.tag == "ferry").and_then(speed::duration),
            usage: Arc::new(usage),
        })
    }

    /// A copy of its own, if it shared its usage.
    pub fn usage_mut(&mut self) -> &mut [Usage; 3] {
        Arc::make_mut(&mut self.usage)
    }

    pub fn gait(&self, profile: Profile) -> Gait {
        speed::gait(profile, self.class(), self.features.has(Features::PUSH))
    }

    pub fn is_road(&self) -> bool {
        CLASSES[usize::from(self.class)].is_road()
    }

    pub fn class(&self) -> &'static str {
        CLASSES[usize::from(self.class)].tag
    }
}
