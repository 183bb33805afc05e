//! Mapbox vector tiles, made from the blob on request.

mod chains;
mod detail;
mod encode;
mod grid;
mod index;

pub use grid::Square;
pub use index::{Group, groups};

use crate::requests::extent::Extent;
use alloc::{
    collections::{BTreeMap, BTreeSet},
    vec,
    vec::Vec,
};
use encode::LayerWriter;
use grid::{EXTENT, PIXEL, Position};
use index::{Item, Theme};
use wayword_engine::View;
use wayword_formats::{Bounds, Form, Point};

/// More of a table's nodes than this would hide its edges, so such a tile has none.
const MAX_NODES: usize = 1500;

fn overlaps(one: Bounds, other: Bounds) -> bool {
    let is_below = |low: Point, high: Point| low.lat <= high.lat && low.lon <= high.lon;
    is_below(one.min, other.max) && is_below(other.min, one.max)
}

/// Rounds a line, and leaves out each point that is within half a pixel of the one before.
fn thinned(line: &[Position]) -> Vec<Position> {
    let mut kept: Vec<Position> = Vec::new();
    for (number, position) in line.iter().map(|position| position.map(libm::round)).enumerate() {
        let least = if number == line.len() - 1 { 1.0 } else { PIXEL / 2.0 };
        let is_apart = |last: &Position| (last[0] - position[0]).abs() + (last[1] - position[1]).abs() >= least;
        if kept.last().is_none_or(is_apart) {
            kept.push(position);
        }
    }
    kept
}

/// The shapes of a group's items that may touch a tile, by name.
fn shapes<'a>(view: &View<'a>, group: &Group, square: Square) -> BTreeMap<&'a str, Vec<Vec<Point>>> {
    let bounds = square.bounds();
    let mut named: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let mut joined_pixels = BTreeSet::new();
    let pixel = |point: Point| square.project(point).map(|units| libm::floor(units / PIXEL) as i64);
    for item in group.near(|run| overlaps(run, bounds)) {
        let points = item.points(view);
        // A table has no classes to leave out, so it is thinned by keeping only one edge between each pair of pixels.
        if overlaps(Bounds::around(points.iter().copied()), bounds)
            && (group.theme != Theme::Edges || joined_pixels.insert([points[0], points[1]].map(pixel)))
        {
            named.entry(item.name(view)).or_default().push(points);
        }
    }
    named
}

/// A ring in a tile, unless it is smaller than two pixels. The format wants a hole to run the other way round.
fn ring(points: &[Point], square: Square, is_hole: bool) -> Option<Vec<Position>> {
    let mut corners = thinned(&square.clip_ring(points));
    let sides = corners.iter().zip(corners.iter().cycle().skip(1));
    let area = sides.map(|(from, to)| from[0] * to[1] - from[1] * to[0]).sum::<f64>() / 2.0;
    if (area < 0.0) != is_hole {
        corners.reverse();
    }
    (area.abs() >= 2.0 * PIXEL * PIXEL).then_some(corners)
}

type Feature<'a> = (&'a str, Vec<Vec<Position>>);

fn areas<'a>(view: &View<'a>, group: &Group, square: Square) -> Vec<Feature<'a>> {
    let bounds = square.bounds();
    let ring_of = |item: Item, is_hole: bool| {
        let points = item.points(view);
        overlaps(Bounds::around(points.iter().copied()), bounds).then(|| ring(&points, square, is_hole))?
    };
    let area = |item: Item| {
        let rings = [ring_of(item, false)?].into_iter().chain(item.holes(view).filter_map(|hole| ring_of(hole, true)));
        Some((item.name(view), rings.collect()))
    };
    group.near(|run| overlaps(run, bounds)).filter_map(area).collect()
}

fn points_or_lines<'a>(view: &View<'a>, group: &Group, square: Square) -> Vec<Feature<'a>> {
    let mut features = Vec::new();
    for (name, shapes) in shapes(view, group, square) {
        if group.form == Form::Point {
            let positions = shapes.iter().flatten().map(|&point| square.project(point).map(libm::floor));
            let inside = positions.filter(|position| position.iter().all(|at| (0.0..EXTENT.into()).contains(at)));
            features.extend(inside.map(|position| (name, vec![vec![position]])));
        } else {
            let parts = chains::chains(shapes).into_iter().flat_map(|chain| square.clip(&chain));
            let lines = parts.map(|part| thinned(&part)).filter(|line| line.len() > 1);
            features.extend(lines.map(|positions| (name, vec![positions])));
        }
    }
    if group.theme == Theme::Nodes && features.len() > MAX_NODES { Vec::new() } else { features }
}

pub fn tile(view: &View<'_>, extent: &Extent, groups: &[Group], square: Square) -> Vec<u8> {
    let shows =
        |group: &&Group| extent.is_sparse || detail::shows(group, square.meters_per_pixel(), extent.has_streets);
    let mut tile = Vec::new();
    for alike in groups.chunk_by(|one, other| one.theme == other.theme) {
        let mut layer = LayerWriter::new(alike[0].theme.name());
        for group in alike.iter().filter(shows) {
            let features = if group.form == Form::Area { areas } else { points_or_lines };
            for (name, parts) in features(view, group, square) {
                layer.add(&group.class, name, group.form, &parts);
            }
        }
        layer.append_to(&mut tile);
    }
    tile
}
