//! A leg's steps with their names and points, read from the blob once for both its directions and its JSON.

use alloc::vec::Vec;
use core::ops::Range;
use wayword_engine::{
    Leg, Step, View,
    itinerary::{Details, details_of, fetch_streets, leg_view},
};
use wayword_formats::{ClassId, Point};

pub struct Traced<'r> {
    pub step: Step<'r>,
    pub details: Details<'r>,
    /// Its range in `Trace::points`.
    pub points: Range<usize>,
    /// Its range in `Trace::tags`.
    tags: Range<usize>,
}

pub struct Trace<'r> {
    pub view: &'r View<'r>,
    pub steps: Vec<Traced<'r>>,
    /// No point repeats the previous one.
    pub points: Vec<Point>,
    /// The tags of each class are stored once, and shared by its steps.
    tags: Vec<&'r str>,
}

impl<'r> Trace<'r> {
    /// Its steps along whole streets lack their names and node ids, which directions do not need.
    pub fn of(leg: &Leg<'r>) -> Self {
        Self::read(leg, false)
    }

    pub fn with_names(leg: &Leg<'r>) -> Self {
        Self::read(leg, true)
    }

    fn read(leg: &Leg<'r>, names_streets: bool) -> Self {
        let count = leg.steps().len();
        let mut trace = Self {
            view: leg_view(leg),
            steps: Vec::with_capacity(count),
            points: Vec::with_capacity(3 * count),
            tags: Vec::new(),
        };
        let mut classes: Vec<(Option<ClassId>, Range<usize>)> = Vec::new();
        let mut shape = Vec::new();
        fetch_streets(leg);
        for step in leg.steps() {
            shape.clear();
            let details = details_of(&step, &mut shape, names_streets);
            let known = classes.iter().rfind(|(class, _)| *class == details.class).map(|(_, tags)| tags.clone());
            let tags = known.unwrap_or_else(|| {
                let first = trace.tags.len();
                trace.tags.extend(step.tags());
                classes.push((details.class, first..trace.tags.len()));
                first..trace.tags.len()
            });
            let points = trace.append(&shape);
            trace.steps.push(Traced { step, details, points, tags });
        }
        trace
    }

    fn append(&mut self, shape: &[Point]) -> Range<usize> {
        let is_joined = !shape.is_empty() && self.points.last() == shape.first();
        let first = self.points.len() - usize::from(is_joined);
        for point in shape {
            if self.points.last() != Some(point) {
                self.points.push(*point);
            }
        }
        first..self.points.len()
    }

    pub fn tags(&self, step: &Traced<'_>) -> &[&'r str] {
        &self.tags[step.tags.clone()]
    }
}
