//! Map matching by a hidden Markov model (Newson and Krumm), on the product graph.
//!
//! A hidden state is a *candidate*: a point of a street near a fix, a direction, and the pattern's state. A candidate is likelier
//! the nearer it is to its fix, and a transition between two is likelier the less its route differs in length from the straight
//! line. Viterbi's algorithm keeps the likeliest way to each candidate.

mod positions;
mod smoothing;
mod steps;

use crate::{
    Coordinate, Prepared, Router,
    error::Error,
    geometry::distance,
    index::Catalog,
    itinerary::{Route, joined},
    query::Query,
    router::Started,
    search::Output,
    view::View,
};
use alloc::vec::Vec;
use core::ops::Range;
use positions::{StreetStates, TimeStep};
use steps::Transitions;
use wayword_formats::Layer;

/// This many fixes in a row may be left out as outliers. One more breaks the trace.
const MOST_OUTLIERS: usize = 4;
const MOST_STATES: usize = 64;
/// A pause breaks a trace if it is longer than both `LEAST_GAP` seconds and `GAP_INTERVALS` times the median interval.
const LEAST_GAP: f64 = 60.0;
const GAP_INTERVALS: f64 = 5.0;
/// The scatter of fixes alone can make a way that is this many standard deviations long.
const SCATTER_DEVIATIONS: f64 = 3.0;

/// One position of a recorded trace.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Fix {
    /// The position that the receiver reported.
    pub point: Coordinate,
    /// Its time, on any clock. Times must not decrease along a trace, and a long pause breaks the trace.
    pub seconds: Option<f64>,
    /// The standard deviation of its error, in metres. It counts as 1 at least, and 100 at most.
    pub accuracy: f64,
    /// The heading in degrees from north, and by how many that may differ.
    #[doc(hidden)]
    pub bearing: Option<[u16; 2]>,
}

impl Fix {
    /// Makes a fix without a time, and with an accuracy of 10 m.
    pub fn new(point: Coordinate) -> Self {
        Self { point, seconds: None, accuracy: 10.0, bearing: None }
    }

    fn seconds_since(&self, before: &Self) -> Option<f64> {
        Some(self.seconds? - before.seconds?)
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
    /// The number of other streets that it may lie on, judging by the fixes so far.
    #[doc(hidden)]
    pub alternatives: usize,
}

/// An unbroken part of a trace, and the way that it took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Matching<'a> {
    /// The matched fixes, of which there are at least two. Outliers are left out.
    pub fixes: Vec<MatchedFix<'a>>,
    /// The route from each of those fixes to the next.
    pub parts: Vec<Route<'a>>,
    /// From 0 to 1: the ratio of the shorter to the longer of the route's length and the trace's length.
    pub confidence: f64,
}

