//! Finds places by their names.
//!
//! A text is folded into words (`words.rs`), and each gets the terms that it may stand for (`terms.rs`). The inverted index
//! gives the names that have a term. `search.rs` then explains the other words by each bearer's house numbers and areas.
//! `readings.rs` adds kinds and corners, and ranks all by `score.rs`.
//!
//! It is not an API of its own. `wayword_runtime::Atlas::find` is the public part.

#![no_std]
#![allow(missing_docs, reason = "not a public API; an item is documented where its name does not say it all")]

extern crate alloc;

mod around;
mod asides;
mod context;
mod corners;
mod fit;
mod kinds;
mod locate;
mod place;
mod readings;
mod score;
mod search;
mod stops;
mod tables;
mod terms;
mod words;

pub use locate::{located, located_stop};
pub use words::{folded_words, with_usual_digits};

use alloc::vec::Vec;
use readings::Finder;
use search::Purpose;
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
            let finder = Finder { view, gazetteer, purpose: Purpose::Offer, near: beside.or(near).map(Point::from) };
            let ranking = finder.rank(name);
            ranking.hits.iter().take(limit).map(|hit| finder.place(&ranking, hit)).collect()
        }
    })
}
