//! The heap search with the potential and the filters of a plan.

use crate::{
    engine::Stats,
    error::Error,
    index::{Bounding, CchPotential, ContainerFilter, FlagFilter, LandmarkPotential, landmarks::measured},
    metric::Node,
    search::{Dijkstra, Forward, Path, Potential, Remaining, StraightLine, Task, Unguided},
    solver::plan::{AStar, Guidance},
};
use alloc::boxed::Box;
use wayword_formats::Cost;

/// Any potential. It is asked once a node, so choosing at run time costs nothing that shows.
pub enum AnyPotential<'a> {
    None,
    StraightLine(StraightLine<'a>),
    Landmarks(LandmarkPotential<'a>),
    Cch(CchPotential<'a>),
    /// Measured for one query, where no index gives tight bounds.
    Remaining(Remaining<'a>),
    /// Measured for a slower traveller, with the factor that makes up for that.
    Scaled(Box<Self>, f64),
}

impl<'a> AnyPotential<'a> {
    /// Makes a potential that was measured at the build's speeds hold for the task's traveller.
    fn for_traveller(self, task: &Task<'a>) -> Self {
        let speedup = task.product.metric.profile.speedup(task.product.view);
        if speedup > 1.0 { Self::Scaled(Box::new(self), speedup.next_up().recip()) } else { self }
    }

    fn of_overlay(potential: CchPotential<'a>, bounding: Bounding<'a>, task: &Task<'a>) -> Self {
        if bounding.is_for_same_traveller { Self::Cch(potential) } else { Self::Cch(potential).for_traveller(task) }
    }
}

impl<'a> Guidance<'a> {
    pub(crate) fn towards(self, task: &Task<'a>) -> AnyPotential<'a> {
        match self {
            Self::None => AnyPotential::None,
            Self::StraightLine(overdo) => {
                let speed = task.product.automaton.pace().meters_per_cost;
                AnyPotential::StraightLine(StraightLine::new(task.product, task.last, speed).with_overdo(overdo))
                    .for_traveller(task)
            }
            Self::Landmarks(index) => {
                AnyPotential::Landmarks(LandmarkPotential::towards(index, task)).for_traveller(task)
            }
            Self::MeasuredLandmarks => {
                let index = measured(task.product.view, task.product.automaton.travelled_layers());
                index.map_or(Self::None, Self::Landmarks).towards(task)
            }
            Self::Cch(bounding) => {
                AnyPotential::of_overlay(CchPotential::towards(bounding.overlay, task), bounding, task)
            }
        }
    }

    /// For a backward search. `None` if it cannot guide one.
    pub(super) fn away_from(self, task: &Task<'a>) -> Option<AnyPotential<'a>> {
        match self {
            Self::None => Some(AnyPotential::None),
            Self::Cch(bounding) => {
                Some(AnyPotential::of_overlay(CchPotential::away_from(bounding.overlay, task), bounding, task))
            }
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
            Self::Scaled(potential, factor) => {
                potential.estimate(node).map(|cost| Cost((cost.0 as f64 * *factor) as u64))
            }
        }
    }

    fn is_biased(&self) -> bool {
        match self {
            Self::StraightLine(potential) => potential.is_biased(),
            Self::Scaled(potential, _) => potential.is_biased(),
            _ => false,
        }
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
