//! Which engine answers a query, and with which indexes.

#[cfg(feature = "queries")]
use crate::pattern::Stretches;
use crate::{
    engine::Engine,
    error::Error,
    index::{
        Catalog, Hierarchy, Network,
        landmarks::{Measure, can_measure},
    },
    metric::{Fit, IndexKind},
    query::Query,
    view::View,
};
use wayword_formats::{
    ArchivedContainers, ArchivedFlags, ArchivedLandmarks, ArchivedOverlay, Containers, Flags, Landmarks, LowerBounds,
    Overlay, container::Section,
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
    /// With the overdo.
    StraightLine(f64),
    Landmarks(&'a ArchivedLandmarks),
    /// Those that the atlas measures when it is first asked.
    MeasuredLandmarks(Measure),
    Cch(Hierarchy<'a>),
}

/// A heap search's potential and filters. With none it is Dijkstra's algorithm.
#[derive(Clone, Copy, Default)]
pub struct AStar<'a> {
    pub guidance: Guidance<'a>,
    pub flags: Option<&'a ArchivedFlags>,
    pub containers: Option<&'a ArchivedContainers>,
}

#[derive(Clone, Copy)]
pub enum Method<'a> {
    AStar(AStar<'a>),
    Bidirectional,
    Cch(&'a ArchivedOverlay),
    /// With a potential for what the rounds do not do: budgets, grammars and simple paths.
    Raptor(Network<'a>, Guidance<'a>),
    /// With a potential for what the composition leaves out.
    #[cfg(feature = "queries")]
    Composed(&'a Stretches, Guidance<'a>),
}

#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub engine: Engine,
    pub method: Method<'a>,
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
    catalog: Catalog<'a>,
    #[cfg_attr(not(feature = "queries"), allow(dead_code))]
    may_compose: bool,
    query: &'q Query<'a>,
    view: &'q View<'a>,
}

impl<'a> Planner<'a, '_> {
    fn method(&self, engine: Engine) -> Result<Method<'a>, Refusal> {
        let mut search = AStar::default();
        match engine {
            Engine::Auto | Engine::Dijkstra => {}
            // Live data can leave them no bounds for a while. A program that names one must still get its answer.
            Engine::AStar | Engine::Landmarks if self.has_lost_bounds(engine) => {}
            Engine::AStar if self.catalog.metric.has_shortcuts() => {
                return Err(Refusal::Because("live data has quicker rides"));
            }
            Engine::Overlay => return self.overlay(),
            Engine::Bidirectional => return self.need_fixed_costs().map(|()| Method::Bidirectional),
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
        Ok(Method::AStar(search))
    }

    fn has_lost_bounds(&self, engine: Engine) -> bool {
        self.catalog.metric.has_shortcuts() && self.query.engine == engine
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
        if let Some(measure) =
            self.query.measure.filter(|_| can_measure(self.view) && !self.catalog.metric.has_shortcuts())
        {
            return Ok(Guidance::MeasuredLandmarks(measure));
        }
        Err(Refusal::Because(
            "the blob has no landmarks, and is too large to measure them now; build with --index landmarks, or use `auto`",
        ))
    }

    fn flags(&self) -> Result<&'a ArchivedFlags, Refusal> {
        self.need_fixed_costs()?;
        self.need::<Flags>(
            Fit::Exact,
            "this pattern has no flags; build with --index flags and declare it, or use `auto`",
        )
    }

    fn containers(&self) -> Result<&'a ArchivedContainers, Refusal> {
        self.need_fixed_costs()?;
        let cause = "this pattern has no containers; build with --index containers and declare it, or use `auto`";
        self.need::<Containers>(Fit::Exact, cause)
    }

    /// An exact overlay answers by itself. One that is a lower bound guides A*.
    fn overlay(&self) -> Result<Method<'a>, Refusal> {
        if let Some(overlay) = self.catalog.get::<Overlay>(Fit::Exact)? {
            return Ok(Method::Cch(overlay));
        }
        let hierarchy = self.catalog.get::<LowerBounds>(Fit::LowerBound)?.map(Hierarchy::LowerBounds);
        #[cfg(feature = "queries")]
        let hierarchy = hierarchy.or(self.catalog.get::<Overlay>(Fit::LowerBound)?.map(Hierarchy::Overlay));
        let guidance = hierarchy.map(Guidance::Cch);
        let any_guidance = || guidance.or_else(|| self.landmarks().ok()).unwrap_or_default();
        let is_in_range = self.query.horizon.as_millis() <= Network::MAX_HORIZON.0.into();
        if let Some(network) = self.catalog.network()? {
            let search = AStar { guidance: any_guidance(), ..AStar::default() };
            return Ok(if is_in_range { Method::Raptor(network, search.guidance) } else { Method::AStar(search) });
        }
        // A pattern's own lower bounds are tighter than any composition, unless they lack its adjustments.
        #[cfg(feature = "queries")]
        if let Some(composed) = self.query.pattern.composed.as_deref()
            && self.may_compose
            && !self.catalog.has_adjusted_overlay()
        {
            if composed.rides.is_none() {
                let straight_line = self.view.has_coordinates().then_some(Guidance::StraightLine(0.0));
                let before = guidance.or_else(|| self.landmarks().ok()).or(straight_line);
                return Ok(Method::Composed(&composed.stretches, before.unwrap_or_default()));
            }
            if let Some(network) = self.catalog.composed_network(composed)?.filter(|_| is_in_range) {
                return Ok(Method::Raptor(network, any_guidance()));
            }
        }
        let has_lost_it = self.catalog.metric.live_rides().is_some() && self.query.engine == Engine::Overlay;
        let guidance = guidance.or(has_lost_it.then_some(Guidance::None));
        let cause = "this pattern has no overlay; declare it with `build --pattern`, or use `auto`";
        Ok(Method::AStar(AStar { guidance: guidance.ok_or(Refusal::Because(cause))?, ..AStar::default() }))
    }
}

