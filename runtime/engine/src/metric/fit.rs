//! Whether an index is exact for a metric, a lower bound, or of no use.
//!
//! The choice of an engine, `explain`, the build and `update` all ask [`fit`], so none of them can disagree.

use super::costs::Metric;
use crate::profile::{PLAIN, Profile};
use wayword_formats::{
    Containers, Flags, Landmarks, LowerBounds, Overlay, Rounds, Shortened, UpperLowerBounds, UpperOverlay,
    container::Section,
};

/// How an index treats rides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rides {
    Omitted,
    AtLeastTimes,
    ByTimetable,
}

/// A kind of section that holds an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IndexKind {
    pub section: [u8; 4],
    pub version: u32,
    pub name: &'static str,
    rides: Rides,
}

impl IndexKind {
    const fn new<S: Section>(rides: Rides) -> Self {
        Self { section: S::KIND, version: S::VERSION, name: S::NAME, rides }
    }

    pub const OVERLAY: Self = Self::new::<Overlay>(Rides::Omitted);
    pub const ROUNDS: Self = Self::new::<Rounds>(Rides::ByTimetable);
    pub const LOWER_BOUNDS: Self = Self::new::<LowerBounds>(Rides::AtLeastTimes);
    pub const LANDMARKS: Self = Self::new::<Landmarks>(Rides::AtLeastTimes);
    pub const FLAGS: Self = Self::new::<Flags>(Rides::AtLeastTimes);
    pub const CONTAINERS: Self = Self::new::<Containers>(Rides::AtLeastTimes);
    /// The same two without their cells. They are found as those are.
    pub const UPPER_OVERLAY: Self = Self::new::<UpperOverlay>(Rides::Omitted);
    pub const UPPER_LOWER_BOUNDS: Self = Self::new::<UpperLowerBounds>(Rides::AtLeastTimes);
    /// It belongs to an overlay, and fits as that does.
    pub const SHORTENED: Self = Self::new::<Shortened>(Rides::Omitted);
    pub const ALL: [Self; 7] = [
        Self::OVERLAY,
        Self::SHORTENED,
        Self::ROUNDS,
        Self::LOWER_BOUNDS,
        Self::LANDMARKS,
        Self::FLAGS,
        Self::CONTAINERS,
    ];

    pub fn of_section(section: [u8; 4]) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.section == section)
    }
}

/// How the weights of the edges that an index covers have moved since it was built. The worst of them counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Drift {
    #[default]
    None,
    /// Some edge is dearer or closed, and none is cheaper.
    Up,
    /// Some edge is cheaper or has opened.
    Down,
}

/// The language and the metric that an index was built for. No index is built for delays or live data.
#[derive(Clone, Copy)]
pub struct Basis<'a> {
    pub kind: IndexKind,
    /// Whether it covers more routes than the query's pattern matches.
    pub is_wider: bool,
    pub drift: Drift,
    pub profile: &'a Profile,
}

impl<'a> Basis<'a> {
    /// An index in a blob, under the key of the query's language. It has the weights of the blob's graph.
    pub fn stored(kind: IndexKind) -> Self {
        Self { kind, is_wider: false, drift: Drift::None, profile: &PLAIN }
    }

    /// The landmarks that serve every pattern.
    pub fn general_landmarks() -> Self {
        Self { is_wider: true, ..Self::stored(IndexKind::LANDMARKS) }
    }

    /// An index that would be built for this metric now.
    pub fn fresh(kind: IndexKind, metric: &Metric<'a>) -> Self {
        Self { profile: metric.profile, ..Self::stored(kind) }
    }
}

/// How a query can use an index's distances, from the worst to the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Useless,
    /// The distances never overestimate, so they can guide a search.
    LowerBound,
    /// The distances are the query's costs, so they can answer it or prune its search.
    Exact,
}

