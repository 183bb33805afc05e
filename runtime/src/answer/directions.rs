//! Groups a leg's edges into the stretches that a traveller would be told about.

use super::trace::{Trace, Traced};
use crate::turn::{Heading, Turn};
use alloc::{borrow::Cow, format, vec::Vec};
use core::ops::Range;
use wayword_formats::Point;

/// A shorter stretch, such as a crossing, is told as part of its neighbour.
const NOTEWORTHY_METERS: f64 = 20.0;
/// The same for a stretch with no name that one takes straight on, such as a slip road or a roundabout's arc.
const NAMELESS_METERS: f64 = 100.0;
const COMPASS: [&str; 8] = ["north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest"];
/// What to call a way that has no name, where "a" and its class would not do.
const NAMELESS: [(&[&str], &str); 9] = [
    (&["motorway"], "a motorway link"),
    (&["trunk", "primary", "secondary", "tertiary", "unclassified"], "a road"),
    (&["residential", "living_street"], "a side street"),
    (&["service"], "a service road"),
    (&["pedestrian", "footway"], "a footpath"),
    (&["cycleway"], "a cycle path"),
    (&["steps"], "the steps"),
    (&["elevator"], "the lift"),
    (&["ferry"], "the ferry"),
];
const NOTES: [&str; 5] = ["ferry", "steps", "toll", "tunnel", "unpaved"];

pub struct Stretch<'t, 'r> {
    /// Into it. `None` for the first.
    pub turn: Option<Turn>,
    pub name: Option<&'r str>,
    /// The class of its first edge, which stands in for a missing name.
    pub class: Option<&'r str>,
    /// A bit for each of `NOTES`.
    notes: u8,
    pub meters: f64,
    trace: &'t Trace<'r>,
    points: Range<usize>,
}

impl<'t, 'r> Stretch<'t, 'r> {
    fn of(trace: &'t Trace<'r>, traced: &Traced<'r>) -> Self {
        let tags = trace.tags(traced);
        Self {
            turn: None,
            name: traced.details.name,
            class: tags.get(1).copied(),
            notes: tags
                .iter()
                .skip(1)
                .filter_map(|tag| NOTES.iter().position(|note| note == tag))
                .map(|bit| 1 << bit)
                .sum(),
            meters: traced.step.meters(),
            trace,
            points: traced.points.clone(),
        }
    }

    pub fn notes(&self) -> impl Iterator<Item = &'static str> {
        NOTES.into_iter().enumerate().filter(|(bit, _)| self.notes >> bit & 1 == 1).map(|(_, note)| note)
    }

    /// The point of the compass towards which it sets off.
    pub fn compass(&self) -> &'static str {
        let degrees = Heading::leaving(self.points()).map_or(0.0, Heading::degrees);
        COMPASS[libm::round(degrees / 45.0) as usize % COMPASS.len()]
    }

    fn points(&self) -> impl DoubleEndedIterator<Item = Point> {
        self.trace.points[self.points.clone()].iter().copied()
    }

    fn turn_into(&self, next: &Self) -> Turn {
        Turn::between(Heading::arriving(self.points()), Heading::leaving(next.points()))
    }

    /// Its name, or else what kind of way it is.
    pub fn title(&self) -> Cow<'r, str> {
        let class = self.class.unwrap_or("way");
        let nameless = NAMELESS.iter().find(|(classes, _)| classes.contains(&class)).map(|&(_, title)| title);
        self.name.or(nameless).map_or_else(|| format!("a {class}").into(), Cow::from)
    }

    fn is_minor_after(&self, before: &Self) -> bool {
        let is_link = self.name.is_none() && self.notes == 0 && before.turn_into(self).is_ahead();
        self.meters < if is_link { NAMELESS_METERS } else { NOTEWORTHY_METERS }
    }

    fn absorb(&mut self, next: Self) {
        self.meters += next.meters;
        self.points.end = next.points.end;
        self.notes |= next.notes;
    }

    fn continues_as(&self, next: &Self) -> bool {
        let turn = || self.turn_into(next);
        // Boarding a ferry is worth a line even where it shares the road's name.
        (self.name, self.class == Some("ferry")) == (next.name, next.class == Some("ferry"))
            && if self.name.is_some() { turn() != Turn::Back } else { self.class == next.class && turn().is_ahead() }
    }
}

/// The streets of a walk, a bike ride or a drive. The links at its ends are left out.
pub fn stretches<'t, 'r>(trace: &'t Trace<'r>) -> Vec<Stretch<'t, 'r>> {
    let steps = trace.steps.iter().map(|traced| Stretch::of(trace, traced));
    let mut stretches = Vec::from_iter(steps.filter(|stretch| stretch.class.is_some()));
    for joins_short_ones in [false, true] {
        for next in core::mem::take(&mut stretches) {
            match stretches.last_mut() {
                Some(last) if last.continues_as(&next) || joins_short_ones && next.is_minor_after(last) => {
                    last.absorb(next)
                }
                Some(last) => {
                    let turn = Some(last.turn_into(&next));
                    stretches.push(Stretch { turn, ..next });
                }
                None => stretches.push(next),
            }
        }
    }
    if stretches.len() > 1 && stretches[0].meters < NOTEWORTHY_METERS && stretches[0].notes == 0 {
        let first = stretches.remove(0);
        let next = &mut stretches[0];
        next.turn = first.turn;
        next.meters += first.meters;
    }
    stretches
}
