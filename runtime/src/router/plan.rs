//! Which engine answers a query, and with which indexes.

use crate::{
    Engine, Error, Query,
    index::{RoundsIndex, RoundsMemory},
    view::View,
};
use wayword_formats::{
    ArchivedContainers, ArchivedFlags, ArchivedLandmarks, ArchivedLowerBounds, ArchivedOverlay, Containers, Flags,
    Landmarks, LowerBounds, Overlay, Rounds,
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

#[derive(Clone, Copy)]
pub enum Guidance<'a> {
    None,
    StraightLine(f64),
    Landmarks(&'a ArchivedLandmarks),
    LowerBounds(&'a ArchivedLowerBounds),
}

#[derive(Clone, Copy)]
pub enum Method<'a> {
    Heap(Guidance<'a>, Option<&'a ArchivedFlags>, Option<&'a ArchivedContainers>),
    Bidirectional,
    Climb(&'a ArchivedOverlay),
    /// With the bounds, for what rounds do not do: searching backwards, and keeping several labels.
    Rounds(RoundsIndex<'a>, &'a ArchivedLowerBounds),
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

fn method<'a>(view: &View<'a>, query: &Query<'a>, engine: Engine) -> Result<Method<'a>, Refusal> {
    let pattern = query.pattern;
    let heap = |guidance| Method::Heap(guidance, None, None);
    let only_if = |holds: bool, cause| if holds { Ok(()) } else { Err(Refusal::Because(cause)) };
    let is_static = || only_if(!pattern.depends_on_time(), "it is not exact where costs depend on time; use `auto`");
    let missing = |cause| Refusal::Because(cause);
    let flags = || {
        is_static()?;
        pattern
            .index::<Flags>(view)?
            .ok_or(missing("this pattern has no flags; build with --index flags and declare it, or use `auto`"))
    };
    let containers = || {
        is_static()?;
        let cause = "this pattern has no containers; build with --index containers and declare it, or use `auto`";
        pattern.index::<Containers>(view)?.ok_or(missing(cause))
    };
    let landmarks = || {
        let found = pattern
            .index::<Landmarks>(view)?
            .map_or_else(|| view.section::<Landmarks>(Landmarks::GENERAL), |own| Ok(Some(own)))?;
        found
            .map(Guidance::Landmarks)
            .ok_or(missing("the blob has no landmarks; build with --index landmarks, or use `auto`"))
    };
    let no_overlay = missing("this pattern has no overlay; declare it with `build --pattern`, or use `auto`");
    Ok(match engine {
        Engine::Auto | Engine::Dijkstra => heap(Guidance::None),
        Engine::Bidirectional => is_static().map(|()| Method::Bidirectional)?,
        Engine::AStar => {
            only_if(view.has_coordinates(), "the blob has no coordinates; build with --nodes, or use `auto`")?;
            heap(Guidance::StraightLine(query.overdo))
        }
        Engine::Landmarks => heap(landmarks()?),
        Engine::Flags => Method::Heap(Guidance::None, Some(flags()?), None),
        Engine::Containers => Method::Heap(Guidance::None, None, Some(containers()?)),
        Engine::FlagsAndContainers => Method::Heap(Guidance::None, Some(flags()?), Some(containers()?)),
        Engine::LandmarksAndFlags => Method::Heap(landmarks()?, Some(flags()?), None),
        Engine::Overlay if pattern.depends_on_time() => {
            let bounds = pattern.index::<LowerBounds>(view)?.ok_or(no_overlay)?;
            let is_in_range = query.horizon.as_millis() < RoundsMemory::MAX_BOUND.0.into();
            match (
                pattern.index::<Overlay>(view)?,
                pattern.index::<Rounds>(view)?,
                view.timetable.filter(|_| is_in_range),
            ) {
                (Some(overlay), Some(rounds), Some(timetable)) => {
                    Method::Rounds(RoundsIndex { overlay, rounds, timetable }, bounds)
                }
                _ => heap(Guidance::LowerBounds(bounds)),
            }
        }
        Engine::Overlay => Method::Climb(pattern.index::<Overlay>(view)?.ok_or(no_overlay)?),
    })
}

impl<'a> Plan<'a> {
    pub fn choose(view: &View<'a>, query: &Query<'a>) -> Result<Self, Error> {
        if !query.pattern.belongs_to(view) {
            return Err(Error::FOREIGN_PATTERN);
        }
        #[cfg(feature = "queries")]
        query.extras.check(view, query)?;
        if !(0.0..=1000.0).contains(&query.overdo) {
            return Err(Error::Query { cause: "overdo is a number from 0 to 1000, such as 0.15" });
        }
        let candidates = match query.engine {
            Engine::Auto | Engine::AStar if query.overdo > 0.0 => &[Engine::AStar][..],
            engine if query.overdo > 0.0 => {
                return Err(Error::Engine { engine, cause: "only `astar` takes an overdo" });
            }
            Engine::Auto => &BY_SPEED,
            _ => core::slice::from_ref(&query.engine),
        };
        let mut last = (query.engine, "");
        for &engine in candidates {
            match method(view, query, engine) {
                Ok(method) => return Ok(Self { engine, method }),
                Err(Refusal::Because(cause)) => last = (engine, cause),
                Err(Refusal::Broken(error)) => return Err(error),
            }
        }
        Err(Error::Engine { engine: last.0, cause: last.1 })
    }
}
