//! The questions that every algorithm is asked.

use super::problem::Best;
use crate::{
    Route, Time, When,
    index::Window,
    search::{Failure, Output},
};
use alloc::vec::Vec;
use wayword_formats::Cost;

pub type Attempt<T> = Result<T, Failure>;

#[derive(Clone, Copy)]
pub struct Departure {
    /// `None` if costs are fixed and the query has no time.
    pub time: Option<Time>,
    /// A route must take less time than this.
    pub within: Cost,
    pub with_path: bool,
}

/// A way of answering one problem. Where costs are fixed only `earliest` is asked, so the other questions give up by default.
pub trait Method<'a> {
    /// The least cost from a departure or, with preferences, the least weight. It leaves the path if that is wanted.
    fn earliest(&mut self, departure: Departure, out: &mut Output<'_>) -> Attempt<Option<Cost>>;

    /// A lower bound on how long before `arrive` one must leave, or `None` if there is no route.
    fn latest(&mut self, _arrive: Time, _: &mut Output<'_>) -> Attempt<Option<Cost>> {
        Err(Failure::GaveUp)
    }

    /// The best journey for each number of rides, the best of all first.
    fn choices(&mut self, _: When, _: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        Err(Failure::GaveUp)
    }

    /// The journeys that are worth taking within a window, in order of departure.
    fn window(&mut self, _: Window, _: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        Err(Failure::GaveUp)
    }

    /// The routes lighter than `bound` that no other beats in time, extras and budgets together.
    fn front(&mut self, _depart: Option<Time>, _bound: Cost, _: &mut Output<'_>) -> Attempt<Vec<Route<'a>>> {
        Err(Failure::GaveUp)
    }

    /// The preferred one of the journeys that tie with `best`. `None` if the path of `earliest` is to stand.
    fn break_ties(&mut self, _: Best, _: &mut Output<'_>) -> Attempt<Option<Route<'a>>> {
        Ok(None)
    }
}
