//! Rasters of heights: SRTM tiles and GeoTIFF. One is held at a time.

mod geotiff;
mod hgt;
mod raster;

pub use raster::Sample;

use crate::{Error, Progress, input, report::Notes};
use raster::Raster;
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use wayword_formats::Point;

/// Reads a raster. Of a GeoTIFF, only the chunks under `points` are decoded.
pub fn read(path: &Path, points: &[Point]) -> Result<Raster, Error> {
    let file = input::open(path)?;
    let raster = if geotiff::is_tiff(file.buffer()) { geotiff::read(file, points) } else { hgt::read(path, file) };
    raster.map_err(|message| Error::in_file(path.display(), message))
}

/// Samples the height at each point. Where files overlap, the first file with a height counts.
pub fn sample(
    files: &[PathBuf],
    points: &[Point],
    notes: &mut Notes,
    progress: &dyn Progress,
) -> Result<Vec<Sample>, Error> {
    progress.stage("reading the heights", files.len() as u64);
    let mut samples = vec![Sample::Outside; points.len()];
    for path in files {
        let raster = read(path, points)?;
        let take = |(sample, &point): (&mut Sample, &Point)| {
            let found = raster.sample(point);
            if found != Sample::Outside && !matches!(sample, Sample::Ground { .. }) {
                *sample = found;
            }
            usize::from(matches!(found, Sample::Ground { .. }))
        };
        match samples.par_iter_mut().zip(points).map(take).sum::<usize>() {
            0 => notes.doubt(Error::in_file(
                path.display(),
                format!("it has no height for any street: it covers {}; give the tiles under the map", raster.grid),
            ))?,
            count => notes.read(format!("{}: heights for {count} of {} points", path.display(), points.len())),
        }
        progress.advance(1);
    }
    Ok(samples)
}
