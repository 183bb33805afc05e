//! The few places on a leg where a traveller must be told something, as data.

use super::{
    junction::{Junction, Kind, Street, Streets},
    trace::Trace,
};
use crate::{
    Coordinate, Leg,
    turn::{Heading, Turn},
};
use alloc::vec::Vec;
use core::ops::Range;
use wayword_formats::{EdgeId, Layer, TextId};

/// Two turns that are closer than this, as at the ends of a crossing, are told as one.
const NOTEWORTHY_METERS: f64 = 25.0;
/// A way without a name goes by that of a street which it leads to within this.
const NAMELESS_METERS: f64 = 40.0;
const NOTES: [&str; 6] = ["ferry", "steps", "toll", "tunnel", "unpaved", "push"];

/// What to do at one place of a leg, and the way from there to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Maneuver<'r> {
    /// `depart`, `turn`, `end of road`, `fork`, `on ramp`, `off ramp`, `merge`, `roundabout`, `ferry`, or `notification`
    /// where a toll begins or a bike must be pushed. A later release may add kinds, which can be worded as a turn.
    pub kind: &'static str,
    /// `straight`, `uturn`, or `left` or `right`, alone or after `slight` or `sharp`. A departure has none.
    pub modifier: Option<&'static str>,
    /// Which exit of a roundabout, from 1. `None` if the leg ends in it.
    pub exit: Option<u32>,
    /// That of the street to take.
    pub name: Option<&'r str>,
    /// Its class, such as `footway`.
    pub class: &'r str,
    /// Its road numbers.
    pub number: Option<&'r str>,
    /// What is signposted.
    pub towards: Option<&'r str>,
    /// Which of `ferry`, `steps`, `toll`, `tunnel`, `unpaved` and `push` lie on the way.
    pub notes: Vec<&'static str>,
    /// Where it is.
    pub point: Coordinate,
    /// In degrees clockwise from north, as one leaves that point.
    pub bearing: f64,
    /// The positions of the leg's steps that it leads along.
    pub steps: Range<usize>,
    /// Their length.
    pub meters: f64,
    /// Their cost.
    pub cost: f64,
    pub(super) how: How,
}

/// The same for wording.
#[derive(Clone, Copy, Debug)]
pub(super) struct How {
    pub kind: Kind,
    pub turn: Turn,
    pub is_link: bool,
    pub is_square: bool,
}

/// A step along a street.
struct Passed<'r> {
    step: usize,
    edge: EdgeId,
    street: Street<'r>,
    /// At its start and its end.
    headings: [Heading; 2],
    /// From the leg's start to its own.
    meters_before: f64,
}

/// A manoeuvre, by positions among the streets that are passed.
#[derive(Clone, Copy)]
struct Decision {
    kind: Kind,
    turn: Turn,
    exit: Option<u32>,
    /// The first street after it.
    first: usize,
    /// The street that it is about. That is a later one after a roundabout, or if it stands for two turns.
    onto: usize,
}

/// Those without any length have no direction, and are left out.
fn streets_passed<'r>(trace: &Trace<'r>, streets: &Streets<'r>) -> Vec<Passed<'r>> {
    let mut passed = Vec::with_capacity(trace.steps.len());
    let mut meters = 0.0;
    for (step, traced) in trace.steps.iter().enumerate() {
        let line = trace.points[traced.points.clone()].iter().copied();
        let headings = Heading::leaving(line.clone()).zip(Heading::arriving(line));
        if let (Some((edge, directed, _)), Some(class), Some(headings)) =
            (traced.step.street(), traced.details.class, headings)
        {
            let street = streets.street(directed, class);
            passed.push(Passed { step, edge, street, headings: headings.into(), meters_before: meters });
        }
        meters += traced.step.meters();
    }
    passed
}

fn decisions<'r>(passed: &[Passed<'r>], streets: &mut Streets<'r>, layer: Layer) -> Vec<Decision> {
    let mut decisions =
        alloc::vec![Decision { kind: Kind::Depart, turn: Turn::Straight, exit: None, first: 0, onto: 0 }];
    let mut branches = Vec::new();
    // Where the roundabout that one is in was entered, and how many exits have gone by.
    let mut circling: Option<(usize, u32)> = None;
    for (at, [last, next]) in (1..).zip(passed.windows(2).map(|pair| [&pair[0], &pair[1]])) {
        let headings = [last.headings[1], next.headings[0]];
        streets.branches(last.edge, [last.street.directed, next.street.directed], headings[0], &mut branches);
        // Walkers go round either way, and see no exits.
        let is_in_roundabout = next.street.is_roundabout() && layer != Layer::Walk;
        let (kind, turn) = match (circling.take(), is_in_roundabout) {
            (Some((entry, gone)), true) => {
                let is_exit = |street: &Street<'_>| {
                    !street.is_roundabout()
                        && street.class != "service"
                        && (layer == Layer::Car || street.class != "path")
                };
                circling = Some((entry, gone + u32::from(branches.iter().any(|branch| is_exit(&branch.street)))));
                continue;
            }
            (Some((entry, gone)), false) => {
                let turn = Turn::between(Some(passed[entry - 1].headings[1]), Some(next.headings[0]));
                decisions.push(Decision { kind: Kind::Roundabout, turn, exit: Some(gone + 1), first: entry, onto: at });
                continue;
            }
            (None, true) if last.street.is_roundabout() => continue,
            (None, true) => {
                circling = Some((at, 0));
                continue;
            }
            (None, false) => {
                let junction = Junction {
                    layer,
                    edge: last.edge,
                    from: last.street,
                    to: next.street,
                    headings,
                    branches: &branches,
                };
                let Some(maneuver) = junction.maneuver(streets) else { continue };
                maneuver
            }
        };
        decisions.push(Decision { kind, turn, exit: None, first: at, onto: at });
    }
    let unfinished =
        |(first, _)| Decision { kind: Kind::Roundabout, turn: Turn::Straight, exit: None, first, onto: first };
    decisions.extend(circling.map(unfinished));
    decisions
}