impl<'a> Matching<'a> {
    /// The whole way, which matches the pattern. Its cost is what the blob gives it, and not the trace's time.
    pub fn route(&self) -> Route<'a> {
        self.parts[1..].iter().fold(self.parts[0].clone(), joined)
    }

    /// Whether its way is so short that the fixes may all have been taken at one spot.
    fn is_standstill(&self, trace: &[Fix]) -> bool {
        let deviation = self.fixes.iter().map(|fix| trace[fix.number].deviation()).fold(0.0, f64::max);
        self.parts.iter().map(Route::meters).sum::<f64>() < SCATTER_DEVIATIONS * deviation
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
            prepared.automaton().state_count() > MOST_STATES,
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

/// The longest pause between two fixes that does not break the trace, in seconds.
fn longest_pause(fixes: &[Fix]) -> f64 {
    let mut intervals = Vec::from_iter(fixes.windows(2).filter_map(|pair| pair[1].seconds_since(&pair[0])));
    intervals.sort_by(f64::total_cmp);
    intervals.get(intervals.len() / 2).map_or(f64::INFINITY, |median| LEAST_GAP.max(GAP_INTERVALS * median))
}

struct Viterbi<'t, 'a> {
    view: View<'a>,
    transitions: Transitions<'t>,
    street_states: StreetStates,
    fixes: &'t [Fix],
}

impl<'a> Viterbi<'_, 'a> {
    /// The forward pass over the fixes `numbers`. It ends early after too many outliers in a row.
    fn forward(&mut self, numbers: Range<usize>) -> Result<Vec<TimeStep>, Error> {
        let product = self.transitions.task.product;
        let step_at = |number: usize| TimeStep::new(product, &self.street_states, self.fixes[number], number);
        let mut steps = Vec::from_iter(step_at(numbers.start).and_then(|step| step.into_start(product)));
        let mut outliers = 0;
        for number in numbers.skip(1) {
            let Some(last) = steps.last().filter(|_| outliers <= MOST_OUTLIERS) else { break };
            let reached = match step_at(number) {
                Some(next) => self.transitions.reach(last, next)?,
                None => None,
            };
            outliers = if reached.is_some() { 0 } else { outliers + 1 };
            steps.extend(reached);
        }
        Ok(steps)
    }

    /// The backward pass. It follows the likeliest way back from the last fix at which the pattern can end.
    fn backtrack(&mut self, mut steps: Vec<TimeStep>) -> Result<Option<Matching<'a>>, Error> {
        let product = self.transitions.task.product;
        while steps.pop_if(|last| last.likeliest_end(product).is_none()).is_some() {}
        let Some(end) = steps.last().filter(|_| steps.len() > 1).and_then(|last| last.likeliest_end(product)) else {
            return Ok(None);
        };
        let mut chosen = Vec::with_capacity(steps.len());
        let mut number = end;
        for step in steps.iter().rev() {
            chosen.push(step.candidates[number]);
            number = step.candidates[number].parent;
        }
        chosen.reverse();
        let mut parts = Vec::with_capacity(chosen.len() - 1);
        for next in 1..chosen.len() {
            let pair = [&steps[next - 1], &steps[next]];
            parts.push(self.transitions.route(&self.view, chosen[next - 1], &mut chosen[next], pair)?);
        }
        let fixes = steps.iter().zip(chosen).map(|(step, candidate)| MatchedFix {
            number: step.number,
            point: Coordinate(candidate.projection.point),
            street: self.view.street_name(candidate.projection.segment),
            alternatives: step.street_count() - 1,
        });
        let recorded: f64 = steps.windows(2).map(|pair| distance(pair[0].fix.point.0, pair[1].fix.point.0)).sum();
        let matched: f64 = parts.iter().map(Route::meters).sum();
        let confidence = (recorded.min(matched) + 1.0) / (recorded.max(matched) + 1.0);
        Ok(Some(Matching { fixes: fixes.collect(), parts, confidence }))
    }

    /// Matches a part of the trace that has no long pause.
    fn matchings(&mut self, part: Range<usize>) -> Result<Vec<Matching<'a>>, Error> {
        let mut matchings = Vec::new();
        let mut first = part.start;
        while first < part.end {
            let steps = self.forward(first..part.end)?;
            // Where the pattern can end nowhere, a later start on the same way would fare no better.
            first = steps.last().map_or(first, |last| last.number) + 1;
            if let Some(matching) = self.backtrack(steps)? {
                first = matching.fixes[matching.fixes.len() - 1].number + 1;
                matchings.push(matching);
            }
        }
        // A traveller who moves where no way leads, as against a one-way street, seems to stand still for a few fixes at a
        // time. So a standstill by itself is believed only if it has most of the fixes.
        matchings.retain(|matching| !matching.is_standstill(self.fixes) || 2 * matching.fixes.len() > part.len());
        Ok(matchings)
    }
}

/// Matches a trace. The query supplies only the pattern and the limits.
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
    let overlay = Catalog::new(view, query.prepared).exact_overlay()?;
    let is_on_foot = product.automaton.travelled_layers().has(Layer::Walk);
    let longest_pause = if splits_at_gaps { longest_pause(fixes) } else { f64::INFINITY };
    let mut viterbi = Viterbi {
        view: *view,
        transitions: Transitions { task, overlay, is_on_foot, stats },
        street_states: StreetStates::of(product),
        fixes: &smoothing::smoothed(fixes),
    };
    let is_pause = |before: &Fix, after: &Fix| after.seconds_since(before).is_some_and(|pause| pause > longest_pause);
    let mut matchings = Vec::new();
    let mut first = 0;
    for part in fixes.chunk_by(|before, after| !is_pause(before, after)) {
        matchings.extend(viterbi.matchings(first..first + part.len())?);
        first += part.len();
    }
    Ok(matchings)
}
