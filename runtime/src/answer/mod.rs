//! Options from text, and answers as text, JSON, GeoJSON and GPX. The command, the server and Python are all built on it.
//!
//! ```
//! use wayword_runtime::{
//!     Atlas,
//!     answer::{Options, Question, Service},
//! };
//!
//! # let path = "../tests/golden/format-1-map.wayword";
//! let atlas = Atlas::open(path)?;
//! let options = Options::parse(Service::Route, [("pattern", "transit"), ("depart", "2026-06-02T08:00")])?;
//! let question = Question::new(&atlas, options, atlas.time_at(0))?;
//! let answer = question.route(&mut atlas.router(), "stop:A".parse()?, "stop:C".parse()?)?;
//! assert!(answer.text().contains("arrive 08:12"));
//! assert!(answer.json().starts_with(r#"{"status":"ok","cost":720.0,"#));
//! # Ok::<(), wayword_runtime::Error>(())
//! ```

mod avoid;
mod cells;
mod decisions;
mod directions;
mod explain;
mod freshness;
mod geojson;
mod gpx;
mod isochrone;
mod json;
mod junction;
mod maneuvers;
mod matched;
mod matrix;
mod options;
#[doc(hidden)]
pub mod osrm;
mod parse;
mod places;
mod plan;
mod printing;
mod question;
mod recipe;
mod rides;
mod route_json;
mod routes;
mod service;
mod specs;
mod suggestions;
mod summary;
mod text;
mod trace;
mod values;
#[allow(missing_docs, reason = "shared through `internal`")]
mod writer;

pub use maneuvers::{Maneuver, maneuvers};
pub use options::Options;
pub use question::Question;
pub use routes::Answer;
pub use service::Service;
pub use text::directions;

/// What wayword's own interfaces share. Not an API.
#[doc(hidden)]
#[allow(missing_docs, reason = "not an API")]
pub mod internal {
    pub fn duration_seconds(text: &str) -> Option<f64> {
        crate::duration::cost(text, false).ok()
    }

    pub use super::{
        explain::Explanation,
        freshness::Freshness,
        geojson::{feature, need_coordinates},
        json::{Shown, compact, position},
        matched::{MatchFormat, Matched},
        matrix::{Matrix, MatrixRow},
        places::{Found, PlaceJson, Taken, place_of, told},
        printing::{bytes, cell, count, printable, quoted, underline},
        question::Timing,
        recipe::Recipe,
        rides::hex,
        service::{Figure, Kind},
        specs::{Spec, specs},
        suggestions::{Suggestion, suggestions},
        summary::{summary_json, summary_lines},
        text::text,
        writer::Writer,
    };
}