impl<'a> Plan<'a> {
    pub fn dijkstra() -> Self {
        Self { engine: Engine::Dijkstra, method: Method::AStar(AStar::default()) }
    }

    pub fn choose(view: &View<'a>, query: &Query<'a>) -> Result<Self, Error> {
        Self::among(view, query, true)
    }

    /// For a query whose composed journeys do not all match. A named engine keeps its name, and searches as `auto` does.
    pub fn uncomposed(view: &View<'a>, query: &Query<'a>) -> Result<Self, Error> {
        let plan = Self::among(view, &query.clone().engine(Engine::Auto), false)?;
        Ok(Self { engine: if query.engine == Engine::Auto { plan.engine } else { query.engine }, ..plan })
    }

    fn among(view: &View<'a>, query: &Query<'a>, may_compose: bool) -> Result<Self, Error> {
        query.check(view)?;
        let candidates = match query.engine {
            Engine::Auto | Engine::AStar if query.overdo > 0.0 => &[Engine::AStar][..],
            engine if query.overdo > 0.0 => {
                return Err(Error::Engine { engine, cause: "only `astar` takes an overdo" });
            }
            Engine::Auto => &BY_SPEED,
            _ => core::slice::from_ref(&query.engine),
        };
        let planner = Planner { catalog: Catalog::new(view, query.pattern), query, may_compose, view };
        let mut refusal = Error::Engine { engine: query.engine, cause: "" };
        for &engine in candidates {
            match planner.method(engine) {
                Ok(method) => return Ok(Self { engine, method }),
                Err(Refusal::Because(cause)) => refusal = Error::Engine { engine, cause },
                Err(Refusal::Broken(error)) => return Err(error),
            }
        }
        Err(refusal)
    }

    /// The potential that suits searches which the engine does not do itself.
    pub fn guidance(&self) -> Guidance<'a> {
        match self.method {
            Method::AStar(AStar { guidance, .. }) | Method::Raptor(_, guidance) => guidance,
            #[cfg(feature = "queries")]
            Method::Composed(_, guidance) => guidance,
            Method::Bidirectional | Method::Cch(_) => Guidance::None,
        }
    }

    /// The size of the indexes that it reads.
    pub fn index_bytes(&self, catalog: &Catalog<'_>) -> u64 {
        #[cfg(feature = "queries")]
        if matches!(self.method, Method::Composed(..) | Method::Raptor(Network { is_wider: true, .. }, _)) {
            return catalog.composed_bytes();
        }
        if matches!(self.method, Method::Raptor(..)) {
            return catalog.network_bytes();
        }
        let of_guidance = match self.guidance() {
            Guidance::None | Guidance::StraightLine(_) | Guidance::MeasuredLandmarks(_) => None,
            Guidance::Landmarks(_) => Some(IndexKind::LANDMARKS),
            Guidance::Cch(Hierarchy::LowerBounds(_)) => Some(IndexKind::LOWER_BOUNDS),
            #[cfg(feature = "queries")]
            Guidance::Cch(Hierarchy::Overlay(_)) => Some(IndexKind::OVERLAY),
        };
        let others = match self.method {
            Method::AStar(search) => {
                [search.flags.and(Some(IndexKind::FLAGS)), search.containers.and(Some(IndexKind::CONTAINERS))]
            }
            Method::Cch(_) => [Some(IndexKind::OVERLAY), None],
            _ => [None; 2],
        };
        others.into_iter().chain([of_guidance]).flatten().map(|kind| catalog.bytes(kind)).sum()
    }
}
