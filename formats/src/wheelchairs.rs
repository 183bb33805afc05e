//! How a line is stored that takes wheelchairs, and calls at a stop which bars them.
//!
//! All rides of a line have one class, and a ride that begins or ends at such a stop lacks the tag `wheelchair`. So the line
//! becomes up to three, with the same trips. Each of its rides is in exactly one of them, so a pattern that does not name the
//! tag finds what it found before. A seat is no part of a stop, and counts as accessible.

/// The calls that a part keeps for boarding, or for alighting.
#[derive(Clone, Copy)]
pub enum KeptCalls {
    Accessible,
    Barred,
    All,
}

impl KeptCalls {
    pub fn admits(self, is_barred: bool) -> bool {
        match self {
            Self::Accessible => !is_barred,
            Self::Barred => is_barred,
            Self::All => true,
        }
    }
}

#[derive(Clone, Copy)]
pub struct WheelchairPart {
    pub boarding: KeptCalls,
    pub alighting: KeptCalls,
    pub keeps_tag: bool,
}

pub const WHEELCHAIR_PARTS: [WheelchairPart; 3] = [
    WheelchairPart { boarding: KeptCalls::Accessible, alighting: KeptCalls::Accessible, keeps_tag: true },
    WheelchairPart { boarding: KeptCalls::Accessible, alighting: KeptCalls::Barred, keeps_tag: false },
    WheelchairPart { boarding: KeptCalls::Barred, alighting: KeptCalls::All, keeps_tag: false },
];
