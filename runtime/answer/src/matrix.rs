//! A matrix, row by row. A location that the blob lacks costs only its own row or column.

use super::{places::place_of, question::Question};
use alloc::{format, string::String, vec, vec::Vec};
use wayword_engine::{Destinations, Error, Location, Place, Prepared, Router, error::blames_location, queries};
use wayword_names::located;

/// The prepared destinations of a matrix. Threads can share it.
pub struct Matrix<'q> {
    question: &'q Question,
    pattern: &'q Prepared,
    destinations: Destinations<'q>,
    /// The place that each destination's name was resolved to.
    pub places: Vec<Option<Place>>,
}

pub struct MatrixRow {
    /// For each of [`Matrix::columns`], a cost for each destination. `None` where there is no route.
    pub costs: Vec<Vec<Option<f64>>>,
    /// Why the blob lacks the origin, if it does.
    pub fault: Option<Error>,
    /// The place that the origin's name was resolved to.
    pub place: Option<Place>,
}

impl MatrixRow {
    /// Whether a destination has a cost in any of the columns.
    pub fn reaches(&self, destination: usize) -> bool {
        self.costs.iter().any(|costs| costs[destination].is_some())
    }
}

impl<'q> Matrix<'q> {
    /// `pattern` is the question's, perhaps with an overlay.
    pub fn new(
        router: &mut Router<'_>,
        question: &'q Question,
        pattern: &'q Prepared,
        destinations: Vec<Location>,
    ) -> Result<Self, Error> {
        let destinations = Vec::from_iter(destinations.into_iter().map(|location| located(&router.view, location)));
        let places = destinations.iter().map(|location| place_of(location.as_ref().ok()?)).collect();
        Ok(Self { question, pattern, destinations: queries::destinations(router, pattern, destinations)?, places })
    }

    /// The names of a pair's costs: `noun` alone, or with each percentile, as in `cost_p50`.
    pub fn columns(question: &Question, noun: &str) -> Vec<String> {
        match question.options.percentiles() {
            [] => vec![noun.into()],
            percents => percents.iter().map(|percent| format!("{noun}_p{percent}")).collect(),
        }
    }

    /// The positions of the destinations that the blob lacks, and why.
    pub fn faults(&self) -> &[(usize, Error)] {
        self.destinations.faults()
    }

    pub fn row(&self, router: &mut Router<'_>, origin: &Location) -> Result<MatrixRow, Error> {
        let origin = located(&router.view, origin.clone());
        let place = origin.as_ref().ok().and_then(place_of);
        let percents = self.question.options.percentiles();
        let costs = origin.and_then(|origin| {
            let query = self.question.query_under(self.pattern, None, origin.clone(), origin);
            match self.question.options.window {
                Some(window) => queries::matrix_percentiles(router, &query, &self.destinations, window, percents),
                None => queries::matrix_row(router, &query, &self.destinations).map(|costs| vec![costs]),
            }
        });
        match costs {
            Ok(costs) => Ok(MatrixRow { costs, fault: None, place }),
            Err(fault) if blames_location(&fault) => Ok(MatrixRow {
                costs: vec![vec![None; self.places.len()]; percents.len().max(1)],
                fault: Some(fault),
                place,
            }),
            Err(other) => Err(other),
        }
    }
}
