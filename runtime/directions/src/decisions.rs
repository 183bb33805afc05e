//! Follows a leg from junction to junction, and keeps the places at which a traveller has to decide.

use super::{
    junction::{Branch, Junction, Kind, Street, Streets},
    trace::Trace,
};
use alloc::{vec, vec::Vec};
use wayword_engine::{
    itinerary::street_of,
    turn::{Heading, Turn},
};
use wayword_formats::{EdgeId, Layer};

/// Two turns that are closer than this, as at the ends of a crossing, may be announced as one.
const CLOSE_METERS: f64 = 25.0;
/// On foot, a step to the side of less than this leaves the way in sight.
const SIDESTEP_METERS: f64 = 12.0;

/// A step along a street.
pub struct Passed<'r> {
    pub step: usize,
    pub edge: EdgeId,
    pub street: Street<'r>,
    /// The headings at its start and at its end.
    pub headings: [Heading; 2],
    /// The distance from the start of the leg to the start of this step.
    pub meters_before: f64,
}

/// A manoeuvre, by positions among the streets that are passed.
#[derive(Clone, Copy)]
pub struct Decision {
    pub kind: Kind,
    pub turn: Turn,
    pub exit: Option<u32>,
    /// The first street after the manoeuvre.
    pub first: usize,
    /// The street that the instruction names. It comes later than `first` after a roundabout, or if two turns were
    /// merged.
    pub onto: usize,
    /// Whether one could have gone straight on instead.
    has_way_ahead: bool,
}

impl Decision {
    fn at(first: usize, kind: Kind, turn: Turn) -> Self {
        Self { kind, turn, exit: None, first, onto: first, has_way_ahead: false }
    }
}

/// Steps without length have no direction, and are left out.
pub fn streets_passed<'r>(trace: &Trace<'r>, streets: &Streets<'r>) -> Vec<Passed<'r>> {
    let mut passed = Vec::with_capacity(trace.steps.len());
    let mut meters = 0.0;
    for (step, traced) in trace.steps.iter().enumerate() {
        let line = trace.points[traced.points.clone()].iter().copied();
        if let Some(((edge, directed, _), class)) = street_of(&traced.step).zip(traced.details.class)
            && let Some(headings) = Heading::leaving(line.clone()).zip(Heading::arriving(line))
        {
            let street = streets.street(directed, class);
            passed.push(Passed { step, edge, street, headings: headings.into(), meters_before: meters });
        }
        meters += traced.step.meters();
    }
    passed
}

/// Counts the exits at one node of a roundabout that come before the way which turns by `angle`. Those exits diverge
/// more from the circle.
fn exits_before(branches: &[Branch<'_>], angle: f64, is_circling_on: bool) -> u32 {
    let circle = branches.iter().find(|branch| branch.street.is_roundabout()).map_or(0.0, |branch| branch.angle);
    let is_before = |branch: &&Branch<'_>| is_circling_on || (branch.angle - circle).abs() > (angle - circle).abs();
    branches.iter().filter(|branch| branch.street.is_exit()).filter(is_before).count() as u32
}

fn at_each_junction<'r>(passed: &[Passed<'r>], streets: &mut Streets<'r>, layer: Layer) -> Vec<Decision> {
    let mut decisions = vec![Decision::at(0, Kind::Depart, Turn::Straight)];
    let mut branches = Vec::new();
    // Inside a roundabout, this holds where it was entered and how many exits have been passed.
    let mut circling: Option<(usize, u32)> = None;
    for (at, [last, next]) in (1..).zip(passed.windows(2).map(|pair| [&pair[0], &pair[1]])) {
        let headings = [last.headings[1], next.headings[0]];
        streets.branches(last.edge, [last.street.directed, next.street.directed], headings[0], &mut branches);
        // Walkers go round either way, and see no exits.
        let [was_inside, is_inside] = [last, next].map(|step| step.street.is_roundabout() && layer != Layer::Walk);
        if let Some((_, gone)) = &mut circling {
            *gone += exits_before(&branches, headings[0].angle_to(headings[1]), is_inside);
        }
        match (was_inside, is_inside) {
            (true, true) => {}
            (false, true) => circling = Some((at, 0)),
            (true, false) => decisions.push(match circling.take() {
                Some((entry, gone)) => {
                    let turn = Turn::between(Some(passed[entry - 1].headings[1]), Some(headings[1]));
                    Decision { exit: Some(gone + 1), onto: at, ..Decision::at(entry, Kind::Roundabout, turn) }
                }
                None => Decision::at(at, Kind::ExitRoundabout, Turn::between(Some(headings[0]), Some(headings[1]))),
            }),
            (false, false) => {
                let junction = Junction {
                    layer,
                    edge: last.edge,
                    from: last.street,
                    to: next.street,
                    headings,
                    branches: &branches,
                };
                let has_way_ahead = branches.iter().any(|branch| branch.turn.is_ahead());
                let decision = |(kind, turn)| Decision { has_way_ahead, ..Decision::at(at, kind, turn) };
                decisions.extend(junction.maneuver(streets).map(decision));
            }
        }
    }
    decisions.extend(circling.map(|(entry, _)| Decision::at(entry, Kind::Roundabout, Turn::Straight)));
    decisions
}

/// The result of merging two successive decisions.
enum Joined {
    Both,
    One(Decision),
    /// The two turns cancel out.
    Neither,
}

fn join(last: Decision, next: Decision, passed: &[Passed<'_>], layer: Layer) -> Joined {
    // A driver must choose at each fork.
    let is_plain = |kind| matches!(kind, Kind::Turn | Kind::EndOfRoad) || kind == Kind::Fork && layer != Layer::Car;
    let meters = passed[next.first].meters_before - passed[last.first].meters_before;
    if meters >= CLOSE_METERS || !is_plain(next.kind) || passed[last.first].street.class == "ferry" {
        return Joined::Both;
    }
    let is_sidestep = layer != Layer::Car && meters < SIDESTEP_METERS;
    if last.kind == Kind::Depart && is_sidestep {
        return Joined::One(Decision { onto: next.onto, ..last });
    }
    if !is_plain(last.kind) {
        return Joined::Both;
    }
    let before = &passed[last.first - 1];
    let after = &passed[next.onto];
    let turn = Turn::between(Some(before.headings[1]), Some(after.headings[0]));
    let is_same_street = after.street.is_named_as(&before.street);
    let as_one = Joined::One(Decision { kind: Kind::Turn, turn, onto: next.onto, ..last });
    match turn {
        Turn::Back if is_same_street => as_one,
        Turn::Back => Joined::Both,
        _ if turn.is_ahead() && (is_sidestep || !last.has_way_ahead && (is_same_street || layer == Layer::Walk)) => {
            Joined::Neither
        }
        _ if turn.is_ahead() || layer == Layer::Car => Joined::Both,
        _ => as_one,
    }
}

/// The first decision is the departure.
pub fn decide<'r>(passed: &[Passed<'r>], streets: &mut Streets<'r>, layer: Layer) -> Vec<Decision> {
    let mut kept: Vec<Decision> = Vec::new();
    for next in at_each_junction(passed, streets, layer) {
        let last = kept.pop();
        match last.map_or(Joined::Both, |last| join(last, next, passed, layer)) {
            Joined::Both => kept.extend(last.into_iter().chain([next])),
            Joined::One(decision) => kept.push(decision),
            Joined::Neither => {}
        }
    }
    kept
}
