//! The map page: its files, and what it asks under `/page/`. None of this is an API.

use crate::{
    dots,
    edition::Published,
    parameters::{Parameters, names},
    refusal::{Refusal, as_json},
};

use axum::{
    Router,
    extract::State,
    http::{Uri, header::CONTENT_TYPE},
    response::Response,
    routing::get,
};
use serde_json::json;
use wayword_formats::{Gazetteer, container::Section};
use wayword_jobs::blob;
use wayword_runtime::{
    Coordinate, Engine, Error, Query,
    answer::{Service, internal::suggestions},
};

macro_rules! files {
    ($($kind:literal: $($name:literal)*;)*) => {
        [$($((concat!("/page/", $name), $kind, include_str!(concat!("page/", $name)))),*),*]
    };
}

pub fn routes() -> Router<Published> {
    let files = files! {
        "image/svg+xml": "icon.svg";
        "text/css; charset=utf-8": "map.css" "panel.css" "itinerary.css";
        "text/javascript; charset=utf-8":
            "address.js" "backdrop.js" "dom.js" "dots.js" "end.js" "form.js" "gestures.js" "itinerary.js" "labels.js"
            "layers.js" "main.js" "map.js" "notes.js" "painter.js" "palette.js" "pattern.js" "profile.js"
            "route.js" "server.js" "streets.js" "tiles.js" "vector.js" "view.js" "words.js";
    };
    let index = ("/", "text/html; charset=utf-8", include_str!("page/index.html"));
    let with_file = |routes: Router<_>, (path, kind, text)| routes.route(path, get(([(CONTENT_TYPE, kind)], text)));
    files
        .into_iter()
        .chain([index])
        .fold(Router::new(), with_file)
        .route("/page/about", get(about))
        .route("/page/pattern", get(pattern))
        .route("/page/searched", get(searched))
}

/// The page asks this again and again, to notice a new edition.
async fn about(State(published): State<Published>) -> Result<Response, Refusal> {
    let edition = published.current();
    let summary = &edition.summary;
    let now = blob::now(&edition.atlas);
    let (hour, minute, _) = now.clock();
    let patterns =
        summary.patterns.iter().map(|declared| json!({"name": declared.name, "expression": declared.expression}));
    Ok(as_json(&json!({
        "edition": format!("{:x}", edition.stamp),
        "isTable": edition.is_table(),
        "hasStreets": edition.extent.has_streets,
        "isSparse": edition.extent.is_sparse,
        "bounds": edition.extent.bounds,
        "patterns": patterns.collect::<Vec<_>>(),
        "suggestions": edition.suggestions.get_or_init(|| suggestions(&edition.atlas)),
        "hasNames": summary.sections.iter().any(|section| section.name == Gazetteer::NAME),
        "service": summary.service.map(|(first, last)| [first.to_string(), last.to_string()]),
        "time": edition.atlas.time(&format!("{hour:02}:{minute:02}"), now)?.to_string(),
    })))
}

/// A half-typed pattern is no failed request, so its fault is the answer.
async fn pattern(State(published): State<Published>, address: Uri) -> Result<Response, Refusal> {
    let given = Parameters::of(&address, &["pattern"])?;
    let answer = published.answer(move |edition, router| {
        let pattern = match edition.atlas.pattern(given.text("pattern").unwrap_or("")) {
            Err(Error::Pattern(fault)) => {
                return Ok(as_json(&json!({"fault": {"column": fault.column(), "message": fault.message()}})));
            }
            pattern => pattern?,
        };
        // The choice of engine does not depend on the ends.
        let query = Query::around(Coordinate::new(0.0, 0.0)?.into(), &pattern);
        let engines =
            Engine::all().map(|engine| (engine.name(), router.engine_for(&query.clone().engine(engine)).is_ok()));
        Ok(as_json(&json!({
            "expression": pattern.expression(),
            "isDeclared": pattern.is_declared(),
            "isTimed": pattern.depends_on_time(),
            "engines": engines.collect::<Vec<_>>(),
        })))
    });
    answer.await
}

async fn searched(State(published): State<Published>, address: Uri) -> Result<Vec<u8>, Refusal> {
    let given = Parameters::of(&address, &names(&["from", "to"], Service::Route))?;
    let answer = published.answer(move |edition, router| {
        let question = given.question(edition, Service::Route, 1)?;
        Ok(dots::encode(&router.searched(&question.query(given.location("from")?, given.location("to")?))?))
    });
    answer.await
}
