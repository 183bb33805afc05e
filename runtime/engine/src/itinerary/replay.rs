//! Travels a path again, to time its steps and group them into legs.

use super::{LegData, Mode, Movement, Route, StepData};
use crate::{
    Error, Time,
    direction::Direction,
    error::damaged,
    metric::{Metric, Traffic},
    search::{Hop, Path, Run},
    snap::{Line, Part},
    view::View,
};
use alloc::vec::Vec;
use wayword_formats::{Action, ClassId, Cost, EdgeId, Layer, Meters, Moment, Passage};

/// A placeholder for a hop that is a ride.
const NO_EDGE: Passage = Passage { class: ClassId::NONE, weight: 0, millimeters: 0 };

fn mode_of(layer: Layer) -> Mode {
    match layer {
        Layer::Walk => Mode::Walk,
        Layer::Bike => Mode::Bike,
        Layer::Rental => Mode::Rental,
        Layer::Car => Mode::Car,
        Layer::Ride => Mode::Ride,
        Layer::Table => Mode::Edges,
    }
}

fn is_a_stretch(mode: Mode) -> bool {
    !matches!(mode, Mode::Ride | Mode::Visit | Mode::Stay)
}

impl<'a> Route<'a> {
    pub(crate) fn empty(view: &View<'a>, depart: Option<Time>) -> Self {
        Self {
            view: *view,
            depart,
            waits_for_opening: false,
            cost: Cost::ZERO,
            extra: Cost::ZERO,
            length: Meters::default(),
            steps: Vec::new(),
            legs: Vec::new(),
        }
    }

    /// Appends a route that leaves when this one arrives, and then a stay.
    pub(crate) fn followed_by(mut self, next: Self, stay: Option<Cost>) -> Self {
        self.view = next.view;
        self.waits_for_opening = next.waits_for_opening;
        let first = self.steps.len();
        let since = self.cost;
        self.legs.extend(
            next.legs.iter().map(|leg| LegData { steps: first + leg.steps.start..first + leg.steps.end, ..*leg }),
        );
        self.steps.extend(next.steps.iter().map(|step| StepData {
            start: since + step.start,
            end: since + step.end,
            ..*step
        }));
        self.cost = since + next.cost;
        self.extra += next.extra;
        self.length += next.length;
        if let Some(stay) = stay {
            self.add(Mode::Stay, Movement::Stay, stay, Meters::default());
        }
        self
    }

    pub(crate) fn travel(
        view: &View<'a>,
        metric: Metric<'_>,
        path: &Path,
        depart: Option<Time>,
    ) -> Result<Self, Error> {
        let mut route = Self::empty(view, depart);
        route.steps.reserve(path.hops.len() + 4);
        route.extra = path.source.extra() + path.target.extra();
        let traffic = metric.traffic(depart);
        if let Some(line) = &path.source.line {
            route.add_line(line, [line.location, line.network], Mode::Walk);
        }
        if let Some(part) = &path.source.part {
            route.add_part(part, traffic);
        }
        // In a loop this short the cache misses overlap.
        let passages = view.graph.passage_reader();
        let mut read = Vec::with_capacity(path.hops.len());
        read.extend(path.hops.iter().map(|hop| if let Hop::Edge(id) = *hop { passages(id) } else { NO_EDGE }));
        let mut fraction = 0;
        for (hop, edge) in path.hops.iter().zip(read) {
            match *hop {
                Hop::Edge(id) => {
                    route.extra += metric.next_extra(view, id, edge, &mut fraction);
                    route.cost += metric.wait(view, id, traffic.local(route.now()), Direction::Forward);
                    let cost = metric.time(edge) + traffic.on_entering(id, 1.0, route.now());
                    let (id, stretch) = view.graph.part(id).unwrap_or((id, [0.0, 1.0]));
                    route.add_edge(id, view.alphabet.action(edge.class), stretch, cost, edge.length());
                }
                Hop::Ride(run) => route.add_ride(run, metric)?,
            }
        }
        if let Some(part) = &path.target.part {
            route.add_part(part, traffic);
        }
        if let Some(line) = &path.target.line {
            let last = route.legs.last().map(|leg| leg.mode).filter(|&mode| is_a_stretch(mode));
            route.add_line(line, [line.network, line.location], last.unwrap_or(Mode::Walk));
        }
        // The few steps to a parked car are part of the drive, as are those from it at the end.
        if let [first, second, ..] = &mut route.legs[..]
            && first.steps.len() == 1
            && matches!(route.steps[0].movement, Movement::Line(_, false))
            && is_a_stretch(second.mode)
        {
            second.steps.start = 0;
            route.legs.remove(0);
        }
        // A route may be carried into another period, in which its steps must keep their classes.
        if !view.graph.is_as_stored() {
            route.view.graph.set_moment(Moment::Best);
        }
        route.waits_for_opening = metric.profile.settings.waits_for_opening == 1;
        Ok(route)
    }

