//! Map matching by a hidden Markov model (Newson and Krumm), on the product graph.
//!
//! A hidden state is a *position*: a point of a street near a fix, a direction, and the pattern's state. A position is the likelier
//! the nearer it is to its fix, and a step between two the likelier the less its route differs in length from the straight line.
//! Viterbi's algorithm keeps the likeliest way to each.

mod positions;
mod steps;

use crate::{
    Coordinate, Prepared, Router,
    error::Error,
    geometry::distance,
    index::Catalog,
    itinerary::{Route, joined},
    metric::Fit,
    query::Query,
    router::Started,
    search::Output,
    view::View,
};
use alloc::vec::Vec;
use positions::{Column, StreetStates};
use steps::Stepper;
use wayword_formats::{Layer, Overlay};

/// So many fixes in a row may be left out as strays. After more, the trace is broken there.
const MOST_STRAYS: usize = 4;
const MOST_STATES: usize = 64;
/// A pause is a gap if it is longer than this many seconds, and than so many usual intervals.
const LEAST_GAP: f64 = 60.0;
const GAP_INTERVALS: f64 = 5.0;

/// One position of a recorded trace.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Fix {
    /// Where the receiver took itself to be.
    pub point: Coordinate,
    /// When, on any clock. It must not decrease. A long pause breaks the trace.
    pub seconds: Option<f64>,
    /// The standard deviation of its error, in metres. It counts as 1 at least, and 100 at most.
    pub accuracy: f64,
    /// The heading in degrees from north, and by how many that may differ.
    #[doc(hidden)]
    pub bearing: Option<[u16; 2]>,
}

impl Fix {
    /// Without a time, and with an accuracy of 10 m.
    pub fn new(point: Coordinate) -> Self {
        Self { point, seconds: None, accuracy: 10.0, bearing: None }
    }

    fn deviation(&self) -> f64 {
        self.accuracy.clamp(1.0, 100.0)
    }
}

/// Where a fix lies on the streets.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MatchedFix<'a> {
    /// Its position in the trace.
    pub number: usize,
    /// Its point on the street.
    pub point: Coordinate,
    /// That street's name, which may be empty.
    pub street: &'a str,
    /// How many other streets it may lie on, by the fixes up to it.
    #[doc(hidden)]
    pub alternatives: usize,
}

/// An unbroken part of a trace, and the way that it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Matching<'a> {
    /// Two at least. Strays are left out.
    pub fixes: Vec<MatchedFix<'a>>,
    /// From each of those to the next.
    pub parts: Vec<Route<'a>>,
    /// From 0 to 1: of the way's length and the trace's, the shorter as a share of the longer.
    pub confidence: f64,
}

impl<'a> Matching<'a> {
    /// The whole way, which matches the pattern. Its cost is what the blob gives it, and not the trace's time.
    pub fn route(&self) -> Route<'a> {
        self.parts[1..].iter().fold(self.parts[0].clone(), joined)
    }
}

fn check(view: &View<'_>, prepared: &Prepared, fixes: &[Fix]) -> Result<(), Error> {
    let faults = [
        (view.map.segments.is_empty(), "matching needs streets; build the blob with --osm"),
        (
            prepared.depends_on_time(),
            "matching needs fixed costs; choose a pattern without rides or traffic by the time of day",
        ),
        (
            prepared.automaton().states().count() > MOST_STATES,
            "a pattern of over 64 states cannot be matched; simplify it",
        ),
        (fixes.iter().any(|fix| fix.accuracy.is_nan()), "a fix's accuracy is no number; give metres"),
        (
            !fixes.iter().filter_map(|fix| fix.seconds).is_sorted(),
            "the times of a trace must not decrease; sort it, or split it",
        ),
    ];
    faults.into_iter().find(|&(is_fault, _)| is_fault).map_or(Ok(()), |(_, cause)| Err(Error::Query { cause }))
}

/// The seconds between two fixes past which nothing is known of the way.
fn longest_pause(fixes: &[Fix]) -> f64 {
    let mut intervals = Vec::from_iter(fixes.windows(2).filter_map(|pair| Some(pair[1].seconds? - pair[0].seconds?)));
    intervals.sort_by(f64::total_cmp);
    intervals.get(intervals.len() / 2).map_or(f64::INFINITY, |median| LEAST_GAP.max(GAP_INTERVALS * median))
}

