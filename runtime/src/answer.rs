//! Reads options from text, and writes answers as text, JSON, GeoJSON and GPX. The command, the server and Python use
//! this code, so their answers are the same.
//!
//! ```
//! use wayword_runtime::{
//!     Atlas,
//!     answer::{Options, Question, Service},
//! };
//!
//! # let path = "../tests/golden/format-1-map.wayword";
//! let atlas = Atlas::open(path)?;
//! let options = Options::parse(Service::Route, [("pattern", "transit"), ("depart", "2026-06-02T08:00")])?;
//! let question = Question::new(&atlas, options, atlas.now())?;
//! let answer = question.route(&mut atlas.router(), "stop:A".parse()?, "stop:C".parse()?)?;
//! assert!(answer.text().contains("arrive 08:12"));
//! assert!(answer.json().starts_with(r#"{"status":"ok","cost":720.0,"#));
//! # Ok::<(), wayword_runtime::Error>(())
//! ```

mod request;

use crate::{Atlas, Error, Fix, Location, Matching, Query, Reach, Route, Router, Time};
use alloc::{string::String, vec::Vec};
pub use request::{Reply, Request};
use wayword_answer::{Audience, NoOverlays};
pub use wayword_answer::{Fare, Service, Ticket};
pub use wayword_directions::{Lane, Maneuver, maneuvers};

/// For each leg, what to do: a summary and then its details, or on a table a line for each run of edges.
/// The wording may change between releases.
pub fn directions(route: &Route<'_>) -> Vec<Vec<String>> {
    wayword_answer::directions(route, &Audience::default())
}

/// `left` or `right`, if a leg ends beside its last street.
pub fn arrival_side(leg: &crate::Leg<'_>) -> Option<&'static str> {
    wayword_directions::side(&wayword_directions::Trace::of(leg)).map(|side| side.name())
}

/// A query's options, checked as far as that can be done without a blob.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options(wayword_answer::Options);

impl Options {
    /// Reads options by the names of the command's flags, with each value as the command takes it. A `grammar` is its
    /// text, and a flag without a value is `true` or `false`.
    ///
    /// A name may be spelled `max-walk`, `--max-walk` or `max_walk`, and errors spell it the same way.
    pub fn parse<N: AsRef<str>, V: AsRef<str>>(
        service: Service,
        pairs: impl IntoIterator<Item = (N, V)>,
    ) -> Result<Self, Error> {
        wayword_answer::Options::parse(service, pairs).map(Self)
    }
}

/// A query without its locations. It belongs to one atlas, and can be shared between threads.
#[derive(Clone, Debug)]
pub struct Question(wayword_answer::Question);

impl Question {
    /// Compiles the pattern and reads the times. `now` gives the date of a time alone, and the departure where the
    /// pattern needs one and the options have none.
    pub fn new(atlas: &Atlas, options: Options, now: Time) -> Result<Self, Error> {
        wayword_answer::Question::new(&atlas.0, options.0, now).map(Self)
    }

    /// The best route, with the other choices, departures or alternatives that the options ask for.
    pub fn route<'a>(&self, router: &mut Router<'a>, from: Location, to: Location) -> Result<Answer<'a>, Error> {
        self.0.route(&mut router.0, from, to).map(Answer)
    }

    /// A page of the journeys that a passenger expects.
    pub fn plan<'a>(&self, router: &mut Router<'a>, from: Location, to: Location) -> Result<Plan<'a>, Error> {
        self.0.plan(&NoOverlays, &mut router.0, from, to).map(Plan)
    }

    /// What a route costs the rider that the options name. `None` if it has no ride, or if any ride's fare is unknown.
    pub fn fare(&self, route: &Route<'_>) -> Option<Fare> {
        self.0.options.audience.fare(route)
    }

    /// Finds everything that can be reached within the largest limit of the option `within`.
    pub fn reach(&self, router: &mut Router<'_>, from: Location) -> Result<Reach, Error> {
        self.0.reach(&mut router.0, from)
    }

    /// Writes GeoJSON with a multipolygon for each limit of `within`. The largest comes first, so that it hides no
    /// other.
    pub fn isochrones(&self, router: &mut Router<'_>, from: Location) -> Result<String, Error> {
        self.0.isochrones(&mut router.0, from)
    }

    /// The ways that a recorded trace took, as [`Router::match_trace`] finds them.
    pub fn match_trace<'a>(&self, router: &mut Router<'a>, fixes: &[Fix]) -> Result<Vec<Matching<'a>>, Error> {
        self.0.match_trace(&mut router.0, fixes)
    }

    /// The query between two locations, for any method of a [`Router`]. Only [`Self::route`] takes the option `heading`.
    pub fn query(&self, from: Location, to: Location) -> Query<'_> {
        Query(self.0.query(from, to))
    }
}

/// A page of journeys from [`Question::plan`].
#[derive(Clone, Debug)]
pub struct Plan<'a>(wayword_answer::Plan<'a>);

impl<'a> Plan<'a> {
    /// In order of departure, after any that takes no ride.
    pub fn journeys(&self) -> &[Route<'a>] {
        &self.0.answer.routes
    }

    /// The option `page` for the journeys before these. `None` where the timetable ends.
    pub fn earlier(&self) -> Option<&str> {
        self.0.earlier.as_deref()
    }

    /// The option `page` for the journeys after these.
    pub fn later(&self) -> Option<&str> {
        self.0.later.as_deref()
    }

    /// Why a first page is empty, in the words of [`Answer::reason`].
    pub fn reason(&self) -> Option<&str> {
        self.0.answer.no_route.as_ref().map(|no_route| no_route.reason)
    }

    /// Reasons why the page may be incomplete, such as a feed that does not cover the query's day.
    pub fn warnings(&self) -> &[String] {
        &self.0.answer.warnings
    }

    /// The itineraries for a traveller.
    pub fn text(&self) -> String {
        self.0.text()
    }

    /// The JSON of `/v1/plan`.
    pub fn json(&self) -> String {
        self.0.json()
    }
}

/// The routes that [`Question::route`] has found. There may be none.
#[derive(Clone, Debug)]
pub struct Answer<'a>(wayword_answer::Answer<'a>);

impl<'a> Answer<'a> {
    /// The best route, then the other choices. With a window they are in order of departure.
    pub fn routes(&self) -> &[Route<'a>] {
        &self.0.routes
    }

    /// Why there is no route: `budget`, `constraint`, `horizon`, `outside`, `pattern` or `unknown`. More may be added.
    pub fn reason(&self) -> Option<&str> {
        self.0.no_route.as_ref().map(|no_route| no_route.reason)
    }

    /// Reasons why the answer may be incomplete, such as a feed that does not cover the query's day.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// Itineraries for a traveller, preceded by the place that each name was resolved to. Empty without a route.
    pub fn text(&self) -> String {
        self.0.text()
    }

    /// JSON of the first route with all its legs and steps. Any other routes are under `choices`.
    pub fn json(&self) -> String {
        self.0.json()
    }

    /// Like [`Answer::json`], but indented.
    pub fn json_pretty(&self) -> String {
        self.0.json_pretty()
    }

    /// GeoJSON with a feature for each leg. It fails on a table without coordinates.
    pub fn geojson(&self) -> Result<String, Error> {
        self.0.geojson()
    }

    /// GPX with a track for each route. It fails on a table without coordinates.
    pub fn gpx(&self) -> Result<String, Error> {
        self.0.gpx()
    }
}
