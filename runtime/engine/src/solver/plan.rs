//! Which engine answers a query, and with which indexes.

use crate::{
    engine::Engine,
    error::Error,
    index::{Bounding, Catalog, TransitCore, landmarks::can_measure},
    metric::{Fit, IndexKind},
    prepared::Stretches,
    query::Query,
    search::Failure,
    view::View,
};
use wayword_formats::{
    ArchivedContainers, ArchivedFlags, ArchivedLandmarks, Containers, Flags, Landmarks, Moment, OverlayView,
    container::Section,
};

/// From the fastest to the slowest, as `docs/benchmarks.md` measures them.
const BY_SPEED: [Engine; 8] = [
    Engine::Overlay,
    Engine::FlagsAndContainers,
    Engine::LandmarksAndFlags,
    Engine::Flags,
    Engine::Containers,
    Engine::Landmarks,
    Engine::AStar,
    Engine::Dijkstra,
];

/// Where a potential comes from.
#[derive(Clone, Copy, Default)]
pub enum Guidance<'a> {
    #[default]
    None,
    /// With the share by which it overestimates.
    StraightLine(f64),
    Landmarks(&'a ArchivedLandmarks),
    /// The landmarks that the atlas measures when it is first asked.
    MeasuredLandmarks,
    Cch(Bounding<'a>),
}

/// A heap search's potential and filters. With none it is Dijkstra's algorithm.
#[derive(Clone, Copy, Default)]
pub struct AStar<'a> {
    pub guidance: Guidance<'a>,
    pub flags: Option<&'a ArchivedFlags>,
    pub containers: Option<&'a ArchivedContainers>,
}

