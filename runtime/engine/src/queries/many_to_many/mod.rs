//! From many origins to many destinations: matrices, OSRM's tables, the weights for a best order, and map matching.
//!
//! Where costs are fixed, a [`ManyToMany`] search takes one set of seeds after another, and can tell each route's length and
//! path. Where they depend on time, `timed.rs` has the searches.

mod by_buckets;
mod by_dijkstra;
mod destinations;
mod goals;
mod matrix;
mod timed;

pub use destinations::{Destinations, destinations};
pub(super) use goals::Goals;
pub use matrix::{Cell, Table, matrix_percentiles, matrix_row};

use crate::{
    engine::Stats,
    error::Error,
    metric::Product,
    search::{Hop, Path, Task},
    snap::{Access, Terminal},
};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use by_buckets::{ByBuckets, SearchTrees};
use by_dijkstra::ByDijkstra;
use core::ops::Add;
use wayword_formats::{Cost, Meters, OverlayView, Point, Ragged};

/// A route's time and length, as opposed to its weight.
#[derive(Clone, Copy, Default)]
pub struct Measure {
    pub time: Cost,
    pub length: Meters,
}

impl Add for Measure {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { time: self.time + other.time, length: self.length + other.length }
    }
}

impl Measure {
    fn of_access(product: Product<'_>, access: Access) -> Self {
        let on_street =
            access.part.map(|part| product.view.graph.passage(part.edge).length().as_f64() * (part.to - part.from));
        let length =
            Meters::from_f64(on_street.unwrap_or(0.0)) + access.line.map_or(Meters::default(), |line| line.length);
        Self { time: access.cost(), length }
    }

    fn of_hops(product: Product<'_>, hops: &[Hop]) -> Self {
        let read = |id| product.view.graph.passage(id);
        let edges = hops.iter().filter_map(|&hop| if let Hop::Edge(id) = hop { Some(read(id)) } else { None });
        edges.fold(Self::default(), |sum, edge| sum + Self { time: product.metric.time(edge), length: edge.length() })
    }
}

pub trait ManyToMany {
    /// The least weight to each destination below the task's bound, or else an infinite one.
    fn search(&mut self, seeds: &[Terminal], stats: &mut Stats) -> Result<Vec<Cost>, Error>;

    /// The last search's route to a destination that it has reached.
    fn path(&mut self, destination: usize, path: &mut Path) -> Result<(), Error>;

    fn measure(&mut self, destination: usize) -> Result<Measure, Error>;
}

/// A circle that routes need not leave, with its radius in metres.
pub type Circle = (Point, f64);

/// Prepares a search by buckets if there is an overlay, and otherwise by Dijkstra's algorithm, which `circle` keeps
/// from covering the map when a goal is out of reach. The task's own terminals are not read.
pub fn prepare<'t>(
    overlay: Option<OverlayView<'t>>,
    task: Task<'t>,
    goals: &'t Ragged<usize, Terminal>,
    circle: Option<Circle>,
    stats: &mut Stats,
) -> Result<Box<dyn ManyToMany + 't>, Error> {
    Ok(match overlay {
        Some(overlay) => {
            let spaces = SearchTrees::new(overlay, None, &task, goals, true, stats, |_, _| {})?;
            Box::new(ByBuckets::new(overlay, task, goals, Arc::new(spaces)))
        }
        None => Box::new(ByDijkstra::new(task, goals, circle)),
    })
}
