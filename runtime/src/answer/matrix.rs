//! A matrix, row by row. A location that the blob lacks costs only its own row or column.

#![allow(missing_docs, reason = "not an API")]

use super::question::Question;
use crate::{Destinations, Error, Location, Pattern, Router};
use alloc::{vec, vec::Vec};

/// Share it between threads.
pub struct Matrix<'q> {
    question: &'q Question,
    pattern: &'q Pattern,
    destinations: Destinations<'q>,
    width: usize,
}

pub struct MatrixRow {
    /// `None` where there is no route.
    pub costs: Vec<Option<f64>>,
    /// Why the blob lacks the origin, if it does.
    pub fault: Option<Error>,
}

impl<'q> Matrix<'q> {
    /// `pattern` is the question's, perhaps with an overlay.
    pub fn new(
        router: &mut Router<'_>,
        question: &'q Question,
        pattern: &'q Pattern,
        destinations: Vec<Location>,
    ) -> Result<Self, Error> {
        let width = destinations.len();
        Ok(Self { question, pattern, destinations: router.destinations(pattern, destinations)?, width })
    }

    /// The positions of the destinations that the blob lacks, and why.
    pub fn faults(&self) -> &[(usize, Error)] {
        self.destinations.faults()
    }

    pub fn row(&self, router: &mut Router<'_>, origin: &Location) -> Result<MatrixRow, Error> {
        let query = self.question.query_under(self.pattern, None, origin.clone(), origin.clone());
        match router.matrix_row(&query, &self.destinations) {
            Ok(costs) => Ok(MatrixRow { costs, fault: None }),
            Err(fault) if fault.blames_location() => {
                Ok(MatrixRow { costs: vec![None; self.width], fault: Some(fault) })
            }
            Err(other) => Err(other),
        }
    }
}
