//! The heights of the streets: sampled along each, smoothed, and bridged where the ground says nothing.

mod relax;
mod stations;
mod strokes;

use super::plan::Plan;
use crate::{
    Error, Progress,
    elevation::{self, Sample},
    report::Notes,
};
use stations::Stations;
use std::path::PathBuf;
use wayword_formats::{Height, Heights, Id, ids};

/// `None` if no street has heights.
pub fn measure(
    plan: &Plan<'_>,
    files: &[PathBuf],
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Option<Heights>, Error> {
    let stations = Stations::along(plan);
    let mut samples = elevation::sample(files, &stations.points(plan), notes, progress)?;
    progress.stage("smoothing the heights", 0);
    for site in ids(plan.sites.len()).filter(|&site| !stations::is_on_the_ground(plan, site)) {
        if samples[site.index()] != Sample::Outside {
            samples[site.index()] = Sample::Void;
        }
    }
    let estimates = strokes::estimates(plan, &stations, &samples);
    let meters = relax::heights(plan, &stations, &samples, &estimates);

    let height = |station: usize| meters[station].map_or(Height::UNKNOWN, Height::of_meters);
    let mut heights = Heights { sites: (0..plan.sites.len()).map(height).collect(), ..Heights::default() };
    let mut has_any = false;
    for segment in plan.segment_ids() {
        let is_known = stations.of(plan, segment).all(|station| meters[station].is_some());
        if !is_known {
            notes.skip("streets without heights, which count as flat", || format!("way {}", plan.way_id(segment)));
        }
        heights.between.push(stations.between(segment).filter(|_| is_known).map(height));
        has_any |= is_known;
    }
    Ok(has_any.then_some(heights))
}
