//! The heap search with the potential and the filters of a plan.

use crate::{
    engine::Stats,
    error::Error,
    index::{CchPotential, ContainerFilter, FlagFilter, LandmarkPotential, landmarks::measured},
    metric::Node,
    search::{Dijkstra, Forward, Path, Potential, Remaining, StraightLine, Task, Unguided},
    solver::plan::{AStar, Guidance},
};
use wayword_formats::Cost;

/// Any potential. It is asked once a node, so choosing at run time costs nothing that shows.
pub enum AnyPotential<'a> {
    None,
    StraightLine(StraightLine<'a>),
    Landmarks(LandmarkPotential<'a>),
    Cch(CchPotential<'a>),
    /// Measured for one query, where no index gives tight bounds.
    Remaining(Remaining<'a>),
}

impl<'a> Guidance<'a> {
    pub(super) fn towards(self, task: &Task<'a>) -> AnyPotential<'a> {
        match self {
            Self::None => AnyPotential::None,
            Self::StraightLine(overdo) => {
                let speed = task.product.automaton.pace().meters_per_cost;
                AnyPotential::StraightLine(StraightLine::new(task.product, task.last, speed).with_overdo(overdo))
            }
            Self::Landmarks(index) => AnyPotential::Landmarks(LandmarkPotential::towards(index, task)),
            Self::MeasuredLandmarks => {
                let index = measured(task.product.view, task.product.automaton.travelled_layers());
                index.map_or(Self::None, Self::Landmarks).towards(task)
            }
            Self::Cch(_, overlay) => AnyPotential::Cch(CchPotential::towards(overlay, task)),
        }
    }

    /// For a backward search. `None` if it cannot guide one.
    pub(super) fn away_from(self, task: &Task<'a>) -> Option<AnyPotential<'a>> {
        match self {
            Self::None => Some(AnyPotential::None),
            Self::Cch(_, overlay) => Some(AnyPotential::Cch(CchPotential::away_from(overlay, task))),
            Self::StraightLine(_) | Self::Landmarks(_) | Self::MeasuredLandmarks => None,
        }
    }
}

impl Potential for AnyPotential<'_> {
    #[inline]
    fn estimate(&mut self, node: Node) -> Option<Cost> {
        match self {
            Self::None => Some(Cost::ZERO),
            Self::StraightLine(potential) => potential.estimate(node),
            Self::Landmarks(potential) => potential.estimate(node),
            Self::Cch(potential) => potential.estimate(node),
            Self::Remaining(potential) => potential.estimate(node),
        }
    }

    fn is_biased(&self) -> bool {
        matches!(self, Self::StraightLine(potential) if potential.is_biased())
    }
}

impl<'a> AStar<'a> {
    pub(super) fn run(
        self,
        task: &Task<'a>,
        space: &Forward<'_>,
        path: Option<&mut Path>,
        stats: &mut Stats,
    ) -> Result<Option<Cost>, Error> {
        if task.last.is_empty() {
            return Ok(None);
        }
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
