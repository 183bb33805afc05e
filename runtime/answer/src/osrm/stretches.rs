//! Cuts a leg into OSRM's steps: one for each manoeuvre, change of name and ride. Clients add up their figures, so the steps
//! must cover the whole leg.

use super::{RouteLeg, Style};
use crate::text::leg_lines;
use alloc::{string::String, vec::Vec};
use core::ops::Range;
use wayword_directions::{Circle, Decision, Guide, Kind, Trace, side_of};
use wayword_engine::{
    Leg, Mode,
    turn::{Hand, Heading, Turn},
};
use wayword_formats::Point;

#[derive(Clone, Default)]
pub struct Stretch<'r> {
    pub kind: &'static str,
    pub modifier: Option<&'static str>,
    pub exit: Option<u32>,
    /// The name, or else the numbers.
    pub title: &'r str,
    pub name: &'r str,
    pub number: &'r str,
    pub towards: Option<&'r str>,
    pub exit_number: Option<&'r str>,
    pub rotary_name: Option<&'r str>,
    /// How far round a roundabout its exit lies.
    pub degrees: Option<f64>,
    pub mode: &'static str,
    pub meters: f64,
    pub seconds: f64,
    /// Its range in the leg's line.
    pub points: Range<usize>,
    /// The position of its part, and its range among the streets that are passed there. That is empty off the streets.
    pub part: usize,
    pub streets: Range<usize>,
    /// What to do, and what to call the way. They are empty unless words are asked for.
    pub instruction: String,
    pub way: String,
}

/// One of the route's own legs.
pub struct Part<'r> {
    pub trace: Trace<'r>,
    pub guide: Option<Guide<'r>>,
    /// Where the trace's points begin in the line.
    pub first_point: usize,
}

pub struct Stretches<'r> {
    pub all: Vec<Stretch<'r>>,
    pub parts: Vec<Part<'r>>,
    pub line: Vec<Point>,
    /// On which side of its street the destination lies.
    pub side: Option<Hand>,
}

fn mode(leg: &Leg<'_>) -> &'static str {
    match (leg.mode(), leg.ride().map(|ride| ride.vehicle())) {
        (_, Some("ferry")) => "ferry",
        (_, Some(_)) => "train",
        (Mode::Car | Mode::Edges, _) => "driving",
        (Mode::Bike | Mode::Rental, _) => "cycling",
        _ => "walking",
    }
}

/// OSRM's word for a decision. `last` is the decision before it.
fn kind(guide: &Guide<'_>, decision: &Decision<'_>, last: &Decision<'_>) -> &'static str {
    let passed = guide.passed();
    let keeps_name = passed[last.onto].street.is_named_as(&passed[decision.onto].street);
    // The end of a road is worth telling only to one who has passed other turnings.
    let has_passed_a_turning = || (last.first + 1..decision.first).any(|at| guide.arms(at).len() > 1);
    match (decision.kind, decision.circle) {
        (Kind::Depart | Kind::Ferry, _) => "notification",
        (Kind::Turn, _) if passed[decision.first - 1].street.is_ferry() => "notification",
        (Kind::EndOfRoad, _) if has_passed_a_turning() => "end of road",
        (Kind::Turn | Kind::EndOfRoad, _) if keeps_name || decision.turn == Turn::Back => "continue",
        (Kind::EndOfRoad, _) => "turn",
        (Kind::Roundabout, Circle::Small) if decision.exit.is_some() => "roundabout turn",
        (Kind::Roundabout, Circle::Rotary(_)) => "rotary",
        (Kind::ExitRoundabout, Circle::Rotary(_)) => "exit rotary",
        (kind, _) => kind.name(),
    }
}

/// A roundabout is left in a step of its own, unless it is small.
fn decisions<'r>(guide: &Guide<'r>) -> Vec<Decision<'r>> {
    let mut all = Vec::with_capacity(guide.decisions.len());
    for &decision in &guide.decisions {
        all.push(decision);
        if decision.kind == Kind::Roundabout
            && decision.circle != Circle::Small
            && decision.exit.is_some()
            && decision.first < decision.onto
        {
            all.push(Decision {
                kind: Kind::ExitRoundabout,
                turn: guide.turn_at(decision.onto),
                first: decision.onto,
                ..decision
            });
        }
    }
    all
}

