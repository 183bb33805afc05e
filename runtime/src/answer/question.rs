//! Options, read against one blob.

use super::{
    freshness::Freshness,
    geojson,
    options::{Options, cannot_be},
    places::{Taken, place_of},
    routes::Answer,
};
use crate::{
    Atlas, Engine, Error, Fix, Grammar, Location, Matching, Pattern, Query, Reach, Router, Time, duration, names, sort,
};
use alloc::{string::String, sync::Arc, vec::Vec};

/// When a trip is to be made.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "not an API")]
pub enum Timing {
    Depart(Time),
    ArriveBy(Time),
}

/// All that is asked but the locations. It belongs to one atlas, and can be shared between threads.
#[derive(Clone, Debug)]
pub struct Question {
    options: Options,
    pattern: Arc<Pattern>,
    grammar: Option<Grammar>,
    timing: Option<Timing>,
    now: Time,
    /// In seconds, or in a table's own unit.
    within: Vec<f64>,
    has_coordinates: bool,
}

fn given<'a, T>(query: Query<'a>, value: Option<T>, set: fn(Query<'a>, T) -> Query<'a>) -> Query<'a> {
    value.into_iter().fold(query, set)
}

impl Question {
    /// Compiles the pattern and reads the times. `now` gives the date of a time alone, and the departure where the
    /// pattern needs one and the options have none.
    pub fn new(atlas: &Atlas, options: Options, now: Time) -> Result<Self, Error> {
        let pattern = Arc::new(options.recipe.compile(atlas)?);
        Self::with_pattern(atlas, options, now, pattern)
    }

    /// The same, where the options' recipe has been compiled already.
    #[doc(hidden)]
    pub fn with_pattern(atlas: &Atlas, options: Options, now: Time, pattern: Arc<Pattern>) -> Result<Self, Error> {
        let question = Self::without_grammar(atlas, options, now, pattern)?;
        let grammar = question.options.grammar.as_deref().map(|text| atlas.grammar(text)).transpose()?;
        Ok(Self { grammar, ..question })
    }

    /// The same for a request, which cannot give one. A program that asks only these links no code for grammars.
    #[doc(hidden)]
    pub fn without_grammar(
        atlas: &Atlas,
        mut options: Options,
        now: Time,
        pattern: Arc<Pattern>,
    ) -> Result<Self, Error> {
        let view = atlas.view();
        options.via = options.via.into_iter().map(|via| names::settled(&view, via)).collect::<Result<_, _>>()?;
        let timing = match (&options.depart, &options.arrive_by) {
            (Some(text), _) => Some(Timing::Depart(atlas.time(text, now)?)),
            (_, Some(text)) => Some(Timing::ArriveBy(atlas.time(text, now)?)),
            _ => None,
        };
        let limit =
            |text: &String| duration::cost(text, view.is_table()).map_err(|remedy| cannot_be("within", text, remedy));
        let within = options.within.iter().map(limit).collect::<Result<_, _>>()?;
        Ok(Self { options, pattern, grammar: None, timing, now, within, has_coordinates: view.has_coordinates() })
    }

