//! The stops of all feeds, numbered together.

use crate::gtfs::{self, Feed, StopKind};
use wayword_formats::{Column, Id, Point, Ragged, StopId, VertexId};

pub(super) const WAY_IN: usize = 0;
pub(super) const WAY_OUT: usize = 1;

#[derive(Clone, Default)]
pub struct StopVertices {
    pub gate: VertexId,
    /// In the order of the stop's groups.
    pub exits: Vec<VertexId>,
    pub platforms: Vec<VertexId>,
}

pub struct Stops<'a> {
    /// Each stop, with the position of its feed.
    pub(super) all: Column<StopId, (usize, &'a gtfs::Stop)>,
    /// The id of each feed's first stop.
    firsts: Vec<usize>,
    pub(super) platforms: Ragged<StopId, StopId>,
    /// Whether it has a gate and exits. A station has none unless a trip calls there or it has no platforms.
    pub(super) is_active: Column<StopId, bool>,
    /// Whether pathways are its only way in, and whether they are its only way out.
    pub(super) is_enclosed: Column<StopId, [bool; 2]>,
    /// Where it is linked to the streets. That is its own position, unless it is entered at its station's.
    pub(super) doors: Column<StopId, Point>,
}

impl<'a> Stops<'a> {
    pub fn of(feeds: &'a [Feed]) -> Self {
        let mut all = Column::<StopId, _>::default();
        let mut firsts = Vec::new();
        for (number, feed) in feeds.iter().enumerate() {
            firsts.push(all.len());
            for stop in &feed.stops {
                all.push((number, stop));
            }
        }
        let callable = all.entries().filter(|(_, (_, stop))| stop.kind.takes_calls());
        let children = callable.filter_map(|(id, &(feed, stop))| Some((StopId::new(firsts[feed] + stop.parent?), id)));
        let platforms: Ragged<StopId, StopId> = Ragged::grouped(all.len(), children);
        let mut is_active: Column<StopId, bool> = all
            .entries()
            .map(|(id, (_, stop))| match stop.kind {
                StopKind::Station => platforms[id].is_empty(),
                kind => kind == StopKind::Platform,
            })
            .collect();
        for (feed, first) in feeds.iter().zip(&firsts) {
            for call in feed.trips.iter().flat_map(|trip| &trip.calls) {
                is_active[StopId::new(first + call.stop as usize)] = true;
            }
        }
        let is_enclosed = Column::filled([false; 2], all.len());
        let doors = all.entries().map(|(_, (_, stop))| stop.point).collect();
        Self { all, firsts, platforms, is_active, is_enclosed, doors }
    }

    pub(super) fn enter_at_station(&mut self, platform: StopId) {
        let (_, station) = self.all[self.station(platform)];
        if station.has_position {
            self.doors[platform] = station.point;
        }
    }

    pub fn points_to_link(&self) -> Vec<Option<Point>> {
        self.doors.entries().map(|(stop, &door)| self.is_on_the_map(stop).then_some(door)).collect()
    }

    /// Whether a stop is active, and can be entered or left, as `direction` says, other than by pathways.
    pub(super) fn is_open(&self, stop: StopId, direction: usize) -> bool {
        self.is_active[stop] && self.all[stop].1.has_position && !self.is_enclosed[stop][direction]
    }

    pub(super) fn is_on_the_map(&self, stop: StopId) -> bool {
        self.is_open(stop, WAY_IN) || self.is_open(stop, WAY_OUT)
    }

    /// Whether it is a platform that its `stop_access` puts inside its station.
    pub(super) fn is_indoors(&self, stop: StopId) -> bool {
        let (_, row) = self.all[stop];
        row.kind == StopKind::Platform
            && row.has_position
            && row.parent.is_some()
            && row.has_street_access == Some(false)
    }

    pub(super) fn id(&self, feed: usize, position: usize) -> StopId {
        StopId::new(self.firsts[feed] + position)
    }

    pub(super) fn point(&self, stop: StopId) -> Point {
        self.all[stop].1.point
    }

    pub(super) fn kind(&self, stop: StopId) -> StopKind {
        self.all[stop].1.kind
    }

    /// Where one boards from a location: a boarding area's platform, or the location itself if trips can call there.
    pub(super) fn platform_of(&self, location: StopId) -> Option<StopId> {
        let stop = if self.kind(location) == StopKind::BoardingArea { self.station(location) } else { location };
        (self.kind(stop).takes_calls() && self.is_active[stop]).then_some(stop)
    }

    /// A stop that does not say counts as accessible.
    pub(super) fn bars_wheelchairs(&self, stop: StopId) -> bool {
        self.all[stop].1.is_accessible == Some(false)
    }

    /// A stop or station and its platforms, as far as they are active.
    pub(super) fn active_in(&self, stop: StopId) -> impl Iterator<Item = StopId> + Clone {
        let with_platforms = std::iter::once(stop).chain(self.platforms[stop].iter().copied());
        with_platforms.filter(|&stop| self.is_active[stop])
    }

    /// A platform's station, or else the stop itself.
    pub(super) fn station(&self, stop: StopId) -> StopId {
        let (feed, row) = self.all[stop];
        row.parent.map_or(stop, |station| self.id(feed, station))
    }

    pub(super) fn active(&self) -> impl Iterator<Item = StopId> + Clone {
        self.is_active.entries().filter(|&(_, &is_active)| is_active).map(|(stop, _)| stop)
    }
}
