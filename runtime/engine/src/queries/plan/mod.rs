//! The list of journeys that a passenger expects, in pages.
//!
//! The candidates are the journeys of a window: those that no other beats in departure, arrival and rides. `rules.rs` drops
//! the ones that are not worth a further ride, and `timeline.rs` searches as far as a page and those rules need.

mod rules;
mod timeline;

use crate::{Direction, Error, Query, Route, Router, When, time::Zone};
use alloc::vec::Vec;
use core::time::Duration;
use timeline::{Searcher, Timeline};
use wayword_formats::{Cost, Layer};

/// The first period that is searched has this many seconds for each journey of a page.
const SECONDS_PER_JOURNEY: i64 = 5 * 60;

/// Where no journey has short walks, those at the ends may take this many minutes more than the walk to the nearest stop. Each
/// is tried in turn, and then no limit at all.
const FURTHER_MINUTES: [u64; 3] = [10, 30, 90];
const LONGEST_WAIT_SECONDS: u64 = 8 * 3600;

/// The journeys are the best of those that keep the limits at the ends. If all three limits are `Paging::longest_walk`, they are the
/// best of those that keep all three. Otherwise a journey with too long a walk between its rides is just dropped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WalkLimit {
    /// For the walk to the first ride, and that from the last.
    pub ends: [Cost; 2],
    pub between: Cost,
}

impl WalkLimit {
    const NONE: Self = Self::on_each(Cost::INFINITE);

    const fn on_each(longest: Cost) -> Self {
        Self { ends: [longest; 2], between: longest }
    }

    /// The limits to try in turn, given the walks to the nearest stops.
    fn widening(usual: Cost, nearest: [Cost; 2]) -> impl Iterator<Item = Self> {
        let is_near = nearest.map(|walk| walk <= usual);
        let further = FURTHER_MINUTES.map(|minutes| {
            let widened = |walk: Cost| (walk.max(usual) + Cost(60_000 * minutes)).min(Cost::INFINITE);
            // At first, only an end without a stop nearby is widened, if there is one.
            let keeps_usual = minutes == FURTHER_MINUTES[0] && is_near != [true; 2];
            let limit = |walk: Cost| if keeps_usual && walk <= usual { usual } else { widened(walk) };
            Self { ends: nearest.map(limit), between: limit(usual) }
        });
        (is_near == [true; 2]).then_some(Self::on_each(usual)).into_iter().chain(further)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Walks {
    AsThePatternAllows,
    /// With [`Paging::longest_walk`] as the pattern's setting.
    Limited,
}

/// Answers as [`super::choices`] does. The caller supplies it, because either pattern may be worth an overlay.
pub type Search<'s, 'a> =
    &'s mut dyn FnMut(&mut Router<'a>, &Query<'_>, Option<Duration>, Walks) -> Result<Vec<Route<'a>>, Error>;

/// A place in the order of a plan's journeys. Of those that leave together, the quickest has the most rides and comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub second: i64,
    /// 0 is kept for the route without rides.
    pub rank: u16,
}

impl Position {
    fn of_journey(second: i64, rides: usize) -> Self {
        Self { second, rank: 1000 - rides.min(999) as u16 }
    }

    /// Where a page goes on after it has taken the journey at this position.
    fn past(self, direction: Direction) -> Self {
        Self { rank: self.rank + u16::from(direction == Direction::Forward), ..self }
    }
}

/// What the first page decides for all the others. Its times are Unix seconds.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub asked: i64,
    pub is_arrive_by: bool,
    /// The departure that was asked for or, for an arrival, the first departure that is too late.
    pub boundary: i64,
    pub walk_limit: WalkLimit,
    /// Whether the route without rides is listed. It stands at the boundary.
    pub lists_rideless: bool,
}

/// A page has the journeys from a position on, or those before it.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub frame: Frame,
    pub position: Position,
    pub direction: Direction,
}

#[derive(Clone, Copy)]
pub struct Paging {
    pub count: usize,
    /// A page goes on past `count` until it has covered so long, up to `most` journeys.
    pub window: Duration,
    pub most: usize,
    /// How far it looks to fill a page.
    pub horizon: Duration,
    /// The limit on each walk, unless the pattern has its own or there is no journey otherwise.
    pub longest_walk: Duration,
    pub offers_rideless: bool,
    /// `None` for the first page.
    pub cursor: Option<Cursor>,
}

