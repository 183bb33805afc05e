//! Straight ways across squares.
//!
//! The shortest walks between a square's entrances lie in the visibility graph of those and of its inward corners. Of
//! that, a greedy spanner keeps only the lines that spare a real detour.

mod polygon;
mod spanner;

use super::{
    collect::{Collected, RawRelation, RawWay},
    extract::Way,
    pass::Ids,
    rules::{Profile, Usage, WayRule},
};
use polygon::{Polygon, Xy};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use spanner::Distances;
use std::sync::Arc;
use wayword_engine::geometry::Plane;

/// The work is cubic in the entrances and corners. A square with more is crossed from an even sample of them.
const MOST_ENTRANCES: usize = 80;
const MOST_CORNERS: usize = 40;
/// An outline of more nodes or ways is a district, and gets no lines across it.
const MOST_NODES: usize = 5000;
const MOST_LINES: usize = 100;

struct Square<'a> {
    /// Together they form its outer and inner rings.
    lines: Vec<&'a [i64]>,
    rule: &'a WayRule,
}

/// How often the ways pass each node of a square.
type Uses = FxHashMap<i64, u32>;

/// A hole may be a square itself, if it is among the ways with tags of their own.
fn squares(collected: &Collected, tagged: usize) -> Vec<Square<'_>> {
    let tagged = &collected.ways[..tagged];
    let areas = collected.relations.iter().filter(|relation| relation.rule.is_area);
    let outer_ways = |relation: &'_ RawRelation| {
        Vec::from_iter(relation.ways.iter().copied().filter(|way| !relation.lesser.contains(way)))
    };
    let outer = Ids::new(areas.clone().flat_map(outer_ways).collect());
    let alone = tagged.iter().filter(|way| way.rule.is_area && !outer.has(way.id));
    let of_ways = alone.map(|way| Square { lines: vec![&way.refs[..]], rule: &way.rule });
    let of_relations = areas.filter_map(|relation| {
        let lines = relation.ways.iter().map(|&way| collected.member(way)).collect::<Option<_>>()?;
        Some(Square { lines, rule: &relation.rule })
    });
    of_ways.chain(of_relations).filter(Square::can_be_crossed).collect()
}

fn evenly(nodes: Vec<i64>, most: usize) -> impl Iterator<Item = i64> {
    let step = nodes.len().div_ceil(most).max(1);
    nodes.into_iter().step_by(step)
}

impl Square<'_> {
    fn can_be_crossed(&self) -> bool {
        let is_open = [Profile::Foot, Profile::Bike].iter().any(|&profile| self.rule.usage[profile as usize].is_open());
        let has_lines = self.lines.len() <= MOST_LINES && self.lines.iter().all(|line| line.len() > 1);
        is_open && has_lines && self.nodes().count() <= MOST_NODES
    }

    fn nodes(&self) -> impl Iterator<Item = i64> {
        self.lines.iter().copied().flatten().copied()
    }

    fn sides(&self) -> impl Iterator<Item = [i64; 2]> {
        self.lines.iter().flat_map(|line| line.windows(2)).map(|pair| [pair[0], pair[1]]).filter(|[a, b]| a != b)
    }

    /// The nodes that some other way passes too.
    fn entrances(&self, uses: &Uses) -> Vec<i64> {
        let mut by_outline = Uses::default();
        self.nodes().for_each(|node| *by_outline.entry(node).or_default() += 1);
        self.nodes().filter(|node| by_outline.remove(node).is_some_and(|count| uses[node] > count)).collect()
    }

    /// The reflex corners, which a walk may have to go round. `None` unless the rings are closed.
    fn inward_corners(&self, polygon: &Polygon, positions: &FxHashMap<i64, Xy>) -> Option<Vec<i64>> {
        let mut neighbours: FxHashMap<i64, Vec<Xy>> = FxHashMap::default();
        for [from, to] in self.sides() {
            neighbours.entry(from).or_default().push(positions[&to]);
            neighbours.entry(to).or_default().push(positions[&from]);
        }
        let is_closed = neighbours.values().all(|around| around.len() % 2 == 0);
        let is_inward = |node: &i64| match neighbours.remove(node).as_deref() {
            Some(&[before, after]) => polygon.is_inward([before, positions[node], after]),
            _ => false,
        };
        is_closed.then(|| self.nodes().filter(is_inward).collect())
    }

    /// The distances along the outline between the chosen nodes, which must include the ends of all lines.
    fn along_outline(&self, chosen: &[i64], positions: &FxHashMap<i64, Xy>) -> Distances {
        let mut distances = Distances::new(chosen.len());
        let number = |node: i64| chosen.iter().position(|&known| known == node);
        for line in &self.lines {
            let mut last = number(line[0]);
            let mut meters = 0.0;
            for pair in line.windows(2) {
                meters += polygon::distance(positions[&pair[0]], positions[&pair[1]]);
                if let Some((from, to)) = last.zip(number(pair[1])) {
                    distances.join(from, to, std::mem::take(&mut meters));
                    last = Some(to);
                }
            }
        }
        distances
    }

    fn crossings(&self, collected: &Collected, uses: &Uses) -> Option<Vec<[i64; 2]>> {
        let mut chosen = Vec::from_iter(evenly(self.entrances(uses), MOST_ENTRANCES));
        let entrance_count = chosen.len();
        let plane = Plane::at(collected.point(*chosen.get(1)?)?);
        let position = |node| Some((node, plane.project(collected.point(node)?)));
        let positions: FxHashMap<i64, Xy> = self.nodes().map(position).collect::<Option<_>>()?;
        let polygon = Polygon { sides: self.sides().map(|side| side.map(|node| positions[&node])).collect() };
        let corners = evenly(self.inward_corners(&polygon, &positions)?, MOST_CORNERS);
        for node in corners.chain(self.lines.iter().flat_map(|line| [line[0], line[line.len() - 1]])) {
            if !chosen.contains(&node) {
                chosen.push(node);
            }
        }
        let sight = |from: usize, to: usize| polygon.line_of_sight(positions[&chosen[from]], positions[&chosen[to]]);
        let lines = spanner::lines(self.along_outline(&chosen, &positions), entrance_count, sight);
        Some(lines.into_iter().map(|ends| ends.map(|end| chosen[end])).collect())
    }
}

/// The first `tagged` ways have their rules from tags of their own.
pub fn crossings(collected: &Collected, tagged: usize) -> Vec<RawWay> {
    let squares = squares(collected, tagged);
    let mut uses: Uses = squares.iter().flat_map(Square::nodes).map(|node| (node, 0)).collect();
    for node in collected.ways.iter().flat_map(|way| &way.refs) {
        uses.entry(*node).and_modify(|count| *count += 1);
    }
    let across = |square: &Square<'_>| {
        let mut rule = square.rule.clone();
        // The direction of an outline means nothing across it.
        for Usage { access: [along, against], .. } in rule.usage_mut() {
            if (along.ordinary, along.best) < (against.ordinary, against.best) {
                std::mem::swap(along, against);
            }
            against.clone_from(along);
        }
        let rule = Arc::new(rule);
        let as_way = |ends: [i64; 2]| RawWay { id: Way::CROSSING, refs: ends.into(), rule: rule.clone() };
        Vec::from_iter(square.crossings(collected, &uses).into_iter().flatten().map(as_way))
    };
    squares.par_iter().flat_map_iter(across).collect()
}
