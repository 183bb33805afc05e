//! A page of a plan: the next journeys, with the cursors for earlier and later ones.

use super::{cursor, overlays::Overlays, question::Question, route_json, routes::Answer, writer};
use alloc::{format, string::String, sync::Arc, vec::Vec};
use core::time::Duration;
use wayword_engine::{
    Direction, Error, Location, Query, Router, View, When,
    queries::{
        self,
        plan::{Cursor, Frame, Paging, Position, WalkLimit, Walks},
    },
};
use wayword_formats::Cost;

const USUAL_COUNT: usize = 5;
const LONGEST_WALK: Duration = Duration::from_secs(20 * 60);

#[derive(Clone, Debug)]
pub struct Plan<'a> {
    /// Its routes are the journeys.
    pub answer: Answer<'a>,
    pub earlier: Option<String>,
    pub later: Option<String>,
}

fn numbers_of(Cursor { frame, position, direction }: Cursor) -> [i64; 8] {
    let flags = [frame.is_arrive_by, frame.lists_rideless, direction.is_backward()];
    let flags = flags.into_iter().rfold(0, |bits, flag| bits << 1 | i64::from(flag));
    let WalkLimit { ends: [first, last], between } = frame.walk_limit;
    let [first, between, last] =
        [first, between, last].map(|walk| if walk < Cost::INFINITE { walk.0 as i64 } else { -1 });
    let [boundary, second] = [frame.boundary, position.second].map(|second| second - frame.asked);
    [flags, frame.asked, boundary, second, position.rank.into(), first, between, last]
}

fn cursor_of([flags, asked, boundary, second, rank, first, between, last]: [i64; 8]) -> Cursor {
    let [is_arrive_by, lists_rideless, is_backward] = [0, 1, 2].map(|bit| flags >> bit & 1 == 1);
    let [first, between, last] = [first, between, last].map(|walk| walk.try_into().map_or(Cost::INFINITE, Cost));
    let walk_limit = WalkLimit { ends: [first, last], between };
    Cursor {
        frame: Frame { asked, is_arrive_by, boundary: asked + boundary, walk_limit, lists_rideless },
        position: Position { second: asked + second, rank: rank as u16 },
        direction: if is_backward { Direction::Backward } else { Direction::Forward },
    }
}

impl Question {
    pub fn paging(&self) -> Paging {
        let count = self.options.count.unwrap_or(USUAL_COUNT);
        Paging {
            count,
            window: Duration::ZERO,
            most: count,
            horizon: self.query_without_ends(&self.pattern).horizon,
            longest_walk: LONGEST_WALK,
            offers_rideless: true,
            cursor: None,
        }
    }

    /// All that decides which journeys there are. A query for now may go on at any time, since its cursors know when it began.
    fn cursor_key(&self, query: &Query<'_>, paging: &Paging) -> String {
        let when = self.when.map(|when| match when {
            When::Depart(time) => time.unix_millis(),
            When::Arrive(time) => -time.unix_millis(),
        });
        let vias =
            Vec::from_iter(query.constraints.vias.iter().map(|(via, stay)| format!("{via} {}", stay.as_millis())));
        let ends = query.longest_ends.map(|longest| longest.0);
        let limits = (
            query.horizon.as_millis(),
            query.constraints.max_walk.map(f64::to_bits),
            paging.longest_walk.as_millis(),
            ends,
        );
        format!("{} {} {when:?} {vias:?} {limits:?} {}", query.from, query.to, self.options.pattern.key())
    }

    fn with_longest_walk(&self, overlays: &dyn Overlays, view: &View<'_>, longest: Duration) -> Self {
        let mut limited = self.clone();
        limited.options.pattern.longest_walk = Some(longest);
        limited.pattern = overlays
            .kept(&limited.options.pattern)
            .unwrap_or_else(|| Arc::new(self.pattern.with_longest_walk(view, longest)));
        limited
    }

    pub fn plan<'a>(
        &self,
        overlays: &dyn Overlays,
        router: &mut Router<'a>,
        from: Location,
        to: Location,
    ) -> Result<Plan<'a>, Error> {
        self.plan_as(overlays, router, &self.query(from, to), self.paging())
    }

    /// Like `plan`, for a protocol that has limits of its own.
    pub fn plan_as<'a>(
        &self,
        overlays: &dyn Overlays,
        router: &mut Router<'a>,
        query: &Query<'_>,
        mut paging: Paging,
    ) -> Result<Plan<'a>, Error> {
        let view = router.view;
        let ([from, to], resolved) = self.locate(router, [query.from.clone(), query.to.clone()])?;
        let query = &Query { from, to, ..query.clone() };
        let key = self.cursor_key(query, &paging);
        let open = |text: &str| cursor::open(&view, &key, "page", text).map(cursor_of);
        paging.cursor = self.options.page.as_deref().map(open).transpose()?;

        let mut own = self.clone();
        let mut limited = None;
        let page = queries::plan::plan(router, query, &paging, &mut |router, query, window, walks| {
            let question = match walks {
                Walks::AsThePatternAllows => &mut own,
                Walks::Limited => {
                    limited.get_or_insert_with(|| self.with_longest_walk(overlays, &view, paging.longest_walk))
                }
            };
            question.search_with(overlays, router, window.is_some(), &mut |question, router| {
                let Query { prepared, limits, .. } = question.query_without_ends(&question.pattern);
                queries::choices(router, &Query { prepared, limits, ..query.clone() }, window)
            })
        })?;
        let mut answer = self.answer(router, page.journeys, resolved);
        if answer.routes.is_empty() && paging.cursor.is_none() {
            answer.explain_lack(router, query);
        }
        let [earlier, later] =
            [page.earlier, page.later].map(|cursor| Some(cursor::seal(&view, &key, &numbers_of(cursor?))));
        Ok(Plan { answer, earlier, later })
    }
}

impl Plan<'_> {
    pub fn text(&self) -> String {
        let cursors = [("Earlier", &self.earlier), ("Later", &self.later)].into_iter();
        let lines = cursors.filter_map(|(name, cursor)| Some(format!("{name} page: {}\n", cursor.as_ref()?)));
        self.answer.text_of(self.answer.audience.wording().messages.titles[1]) + &lines.collect::<String>()
    }

    pub fn json(&self) -> String {
        route_json::plan(&self.answer, self.earlier.as_deref(), self.later.as_deref())
    }

    pub fn json_pretty(&self) -> String {
        writer::indented(&self.json())
    }
}