pub struct Page<'a> {
    pub journeys: Vec<Route<'a>>,
    /// `None` where the timetable ends, and under a pattern without rides.
    pub earlier: Option<Cursor>,
    pub later: Option<Cursor>,
}

/// A page in the making. Its journeys stand in the order in which they were met.
struct Draft<'a> {
    start: Cursor,
    journeys: Vec<(Position, Route<'a>)>,
    /// Where the next page starts, or `None` if the timetable ends first.
    end: Option<Position>,
}

impl<'a> Draft<'a> {
    fn fill(timeline: &mut Timeline<'_, '_, 'a>, start: Cursor, paging: &Paging) -> Result<Self, Error> {
        let span = timeline.span();
        let sign = if start.direction == Direction::Forward { 1 } else { -1 };
        let limit_after = |length: Duration| {
            (start.position.second + sign * length.as_secs().min(1 << 40) as i64).clamp(span.start, span.end)
        };
        let mut draft = Self { start, journeys: Vec::new(), end: Some(start.position) };
        while let Some(from) = draft.end.filter(|_| draft.journeys.len() < paging.most) {
            let is_full = draft.journeys.len() >= paging.count;
            let limit = limit_after(if is_full { paging.window } else { paging.horizon });
            let Some((position, route)) = timeline.next(from, start.direction, limit)? else {
                if !is_full {
                    draft.end = (span.start < limit && limit < span.end).then_some(Position { second: limit, rank: 1 });
                }
                break;
            };
            draft.journeys.push((position, route));
            draft.end = Some(position.past(start.direction));
        }
        Ok(draft)
    }

    /// Whether the route without rides is short, beats the nearest journey, or is all there is.
    fn is_worth_offering(&self, rideless: &Route<'_>, paging: &Paging) -> bool {
        let walk = rules::longest_walk(rideless);
        let beats = |(_, journey): &(Position, Route<'_>)| match self.start.direction {
            Direction::Forward => rideless.arrival_millis() < journey.arrival_millis(),
            Direction::Backward => rideless.departure_millis() > journey.departure_millis(),
        };
        walk <= paging.longest_walk.as_millis() as i64
            || self.journeys.first().is_none_or(|nearest| walk <= rules::LONGEST_OFFERED_WALK && beats(nearest))
    }

    /// Adds the route without rides, if the page passes its place. It may then take that of the last journey.
    fn add_rideless(&mut self, route: Route<'a>, count: usize) {
        let Cursor { frame, position: start, direction } = self.start;
        let place = Position { second: frame.boundary, rank: 0 };
        let is_ahead = |of: Position| (place >= of) == (direction == Direction::Forward);
        if !is_ahead(start) || self.end.is_some_and(is_ahead) {
            return;
        }
        let most = self.journeys.len().max(count);
        let before = self.journeys.iter().take_while(|&&(position, _)| is_ahead(position)).count();
        self.journeys.insert(before, (place, route));
        if self.journeys.len() > most {
            self.journeys.truncate(most);
            self.end = self.journeys.last().map(|(position, _)| position.past(direction));
        }
    }

    fn into_page(self) -> Page<'a> {
        let Cursor { frame, position: start, direction } = self.start;
        let mut journeys = Vec::from_iter(self.journeys.into_iter().map(|(_, route)| route));
        let mut cursors = [
            Some(Cursor { frame, position: start, direction: direction.opposite() }),
            self.end.map(|position| Cursor { frame, position, direction }),
        ];
        if direction == Direction::Backward {
            journeys.reverse();
            cursors.reverse();
        }
        if let Some(rideless) = journeys.iter().position(|route| route.rides() == 0) {
            journeys[..=rideless].rotate_right(1);
        }
        let [earlier, later] = cursors;
        Page { journeys, earlier, later }
    }
}

fn timeline_from<'t, 's, 'a>(
    searcher: &'t mut Searcher<'s, 'a>,
    cursor: Cursor,
    paging: &Paging,
) -> Timeline<'t, 's, 'a> {
    let Position { second, rank } = cursor.position;
    // Backwards from within a second, the journeys of that second are needed too.
    let start = second + i64::from(cursor.direction == Direction::Backward && rank > 1);
    Timeline::new(searcher, cursor.frame, start, SECONDS_PER_JOURNEY * paging.count.max(3) as i64)
}

