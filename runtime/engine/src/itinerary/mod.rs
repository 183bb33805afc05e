//! A found route: its legs, and the steps of each. Names and shapes are read from the blob only when asked for.

pub mod board;
mod heights;
mod live;
mod replay;
mod ride;
pub mod runs;
mod step;

pub use heights::{ascent_and_descent, climb_of, height_profile};
pub use replay::joined;
pub use ride::{Ride, Stop, agency_phone, class_of, route_of, shape_of_ride, stop_ids, stop_locations};
pub use step::{Details, Step, details_of, street_of, whole_edge};

use crate::{Coordinate, Time, search::Run, time::Zone, view::View};
use alloc::{string::String, vec::Vec};
use core::{fmt, ops::Range};
use wayword_formats::{Cost, EdgeId, Meters, PlaceId, Point};

/// How a leg is travelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// On foot.
    Walk,
    /// On one's own bike.
    Bike,
    /// On a rented bike.
    Rental,
    /// By car.
    Car,
    /// One ride on public transport.
    Ride,
    /// A visit to a place.
    Visit,
    /// Along the edges of a table.
    Edges,
    /// The stay at a via.
    Stay,
}

impl Mode {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        ["walk", "bike", "rental", "car", "ride", "visit", "edges", "stay"][self as usize]
    }
}

#[derive(Clone, Copy)]
enum Movement {
    /// The stretch between two fractions of an edge.
    Edge(EdgeId, [f32; 2]),
    /// A straight walk, and whether it spells a letter.
    Line([Point; 2], bool),
    Ride(Run),
    Stay,
}

#[derive(Clone, Copy)]
struct StepData {
    movement: Movement,
    /// The start and the end count from the route's departure.
    start: Cost,
    end: Cost,
    length: Meters,
}

#[derive(Clone)]
struct LegData {
    mode: Mode,
    /// Never empty.
    steps: Range<usize>,
}

/// The answer to a query.
#[derive(Clone)]
pub struct Route<'a> {
    view: View<'a>,
    depart: Option<Time>,
    waits_for_opening: bool,
    cost: Cost,
    /// What the preferences add.
    extra: Cost,
    length: Meters,
    steps: Vec<StepData>,
    legs: Vec<LegData>,
}

/// The time `since` after the departure, in whole seconds. `round_up` is 0 to round down, or 999 to round up.
fn time_after(view: &View<'_>, depart: Option<Time>, since: Cost, round_up: i64) -> Option<Time> {
    let millis = depart?.unix_millis().saturating_add(view.millis(since)).saturating_add(round_up);
    Some(Zone::of(view).at(millis - millis.rem_euclid(1000)))
}

/// What is known of a route without unpacking it. Each method is as on [`Route`].
#[derive(Clone, Copy, Debug)]
pub struct Totals {
    cost: f64,
    times: Option<(Time, Time)>,
}

impl Totals {
    pub(crate) fn new(view: &View<'_>, depart: Option<Time>, cost: Cost) -> Self {
        let times = time_after(view, depart, Cost::ZERO, 0).zip(time_after(view, depart, cost, 999));
        Self { cost: view.shown(cost), times }
    }

    pub(crate) fn of(route: &Route<'_>) -> Self {
        Self::new(&route.view, route.depart, route.cost)
    }

    /// See [`Route::cost`].
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// See [`Route::depart`].
    pub fn depart(&self) -> Option<Time> {
        self.times.map(|(depart, _)| depart)
    }

    /// See [`Route::arrive`].
    pub fn arrive(&self) -> Option<Time> {
        self.times.map(|(_, arrive)| arrive)
    }
}

/// Joins shapes, leaving out each point that repeats the one before.
fn shape_of<'r>(steps: impl Iterator<Item = Step<'r>>) -> Vec<Coordinate> {
    let mut points = Vec::new();
    steps.for_each(|step| step.trace(&mut points));
    points.dedup();
    points.into_iter().map(Coordinate).collect()
}

impl<'a> Route<'a> {
    /// The seconds from departure to arrival, waiting included. On a table, the sum of its costs.
    pub fn cost(&self) -> f64 {
        self.view.shown(self.cost)
    }

    /// What was minimized: its cost, and the extras of the pattern's preferences.
    pub fn weight(&self) -> f64 {
        self.view.shown(self.exact_weight())
    }

