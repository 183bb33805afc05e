//! Cuts the trips' shapes at their stops into *hops*, which all lines share that go the same way between the same two stops.

use super::context::Context;
use crate::gtfs::Shape;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use wayword_engine::geometry::{Plane, distance, simplified};
use wayword_formats::{Point, Ragged, StopId};

const TOLERANCE_METERS: f64 = 2.0;
/// A stop that lies further from its trip's shape is not on it, and the hops to and from it are straight.
const MAX_OFFSET_METERS: f64 = 300.0;
/// Two hops are merged if they keep this close, and differ by no more in length.
const SAME_METERS: f64 = 10.0;
/// A feed's distances are rounded, so a stop may lie this far along its shape from where they put it.
const ROUNDING_METERS: f64 = 25.0;
/// Feeds also have wrong distances, so they count for no more than a stop that lies this much further off its shape.
const MAX_PENALTY_METERS: f64 = 100.0;
/// Placing the stops takes a step for each stop and piece of the shape. Past this many, the ride is drawn straight.
const MAX_STEPS: usize = 20_000_000;

/// The way from one stop to the next.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Hop {
    /// Its position among the shapes. 0 is the straight line.
    pub shape: u32,
    pub decimeters: u32,
}

/// The part of a shape between two stops.
struct Cut {
    between: Vec<Point>,
    meters: f64,
}

/// Where a stop lies along a shape.
#[derive(Clone, Copy)]
struct Foot {
    piece: usize,
    share: f64,
    offset: f64,
}

/// The nearest point of each straight piece of a line.
fn feet(line: &[Point], point: Point) -> impl Iterator<Item = Foot> {
    let plane = Plane::at(point);
    line.windows(2).enumerate().map(move |(piece, ends)| {
        let (share, squared) = Plane::foot(plane.project(ends[0]), plane.project(ends[1]));
        Foot { piece, share, offset: squared.sqrt() }
    })
}

/// The feet, in the shape's order, whose offsets have the least sum. The nearest ones would go wrong on a loop.
///
/// `marks` are the feed's distances at the shape's points, and `stated` those at the stops. A foot that disagrees with
/// them counts as further off, which decides between two passes.
fn place(shape: &[Point], marks: &[f64], stops: &[Point], stated: &[f32]) -> Vec<Foot> {
    let lengths = Vec::from_iter(shape.windows(2).map(|ends| distance(ends[0], ends[1])));
    let meters_a_unit = lengths.iter().sum::<f64>() / (marks[marks.len() - 1] - marks[0]);
    let penalty = |stop: usize, piece: usize, share: f64| {
        let mark = marks[piece] + share * (marks[piece + 1] - marks[piece]);
        let gap = stated.get(stop).map(|&stated| (mark - f64::from(stated)).abs() * meters_a_unit);
        gap.filter(|gap| gap.is_finite())
            .map_or(0.0, |gap| ((gap - ROUNDING_METERS) / 2.0).clamp(0.0, MAX_PENALTY_METERS))
    };
    // For each piece, the least sum with the latest stop on it, and that stop's share of the piece.
    let mut best = vec![(0.0, 0.0); lengths.len()];
    let mut pieces_before = Vec::with_capacity(stops.len() * lengths.len());
    for (number, &stop) in stops.iter().enumerate() {
        let mut earlier = (f64::INFINITY, 0);
        for Foot { piece, share, offset } in feet(shape, stop) {
            let (sum, last_share): (f64, f64) = best[piece];
            let staying = (sum + (last_share - share).max(0.0) * lengths[piece], piece);
            let (before, piece_before) = if staying.0 < earlier.0 { staying } else { earlier };
            pieces_before.push(piece_before as u32);
            best[piece] = (before + offset.min(MAX_OFFSET_METERS) + penalty(number, piece, share), share);
            if sum < earlier.0 {
                earlier = (sum, piece);
            }
        }
    }
    let mut piece = (0..best.len()).min_by(|&a, &b| best[a].0.total_cmp(&best[b].0)).unwrap_or(0);
    let mut placed = Vec::new();
    for (&stop, before) in stops.iter().zip(pieces_before.chunks(lengths.len())).rev() {
        placed.extend(feet(&shape[piece..], stop).next().map(|foot| Foot { piece, ..foot }));
        piece = before[piece] as usize;
    }
    placed.reverse();
    placed
}

