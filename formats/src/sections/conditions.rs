//! What an edge's class and pace depend on: the traveller and the clock.
//!
//! The graph has every edge that anybody can take at any time. [`crate::Passages`] holds each kind of edge as it is for an
//! ordinary traveller without a time, so a query without settings reads nothing here.

use crate::{ClassId, Column, Framed, Holds, Layers, PlaceId, Ragged, Schedules, Texts};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Conditions {
    pub terms: Column<usize, Terms>,
    /// An edge is open if all the tests of its guard pass. The first guard has none.
    pub guards: Ragged<usize, Test>,
    /// The first rule has no clauses.
    pub rules: Ragged<usize, Clause>,
    pub schedules: Schedules,
    /// The minutes of the day at which some rule may change, sorted.
    pub changes: Column<usize, u16>,
    /// The layers that have a rule with a schedule.
    pub timed_layers: Layers,
    /// The class of an edge that its guard closes.
    pub closed: ClassId,
    /// That of the build, in millimetres an hour.
    pub bike_speed: u32,
    /// For each place, its position in `hours_texts` and `hours_schedules`. The first text is empty.
    #[rkyv(with = Framed)]
    pub hours: Column<PlaceId, u32>,
    pub hours_texts: Texts<usize>,
    pub hours_schedules: Column<usize, u32>,
}

/// For each of [`crate::Passages::kinds`], the discriminant of its [`Gait`]. If it has [`Terms`], this is instead their
/// position plus the number of gaits.
#[derive(Archive, Serialize, Default)]
pub struct KindTerms {
    pub kinds: Column<usize, u32>,
}

/// Which setting changes an edge's cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gait {
    Fixed,
    Walking,
    Cycling,
    /// The slower of walking and cycling.
    Pushing,
    Driving,
    /// The time for a change, at the platform.
    Changing,
}

impl Gait {
    pub const ALL: [Self; 6] =
        [Self::Fixed, Self::Walking, Self::Cycling, Self::Pushing, Self::Driving, Self::Changing];
}

/// A kind of edge that is not the same for everybody at all times.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Terms {
    /// Its class while it is open, and the least pace that it ever has.
    pub class: ClassId,
    pub pace: u32,
    pub guard: u32,
    /// The rule for its speed, in metres an hour.
    pub speed: u32,
    /// The discriminant of its [`Gait`].
    pub gait: u32,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    /// A rule whose values are 0 for closed, 1 for private and 2 for open.
    pub rule: u32,
    /// The least and the greatest value that passes.
    pub least: u32,
    pub most: u32,
}

/// The height, width and length in millimetres, and the weight in kilograms.
pub type Sizes = [u32; 4];

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vehicle {
    pub sizes: Sizes,
    /// 1 or 0.
    pub is_lorry: u32,
}

impl Vehicle {
    /// No vehicle counts as smaller, since the graph lacks the streets that this one does not fit.
    pub const CAR: Self = Self { sizes: [1700, 1800, 4000, 1500], is_lorry: 0 };
    /// No vehicle is larger, so a limit beyond these is dropped.
    pub const LARGEST: Sizes = [10_000, 5000, 100_000, 1_000_000];
}

/// A *rule* is some decision lists. In each the first clause that applies gives the value, and the least value counts.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Clause {
    pub value: u32,
    pub schedule: u32,
    /// The sizes of the vehicles that it applies to.
    pub least: Sizes,
    pub most: Sizes,
    /// Each is 1 or 0.
    pub is_for_lorries: u8,
    pub ends_list: u8,
}

impl Clause {
    pub fn applies_to(&self, vehicle: &Vehicle) -> bool {
        let fits = |size: usize| (self.least[size]..=self.most[size]).contains(&vehicle.sizes[size]);
        u32::from(self.is_for_lorries) <= vehicle.is_lorry && (0..vehicle.sizes.len()).all(fits)
    }
}

/// The least and the greatest value that a rule can have, given what is known of whether each clause applies. Where nothing
/// limits it, a value is `u32::MAX`.
pub fn decide(clauses: &mut dyn Iterator<Item = Clause>, holds: &mut dyn FnMut(&Clause) -> Holds) -> [u32; 2] {
    let mut least = u32::MAX;
    let mut most = u32::MAX;
    let mut most_in_list = 0;
    let mut is_decided = false;
    for clause in clauses {
        let holds = if is_decided { Holds::No } else { holds(&clause) };
        if holds != Holds::No {
            least = least.min(clause.value);
            most_in_list = most_in_list.max(clause.value);
            is_decided = holds == Holds::Yes;
        }
        if clause.ends_list == 1 {
            most = if is_decided { most.min(most_in_list) } else { most };
            most_in_list = 0;
            is_decided = false;
        }
    }
    [least, most]
}

/// Whether a clause applies to a vehicle at a time that is not known.
pub fn at_unknown_time(clause: &Clause, vehicle: &Vehicle) -> Holds {
    match clause.schedule {
        _ if !clause.applies_to(vehicle) => Holds::No,
        Schedules::ALWAYS => Holds::Yes,
        _ => Holds::Maybe,
    }
}

/// The settings that change the graph's edges. A speed or a time of 0 leaves them as they were built.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traveller {
    pub vehicle: Vehicle,
    /// In millimetres an hour.
    pub top_speed: u32,
    pub walk_speed: u32,
    pub bike_speed: u32,
    /// In milliseconds.
    pub change: u32,
}

impl Traveller {
    pub const ORDINARY: Self = Self { vehicle: Vehicle::CAR, top_speed: 0, walk_speed: 0, bike_speed: 0, change: 0 };

    pub fn has_own_pace(&self) -> bool {
        self.walk_speed > 0 || self.bike_speed > 0
    }
}

/// A pattern's settings. A declared pattern that has any stores them under the key of its indexes.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    pub traveller: Traveller,
    /// In milliseconds, or `u32::MAX`.
    pub longest_walk: u32,
    /// 1 if a visit waits for its place to open, and otherwise 0.
    pub waits_for_opening: u32,
}

impl Settings {
    pub const NONE: Self = Self { traveller: Traveller::ORDINARY, longest_walk: u32::MAX, waits_for_opening: 0 };
}
