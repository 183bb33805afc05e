//! What a traveller does at one place.

use wayword_engine::turn::Turn;

/// In OSRM's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Depart,
    /// One simply follows the road.
    Silent,
    /// One follows the road, but its name changes.
    NewName,
    Turn,
    EndOfRoad,
    Fork,
    OnRamp,
    OffRamp,
    Merge,
    Roundabout,
    /// Leaves a roundabout in which the leg began.
    ExitRoundabout,
    Ferry,
    /// The way goes on, but a toll begins or the bike must be pushed.
    Notification,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Depart => "depart",
            Self::Silent | Self::NewName => "new name",
            Self::Turn => "turn",
            Self::EndOfRoad => "end of road",
            Self::Fork => "fork",
            Self::OnRamp => "on ramp",
            Self::OffRamp => "off ramp",
            Self::Merge => "merge",
            Self::Roundabout => "roundabout",
            Self::ExitRoundabout => "exit roundabout",
            Self::Ferry => "ferry",
            Self::Notification => "notification",
        }
    }
}

/// What a roundabout is to a driver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Circle<'r> {
    #[default]
    Plain,
    /// So small and regular that it is taken like a crossroads.
    Small,
    /// A large one with a name of its own.
    Rotary(&'r str),
}

impl<'r> Circle<'r> {
    pub fn name(self) -> Option<&'r str> {
        if let Self::Rotary(name) = self { Some(name) } else { None }
    }
}

/// A manoeuvre, by positions among the streets that are passed.
#[derive(Clone, Copy, Debug)]
pub struct Decision<'r> {
    pub kind: Kind,
    pub turn: Turn,
    /// The first street after the manoeuvre begins.
    pub first: usize,
    /// The street that it leads onto. That comes later after a roundabout, or where several junctions are one place.
    pub onto: usize,
    /// Which exit of a roundabout, from 1.
    pub exit: Option<u32>,
    pub circle: Circle<'r>,
}

impl Decision<'_> {
    pub fn at(first: usize, kind: Kind, turn: Turn) -> Self {
        Self { kind, turn, first, onto: first, exit: None, circle: Circle::Plain }
    }
}
