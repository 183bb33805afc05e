//! A grid of heights in degrees, and the height between its cells.

use rustc_hash::FxHashMap;
use std::fmt;
use wayword_formats::Point;

const METERS_PER_DEGREE: f64 = 111_195.0;
/// Any other value stands for no data, whatever the file declares.
const ON_EARTH: std::ops::Range<f32> = -500.0..9000.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Sample {
    /// No file covers it.
    Outside,
    Void,
    Ground {
        height: f32,
        cell_meters: f32,
    },
}

/// Each pair is for longitude and columns, then latitude and rows.
#[derive(Clone, Copy)]
pub struct Grid {
    /// The middle of the first cell.
    pub origin: [f64; 2],
    /// From one cell to the next. Rows mostly run southwards.
    pub step: [f64; 2],
    pub size: [u32; 2],
    /// How many cells are stored together.
    pub chunk: [u32; 2],
}

impl Grid {
    /// The four cells around a point, each with its weight in a bilinear interpolation.
    pub fn around(&self, point: Point) -> Option<[([u32; 2], f64); 4]> {
        let (lat, lon) = point.degrees();
        let half = self.step[0] / 2.0;
        let offsets = [(lon - self.origin[0] + half).rem_euclid(360.0) - half, lat - self.origin[1]];
        let on_axis = |axis: usize| {
            let last = f64::from(self.size[axis] - 1);
            let position = offsets[axis] / self.step[axis];
            let inside = position.clamp(0.0, last);
            let cells = [(inside.floor() as u32, 1.0 - inside.fract()), (inside.ceil() as u32, inside.fract())];
            ((position - inside).abs() <= 0.5).then_some(cells)
        };
        let columns = on_axis(0)?;
        let rows = on_axis(1)?;
        let cell = |(column, across): (u32, f64), (row, down): (u32, f64)| ([column, row], across * down);
        Some([0, 1, 2, 3].map(|corner| cell(columns[corner % 2], rows[corner / 2])))
    }

    pub fn chunk_of(&self, [column, row]: [u32; 2]) -> u64 {
        let across = self.size[0].div_ceil(self.chunk[0]);
        u64::from(row / self.chunk[1]) * u64::from(across) + u64::from(column / self.chunk[0])
    }
}

impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [west, first] = self.origin;
        let [east, last] = [0, 1].map(|axis| self.origin[axis] + self.step[axis] * f64::from(self.size[axis] - 1));
        write!(f, "{:.2},{west:.2} to {:.2},{east:.2}", first.min(last), first.max(last))
    }
}

pub struct Raster {
    pub grid: Grid,
    /// The decoded chunks, in metres and row by row. A chunk at the border has rows of the full width too.
    pub chunks: FxHashMap<u64, Vec<f32>>,
}

impl Raster {
    fn height(&self, cell @ [column, row]: [u32; 2]) -> Option<f32> {
        let [across, down] = self.grid.chunk;
        let position = (row % down) as usize * across as usize + (column % across) as usize;
        self.chunks.get(&self.grid.chunk_of(cell))?.get(position).copied().filter(|height| ON_EARTH.contains(height))
    }

    pub fn sample(&self, point: Point) -> Sample {
        let Some(cells) = self.grid.around(point) else { return Sample::Outside };
        let mut total = 0.0;
        let mut known = 0.0;
        for (height, weight) in cells.into_iter().filter_map(|(cell, weight)| Some((self.height(cell)?, weight))) {
            total += weight * f64::from(height);
            known += weight;
        }
        // On a slope, a far cell alone would be worse than a line between the void's rims.
        if known < 0.5 {
            return Sample::Void;
        }
        Sample::Ground {
            height: (total / known) as f32,
            cell_meters: (self.grid.step[1].abs() * METERS_PER_DEGREE) as f32,
        }
    }
}