/// Joins the turns that follow each other closely. A mere jog to the side then needs no word.
fn without_jogs(decisions: Vec<Decision>, passed: &[Passed<'_>], layer: Layer) -> Vec<Decision> {
    // A driver must choose at each fork.
    let is_plain = |kind| matches!(kind, Kind::Turn | Kind::EndOfRoad) || kind == Kind::Fork && layer != Layer::Car;
    let mut kept: Vec<Decision> = Vec::new();
    for next in decisions {
        let is_close = |last: &&mut Decision| {
            let meters = passed[next.first].meters_before - passed[last.first].meters_before;
            meters < NOTEWORTHY_METERS && is_plain(next.kind) && passed[last.first].street.class != "ferry"
        };
        match kept.last_mut().filter(is_close) {
            Some(last) if last.kind == Kind::Depart => last.onto = next.onto,
            Some(last) if is_plain(last.kind) => {
                let before = &passed[last.first - 1];
                let after = &passed[next.onto];
                let turn = Turn::between(Some(before.headings[1]), Some(after.headings[0]));
                *last = Decision { kind: Kind::Turn, turn, onto: next.onto, ..*last };
                if turn.is_ahead() && (before.street.name == after.street.name || after.street.name.is_empty()) {
                    kept.pop();
                }
            }
            _ => kept.push(next),
        }
    }
    kept
}

/// `ahead` are the streets from the one that it is about, up to the next manoeuvre.
fn describe<'r>(
    trace: &Trace<'r>,
    decision: Decision,
    steps: Range<usize>,
    first: &Passed<'r>,
    ahead: &[Passed<'r>],
) -> Maneuver<'r> {
    let along = &trace.steps[steps.clone()];
    let texts = &along[0].step.view.map.texts;
    let text = |id: TextId| Some(texts.at(id)).filter(|text| !text.is_empty());
    let is_near = |next: &&Passed<'_>| next.meters_before - ahead[0].meters_before < NAMELESS_METERS;
    let named = ahead.iter().take_while(is_near).find(|next| !next.street.name.is_empty());
    let street = named.unwrap_or(&ahead[0]).street;
    let signposted =
        |next: &Passed<'_>| text(next.street.sign?.towards[usize::from(next.street.directed.is_reversed())]);
    let has_tag = |note: &&str| along.iter().any(|step| trace.tags(step).iter().skip(1).any(|tag| tag == note));
    let Decision { kind, turn, exit, .. } = decision;
    Maneuver {
        kind: kind.name(),
        modifier: (kind != Kind::Depart).then(|| turn.name()),
        exit,
        name: Some(street.name).filter(|name| !name.is_empty()),
        class: street.class,
        number: street.sign.and_then(|sign| text(sign.number)),
        towards: signposted(&ahead[0])
            .or_else(|| ahead.iter().take_while(|next| next.street.is_link()).find_map(signposted)),
        notes: NOTES.into_iter().filter(has_tag).collect(),
        point: Coordinate(trace.points[trace.steps[first.step].points.start]),
        bearing: if kind == Kind::Depart { &ahead[0] } else { first }.headings[0].degrees(),
        meters: along.iter().map(|traced| traced.step.meters()).sum(),
        cost: along.iter().map(|traced| traced.step.cost()).sum(),
        steps,
        how: How { kind, turn, is_link: street.is_link(), is_square: street.is_square() },
    }
}

pub(super) fn of_trace<'r>(trace: &Trace<'r>) -> Vec<Maneuver<'r>> {
    let Some(view) = trace.steps.first().map(|first| first.step.view) else { return Vec::new() };
    let mut streets = Streets::new(view);
    let passed = streets_passed(trace, &streets);
    let Some(start) = passed.first() else { return Vec::new() };
    let layer = view.graph.roles.at(view.graph.edge(start.edge).head).layer();
    let decisions = without_jogs(decisions(&passed, &mut streets, layer), &passed, layer);
    let maneuver = |(number, &decision): (usize, &Decision)| {
        let end = decisions.get(number + 1).map_or(passed.len(), |next| next.first);
        let first = &passed[decision.first];
        let steps =
            if number == 0 { 0 } else { first.step }..passed.get(end).map_or(trace.steps.len(), |next| next.step);
        describe(trace, decision, steps, first, &passed[decision.onto..end])
    };
    decisions.iter().enumerate().map(maneuver).collect()
}

/// Those of a walk, a bike ride or a drive, in order. Together they cover its steps. A leg that follows no street has none.
pub fn maneuvers<'r>(leg: &Leg<'r>) -> Vec<Maneuver<'r>> {
    of_trace(&Trace::of(leg))
}
