//! The heap search with the potential and the filters of a plan.

use super::plan::{AStar, Guidance};
use crate::{
    engine::Stats,
    error::Error,
    index::{CchPotential, ContainerFilter, FlagFilter, LandmarkPotential, StraightLine},
    metric::Node,
    search::{Dijkstra, Forward, Path, Potential, Task, Unguided},
};
use wayword_formats::Cost;

/// Any potential. It is asked once a node, so choosing at run time costs nothing that shows.
pub enum Guide<'a> {
    None,
    StraightLine(StraightLine<'a>),
    Landmarks(LandmarkPotential<'a>),
    Cch(CchPotential<'a>),
}

impl<'a> Guidance<'a> {
    pub fn towards(self, task: &Task<'a>) -> Guide<'a> {
        match self {
            Self::None => Guide::None,
            Self::StraightLine(overdo) => Guide::StraightLine(StraightLine::new(task, overdo)),
            Self::Landmarks(index) => Guide::Landmarks(LandmarkPotential::towards(index, task)),
            Self::MeasuredLandmarks(measure) => {
                let index = measure(task.product.view, task.product.automaton.travelled_layers());
                index.map_or(Self::None, Self::Landmarks).towards(task)
            }
            Self::Cch(hierarchy) => Guide::Cch(CchPotential::towards(hierarchy, task)),
        }
    }

    /// For a backward search. `None` if it cannot guide one.
    pub fn away_from(self, task: &Task<'a>) -> Option<Guide<'a>> {
        match self {
            Self::None => Some(Guide::None),
            Self::Cch(hierarchy) => Some(Guide::Cch(CchPotential::away_from(hierarchy, task))),
            Self::StraightLine(_) | Self::Landmarks(_) | Self::MeasuredLandmarks(_) => None,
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
            Self::Cch(potential) => potential.estimate(node),
        }
    }

    fn is_biased(&self) -> bool {
        matches!(self, Self::StraightLine(potential) if potential.is_biased())
    }
}

impl<'a> AStar<'a> {
    pub fn run(
        self,
        task: &Task<'a>,
        space: &Forward<'_>,
        path: Option<&mut Path>,
        stats: &mut Stats,
    ) -> Result<Option<Cost>, Error> {
        let search = &mut *task.pool.lease::<Dijkstra>();
        let arrival = if let Self { guidance: Guidance::None, flags: None, containers: None } = self {
            search.run(task, space, &mut Unguided, &Unguided, stats)?
        } else {
            let flags = self.flags.map(|flags| FlagFilter::new(flags, task));
            let containers = self.containers.map(|containers| ContainerFilter::new(containers, task));
            search.run(task, space, &mut self.guidance.towards(task), &(flags, containers), stats)?
        };
        if let Some((arrival, path)) = arrival.zip(path) {
            search.path(task, arrival, path);
        }
        Ok(arrival.map(|arrival| arrival.cost))
    }
}