#[derive(Clone, Copy)]
pub enum Algorithm<'a> {
    AStar(AStar<'a>),
    Bidirectional,
    Cch(OverlayView<'a>),
    Raptor(TransitCore<'a>),
    /// With the potential for what it leaves to a heap search.
    WeighedRaptor(TransitCore<'a>, Guidance<'a>),
    /// With a potential for what the composition leaves out.
    Composed(&'a Stretches, Guidance<'a>),
}

#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub engine: Engine,
    pub algorithm: Algorithm<'a>,
}

/// Why an engine cannot answer, or why the blob cannot be read.
enum Refusal {
    Because(&'static str),
    Broken(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Broken(error)
    }
}

struct Planner<'a, 'q> {
    catalog: Catalog<'q, 'a>,
    may_use_rounds: bool,
    query: &'q Query<'a>,
    view: &'q View<'a>,
}

impl<'a> Planner<'a, '_> {
    fn algorithm(&self, engine: Engine) -> Result<Algorithm<'a>, Refusal> {
        let mut search = AStar::default();
        let has_shortcuts = self.catalog.metric.has_shortcuts();
        match engine {
            Engine::Auto | Engine::Dijkstra => {}
            // Live data can leave these engines no bounds for a while. A program that names one must still get its answer.
            Engine::AStar | Engine::Landmarks if has_shortcuts && self.query.engine == engine => {}
            Engine::AStar if has_shortcuts => return Err(Refusal::Because("live data has quicker rides")),
            // Nor does a time take an answer from a program that names an engine which prunes.
            Engine::Flags | Engine::Containers | Engine::FlagsAndContainers | Engine::LandmarksAndFlags
                if self.query.engine == engine && self.view.graph.moment() != Moment::Unknown =>
            {
                Plan::choose(&self.view.at(Moment::Unknown), self.query)?;
            }
            Engine::Overlay => return self.overlay(),
            Engine::Bidirectional => return self.need_fixed_costs().map(|()| Algorithm::Bidirectional),
            Engine::AStar if self.view.has_coordinates() => search.guidance = Guidance::StraightLine(self.query.overdo),
            Engine::AStar => {
                return Err(Refusal::Because("the blob has no coordinates; build with --nodes, or use `auto`"));
            }
            Engine::Landmarks => search.guidance = self.landmarks()?,
            Engine::Flags => search.flags = Some(self.flags()?),
            Engine::Containers => search.containers = Some(self.containers()?),
            Engine::FlagsAndContainers => {
                search.flags = Some(self.flags()?);
                search.containers = Some(self.containers()?);
            }
            Engine::LandmarksAndFlags => {
                search.guidance = self.landmarks()?;
                search.flags = Some(self.flags()?);
            }
        }
        Ok(Algorithm::AStar(search))
    }

    fn need_fixed_costs(&self) -> Result<(), Refusal> {
        if self.catalog.metric.is_time_dependent() {
            return Err(Refusal::Because("it is not exact where costs depend on time; use `auto`"));
        }
        Ok(())
    }

    fn need<S: Section>(&self, least: Fit, cause: &'static str) -> Result<&'a S::Archived, Refusal> {
        self.catalog.get::<S>(least)?.ok_or(Refusal::Because(cause))
    }

    fn landmarks(&self) -> Result<Guidance<'a>, Refusal> {
        if let Some(stored) = self.catalog.get::<Landmarks>(Fit::LowerBound)? {
            return Ok(Guidance::Landmarks(stored));
        }
        // Measuring takes as long as dozens of searches, so `auto` never begins it.
        let is_named = matches!(self.query.engine, Engine::Landmarks | Engine::LandmarksAndFlags);
        if is_named && can_measure(self.view) && !self.catalog.metric.has_shortcuts() {
            return Ok(Guidance::MeasuredLandmarks);
        }
        Err(Refusal::Because(
            "the blob has no landmarks, and is too large to measure them now; build with --index landmarks, or use `auto`",
        ))
    }

    fn flags(&self) -> Result<&'a ArchivedFlags, Refusal> {
        self.need_fixed_costs()?;
        let cause = "this pattern has no flags; build with --index flags and declare it, or use `auto`";
        self.need::<Flags>(Fit::Exact, cause)
    }

    fn containers(&self) -> Result<&'a ArchivedContainers, Refusal> {
        self.need_fixed_costs()?;
        let cause = "this pattern has no containers; build with --index containers and declare it, or use `auto`";
        self.need::<Containers>(Fit::Exact, cause)
    }

    /// An exact overlay answers by itself. One that is a lower bound guides A*.
    fn overlay(&self) -> Result<Algorithm<'a>, Refusal> {
        if let Some(overlay) = self.catalog.exact_overlay()? {
            return Ok(Algorithm::Cch(overlay));
        }
        let is_in_range = self.query.horizon.as_millis() <= TransitCore::MAX_HORIZON.0.into();
        let own_core = self.catalog.transit_core()?.filter(|_| self.may_use_rounds);
        if let Some(core) = own_core.filter(|_| is_in_range) {
            return Ok(Algorithm::Raptor(core));
        }
        if let Some(core) = self.catalog.weighed_core()?.filter(|_| self.may_use_rounds && is_in_range) {
            let guidance = self.catalog.bounding_overlay()?.map_or(Guidance::None, Guidance::Cch);
            return Ok(Algorithm::WeighedRaptor(core, guidance));
        }
        // A pattern's own lower bounds are tighter than any composition, unless they lack its profile.
        let composed = self.query.prepared.indexes.composed.as_deref();
        let composed = composed.filter(|_| own_core.is_none() && !self.catalog.has_own_lower_bounds());
        if let Some(composed) = composed.filter(|_| self.may_use_rounds && is_in_range)
            && let Some(core) = self.catalog.composed_core(composed)?
        {
            return Ok(Algorithm::Raptor(core));
        }
        let guidance = self.catalog.bounding_overlay()?.map(Guidance::Cch);
        let any_guidance = || guidance.or_else(|| self.landmarks().ok());
        if let Some(composed) = composed.filter(|composed| composed.rides.is_none()) {
            let straight_line = self.view.has_coordinates().then_some(Guidance::StraightLine(0.0));
            return Ok(Algorithm::Composed(&composed.stretches, any_guidance().or(straight_line).unwrap_or_default()));
        }
        if own_core.is_some() {
            return Ok(Algorithm::AStar(AStar { guidance: any_guidance().unwrap_or_default(), ..AStar::default() }));
        }
        let has_lost_it = self.catalog.metric.live_rides().is_some() && self.query.engine == Engine::Overlay;
        let guidance = guidance.or(has_lost_it.then_some(Guidance::None));
        let cause = "this pattern has no overlay; declare it with `build --pattern`, or use `auto`";
        Ok(Algorithm::AStar(AStar { guidance: guidance.ok_or(Refusal::Because(cause))?, ..AStar::default() }))
    }
}

