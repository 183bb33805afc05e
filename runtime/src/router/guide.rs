//! The potential and the filters that a plan gives the heap search.

use super::plan::Guidance;
use crate::{
    index::{BoundsMemory, ContainerFilter, FlagFilter, LandmarkBounds, LandmarkMemory, LazyBounds, StraightLine},
    search::{Node, Potential, Task},
};
use alloc::vec::Vec;
use wayword_formats::{ArchivedContainers, ArchivedFlags, Cost, Point};

/// The memory of potentials and filters, kept between queries.
#[derive(Default)]
pub struct GuideMemory {
    pub bounds: BoundsMemory,
    landmarks: LandmarkMemory,
    targets: Vec<([f64; 2], Cost)>,
}

/// Any potential. It is asked once a node, so choosing at run time costs nothing that shows.
pub enum Guide<'a> {
    None,
    StraightLine(StraightLine<'a>),
    Landmarks(LandmarkBounds<'a>),
    LowerBounds(LazyBounds<'a>),
}

impl<'a> Guidance<'a> {
    pub fn towards(self, task: &Task<'a>, memory: &'a mut GuideMemory) -> Guide<'a> {
        match self {
            Self::None => Guide::None,
            Self::StraightLine(overdo) => Guide::StraightLine(StraightLine::new(task, overdo, &mut memory.targets)),
            Self::Landmarks(index) => Guide::Landmarks(memory.landmarks.towards(index, task)),
            Self::LowerBounds(index) => Guide::LowerBounds(memory.bounds.towards(index, task)),
        }
    }
}

impl Potential for Guide<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        match self {
            Self::None => Some(Cost::ZERO),
            Self::StraightLine(potential) => potential.estimate(node),
            Self::Landmarks(potential) => potential.estimate(node),
            Self::LowerBounds(potential) => potential.estimate(node),
        }
    }

    fn is_biased(&self) -> bool {
        matches!(self, Self::StraightLine(potential) if potential.is_biased())
    }
}

pub fn filters<'a>(
    flags: Option<&'a ArchivedFlags>,
    containers: Option<&'a ArchivedContainers>,
    task: &Task<'a>,
    points: &'a mut Vec<Point>,
) -> (Option<FlagFilter<'a>>, Option<ContainerFilter<'a>>) {
    (
        flags.map(|flags| FlagFilter::new(flags, task)),
        containers.map(|containers| ContainerFilter::new(containers, task, points)),
    )
}