    /// Its length. A ride counts along its shape, or else straight from stop to stop.
    pub fn meters(&self) -> f64 {
        self.length.as_f64()
    }

    /// When it leaves, rounded down to the second. `None` if the query had no time and needed none.
    pub fn depart(&self) -> Option<Time> {
        self.time(Cost::ZERO, 0)
    }

    /// When it arrives, rounded up to the second.
    pub fn arrive(&self) -> Option<Time> {
        self.time(self.cost, 999)
    }

    /// Its legs in order. A route that starts at its target has none.
    pub fn legs(&self) -> impl ExactSizeIterator<Item = Leg<'_>> + DoubleEndedIterator + Clone {
        self.legs.iter().map(|leg| Leg { route: self, mode: leg.mode, steps: &self.steps[leg.steps.clone()] })
    }

    /// Its line on the map. Empty for a table without coordinates.
    pub fn shape(&self) -> Vec<Coordinate> {
        shape_of(self.legs().flat_map(|leg| leg.steps()))
    }

    /// Its legs in short, such as `walk;tram 3;walk;visit @pharmacy`.
    pub fn outline(&self) -> String {
        let words = |leg: Leg<'_>| match leg.ride() {
            Some(ride) => [ride.vehicle(), ride.line()].join(" "),
            None if leg.mode() == Mode::Visit => {
                ["visit"].into_iter().chain(leg.steps().flat_map(|step| step.tags())).collect::<Vec<_>>().join(" ")
            }
            None => leg.mode().name().into(),
        };
        self.legs().map(words).collect::<Vec<_>>().join(";")
    }

    /// How many rides it takes. Staying seated into another trip counts as one more.
    pub fn rides(&self) -> usize {
        self.legs.iter().filter(|leg| leg.mode == Mode::Ride).count()
    }

    /// The metres on foot, as a limit on walking counts them. They include the lines to the street and to places.
    pub fn walk_meters(&self) -> f64 {
        let is_on_foot = |step: &&StepData| match step.movement {
            Movement::Edge(edge, _) => self.view.is_walked(edge),
            Movement::Line(..) => true,
            Movement::Ride(_) | Movement::Stay => false,
        };
        self.steps.iter().filter(is_on_foot).fold(Meters::default(), |sum, step| sum + step.length).as_f64()
    }

    /// The seconds of all its waits, that for the first ride included.
    pub fn wait(&self) -> f64 {
        self.view.shown(self.steps.iter().fold(self.cost, |rest, step| rest - (step.end - step.start)))
    }

    /// In Unix milliseconds.
    pub(crate) fn departure_millis(&self) -> i64 {
        self.depart.map_or(0, Time::unix_millis)
    }

    pub(crate) fn arrival_millis(&self) -> i64 {
        self.departure_millis() + self.view.millis(self.cost)
    }

    /// Unlike [`Self::depart`], this is not rounded.
    pub(crate) fn exact_departure(&self) -> Option<Time> {
        self.depart
    }

    /// Its edges that depend on the vehicle or the clock.
    pub(crate) fn edges_with_terms(&self) -> impl Iterator<Item = EdgeId> {
        let has_terms = self.view.graph.terms_reader();
        let edge = |step: &StepData| if let Movement::Edge(id, _) = step.movement { Some(id) } else { None };
        self.steps.iter().filter_map(edge).filter(move |&id| has_terms(id))
    }

    /// How much later it could leave for its first ride, in whole seconds but counted in milliseconds.
    pub(crate) fn first_wait(&self) -> i64 {
        self.legs().find(|leg| leg.mode() == Mode::Ride).map_or(0, |leg| leg.wait() as i64 * 1000)
    }

    pub(crate) fn exact_cost(&self) -> Cost {
        self.cost
    }

    pub(crate) fn exact_weight(&self) -> Cost {
        self.cost + self.extra
    }

    pub(crate) fn extra_millis(&self) -> i64 {
        self.view.millis(self.extra)
    }

    /// Its arrival in Unix milliseconds, as if the extras took time.
    pub(crate) fn weighed_arrival(&self) -> i64 {
        self.arrival_millis() + self.extra_millis()
    }

    fn time(&self, since: Cost, round_up: i64) -> Option<Time> {
        time_after(&self.view, self.depart, since, round_up)
    }
}

