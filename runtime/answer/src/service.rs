//! The kinds of request and of option, for the interfaces that offer the options.

/// A kind of request. Each kind takes its own subset of the options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Service {
    /// From one location to another, with any choices.
    Route,
    /// Many trips, with one route each.
    Batch,
    /// From each origin to each destination.
    Matrix,
    /// From one location to everywhere within a cost.
    Reach,
    /// From a recorded trace to the streets that it took.
    Match,
    /// From each origin, the sum over the destinations that it reaches within a cost.
    Access,
    /// The next journeys from one location to another.
    Plan,
    /// What leaves a stop.
    Departures,
    /// The calls of one trip.
    Trip,
}

impl Service {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Route => "a route",
            Self::Batch => "a batch",
            Self::Matrix => "a matrix",
            Self::Reach => "a reach",
            Self::Match => "a match",
            Self::Access => "a sum",
            Self::Plan => "a plan",
            Self::Departures => "a board",
            Self::Trip => "a trip",
        }
    }
}

/// What an option's text stands for. An interface with types of its own turns those into such text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    Engine,
    Time,
    Duration,
    Number,
    Count,
    /// `true` or `false`.
    Flag,
    /// A location. The option repeats, and the order matters.
    Locations,
    /// The option repeats, or has commas between its items.
    List,
    /// A `List` of whole numbers.
    Counts,
    /// `WHERE=DURATION`. The option repeats.
    Stays,
    /// The contents of a file, which the interface reads.
    File,
}

impl Kind {
    pub fn repeats(self) -> bool {
        matches!(self, Self::Locations | Self::List | Self::Counts | Self::Stays)
    }
}

/// What a batch can add to its columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Figure {
    Rides,
    Walk,
    Wait,
    Weight,
    Ascent,
    Descent,
}

impl Figure {
    pub const ALL: [Self; 6] = [Self::Rides, Self::Walk, Self::Wait, Self::Weight, Self::Ascent, Self::Descent];

    pub fn name(self) -> &'static str {
        ["rides", "walk", "wait", "weight", "ascent", "descent"][self as usize]
    }

    /// Returns a count, metres or seconds. A blob without heights counts as flat.
    pub fn of(self, route: &wayword_engine::Route<'_>) -> f64 {
        match self {
            Self::Rides => route.rides() as f64,
            Self::Walk => route.walk_meters(),
            Self::Wait => route.wait(),
            Self::Weight => route.weight(),
            Self::Ascent => route.ascent().unwrap_or(0.0),
            Self::Descent => route.descent().unwrap_or(0.0),
        }
    }
}
