//! A matrix, row by row. A location that the blob lacks costs only its own row or column.

#![allow(missing_docs, reason = "not an API")]

use super::{places::place_of, question::Question};
use crate::{Destinations, Error, Location, Pattern, Place, Router};
use alloc::{format, string::String, vec, vec::Vec};

/// Share it between threads.
pub struct Matrix<'q> {
    question: &'q Question,
    pattern: &'q Pattern,
    destinations: Destinations<'q>,
    /// What each destination's name was taken for.
    pub places: Vec<Option<Place>>,
}

pub struct MatrixRow {
    /// For each of [`Matrix::columns`], a cost for each destination. `None` where there is no route.
    pub costs: Vec<Vec<Option<f64>>>,
    /// Why the blob lacks the origin, if it does.
    pub fault: Option<Error>,
    /// What the origin's name was taken for.
    pub place: Option<Place>,
}

/// A name that tells of no one place stays, and fails later like any location that the blob lacks.
fn settled(router: &Router<'_>, location: Location) -> Location {
    router.settled(location.clone()).unwrap_or(location)
}

impl<'q> Matrix<'q> {
    /// `pattern` is the question's, perhaps with an overlay.
    pub fn new(
        router: &mut Router<'_>,
        question: &'q Question,
        pattern: &'q Pattern,
        destinations: Vec<Location>,
    ) -> Result<Self, Error> {
        let destinations = Vec::from_iter(destinations.into_iter().map(|location| settled(router, location)));
        let places = destinations.iter().map(place_of).collect();
        Ok(Self { question, pattern, destinations: router.destinations(pattern, destinations)?, places })
    }

    /// The names of a pair's costs: `noun` alone, or with each percentile, as in `cost_p50`.
    pub fn columns(question: &Question, noun: &str) -> Vec<String> {
        match question.options().percentiles() {
            [] => vec![noun.into()],
            percents => percents.iter().map(|percent| format!("{noun}_p{percent}")).collect(),
        }
    }

    /// The positions of the destinations that the blob lacks, and why.
    pub fn faults(&self) -> &[(usize, Error)] {
        self.destinations.faults()
    }

    pub fn row(&self, router: &mut Router<'_>, origin: &Location) -> Result<MatrixRow, Error> {
        let origin = settled(router, origin.clone());
        let place = place_of(&origin);
        let query = self.question.query_under(self.pattern, None, origin.clone(), origin);
        let percents = self.question.options().percentiles();
        let costs = match self.question.options().window {
            Some(window) => router.matrix_percentiles(&query, &self.destinations, window, percents),
            None => router.matrix_row(&query, &self.destinations).map(|costs| vec![costs]),
        };
        match costs {
            Ok(costs) => Ok(MatrixRow { costs, fault: None, place }),
            Err(fault) if fault.blames_location() => Ok(MatrixRow {
                costs: vec![vec![None; self.places.len()]; percents.len().max(1)],
                fault: Some(fault),
                place,
            }),
            Err(other) => Err(other),
        }
    }
}