impl<'r> Part<'r> {
    fn along(&self, steps: Range<usize>) -> Stretch<'r> {
        let along = &self.trace.steps[steps];
        Stretch {
            meters: along.iter().map(|traced| traced.step.meters()).sum(),
            seconds: along.iter().map(|traced| traced.step.cost()).sum(),
            points: self.first_point + along[0].points.start..self.first_point + along[along.len() - 1].points.end,
            ..Stretch::default()
        }
    }

    /// `end` is where the next decision begins, and `end_of_way` where the next begins that does not just leave this roundabout.
    fn stretch(
        &self,
        guide: &Guide<'r>,
        [last, decision]: [&Decision<'r>; 2],
        [end, end_of_way]: [usize; 2],
        style: &Style,
    ) -> Stretch<'r> {
        let street = guide.passed()[decision.onto].street;
        let mut stretch = Stretch {
            kind: kind(guide, decision, last),
            modifier: (decision.kind != Kind::Depart).then(|| decision.turn.name()),
            exit: decision.exit,
            title: street.title(),
            name: street.name(),
            number: street.number(),
            towards: guide.towards(decision, end_of_way),
            exit_number: guide.exit_number(decision),
            rotary_name: decision.circle.name().filter(|_| decision.kind == Kind::Roundabout),
            degrees: decision.exit.map(|_| guide.degrees_round(decision)).filter(|_| decision.kind == Kind::Roundabout),
            mode: if street.is_ferry() { "ferry" } else { "" },
            streets: decision.first..end,
            ..self.along(guide.steps(&self.trace, decision.first..end))
        };
        if let Some(wording) = style.audience.as_ref().map(|audience| audience.wording()) {
            let maneuver = guide.maneuver(&self.trace, decision, end_of_way);
            stretch.instruction = wording.instruction(&maneuver);
            stretch.way = wording.way(&maneuver).into();
        }
        stretch
    }

    fn stretches(&self, leg: &Leg<'r>, style: &Style) -> Vec<Stretch<'r>> {
        let Some(guide) = &self.guide else {
            let name = self.trace.steps.iter().find_map(|traced| traced.details.name).unwrap_or("");
            let lines = style.audience.as_ref().map(|audience| leg_lines(leg, &[], None, audience));
            let instruction = lines.and_then(|lines| lines.into_iter().next()).unwrap_or_default();
            let whole = self.along(0..self.trace.steps.len());
            return alloc::vec![Stretch {
                kind: "notification",
                title: name,
                name,
                instruction,
                way: name.into(),
                ..whole
            }];
        };
        let decisions = decisions(guide);
        let start_of =
            |position: usize| decisions.get(position).map_or(guide.passed().len(), |decision| decision.first);
        let stretch = |(position, decision): (usize, &Decision<'r>)| {
            let end = start_of(position + 1);
            let end_of_way = if end > decision.onto { end } else { start_of(position + 2) };
            self.stretch(guide, [&decisions[position.saturating_sub(1)], decision], [end, end_of_way], style)
        };
        decisions.iter().enumerate().map(stretch).collect()
    }
}

impl<'r> Stretches<'r> {
    fn add_leg(&mut self, leg: &Leg<'r>, style: &Style) {
        let trace = Trace::of(leg);
        let is_joined = !trace.points.is_empty() && self.line.last() == trace.points.first();
        let first_point = self.line.len() - usize::from(is_joined);
        self.line.extend(&trace.points[usize::from(is_joined)..]);
        let part = Part { guide: Guide::of(&trace), trace, first_point };
        let first = self.all.len();
        for stretch in part.stretches(leg, style) {
            let mode = if stretch.mode.is_empty() { mode(leg) } else { stretch.mode };
            self.all.push(Stretch { mode, part: self.parts.len(), ..stretch });
        }
        self.parts.push(part);
        self.all[first].seconds += leg.wait();
        // A ride's shape may begin beside the stop that was walked to.
        self.all[first].points.start = first_point.saturating_sub(usize::from(!is_joined));
    }

    pub fn of(leg: &'r RouteLeg<'_>, style: &Style) -> Self {
        let mut stretches = Self { all: Vec::new(), parts: Vec::new(), line: Vec::new(), side: None };
        leg.route.legs().for_each(|leg| stretches.add_leg(&leg, style));
        let Self { all, parts, line, side } = &mut stretches;
        if line.is_empty() {
            line.push(leg.end.point.into());
        }
        let [setting_off, arriving] = [Heading::leaving(line.iter().copied()), Heading::arriving(line.iter().copied())];
        let last_point = line.len() - 1;
        *side = arriving.and_then(|heading| side_of(line[last_point], heading.degrees(), leg.given[1].into()));
        let nowhere = Stretch { title: leg.end.name, name: leg.end.name, mode: style.still_mode, ..Stretch::default() };
        let Stretch { title, name, number, towards, mode, .. } = *all.last().unwrap_or(&nowhere);
        let last_street =
            parts.last().and_then(|part| part.guide.as_ref()?.passed().last()).map(|passed| passed.street);
        let [title, name, number] =
            last_street.map_or([title, name, number], |street| [street.title(), street.name(), street.number()]);
        let points = last_point..line.len();
        let arrival = Stretch {
            kind: "arrive",
            modifier: side.map(Hand::name),
            title,
            name,
            number,
            towards: towards.filter(|_| all.len() == 1),
            mode,
            points,
            ..Stretch::default()
        };
        if all.is_empty() {
            all.push(arrival.clone());
        }
        all[0].kind = "depart";
        all[0].modifier =
            setting_off.and_then(|heading| side_of(line[0], heading.degrees(), leg.given[0].into())).map(Hand::name);
        all.push(arrival);
        stretches
    }

    /// The names of the two streets that are followed for the longest distance, in the order of travel.
    pub fn summary(&self) -> Vec<&'r str> {
        let mut names: Vec<(&str, f64)> = Vec::new();
        for stretch in self.all.iter().filter(|stretch| !stretch.title.is_empty()) {
            match names.iter_mut().find(|(name, _)| *name == stretch.title) {
                Some((_, meters)) => *meters += stretch.meters,
                None => names.push((stretch.title, stretch.meters)),
            }
        }
        let is_major = |length: f64| names.iter().filter(|(_, meters)| *meters > length).count() < 2;
        names.iter().filter(|(_, meters)| is_major(*meters)).map(|(name, _)| *name).take(2).collect()
    }
}