pub fn fit(basis: &Basis<'_>, metric: &Metric<'_>) -> Fit {
    let language = if basis.is_wider { Fit::LowerBound } else { Fit::Exact };
    let weights = match basis.drift {
        Drift::None => Fit::Exact,
        Drift::Up => Fit::LowerBound,
        Drift::Down => Fit::Useless,
    };
    let delays = if metric.delays.is_some() || metric.waits_for_opening { Fit::LowerBound } else { Fit::Exact };
    // Shortened arcs make an overlay exact for the edges at their best, and all bounds are measured on those.
    let is_eased = metric.has_period || metric.is_at_best && basis.kind != IndexKind::OVERLAY;
    let conditions = if is_eased { Fit::LowerBound } else { Fit::Exact };
    let rides = match (metric.timetable.is_some(), basis.kind.rides) {
        (true, Rides::Omitted) | (false, Rides::ByTimetable) => Fit::Useless,
        (true, Rides::AtLeastTimes) if metric.has_shortcuts() => Fit::Useless,
        (true, Rides::AtLeastTimes) => Fit::LowerBound,
        _ => Fit::Exact,
    };
    let stations = match basis.kind.rides {
        _ if !metric.closes_stations() => Fit::Exact,
        Rides::ByTimetable => Fit::Useless,
        _ => Fit::LowerBound,
    };
    language.min(weights).min(delays).min(conditions).min(rides).min(stations).min(fit_of_profile(basis, metric))
}

/// Whether an overlay has the metric's weights on all but the few edges that depend on the vehicle or the clock. Its best
/// route is then often the metric's too.
pub fn differs_by_conditions(basis: &Basis<'_>, metric: &Metric<'_>) -> bool {
    let [built, asked] = [basis.profile, metric.profile];
    let paces = |profile: &Profile| [profile.settings.traveller.walk_speed, profile.settings.traveller.bike_speed];
    let has_its_weights = core::ptr::eq(built, asked)
        || (paces(built), &built.stays, &built.extras, &built.avoided)
            == (paces(asked), &asked.stays, &asked.extras, &asked.avoided);
    has_its_weights && !metric.is_time_dependent() && !metric.closes_stations() && fit(basis, metric) != Fit::Useless
}

fn takes_as_long(built: &Profile, asked: &Profile) -> bool {
    let has_same_walks = built.longest_walk() == asked.longest_walk() && built.avoided == asked.avoided;
    built.stays == asked.stays && built.settings.traveller == asked.settings.traveller && has_same_walks
}

fn fit_of_profile(basis: &Basis<'_>, metric: &Metric<'_>) -> Fit {
    let built = basis.profile;
    let asked = metric.profile;
    match basis.kind.rides {
        // RAPTOR counts the rides, so its index does not depend on their penalty.
        Rides::ByTimetable if metric.suits_rounds && takes_as_long(built, asked) && built.is_within(asked) => {
            Fit::Exact
        }
        Rides::ByTimetable => Fit::Useless,
        _ if core::ptr::eq(built, asked) => Fit::Exact,
        _ if !built.is_within(asked) => Fit::Useless,
        _ if asked.is_within(built) => Fit::Exact,
        _ => Fit::LowerBound,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_is_a_lower_bound_for_longer_stays_and_useless_for_shorter_ones() {
        let with = |stays: &[u32]| {
            let mut profile = PLAIN.clone();
            profile.stays = stays.into();
            profile
        };
        let built = Basis { profile: &with(&[0, 60]), ..Basis::stored(IndexKind::OVERLAY) };
        let asked = |stays| fit(&built, &Metric::adjusted(&with(stays)));
        assert_eq!([&[0, 60][..], &[5, 60], &[]].map(asked), [Fit::Exact, Fit::LowerBound, Fit::Useless]);
    }

    #[test]
    fn a_wider_language_or_dearer_edges_leave_a_lower_bound_and_cheaper_edges_nothing() {
        let metric = Metric::FIXED;
        let after = |drift| fit(&Basis { drift, ..Basis::stored(IndexKind::FLAGS) }, &metric);
        assert_eq!([Drift::None, Drift::Up, Drift::Down].map(after), [Fit::Exact, Fit::LowerBound, Fit::Useless]);
        assert_eq!(fit(&Basis::general_landmarks(), &metric), Fit::LowerBound);
    }
}