    #[inline]
    fn add(&mut self, mode: Mode, movement: Movement, cost: Cost, length: Meters) {
        let step = self.steps.len();
        match self.legs.last_mut() {
            Some(leg) if leg.mode == mode && is_a_stretch(mode) => leg.steps.end += 1,
            _ => self.legs.push(LegData { mode, steps: step..step + 1 }),
        }
        self.steps.push(StepData { movement, start: self.cost, end: self.cost + cost, length });
        self.cost += cost;
        self.length += length;
    }

    fn add_line(&mut self, line: &Line, points: [wayword_formats::Point; 2], mode: Mode) {
        if line.is_letter || line.length.millis > 0 {
            self.add(mode, Movement::Line(points, line.is_letter), line.cost, line.length);
        }
    }

    /// In Unix milliseconds.
    fn now(&self) -> i64 {
        self.departure_millis() + self.cost.0 as i64
    }

    fn add_part(&mut self, part: &Part, traffic: Traffic<'_>) {
        let cost = part.cost + traffic.on_entering(part.edge, part.to - part.from, self.now());
        let edge = self.view.graph.passage(part.edge);
        let length = Meters::from_f64(edge.length().as_f64() * (part.to - part.from));
        let action = self.view.alphabet.action(edge.class);
        self.add_edge(part.edge, action, [part.from as f32, part.to as f32], cost, length);
    }

    #[inline]
    fn add_edge(&mut self, id: EdgeId, action: Action, stretch: [f32; 2], cost: Cost, length: Meters) {
        match action {
            Action::Travel(layer) | Action::Enter(layer) | Action::Leave(layer) => {
                self.add(mode_of(layer), Movement::Edge(id, stretch), cost, length);
            }
            Action::Visit => self.add(Mode::Visit, Movement::Edge(id, stretch), cost, length),
            // A change time shows as part of the wait for the next ride.
            Action::FirstBoarding | Action::NextBoarding | Action::Aboard | Action::Closed => self.cost += cost,
        }
    }

    fn add_ride(&mut self, run: Run, metric: Metric<'_>) -> Result<(), Error> {
        let (timetable, depart) = self.view.timetable_of(run).zip(self.depart).ok_or_else(damaged)?;
        let since = |time: i64| Cost((time - depart.unix_millis()).max(0) as u64);
        let start = since(run.times(timetable, run.board).1);
        let end = since(run.times(timetable, run.alight).0);

        let length = run.length(timetable);
        self.extra += metric.profile.extra(&self.view, timetable.lines.at(run.line).class, || Cost::ZERO);
        self.cost = self.cost.max(start);
        self.add(Mode::Ride, Movement::Ride(run), end - start, length);
        Ok(())
    }
}

/// Appends `next` without a break: a street or a leg that continues across the join stays one step or one leg.
#[must_use]
pub fn joined<'a>(mut route: Route<'a>, next: &Route<'a>) -> Route<'a> {
    let since = route.cost;
    for (leg, step) in
        next.legs.iter().flat_map(|leg| next.steps[leg.steps.clone()].iter().map(move |step| (leg, step)))
    {
        route.cost = since + step.start;
        let subject = |edge| route.view.graph.subject(edge);
        match (route.steps.last_mut(), step.movement) {
            (
                Some(StepData { movement: Movement::Edge(edge, stretch), end, length, .. }),
                Movement::Edge(next, [from, to]),
            ) if 0.0 < from && stretch[1] == from && subject(*edge) == subject(next) => {
                stretch[1] = to;
                *end = since + step.end;
                *length += step.length;
                route.length += step.length;
            }
            _ => route.add(leg.mode, step.movement, step.end - step.start, step.length),
        }
    }
    route.cost = since + next.cost;
    route.extra += next.extra;
    route
}
