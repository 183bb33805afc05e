//! The requests of the map page under `/page/`. The page's `server.js` describes the shapes of the answers.

use crate::{
    Service, Shown, Suggestion, compact,
    requests::{
        dots,
        extent::Extent,
        host::Host,
        parameters::{Pairs, Parameters, names},
        refusal::Refusal,
    },
};
use alloc::{format, string::String, vec::Vec};
use serde::Serialize;
use wayword_engine::{Date, Engine, Error, Query, Router, Summary, Time, queries, solver::Plan};
use wayword_formats::{Gazetteer, container::Section};

#[derive(Serialize)]
struct Declared<'s> {
    name: &'s str,
    expression: &'s str,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct About<'s> {
    edition: &'s str,
    is_table: bool,
    has_streets: bool,
    is_sparse: bool,
    bounds: Option<[f64; 4]>,
    patterns: Vec<Declared<'s>>,
    suggestions: &'s [Suggestion],
    has_names: bool,
    service: Option<[Shown<Date>; 2]>,
    time: Shown<Time>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Compiled<'p> {
    expression: &'p str,
    is_declared: bool,
    is_timed: bool,
    /// Each engine's name, and whether it can answer the pattern.
    engines: Vec<(&'static str, bool)>,
}

/// `edition` differs from one blob to the next.
pub fn about(
    host: &dyn Host,
    edition: &str,
    summary: &Summary,
    extent: &Extent,
    suggestions: &[Suggestion],
) -> Result<String, Refusal> {
    let now = host.now();
    let (hour, minute, _) = now.clock();
    let patterns =
        summary.patterns.iter().map(|declared| Declared { name: &declared.name, expression: &declared.expression });
    Ok(compact(&About {
        edition,
        is_table: summary.layers.contains(&"table"),
        has_streets: extent.has_streets,
        is_sparse: extent.is_sparse,
        bounds: extent.bounds,
        patterns: patterns.collect(),
        suggestions,
        has_names: summary.sections.iter().any(|section| section.name == Gazetteer::NAME),
        service: summary.service.map(|(first, last)| [Shown(first), Shown(last)]),
        time: Shown(host.atlas().time(&format!("{hour:02}:{minute:02}"), now)?),
    }))
}

/// A half-typed pattern is expected here, so its fault is returned as an answer and not as a refusal.
pub fn pattern(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs) -> Result<String, Refusal> {
    let given = Parameters::new(pairs, &["pattern"])?;
    let pattern = match host.atlas().pattern(given.text("pattern").unwrap_or("")) {
        Err(Error::Pattern(fault)) => {
            let message = compact(&fault.message());
            return Ok(format!(r#"{{"fault":{{"column":{},"message":{message}}}}}"#, fault.column()));
        }
        pattern => pattern?,
    };
    let can_answer = |engine| Plan::choose(&router.view, &Query { engine, ..Query::without_ends(&pattern) }).is_ok();
    let engines = Engine::all().map(|engine| (engine.name(), can_answer(engine)));
    Ok(compact(&Compiled {
        expression: pattern.expression(),
        is_declared: pattern.is_declared(),
        is_timed: pattern.depends_on_time(),
        engines: engines.collect(),
    }))
}

pub fn searched(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs) -> Result<Vec<u8>, Refusal> {
    let given = Parameters::new(pairs, &names(&["from", "to"], Service::Route))?;
    let question = given.question(host, Service::Route, 1)?;
    let ([from, to], _) = question.locate(router, [given.location("from")?, given.location("to")?])?;
    Ok(dots::encode(&queries::searched(router, &question.query(from, to))?))
}
