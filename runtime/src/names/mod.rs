//! Finds places by their names.
//!
//! A text is folded into words (`words.rs`), and each gets the terms that it may stand for (`terms.rs`). The inverted index
//! gives the names that have a term. `search.rs` then explains the other words by each bearer's house numbers and areas.

mod abbreviations;
mod around;
mod context;
mod fit;
mod locate;
mod place;
mod search;
mod syntax;
mod terms;
mod unicode;
mod words;

pub use locate::locate;
#[cfg(feature = "answer")]
pub use locate::settled;
pub use place::Place;
pub use syntax::{check_location, is_name};
pub use words::folded_words;

use crate::{Coordinate, Error, view::View};
use alloc::vec::Vec;
use search::{Purpose, Search};
use syntax::Asked;
use wayword_formats::{ArchivedGazetteer, Gazetteer};

fn gazetteer<'a>(view: &View<'a>, text: &str) -> Result<&'a ArchivedGazetteer, Error> {
    let cause = match view.is_table() {
        true => "an edge table has no names; write node:ID or LAT,LON",
        false => "this blob has no names; build it again without --no-names, or write LAT,LON, node:ID or stop:ID",
    };
    view.section::<Gazetteer>(0)?.ok_or_else(|| Error::UnknownLocation { location: text.into(), cause: cause.into() })
}

pub fn find(view: &View<'_>, text: &str, near: Option<Coordinate>, limit: usize) -> Result<Vec<Place>, Error> {
    let asked = Asked::read(text)?;
    let gazetteer = gazetteer(view, text)?;
    Ok(match asked {
        Asked::Position(point) => around::places(view, gazetteer, point.0, limit),
        Asked::Name(name, beside) => {
            let search = Search::new(gazetteer, name, Purpose::Offer);
            let hits = search.hits(beside.or(near).map(Coordinate::point));
            hits.iter().take(limit).map(|hit| search.place(hit)).collect()
        }
    })
}