struct Matcher<'t, 'a> {
    view: View<'a>,
    stepper: Stepper<'t>,
    street_states: StreetStates,
    fixes: &'t [Fix],
    longest_pause: f64,
}

impl<'a> Matcher<'_, 'a> {
    /// Goes on from a fix for as long as the trace is unbroken.
    fn columns_from(&mut self, first: usize) -> Result<Vec<Column>, Error> {
        let product = self.stepper.task.product;
        let mut columns = Vec::from_iter(
            Column::new(product, &self.street_states, self.fixes, first).and_then(|column| column.into_start(product)),
        );
        let mut strays = 0;
        for number in first + 1..self.fixes.len() {
            let Some(last) = columns.last() else { break };
            let pause =
                self.fixes[number].seconds.zip(self.fixes[number - 1].seconds).map(|(now, before)| now - before);
            if strays > MOST_STRAYS || pause > Some(self.longest_pause) {
                break;
            }
            let reached = Column::new(product, &self.street_states, self.fixes, number)
                .map(|next| self.stepper.reach(last, next))
                .transpose()?
                .flatten();
            strays = if reached.is_some() { 0 } else { strays + 1 };
            columns.extend(reached);
        }
        Ok(columns)
    }

    /// Up to the last fix at which the pattern can end.
    fn matching(&mut self, mut columns: Vec<Column>) -> Result<Option<Matching<'a>>, Error> {
        let product = self.stepper.task.product;
        while columns.pop_if(|last| last.likeliest_end(product).is_none()).is_some() {}
        let Some(end) = columns.last().filter(|_| columns.len() > 1).and_then(|last| last.likeliest_end(product))
        else {
            return Ok(None);
        };
        let mut chosen = Vec::with_capacity(columns.len());
        columns.iter().rev().fold(end, |number, column| {
            chosen.push(column.positions[number]);
            column.positions[number].parent
        });
        chosen.reverse();
        let mut parts = Vec::with_capacity(chosen.len() - 1);
        for next in 1..chosen.len() {
            parts.push(self.stepper.route(
                &self.view,
                chosen[next - 1],
                &mut chosen[next],
                [&columns[next - 1], &columns[next]],
            )?);
        }
        let fixes = columns.iter().zip(chosen).map(|(column, position)| MatchedFix {
            number: column.number,
            point: Coordinate(position.projection.point),
            street: self.view.map.texts.at(self.view.map.segments.at(position.projection.segment).name),
            alternatives: column.street_count() - 1,
        });
        let recorded: f64 = columns.windows(2).map(|pair| distance(pair[0].fix.point.0, pair[1].fix.point.0)).sum();
        let matched: f64 = parts.iter().map(Route::meters).sum();
        let confidence = (recorded.min(matched) + 1.0) / (recorded.max(matched) + 1.0);
        Ok(Some(Matching { fixes: fixes.collect(), parts, confidence }))
    }
}

/// The query gives the pattern and the limits.
pub fn matchings<'a>(
    router: &mut Router<'a>,
    query: &Query<'_>,
    fixes: &[Fix],
    splits_at_gaps: bool,
) -> Result<Vec<Matching<'a>>, Error> {
    let Started { view, task, out: Output { stats, .. }, .. } = router.start(query)?;
    query.check(view)?;
    check(view, query.prepared, fixes)?;
    let product = task.product;
    let overlay = Catalog::new(view, query.prepared).get::<Overlay>(Fit::Exact)?;
    let is_on_foot = product.automaton.travelled_layers().has(Layer::Walk);
    let longest_pause = if splits_at_gaps { longest_pause(fixes) } else { f64::INFINITY };
    let mut matcher = Matcher {
        view: *view,
        stepper: Stepper { task, overlay, is_on_foot, stats },
        street_states: StreetStates::of(product),
        fixes,
        longest_pause,
    };
    let mut matchings = Vec::new();
    let mut first = 0;
    while first < fixes.len() {
        let columns = matcher.columns_from(first)?;
        // Where the pattern can end nowhere, a later start on the same way would fare no better.
        let past_all = columns.last().map_or(first, |last| last.number) + 1;
        let matching = matcher.matching(columns)?;
        first = matching.as_ref().map_or(past_all, |matching| matching.fixes[matching.fixes.len() - 1].number + 1);
        matchings.extend(matching);
    }
    Ok(matchings)
}