/// The first page, under the searcher's limit on walks.
fn first_page<'a>(
    searcher: &mut Searcher<'_, 'a>,
    when: When,
    paging: &Paging,
) -> Result<(Draft<'a>, Option<Route<'a>>), Error> {
    let (asked, boundary, rank, direction) = match when {
        When::Depart(time) => {
            let second = (time.unix_millis() + 999).div_euclid(1000);
            (second, second, 0, Direction::Forward)
        }
        When::Arrive(time) => {
            let second = time.unix_millis().div_euclid(1000);
            let [latest] = searcher.routes([(When::Arrive(searcher.time(second)), None)])?;
            let last = latest.iter().map(|route| route.departure_millis().div_euclid(1000)).max();
            (second, last.unwrap_or(second) + 1, 1, Direction::Backward)
        }
    };
    let is_arrive_by = direction == Direction::Backward;
    let frame = Frame { asked, is_arrive_by, boundary, walk_limit: searcher.limit, lists_rideless: false };
    let start = Cursor { frame, position: Position { second: boundary, rank }, direction };
    let mut timeline = timeline_from(searcher, start, paging);
    let draft = Draft::fill(&mut timeline, start, paging)?;
    Ok((draft, timeline.without_rides()?))
}

/// The first page under the narrowest limit on walks that leaves any journey. A widened limit must also leave one soon, since
/// the nearest stop may be served only at night.
fn first_page_with_least_walking<'a>(
    searcher: &mut Searcher<'_, 'a>,
    when: When,
    paging: &Paging,
) -> Result<(Draft<'a>, Option<Route<'a>>), Error> {
    let mut late = None;
    if searcher.query.prepared.profile.longest_walk().is_none() {
        let usual = searcher.usual;
        for limit in WalkLimit::widening(usual, searcher.nearest_ends(when)?) {
            searcher.limit = limit;
            let (draft, rideless) = first_page(searcher, when, paging)?;
            let wait = draft.journeys.first().map(|(position, _)| position.second.abs_diff(draft.start.frame.asked));
            let is_soon = wait.is_some_and(|wait| wait <= LONGEST_WAIT_SECONDS || limit == WalkLimit::on_each(usual));
            let is_walkable =
                |route: &Route<'_>| Cost(rules::longest_walk(route) as u64) <= limit.ends[0].max(limit.ends[1]);
            if is_soon || rideless.as_ref().is_some_and(is_walkable) {
                return Ok((draft, rideless));
            }
            late = late.or(wait.map(|_| (draft, rideless)));
        }
    }
    searcher.limit = WalkLimit::NONE;
    late.map_or_else(|| first_page(searcher, when, paging), Ok)
}

pub fn plan<'a>(
    router: &mut Router<'a>,
    query: &Query<'_>,
    paging: &Paging,
    search: Search<'_, 'a>,
) -> Result<Page<'a>, Error> {
    let view = router.view;
    let has_rides = query.prepared.automaton().layers().has(Layer::Ride);
    let Some(when) = query.when_or_now(&view)?.filter(|_| has_rides) else {
        let journeys = search(router, query, None, Walks::AsThePatternAllows)?;
        return Ok(Page { journeys, earlier: None, later: None });
    };
    let limit = paging.cursor.map_or(WalkLimit::NONE, |cursor| cursor.frame.walk_limit);
    let usual = view.cost_of(paging.longest_walk);
    let walks_at_ends = query.prepared.pattern.walks_at_ends(&view);
    let searcher = &mut Searcher { router, query, search, limit, usual, walks_at_ends, settled: 0 };
    if let Some(cursor) = paging.cursor {
        let mut timeline = timeline_from(searcher, cursor, paging);
        let mut draft = Draft::fill(&mut timeline, cursor, paging)?;
        if cursor.frame.lists_rideless
            && let Some(rideless) = timeline.without_rides()?
        {
            draft.add_rideless(rideless, paging.count);
        }
        return Ok(draft.into_page());
    }

    if let When::Depart(time) = when {
        let horizon = view.cost_of(query.horizon).0 as i64;
        Zone::of(&view).check_covers(time, time.unix_millis(), time.unix_millis() + horizon)?;
    }
    let (mut draft, rideless) = first_page_with_least_walking(searcher, when, paging)?;
    if let Some(rideless) = rideless.filter(|route| paging.offers_rideless && draft.is_worth_offering(route, paging)) {
        draft.start.frame.lists_rideless = true;
        draft.add_rideless(rideless, paging.count);
    }
    Ok(draft.into_page())
}
