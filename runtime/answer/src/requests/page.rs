//! The requests of the map page under `/page/`. The page's `server.js` describes the shapes of the answers.

use crate::{
    Service, Shown, compact,
    requests::{
        dots,
        extent::Extent,
        host::Host,
        parameters::{Pairs, Parameters, names},
        refusal::Refusal,
    },
};
use alloc::{
    collections::{BTreeMap, BTreeSet},
    format,
    string::String,
    vec::Vec,
};
use serde::Serialize;
use wayword_engine::{
    Date, Engine, Error, Query, Router, Summary, Time, View, metric::Metric, pattern::spaced_filter, queries,
    solver::Plan,
};
use wayword_formats::{Gazetteer, container::Section, ids};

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
    home: Option<[f64; 4]>,
    patterns: Vec<Declared<'s>>,
    /// The tags that the edges of each layer have, and under `visit` the kinds of place.
    tags: BTreeMap<&'s str, BTreeSet<&'s str>>,
    has_names: bool,
    service: Option<[Shown<Date>; 2]>,
    time: Shown<Time>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Compiled<'p> {
    expression: &'p str,
    is_timed: bool,
    has_rides: bool,
    warning: Option<String>,
    /// Each engine's name, and whether it can answer the pattern.
    engines: Vec<(&'static str, bool)>,
}

fn tags<'a>(view: &View<'a>) -> BTreeMap<&'a str, BTreeSet<&'a str>> {
    let mut found: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for class in ids(view.alphabet.class_tags.len()).filter(|_| !view.is_table()) {
        let tags = view.alphabet.tags_of(class).filter(|tag| !tag.contains('='));
        let layer =
            tags.clone().next().map(|first| if tags.clone().any(|tag| tag.starts_with('@')) { "visit" } else { first });
        layer.into_iter().for_each(|layer| found.entry(layer).or_default().extend(tags.clone()));
    }
    found
}

/// `edition` differs from one blob to the next.
pub fn about(host: &dyn Host, edition: &str, summary: &Summary, extent: &Extent) -> Result<String, Refusal> {
    let view = host.atlas().view();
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
        home: extent.home,
        patterns: patterns.collect(),
        tags: tags(&view),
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
        is_timed: pattern.depends_on_time(),
        has_rides: Metric::new(&router.view, &pattern).timetable().is_some(),
        warning: spaced_filter(&router.view, pattern.expression()),
        engines: engines.collect(),
    }))
}

pub fn searched(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs) -> Result<Vec<u8>, Refusal> {
    let given = Parameters::new(pairs, &names(&["from", "to"], Service::Route))?;
    let question = given.question(host, Service::Route, 1)?;
    let ([from, to], _) = question.locate(router, [given.location("from")?, given.location("to")?])?;
    Ok(dots::encode(&queries::searched(router, &question.query(from, to))?))
}

/// One of the routes or journeys that `/v1/route` or `/v1/plan` gives for the other parameters.
pub fn gpx(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs) -> Result<String, Refusal> {
    let service = if pairs.iter().any(|(name, _)| name == "journey") { Service::Plan } else { Service::Route };
    let given = Parameters::new(pairs, &names(&["from", "to", "journey", "choice"], service))?;
    let question = given.question(host, service, 1)?;
    let [from, to] = [given.location("from")?, given.location("to")?];
    let mut answer = match service {
        Service::Plan => question.plan(host.overlays(), router, from, to)?.answer,
        _ => question.route_with(host.overlays(), router, from, to)?,
    };
    let position = given.text("journey").or(given.text("choice")).and_then(|number| number.parse().ok());
    let chosen = position.and_then(|position: usize| answer.routes.get(position).cloned());
    answer.routes = Vec::from([chosen.ok_or_else(|| Refusal::bad("this route is no longer offered; plan it again"))?]);
    Ok(answer.gpx()?)
}
