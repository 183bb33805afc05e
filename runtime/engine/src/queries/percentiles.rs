//! Costs over a window of departures, one a minute, summed up by the nearest rank.

use crate::{error::Error, solver::checked_window};
use core::time::Duration;

/// The interval between two departures, in milliseconds.
pub const STEP: u32 = 60_000;

/// How many departures a window has. Its end is left out, but an empty one has its start.
pub fn departure_count(window: Duration) -> Result<usize, Error> {
    Ok((checked_window(window)? as u64).div_ceil(STEP.into()).max(1) as usize)
}

/// The position of a percentile among that many sorted costs.
pub fn nearest_rank(percent: u8, count: usize) -> usize {
    (usize::from(percent) * count).div_ceil(100).clamp(1, count) - 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_rank_is_the_least_that_covers_the_share() {
        assert_eq!([0, 1, 10, 11, 50, 100].map(|percent| nearest_rank(percent, 10)), [0, 0, 0, 1, 4, 9]);
        assert_eq!([0, 60, 61].map(|seconds| departure_count(Duration::from_secs(seconds)).unwrap()), [1, 1, 2]);
    }
}
