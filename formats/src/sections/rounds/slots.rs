//! The times of day at which something happens, as a set that is quick to intersect.

use rkyv::{Archive, Deserialize, Serialize};

/// A superset of some times: their parts of the day in UTC in the low 32 bits, and their parts of the hour in the high 32.
///
/// The day alone would be too coarse for a line with few trips, and the hour alone for one that runs only at night.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default)]
pub struct Slots(pub u64);

impl Slots {
    pub const ALL: Self = Self(u64::MAX);
    const DAY: u64 = 86_400_000;
    const HOUR: u64 = 3_600_000;

    /// The slots that cover the interval from one Unix millisecond to another.
    #[inline]
    pub fn between(first: i64, last: i64) -> Self {
        // Adding whole days makes every time positive, and unsigned division is quicker.
        let [first, last] = [first, last].map(|time| time.cast_unsigned().wrapping_add(Self::DAY << 32));
        let bits = |period: u64| {
            let [first, last] = [first, last].map(|time| time / (period / 32));
            u64::from((u32::MAX >> (31 - last.saturating_sub(first).min(31))).rotate_left(first as u32))
        };
        Self(bits(Self::DAY) | bits(Self::HOUR) << 32)
    }

    /// False only if the two have no time in common.
    #[inline]
    pub fn may_meet(self, other: Self) -> bool {
        let shared = self.0 & other.0;
        (shared as u32).min((shared >> 32) as u32) != 0
    }
}

impl core::ops::BitAnd for Slots {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl core::ops::BitOrAssign for Slots {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
