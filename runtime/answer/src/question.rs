//! A query's options, compiled for one blob.

use super::{
    advice,
    freshness::Freshness,
    geojson,
    options::{Options, cannot_be},
    places::{Resolved, place_of},
    routes::Answer,
};
use alloc::{string::String, sync::Arc, vec::Vec};
use wayword_engine::{
    Atlas, Engine, Error, Fix, Grammar, Location, Matching, Prepared, Query, Reach, Route, Router, Time, View, When,
    duration, queries,
    query::{Constraints, compile_grammar},
    search::Limits,
    snap::Waypoint,
};
use wayword_names::located;

/// A route with a heading may begin this many degrees off it.
const HEADING_RANGE: u16 = 45;

fn with_heading(start: Location, heading: Option<u16>) -> Result<Location, Error> {
    let Some(degrees) = heading else { return Ok(start) };
    let mut waypoint = match start {
        Location::Point(point) => Waypoint::at(point),
        Location::Place(place) => Waypoint::at(place.point),
        _ => {
            let remedy = "it needs a position or a name as the start, and not a node or a stop";
            return Err(super::options::cannot_be("heading", &alloc::format!("{degrees}"), remedy));
        }
    };
    waypoint.bearing = Some([degrees, HEADING_RANGE]);
    Ok(Location::Waypoint(waypoint))
}

/// A query without its origin and destination. It belongs to one atlas, and can be shared between threads.
#[derive(Clone, Debug)]
pub struct Question {
    pub options: Options,
    pub pattern: Arc<Prepared>,
    grammar: Option<Grammar>,
    pub when: Option<When>,
    pub now: Time,
    /// The limits of a reach or of sums, in seconds or in a table's own unit.
    pub within: Vec<f64>,
}

impl Question {
    /// Compiles the pattern and reads the times.
    pub fn new(atlas: &Atlas, options: Options, now: Time) -> Result<Self, Error> {
        let pattern = Arc::new(options.pattern.compile(atlas)?);
        Self::with_pattern(atlas, options, now, pattern)
    }

    /// Like `new`, for a caller that has compiled the options' pattern already.
    pub fn with_pattern(atlas: &Atlas, mut options: Options, now: Time, pattern: Arc<Prepared>) -> Result<Self, Error> {
        let view = atlas.view();
        options.via = options.via.into_iter().map(|via| located(&view, via)).collect::<Result<_, _>>()?;
        options.audience.payer.check(&view)?;
        let when = match (&options.depart, &options.arrive_by) {
            (Some(text), _) => Some(When::Depart(atlas.time(text, now)?)),
            (_, Some(text)) => Some(When::Arrive(atlas.time(text, now)?)),
            _ => None,
        };
        let limit =
            |text: &String| duration::cost(text, view.is_table()).map_err(|remedy| cannot_be("within", text, remedy));
        let within = options.within.iter().map(limit).collect::<Result<_, _>>()?;
        let grammar = options.grammar.as_deref().map(|text| compile_grammar(&view, text)).transpose()?;
        Ok(Self { options, pattern, grammar, when, now, within })
    }

