//! What OSM's tags mean for walking, cycling and driving. `docs/osm.md` says the same in words.

mod access;
mod classes;
mod conditional;
mod dates;
mod direction;
mod nodes;
mod speed;

pub use access::Access;
pub use classes::CLASSES;
pub use conditional::{can_expire, conditional_values, in_force};
pub use dates::Day;
pub use nodes::NodeRule;

use super::tags::Tags;
use wayword_formats::Layer;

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

    /// The same without `access`: the modes that may follow a key such as `oneway`.
    pub fn modes(self) -> &'static [&'static str] {
        let keys = self.keys();
        &keys[..keys.len() - 1]
    }
}

/// How one profile may use a way.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// Along the way's nodes, and against them.
    pub access: [Access; 2],
    pub kmh: [f32; 2],
    pub toll: bool,
}

impl Usage {
    fn of(tags: Tags<'_>, profile: Profile, road: &speed::Road<'_>, is_one_way: bool, flat_kmh: f32) -> Self {
        let open = direction::open_directions(tags, profile, is_one_way);
        Self {
            access: [0, 1].map(|side| access::of_way(tags, profile, road.row, side, open[side])),
            kmh: [0, 1].map(|side| speed::of_way(tags, profile, road, side, flat_kmh)),
            toll: access::pays_toll(tags, profile).unwrap_or(false),
        }
    }

    pub fn is_open(&self) -> bool {
        self.access != [Access::No; 2]
    }
}

#[derive(Clone, Debug)]
pub struct WayRule {
    /// Its position in [`CLASSES`].
    pub class: u8,
    pub name: Box<str>,
    pub tunnel: bool,
    pub bridge: bool,
    pub unpaved: bool,
    pub roundabout: bool,
    /// The seconds that a ferry takes from end to end.
    pub duration: Option<f64>,
    /// For each profile.
    pub usage: [Usage; 3],
}

/// A road without a name goes by its numbers.
fn street_name(tags: Tags<'_>) -> Box<str> {
    match tags.get("name") {
        Some(name) => name.into(),
        None => tags.get("ref").unwrap_or("").replace(';', " / ").into(),
    }
}

impl WayRule {
    /// `None` if no wanted profile can use the way. `speeds` has each wanted profile's own speed.
    pub fn of(tags: Tags<'_>, speeds: [Option<f32>; 3]) -> Option<Self> {
        let (class, is_link) = classes::class_of(tags)?;
        let row = &CLASSES[class];
        let unpaved = classes::is_unpaved(tags, row);
        let roundabout = matches!(tags.get("junction"), Some("roundabout" | "circular"));
        let is_one_way = roundabout || row.tag == "motorway";
        let road = speed::Road { row, is_link, unpaved };
        let usage = Profile::ALL.map(|profile| match speeds[profile as usize] {
            Some(flat_kmh) => Usage::of(tags, profile, &road, is_one_way, flat_kmh),
            None => Usage::default(),
        });
        usage.iter().any(Usage::is_open).then(|| Self {
            class: class as u8,
            name: street_name(tags),
            tunnel: tags.is_set("tunnel"),
            bridge: tags.is_set("bridge"),
            unpaved,
            roundabout,
            duration: tags.get("duration").filter(|_| row.tag == "ferry").and_then(speed::duration),
            usage,
        })
    }

    pub fn class(&self) -> &'static str {
        CLASSES[usize::from(self.class)].tag
    }
}