impl fmt::Debug for Route<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let legs: Vec<Mode> = self.legs.iter().map(|leg| leg.mode).collect();
        f.debug_struct("Route")
            .field("cost", &self.cost())
            .field("meters", &self.meters())
            .field("legs", &legs)
            .finish()
    }
}

/// The blob that a route runs on.
pub fn route_view<'r, 'a>(route: &'r Route<'a>) -> &'r View<'a> {
    &route.view
}

/// Whether a leg's route was asked to visit open places only.
pub fn waits_for_opening(leg: &Leg<'_>) -> bool {
    leg.route.waits_for_opening
}

pub fn leg_view<'r>(leg: &Leg<'r>) -> &'r View<'r> {
    &leg.route.view
}

/// A stretch in one layer, one ride, or one visit.
#[derive(Clone, Copy)]
pub struct Leg<'r> {
    route: &'r Route<'r>,
    mode: Mode,
    steps: &'r [StepData],
}

impl<'r> Leg<'r> {
    fn span(&self) -> Range<Cost> {
        self.steps[0].start..self.steps[self.steps.len() - 1].end
    }

    fn before(&self) -> Option<Self> {
        self.route.legs().take_while(|leg| !core::ptr::eq(leg.steps, self.steps)).last()
    }

    /// How it is travelled.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// Its own cost, without the wait before it.
    pub fn cost(&self) -> f64 {
        self.route.view.shown(self.span().end - self.span().start)
    }

    /// The seconds between the end of the leg before, or the departure, and its start.
    pub fn wait(&self) -> f64 {
        self.route.view.shown(self.span().start - self.before().map_or(Cost::ZERO, |leg| leg.span().end))
    }

    /// Its length.
    pub fn meters(&self) -> f64 {
        self.steps.iter().fold(Meters::default(), |sum, step| sum + step.length).as_f64()
    }

    /// When it starts, rounded down to the second.
    pub fn depart(&self) -> Option<Time> {
        self.route.time(self.span().start, 0)
    }

    /// When it ends, rounded up to the second.
    pub fn arrive(&self) -> Option<Time> {
        self.route.time(self.span().end, 999)
    }

    /// One step for each letter, and for each silent walk or change of layer that takes time.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step<'r>> + DoubleEndedIterator + Clone + use<'r> {
        let Route { view, depart, .. } = self.route;
        self.steps.iter().map(move |data| Step { view, depart: *depart, data })
    }

    /// The line and its stops, if this is a ride.
    pub fn ride(&self) -> Option<Ride<'r>> {
        let run_of = |leg: Self| if let Movement::Ride(run) = leg.steps[0].movement { Some(run) } else { None };
        Ride::new(&self.route.view, run_of(*self)?, self.before().and_then(run_of))
    }

    /// The name of the place, if this is a visit and the place has one.
    pub fn place(&self) -> Option<&'r str> {
        self.steps().filter(|_| self.mode() == Mode::Visit).find_map(|step| step.name())
    }

    /// The place's `opening_hours` as the map has them, if this is a visit and the place has any.
    pub fn opening_hours(&self) -> Option<&'r str> {
        let view = &self.route.view;
        let Movement::Edge(id, _) = self.steps[0].movement else { return None };
        let place = view.graph.subject(id).filter(|_| self.mode == Mode::Visit)?;
        let conditions = view.conditions()?;
        Some(conditions.hours_texts.at(conditions.hours.get(PlaceId(place))? as usize)).filter(|text| !text.is_empty())
    }

    /// Its line on the map.
    pub fn shape(&self) -> Vec<Coordinate> {
        shape_of(self.steps())
    }
}

/// Prefetches a leg's streets. In a loop this short, the cache misses overlap.
pub fn fetch_streets(leg: &Leg<'_>) {
    let map = leg.route.view.map;
    let streets = leg.steps().filter_map(|step| step.whole_street()).map(|directed| directed.segment());
    let streets = Vec::from_iter(streets.filter(|segment| (segment.0 as usize) < map.segments.len()));
    let of_street = |&segment| map.segments.at(segment).name.0 as usize | map.shapes.span(segment).start;
    core::hint::black_box(streets.iter().map(of_street).fold(0, |all, bits| all | bits));
}
