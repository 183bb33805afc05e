//! The map page: its files, and what it asks under `/page/`. None of this is an API.

use crate::{
    api::{as_gpx, get_json},
    published::Published,
    reply::{Reply, json_response, pairs},
};
use axum::{
    Router,
    extract::State,
    http::{Uri, header::CONTENT_TYPE},
    response::IntoResponse,
    routing::get,
};
use wayword_answer::requests::page;

macro_rules! files {
    ($($kind:literal: $($name:literal)*;)*) => {
        [$($((concat!("/page/", $name), $kind, include_str!(concat!("page/", $name)))),*),*]
    };
}

pub fn routes() -> Router<Published> {
    let files = files! {
        "image/svg+xml": "icon.svg";
        "text/css; charset=utf-8": "map.css" "panel.css" "form.css" "itinerary.css";
        "text/javascript; charset=utf-8":
            "address.js" "backdrop.js" "badges.js" "board.js" "choices.js" "dom.js" "dots.js" "end.js" "ends.js"
            "fold.js" "form.js" "gestures.js" "itinerary.js" "labels.js" "layers.js" "legs.js" "main.js" "map.js"
            "menu.js" "messages.js" "notes.js" "offers.js" "painter.js" "palette.js" "pattern.js" "profile.js"
            "route.js" "scenery.js" "schedule.js" "server.js" "streets.js" "strokes.js" "tiles.js" "transport.js"
            "vector.js" "view.js" "words.js";
    };
    let index = ("/", "text/html; charset=utf-8", include_str!("page/index.html"));
    let with_file = |routes: Router<_>, (path, kind, text)| routes.route(path, get(([(CONTENT_TYPE, kind)], text)));
    files
        .into_iter()
        .chain([index])
        .fold(Router::new(), with_file)
        .route("/page/about", get(about))
        .route("/page/pattern", get_json(page::pattern))
        .route("/page/gpx", get(gpx))
        .route("/page/searched", get(searched))
}

/// The page asks this again and again, to notice a new edition.
async fn about(State(published): State<Published>) -> Reply {
    let edition = published.current();
    let name = format!("{:x}", edition.stamp);
    Ok(json_response(page::about(&*edition, &name, &edition.summary, &edition.extent)?))
}

async fn searched(State(published): State<Published>, address: Uri) -> Reply {
    let given = pairs(address.query().unwrap_or(""));
    Ok(published.answer(move |edition, router| page::searched(edition, router, given)).await?.into_response())
}

async fn gpx(State(published): State<Published>, address: Uri) -> Reply {
    let given = pairs(address.query().unwrap_or(""));
    Ok(as_gpx(published.answer(move |edition, router| page::gpx(edition, router, given)).await?))
}
