//! The limit on each single walk of a journey with rides. It reads the same forwards and backwards.

use wayword_formats::{Action, Cost, Layer};

/// What a route so far means for that limit.
#[derive(Clone, Copy, Default)]
pub struct Walks {
    /// The milliseconds of the walk that is under way.
    current: u32,
    /// A route may have one of these, but not both.
    is_overlong: bool,
    has_ridden: bool,
}

impl Walks {
    #[inline]
    pub fn is_within(&self, other: &Self) -> bool {
        let is_freer = !self.is_overlong && self.current <= other.current;
        (is_freer || other.is_overlong) && self.has_ridden <= other.has_ridden
    }

    /// `None` if the movement breaks the limit.
    pub fn after(self, action: Action, time: Cost, longest: u32) -> Option<Self> {
        let current = match action {
            Action::Travel(Layer::Walk) => {
                u32::try_from(time.0).map_or(u32::MAX, |time| self.current.saturating_add(time))
            }
            _ => 0,
        };
        let is_overlong = self.is_overlong || current > longest;
        let has_ridden = self.has_ridden || action == Action::Travel(Layer::Ride);
        (!(is_overlong && has_ridden)).then_some(Self { current, is_overlong, has_ridden })
    }
}