    /// The best route, with the other choices, departures or alternatives that the options ask for.
    pub fn route<'a>(&self, router: &mut Router<'a>, from: Location, to: Location) -> Result<Answer<'a>, Error> {
        let ([from, to], mut taken) = self.settle(router, [from, to])?;
        let mut query = self.query(from, to);
        if self.options.best_order {
            taken.order = router.best_order(&query)?;
            let vias = &mut query.extras.vias;
            taken.order.as_ref().inspect(|order| *vias = order.iter().map(|&via| vias[via].clone()).collect());
        }
        let routes = match self.options.alternatives {
            Some(count) => router.alternatives(&query, count)?,
            None => router.choices(&query, self.options.window)?,
        };
        Ok(Answer::new(routes, taken, self.pattern.clone(), router, self.has_coordinates))
    }

    /// Everything within the widest limit of `within`.
    pub fn reach(&self, router: &mut Router<'_>, from: Location) -> Result<Reach, Error> {
        let widest = self.within.iter().copied().fold(0.0, f64::max);
        router.median_reach(&self.query(from.clone(), from), widest, self.options.window.unwrap_or_default())
    }

    /// GeoJSON with a multipolygon for each limit of `within`, the widest first so that it covers none of the others.
    pub fn isochrones(&self, router: &mut Router<'_>, from: Location) -> Result<String, Error> {
        geojson::need_coordinates(self.has_coordinates)?;
        let from = router.settled(from)?;
        let place = place_of(&from);
        let query = self.query(from.clone(), from);
        let mut limits = self.within.clone();
        sort::by(&mut limits, |a, b| b.total_cmp(a));
        let drawings = router.drawings(&query, &limits, self.options.window.unwrap_or_default())?;
        Ok(geojson::isochrones(
            limits.into_iter().zip(drawings),
            self.pattern.expression(),
            place,
            Freshness::of(router),
        ))
    }

    /// The ways that a recorded trace took, as [`Router::match_trace`] finds them.
    pub fn match_trace<'a>(&self, router: &mut Router<'a>, fixes: &[Fix]) -> Result<Vec<Matching<'a>>, Error> {
        router.match_within(&self.open_query(&self.pattern), fixes, true)
    }

    /// The query between two locations, for any method of a [`Router`].
    pub fn query(&self, from: Location, to: Location) -> Query<'_> {
        self.query_under(&self.pattern, None, from, to)
    }

    /// A row of a batch may have its own pattern and time.
    #[doc(hidden)]
    pub fn query_under<'a>(
        &'a self,
        pattern: &'a Pattern,
        timing: Option<Timing>,
        from: Location,
        to: Location,
    ) -> Query<'a> {
        let options = &self.options;
        let mut query =
            Query::new(from, to, pattern).engine(options.engine).overdo(options.overdo).epsilon(options.epsilon);
        query = match timing.or(self.timing) {
            Some(Timing::Depart(time)) => query.depart(time),
            Some(Timing::ArriveBy(time)) => query.arrive_by(time),
            None if pattern.depends_on_time() => query.depart(self.now),
            None => query,
        };
        for (via, number) in options.via.iter().zip(1..) {
            query = query.via(via.clone(), options.stay_at_via(number));
        }
        query = given(query, options.horizon, Query::horizon);
        query = given(query, options.max_meters, Query::max_meters);
        query = given(query, options.max_walk, Query::max_walk);
        query = given(query, options.max_shared, Query::max_shared);
        query = given(query, self.grammar.as_ref(), Query::grammar);
        query = given(query, options.max_work, Query::max_work);
        query = given(query, options.max_memory.map(|mib| u64::from(mib) << 20), Query::max_memory_bytes);
        if options.simple { query.simple() } else { query }
    }
}

/// What wayword's own interfaces need to know.
#[doc(hidden)]
impl Question {
    /// A trip's ends with their names looked up, and the places that it takes.
    pub fn settle(&self, router: &Router<'_>, [from, to]: [Location; 2]) -> Result<([Location; 2], Taken), Error> {
        let from = router.settled(from)?;
        let to = router.settled(to)?;
        let taken = Taken {
            from: place_of(&from),
            via: self.options.via.iter().map(place_of).collect(),
            to: place_of(&to),
            order: None,
        };
        Ok(([from, to], taken))
    }

    /// For what has no two ends.
    pub fn open_query<'a>(&'a self, pattern: &'a Pattern) -> Query<'a> {
        let nowhere = || Location::Node(String::new());
        self.query_under(pattern, None, nowhere(), nowhere())
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn pattern(&self) -> &Arc<Pattern> {
        &self.pattern
    }

    pub fn timing(&self) -> Option<Timing> {
        self.timing
    }

    pub fn now(&self) -> Time {
        self.now
    }

    pub fn engine(&self) -> Engine {
        self.options.engine
    }

    pub fn overdo(&self) -> f64 {
        self.options.overdo
    }

    /// Whether its queries are ordinary ones, which an overlay would answer by itself.
    pub fn suits_an_overlay(&self) -> bool {
        self.options.engine == Engine::Auto
            && self.options.overdo == 0.0
            && !self.open_query(&self.pattern).extras.constrains()
    }
}

impl Router<'_> {
    /// The location with the place that its name means, so that this is looked up once and can be told.
    #[doc(hidden)]
    pub fn settled(&self, location: Location) -> Result<Location, Error> {
        names::settled(self.view(), location)
    }
}