impl<'a> Plan<'a> {
    pub fn choose(view: &View<'a>, query: &Query<'a>) -> Result<Self, Error> {
        Self::among(view, query, true)
    }

    /// The plan to try when this plan has failed. Only RAPTOR has such a fallback.
    pub(super) fn after(self, failure: Failure, view: &View<'a>, query: &Query<'a>) -> Result<Self, Error> {
        let has_rounds = matches!(self.algorithm, Algorithm::Raptor(_) | Algorithm::WeighedRaptor(..));
        match failure {
            // A named engine keeps its name, and searches as `auto` does.
            Failure::GaveUp if has_rounds => {
                let plan = Self::among(view, &Query { engine: Engine::Auto, ..query.clone() }, false)?;
                Ok(Self { engine: if query.engine == Engine::Auto { plan.engine } else { query.engine }, ..plan })
            }
            // `verify` cannot check the costs of a core, so where they do not add up, `auto` lets the graph decide.
            Failure::Error(Error::Blob { .. }) if has_rounds && query.engine == Engine::Auto => {
                Ok(Self { engine: Engine::Dijkstra, algorithm: Algorithm::AStar(AStar::default()) })
            }
            Failure::Error(Error::Blob { .. }) if has_rounds => {
                let cause = "the costs of its `rounds` section do not add up; build the blob again, or use `auto`";
                Err(Error::Engine { engine: query.engine, cause })
            }
            Failure::Error(error) => Err(error),
            Failure::GaveUp => {
                unreachable!("a heap search never gives up, and an overlay is only asked with fixed costs")
            }
        }
    }

    fn among(view: &View<'a>, query: &Query<'a>, may_use_rounds: bool) -> Result<Self, Error> {
        query.check(view)?;
        let candidates = match query.engine {
            Engine::Auto | Engine::AStar if query.overdo > 0.0 => &[Engine::AStar][..],
            engine if query.overdo > 0.0 => {
                return Err(Error::Engine { engine, cause: "only `astar` takes an overdo" });
            }
            Engine::Auto => &BY_SPEED,
            _ => core::slice::from_ref(&query.engine),
        };
        let planner = Planner { catalog: Catalog::new(view, query.prepared), query, may_use_rounds, view };
        let mut refusal = Error::Engine { engine: query.engine, cause: "" };
        for &engine in candidates {
            match planner.algorithm(engine) {
                Ok(algorithm) => return Ok(Self { engine, algorithm }),
                Err(Refusal::Because(cause)) => refusal = Error::Engine { engine, cause },
                Err(Refusal::Broken(error)) => return Err(error),
            }
        }
        Err(refusal)
    }

    /// The potential for the searches that the plan's own algorithm does not run.
    pub fn guidance(&self) -> Guidance<'a> {
        match self.algorithm {
            Algorithm::AStar(AStar { guidance, .. })
            | Algorithm::Composed(_, guidance)
            | Algorithm::WeighedRaptor(_, guidance) => guidance,
            Algorithm::Bidirectional | Algorithm::Cch(_) | Algorithm::Raptor(_) => Guidance::None,
        }
    }

    /// The size of the indexes that the plan reads.
    pub fn index_bytes(&self, view: &View<'_>, query: &Query<'_>) -> u64 {
        let catalog = Catalog::new(view, query.prepared);
        match self.algorithm {
            Algorithm::Composed(..) | Algorithm::Raptor(TransitCore { is_wider: true, .. }) => catalog.composed_bytes(),
            Algorithm::Raptor(_) | Algorithm::WeighedRaptor(..) => catalog.core_bytes(),
            Algorithm::Cch(_) => catalog.bytes(IndexKind::OVERLAY),
            Algorithm::Bidirectional => 0,
            Algorithm::AStar(AStar { guidance, flags, containers }) => {
                let of_guidance = match guidance {
                    Guidance::None | Guidance::StraightLine(_) | Guidance::MeasuredLandmarks => 0,
                    Guidance::Landmarks(_) => catalog.bytes(IndexKind::LANDMARKS),
                    Guidance::Cch(bounding) => catalog.bytes(bounding.kind),
                };
                let of_flags = flags.map_or(0, |_| catalog.bytes(IndexKind::FLAGS));
                let of_containers = containers.map_or(0, |_| catalog.bytes(IndexKind::CONTAINERS));
                of_guidance + of_flags + of_containers
            }
        }
    }
}
