//! The answer layer: options from text, and answers as text, JSON, GeoJSON, GPX and OSRM's format. The command, the server,
//! Python and JavaScript are all built on it, which is why they agree.
//!
//! It is not an API of its own. `wayword_runtime::answer` is the public part.

#![no_std]
#![allow(missing_docs, reason = "not a public API; an item is documented where its name does not say it all")]

extern crate alloc;

mod access;
mod advice;
mod audience;
mod avoid;
mod boards;
mod cells;
pub mod cursor;
mod explain;
mod freshness;
mod geojson;
mod gpx;
mod isochrone;
mod json;
mod matched;
mod matrix;
mod method;
mod options;
pub mod osrm;
mod overlays;
mod parse;
mod pattern_options;
mod places;
mod plan;
mod printing;
mod question;
pub mod requests;
mod rides;
mod route_json;
mod routes;
mod service;
mod specs;
mod text;
mod values;
mod writer;

pub use {
    access::Access,
    audience::Audience,
    boards::{Departures, TripCalls, stop_named},
    explain::Explanation,
    freshness::Freshness,
    geojson::{feature, need_coordinates},
    json::{Shown, compact, tenths, thousandths},
    matched::{MatchFormat, Matched},
    matrix::{Matrix, MatrixRow},
    options::Options,
    overlays::{NoOverlays, Overlays, Price},
    pattern_options::PatternOptions,
    places::{Found, place_of, place_text},
    plan::Plan,
    printing::{bytes, cell, count, printable, quoted, underline},
    question::Question,
    rides::hex,
    routes::Answer,
    service::{Kind, Service},
    specs::{Spec, specs},
    text::{directions, text},
    wayword_fares::{Fare, Ticket},
    writer::Writer,
};
