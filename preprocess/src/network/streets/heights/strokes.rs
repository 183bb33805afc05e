//! Smooths the samples along *strokes*, which are streets that run straight on through their junctions.
//!
//! Each station gets the value of a line fitted to its neighbours (Cleveland's LOESS). That keeps an even slope as it is, to
//! its very ends, and a steep side street does not pull on the level one that it meets.

use super::stations::{Stations, follows_the_ground};
use crate::{
    elevation::Sample,
    network::streets::{plan::Plan, turns::heading},
};
use wayword_engine::turn::{Heading, Turn};
use wayword_formats::{Column, DirectedSegment, SegmentId, ids};

/// The neighbours are those within this many metres, and so many cells of the raster more.
const LEAST_RADIUS: f64 = 50.0;
const RADIUS_CELLS: f64 = 2.0;

/// A station with a height, on a stroke.
#[derive(Clone, Copy)]
struct Known {
    station: usize,
    along: f64,
    height: f64,
    radius: f64,
}

/// For each directed segment that leaves a site, the other segment of its stroke at that site.
fn partners(plan: &Plan<'_>) -> Column<DirectedSegment, Option<DirectedSegment>> {
    let mut partners = Column::filled(None, 2 * plan.ends.len());
    for site in ids(plan.sites.len()) {
        let on_the_ground = plan.leaving[site].iter().filter(|directed| follows_the_ground(plan, directed.segment()));
        let around = Vec::from_iter(on_the_ground.map(|&directed| (directed, heading(plan, directed))));
        let fits: [&dyn Fn(Turn) -> bool; 2] =
            [&|turn| turn == Turn::Straight, &|turn| turn.is_ahead() || around.len() == 2];
        for fits in fits {
            for (number, &(one, behind)) in around.iter().enumerate() {
                for &(other, ahead) in &around[..number] {
                    let are_free = partners[one].is_none() && partners[other].is_none();
                    if are_free && fits(Turn::between(behind.map(Heading::reversed), ahead)) {
                        partners[one] = Some(other);
                        partners[other] = Some(one);
                    }
                }
            }
        }
    }
    partners
}

/// The fitted height at one of a stroke's stations, and the weight of all that went into it.
fn fit(stroke: &[Known], centre: Known) -> (f64, f64) {
    let first = stroke.partition_point(|known| known.along <= centre.along - centre.radius);
    let mut sums = [0.0; 5];
    for known in stroke[first..].iter().take_while(|known| known.along < centre.along + centre.radius) {
        let x = (known.along - centre.along) / centre.radius;
        let weight = (1.0 - x.abs().powi(3)).powi(3);
        let terms = [1.0, x, x * x, known.height, x * known.height];
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term);
    }
    let [weight, x, xx, y, xy] = sums;
    let determinant = weight * xx - x * x;
    (if determinant > 1e-6 { (xx * y - x * xy) / determinant } else { y / weight }, weight)
}

fn known_along(plan: &Plan<'_>, stations: &Stations, samples: &[Sample], stroke: &[DirectedSegment]) -> Vec<Known> {
    let mut known = Vec::new();
    let mut along = 0.0;
    for (number, directed) in stroke.iter().enumerate() {
        let mut passed = Vec::from_iter(stations.of(plan, directed.segment()));
        if directed.is_reversed() {
            passed.reverse();
        }
        for station in passed.into_iter().skip(usize::from(number > 0)) {
            along += stations.spacing(plan, directed.segment());
            if let Sample::Ground { height, cell_meters } = samples[station] {
                let radius = LEAST_RADIUS + RADIUS_CELLS * f64::from(cell_meters);
                known.push(Known { station, along, height: height.into(), radius });
            }
        }
    }
    known
}

/// The smoothed height of each station that has a sample. Where strokes meet, the longer counts for more.
pub fn estimates(plan: &Plan<'_>, stations: &Stations, samples: &[Sample]) -> Vec<Option<f32>> {
    let partners = partners(plan);
    let all = ids::<DirectedSegment>(partners.len()).filter(|directed| follows_the_ground(plan, directed.segment()));
    // What is left after the strokes that have a beginning are rings.
    let beginnings = all.clone().filter(|&directed| partners[directed].is_none()).chain(all);
    let mut is_done: Column<SegmentId, bool> = Column::filled(false, plan.ends.len());
    let mut sums = vec![[0.0f32; 2]; samples.len()];
    for first in beginnings {
        let onward = std::iter::successors(Some(first), |directed| partners[directed.opposite()]);
        let stroke = Vec::from_iter(onward.take_while(|next| !std::mem::replace(&mut is_done[next.segment()], true)));
        let known = known_along(plan, stations, samples, &stroke);
        for &centre in &known {
            let (height, support) = fit(&known, centre);
            let weight = support * support;
            sums[centre.station][0] += (weight * height) as f32;
            sums[centre.station][1] += weight as f32;
        }
    }
    let estimate = |([total, weight], sample): ([f32; 2], &Sample)| match *sample {
        // The free end of a tunnel or a bridge is on no stroke.
        Sample::Ground { height, .. } => Some(if weight > 0.0 { total / weight } else { height }),
        _ => None,
    };
    sums.into_iter().zip(samples).map(estimate).collect()
}
