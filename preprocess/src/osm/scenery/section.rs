//! Simplifies the figures of the backdrop, and puts them in order.

use super::rings::area;
use crate::spatial::hilbert;
use std::collections::BTreeMap;
use wayword_engine::geometry::simplified;
use wayword_formats::{Backdrop, Coarse, Figure, Form, Point, SORTS};

/// By how many metres a shape may stray. The edge of a wood matters less than a quay or a track.
const TOLERANCE: f64 = 1.5;
const TOLERANCE_OF_GREEN: f64 = 4.0;
/// In square metres. Most grass is a verge or a lawn.
const LEAST_AREA: f64 = 400.0;
const LEAST_AREA_OF_GRASS: f64 = 3000.0;

pub struct Drawn<'n> {
    pub sort: usize,
    pub name: &'n str,
    /// A point, a line, or a ring and its holes.
    pub parts: Vec<Vec<Point>>,
}

impl Drawn<'_> {
    /// `None` if it is too small to show.
    pub fn simplified(self) -> Option<Self> {
        let sort = SORTS[self.sort];
        let tolerance = if sort.layer == "green" { TOLERANCE_OF_GREEN } else { TOLERANCE };
        let least_area = if sort.class == "grass" { LEAST_AREA_OF_GRASS } else { LEAST_AREA };
        let simple = |part: &Vec<Point>| {
            let mut points = simplified(part, tolerance);
            points.dedup_by_key(|point| Coarse(*point).stored());
            if sort.form == Form::Area && points.first() == points.last() {
                points.pop();
            }
            let shows = match sort.form {
                Form::Area => sort.class == "sea" && points.len() > 2 || area(&points).abs() >= least_area,
                Form::Line => points.len() > 1,
                Form::Point => !points.is_empty(),
            };
            shows.then_some(points)
        };
        let (outline, holes) = self.parts.split_first()?;
        let parts = [simple(outline)?].into_iter().chain(holes.iter().filter_map(simple)).collect();
        Some(Self { parts, ..self })
    }
}

pub fn of(mut all: Vec<Drawn<'_>>) -> Option<Backdrop> {
    all.first()?;
    all.sort_by_cached_key(|drawn| (drawn.sort, hilbert(drawn.parts[0][0])));
    let mut backdrop = Backdrop::default();
    let mut texts = BTreeMap::from([("", backdrop.texts.push(""))]);
    for Drawn { sort, name, parts } in all {
        let name = *texts.entry(name).or_insert_with(|| backdrop.texts.push(name));
        for (number, part) in parts.into_iter().enumerate() {
            backdrop.figures.push(Figure { sort: sort as u32, is_hole: number > 0, name });
            backdrop.shapes.push(part.into_iter().map(Coarse));
        }
    }
    Some(backdrop)
}