    pub fn route<'a>(&self, router: &mut Router<'a>, from: Location, to: Location) -> Result<Answer<'a>, Error> {
        let (mut answer, query) = self.search(router, from, to)?;
        if answer.routes.is_empty() {
            answer.explain_lack(router, &query);
        }
        Ok(answer)
    }

    /// The routes, without the further searches that tell why there is none.
    pub(super) fn search<'a>(
        &self,
        router: &mut Router<'a>,
        from: Location,
        to: Location,
    ) -> Result<(Answer<'a>, Query<'_>), Error> {
        let ([from, to], mut resolved) = self.locate(router, [from, to])?;
        let mut query = self.query(with_heading(from, self.options.heading)?, to);
        if self.options.best_order {
            resolved.order = queries::best_order_of_vias(router, &query)?;
        }
        if let Some(order) = &resolved.order {
            query.constraints.vias = order.iter().map(|&via| query.constraints.vias[via].clone()).collect();
        }
        let routes = match self.options.alternatives {
            Some(count) => queries::alternatives(router, &query, count)?,
            None => queries::choices(router, &query, self.options.window)?,
        };
        Ok((self.answer(router, routes, resolved), query))
    }

    pub(super) fn answer<'a>(&self, router: &Router<'_>, routes: Vec<Route<'a>>, resolved: Resolved) -> Answer<'a> {
        Answer {
            routes,
            no_route: None,
            audience: self.options.audience.clone(),
            resolved,
            warnings: self.warnings(&router.view),
            pattern: self.pattern.clone(),
            stats: router.stats,
            has_coordinates: router.view.has_coordinates(),
            live: Freshness::of(router),
        }
    }

    /// Its departure or its arrival, or else now.
    pub fn time(&self) -> Time {
        let (When::Depart(time) | When::Arrive(time)) = self.when.unwrap_or(When::Depart(self.now));
        time
    }

    /// Warns of a doubtful pattern, and of the feeds that do not cover the question's day.
    pub fn warnings(&self, view: &View<'_>) -> Vec<String> {
        advice::warnings(view, &self.pattern, self.time())
    }

    pub fn reach(&self, router: &mut Router<'_>, from: Location) -> Result<Reach, Error> {
        let from = located(&router.view, from)?;
        let widest = self.within.iter().copied().fold(0.0, f64::max);
        queries::reach(router, &self.query(from.clone(), from), widest, self.options.window.unwrap_or_default())
    }

    pub fn isochrones(&self, router: &mut Router<'_>, from: Location) -> Result<String, Error> {
        geojson::need_coordinates(router.view.has_coordinates())?;
        let from = located(&router.view, from)?;
        let place = place_of(&from);
        let query = self.query(from.clone(), from);
        let mut limits = self.within.clone();
        limits.sort_by(|a, b| b.total_cmp(a));
        let drawings = queries::drawings(router, &query, &limits, self.options.window.unwrap_or_default())?;
        Ok(geojson::isochrones(
            limits.into_iter().zip(drawings),
            self.pattern.expression(),
            place,
            Freshness::of(router),
            self.warnings(&router.view),
        ))
    }

    pub fn match_trace<'a>(&self, router: &mut Router<'a>, fixes: &[Fix]) -> Result<Vec<Matching<'a>>, Error> {
        queries::matchings(router, &self.query_without_ends(&self.pattern), fixes, true)
    }

    pub fn query(&self, from: Location, to: Location) -> Query<'_> {
        self.query_under(&self.pattern, None, from, to)
    }

    /// A row of a batch may have its own pattern and time.
    pub fn query_under<'a>(
        &'a self,
        pattern: &'a Prepared,
        when: Option<When>,
        from: Location,
        to: Location,
    ) -> Query<'a> {
        let query = self.query_without_ends(pattern);
        Query { from, to, when: when.or(query.when), ..query }
    }

    pub fn query_without_ends<'a>(&'a self, pattern: &'a Prepared) -> Query<'a> {
        let options = &self.options;
        let usual = Query::without_ends(pattern);
        let vias = options.via.iter().zip(1..).map(|(via, number)| (via.clone(), options.stay_at_via(number)));
        Query {
            when: self.when.or(pattern.depends_on_time().then_some(When::Depart(self.now))),
            engine: options.engine,
            overdo: options.overdo,
            horizon: options.horizon.unwrap_or(usual.horizon),
            limits: Limits {
                settled: options.max_work.unwrap_or(usual.limits.settled),
                bytes: options.max_memory.map_or(usual.limits.bytes, |mib| u64::from(mib) << 20),
                ..usual.limits
            },
            constraints: Constraints {
                vias: vias.collect(),
                continues_straight: false,
                max_walk: options.max_walk,
                max_meters: options.max_meters,
                max_shared: options.max_shared,
                epsilon: options.epsilon,
                is_simple: options.simple,
                grammar: self.grammar.as_ref(),
            },
            ..usual
        }
    }

    /// Resolves the names among a trip's ends, and reports which places the ends and the vias stand for.
    pub fn locate(&self, router: &Router<'_>, [from, to]: [Location; 2]) -> Result<([Location; 2], Resolved), Error> {
        let from = located(&router.view, from)?;
        let to = located(&router.view, to)?;
        let via = self.options.via.iter().map(place_of).collect();
        let resolved = Resolved { from: place_of(&from), via, to: place_of(&to), order: None };
        Ok(([from, to], resolved))
    }

    /// Whether an overlay could answer its queries alone, because they force no engine and have no constraints.
    pub fn suits_an_overlay(&self) -> bool {
        let query = self.query_without_ends(&self.pattern);
        query.engine == Engine::Auto && query.overdo == 0.0 && !query.constraints.rule_out_routes()
    }
}
