//! A profile: what a query changes about the costs of edges, by its preferences, its settings, its stays and an area to avoid.

mod area;
pub(crate) mod preferences;
pub(crate) mod settings;

pub use area::Area;

use crate::{error::Error, view::View};
use alloc::vec::Vec;
use wayword_formats::{BaseCosts, ClassId, Cost, Edge, EdgeId, Extra, Id, Plain, Preferences, Settings, Traveller};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    /// For each class, the time that a stay adds to its edges. Empty without any stay.
    pub(crate) stays: Vec<u32>,
    /// For each class, what the preferences add to its weight. Empty without preferences.
    pub(crate) extras: Vec<Extra>,
    /// The weights before traffic, where the edges' rows do not tell them. Sorted.
    free_weights: Vec<(EdgeId, u32)>,
    pub(crate) avoided: Option<alloc::sync::Arc<Area>>,
    pub settings: Settings,
}

pub static PLAIN: Profile = Profile {
    stays: Vec::new(),
    extras: Vec::new(),
    free_weights: Vec::new(),
    avoided: None,
    settings: Settings::NONE,
};

impl Profile {
    pub(crate) fn new(view: &View<'_>, extras: Vec<Extra>, settings: Settings) -> Result<Self, Error> {
        let mut free_weights = Vec::new();
        if view.graph.listed.passages.is_none() && !extras.is_empty() {
            let changed = view.section::<BaseCosts>(0)?.into_iter().flat_map(|base| base.edges.iter());
            free_weights.extend(changed.map(|base| (base.edge, base.weight)));
            free_weights.sort_by_cached_key(|&(edge, _)| u64::from(edge.0));
        }
        Ok(Self { extras, free_weights, settings, ..PLAIN.clone() })
    }

    /// The profile that the indexes under `key` were built with.
    pub(crate) fn stored(view: &View<'_>, key: u32) -> Result<Self, Error> {
        let section = view.section::<Preferences>(key)?;
        let settings = view.section::<Settings>(key)?.map_or(Settings::NONE, Settings::load);
        Self::new(view, section.into_iter().flat_map(|section| section.extras.iter()).collect(), settings)
    }

    pub(crate) fn without_extras(&self) -> Self {
        Self { extras: Vec::new(), free_weights: Vec::new(), ..self.clone() }
    }

    /// The section that `stored` reads. `None` without any preferences.
    pub fn preferences(&self) -> Option<Preferences> {
        (!self.extras.is_empty()).then(|| Preferences { extras: self.extras.clone().into() })
    }

    /// By how much its traveller is quicker than the build's at most, from 1 up.
    pub(crate) fn speedup(&self, view: &View<'_>) -> f64 {
        let Some(reading) = view.graph.reading.as_ref().filter(|_| self.settings.traveller.has_own_pace()) else {
            return 1.0;
        };
        let [built, own] = reading.speeds(self.settings.traveller);
        own.into_iter().zip(built).map(|(own, built)| f64::from(own) / f64::from(built.max(1))).fold(1.0, f64::max)
    }

    /// In milliseconds.
    #[inline]
    pub(crate) fn longest_walk(&self) -> Option<u32> {
        Some(self.settings.longest_walk).filter(|&longest| longest != u32::MAX)
    }

    /// Whether walks and changes are those of the core that patterns share.
    pub(crate) fn walks_as_built(&self) -> bool {
        let Traveller { walk_speed, change, .. } = self.settings.traveller;
        walk_speed == 0 && change == 0 && self.longest_walk().is_none() && self.avoided.is_none()
    }

    /// Whether it leaves each edge as its traveller's view of the graph has it.
    pub(crate) fn is_empty(&self) -> bool {
        self.stays.is_empty() && self.extras.is_empty() && self.avoided.is_none()
    }

    /// Whether this profile adds no more to any edge than `other` does, and closes no edge that `other` leaves open. An ordinary
    /// traveller counts as any other, since [`wayword_formats::Shortened`] and the speedup make up for the difference.
    pub(crate) fn is_within(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|profile| &profile.settings.traveller);
        // Extras are rounded, so they do not scale exactly with a pace.
        let stands_in =
            own == others || *own == Traveller::ORDINARY && (self.extras.is_empty() || !others.has_own_pace());
        let walks_as_far = self.longest_walk().is_none_or(|longest| other.longest_walk() == Some(longest));
        if !stands_in || !walks_as_far || self.avoided.is_some() && self.avoided != other.avoided {
            return false;
        }
        let is_shorter = |(class, &stay): (usize, &u32)| stay <= other.stays.get(class).copied().unwrap_or(0);
        let is_lighter = |(class, extra): (usize, &Extra)| {
            let limit = other.extras.get(class).copied().unwrap_or_default();
            extra.share <= limit.share && extra.penalty <= limit.penalty
        };
        self.stays.iter().enumerate().all(is_shorter) && self.extras.iter().enumerate().all(is_lighter)
    }

    /// What an edge of some weight costs without traffic.
    pub(crate) fn free_cost(&self, view: &View<'_>, id: EdgeId, weight: u32) -> Cost {
        let listed =
            || self.free_weights.binary_search_by_key(&id, |&(edge, _)| edge).map(|at| self.free_weights[at].1);
        Cost(view.graph.free_weight(id).unwrap_or_else(|| listed().unwrap_or(weight)).into())
    }

    /// What a letter weighs beyond its cost.
    pub(crate) fn extra(&self, view: &View<'_>, class: ClassId, free_cost: impl FnOnce() -> Cost) -> Cost {
        const WHOLE: u64 = Extra::WHOLE as u64;
        let Some(&Extra { share, penalty }) = self.extras.get(class.index()) else { return Cost::ZERO };
        let by_factor =
            if share == 0 { 0 } else { (free_cost().0.saturating_mul(share.into()) / (WHOLE / 2)).div_ceil(2) };
        Cost(by_factor + (u64::from(penalty) * u64::from(view.facts.cost_scale) + 500) / 1000)
    }

    /// Like `extra`, without rounding: in [`Extra::WHOLE`]ths of a cost.
    pub(crate) fn exact_extra(&self, view: &View<'_>, class: ClassId, free_cost: impl FnOnce() -> Cost) -> u64 {
        let share = self.extras.get(class.index()).map_or(0, |extra| extra.share);
        let by_factor = if share == 0 { 0 } else { free_cost().0 * u64::from(share) };
        by_factor.saturating_add(self.extra(view, class, || Cost::ZERO).0 * u64::from(Extra::WHOLE))
    }

    #[inline]
    pub(crate) fn closes(&self, view: &View<'_>, id: EdgeId, edge: Edge) -> bool {
        self.avoided.as_ref().is_some_and(|area| area.closes(view, id, edge))
    }

    pub(crate) fn bytes(&self) -> usize {
        let lists = size_of_val(&self.stays[..]) + size_of_val(&self.extras[..]) + size_of_val(&self.free_weights[..]);
        lists + self.avoided.as_ref().map_or(0, |area| area.bytes())
    }
}
