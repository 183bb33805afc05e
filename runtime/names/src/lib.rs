//! Finds places by their names.
//!
//! A text is folded into words (`words.rs`), and each gets the terms that it may stand for (`terms.rs`). The inverted index
//! gives the names that have a term. `search.rs` then explains the other words by each bearer's house numbers and areas.
//!
//! It is not an API of its own. `wayword_runtime::Atlas::find` is the public part.

#![no_std]
#![allow(missing_docs, reason = "not a public API; an item is documented where its name does not say it all")]

extern crate alloc;

mod abbreviations;
mod around;
mod context;
mod fit;
mod locate;
mod place;
mod search;
mod terms;
mod words;

pub use locate::{located, located_stop};
pub use words::folded_words;

use alloc::vec::Vec;
use search::{Purpose, Search};
use wayword_engine::{Coordinate, Error, Place, View, error::unknown_location, location::Asked};
use wayword_formats::{ArchivedGazetteer, Gazetteer, Point};

fn gazetteer<'a>(view: &View<'a>, text: &str) -> Result<&'a ArchivedGazetteer, Error> {
    let cause = match view.is_table() {
        true => "an edge table has no names; write node:ID or LAT,LON",
        false => "this blob has no names; build it again without --no-names, or write LAT,LON, node:ID or stop:ID",
    };
    view.section::<Gazetteer>(0)?.ok_or_else(|| unknown_location(text, cause))
}

pub fn find(view: &View<'_>, text: &str, near: Option<Coordinate>, limit: usize) -> Result<Vec<Place>, Error> {
    let asked = Asked::read(text)?;
    let gazetteer = gazetteer(view, text)?;
    Ok(match asked {
        Asked::Position(point) => around::places(view, gazetteer, point.into(), limit),
        Asked::Name(name, beside) => {
            let search = Search::new(gazetteer, name, Purpose::Offer);
            let hits = search.hits(beside.or(near).map(Point::from));
            hits.iter().take(limit).map(|hit| search.place(hit)).collect()
        }
    })
}