/// Cuts a shape into hops, with `None` for a straight one. The list is empty if the shape is too large to place stops
/// on.
fn cut(whole: &Shape, stops: &[Point], stated: &[f32]) -> Vec<Option<Cut>> {
    let shape = simplified(&whole.points, TOLERANCE_METERS);
    let mut rest = whole.points.iter().zip(&whole.travelled);
    let mark = |kept: &Point| rest.find(|(point, _)| *point == kept).map_or(f64::NAN, |(_, &mark)| mark.into());
    let marks = Vec::from_iter(shape.iter().map(mark));
    if shape.len() * stops.len() > MAX_STEPS {
        return Vec::new();
    }
    let point = |foot: Foot| Plane::interpolate(shape[foot.piece], shape[foot.piece + 1], foot.share);
    let of_hop = |ends: &[Foot]| {
        let between = shape[ends[0].piece + 1..ends[1].piece + 1].to_vec();
        let line = [&[point(ends[0])], &between[..], &[point(ends[1])]].concat();
        let meters = line.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
        let is_on_it = ends.iter().all(|foot| foot.offset < MAX_OFFSET_METERS);
        (is_on_it && !between.is_empty()).then_some(Cut { between, meters })
    };
    place(&shape, &marks, stops, stated).windows(2).map(of_hop).collect()
}

pub struct Hops {
    pub shapes: Ragged<usize, Point>,
    known: FxHashMap<[StopId; 2], Vec<Hop>>,
}

impl Default for Hops {
    fn default() -> Self {
        Self { shapes: [[]].into_iter().collect(), known: FxHashMap::default() }
    }
}

/// The hops of one feed's trips.
pub struct TripHops {
    lists: Vec<Vec<Hop>>,
    list_of_trip: Vec<usize>,
}

impl TripHops {
    /// The hop that leads to each call. The first is empty.
    pub fn of(&self, trip: usize) -> &[Hop] {
        &self.lists[self.list_of_trip[trip]]
    }
}

impl Hops {
    fn share(&mut self, stops: [StopId; 2], ends: [Point; 2], cut: Option<Cut>) -> Hop {
        let straight = distance(ends[0], ends[1]);
        let hop_of =
            |shape: usize, meters: f64| Hop { shape: shape as u32, decimeters: (meters * 10.0).round() as u32 };
        let Some(Cut { between, meters }) = cut else { return hop_of(0, straight) };
        let meters = meters.max(straight);
        let is_same = |hop: &Hop| {
            let line = [&ends[..1], &self.shapes[hop.shape as usize], &ends[1..]].concat();
            let is_near = |&point: &Point| feet(&line, point).any(|foot| foot.offset < SAME_METERS);
            (f64::from(hop.decimeters) / 10.0 - meters).abs() < SAME_METERS && between.iter().all(is_near)
        };
        let known = self.known.entry(stops).or_default();
        if let Some(same) = [hop_of(0, straight)].into_iter().chain(known.iter().copied()).find(is_same) {
            return same;
        }
        let hop = hop_of(self.shapes.push(between), meters);
        known.push(hop);
        hop
    }

    pub fn add_feed(&mut self, context: &Context<'_>) -> TripHops {
        let feed = context.feed;
        let mut trips_by_course = BTreeMap::<_, Vec<usize>>::new();
        for (number, trip) in feed.trips.iter().enumerate().filter(|(_, trip)| !trip.calls.is_empty()) {
            let stops = Vec::from_iter(trip.calls.iter().map(|&call| context.stop_of(call)));
            let stated = Vec::from_iter(trip.travelled.iter().map(|distance| distance.to_bits()));
            // Comparing two empty strings is slow on some processors.
            let shape = Some(trip.shape.as_str()).filter(|shape| !shape.is_empty());
            trips_by_course.entry((shape, stops, stated)).or_default().push(number);
        }
        let points = |stops: &[StopId]| Vec::from_iter(stops.iter().map(|&stop| context.stops.point(stop)));
        let cut_course = |((_, stops, _), trips): (&(_, Vec<StopId>, _), &Vec<usize>)| {
            let trip = &feed.trips[trips[0]];
            feed.shapes.get(&trip.shape).map_or_else(Vec::new, |shape| cut(shape, &points(stops), &trip.travelled))
        };
        let all_cuts: Vec<_> = trips_by_course.par_iter().map(cut_course).collect();
        let mut hops = TripHops { lists: Vec::new(), list_of_trip: vec![0; feed.trips.len()] };
        for (((_, stops, _), trips), cuts) in trips_by_course.into_iter().zip(all_cuts) {
            let mut cuts = cuts.into_iter();
            let mut list = vec![Hop::default()];
            for pair in stops.windows(2).map(|pair| [pair[0], pair[1]]) {
                list.push(self.share(pair, pair.map(|stop| context.stops.point(stop)), cuts.next().flatten()));
            }
            trips.into_iter().for_each(|trip| hops.list_of_trip[trip] = hops.lists.len());
            hops.lists.push(list);
        }
        hops
    }
}
