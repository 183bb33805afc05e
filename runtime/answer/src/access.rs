//! Cumulative opportunities: for each origin, the sum over the destinations that it reaches within a cost.

use crate::{matrix::MatrixRow, question::Question};
use alloc::{format, string::String, vec, vec::Vec};
use core::time::Duration;
use wayword_engine::{View, metric::Metric};

/// Turns the rows of a matrix into sums.
pub struct Access<'a> {
    pub limits: &'a [f64],
    /// For each quantity, its amount at each destination.
    pub amounts: &'a [Vec<f64>],
}

impl Access<'_> {
    /// Spares the searches the journeys that lie beyond every limit. With preferences one of those may still be the best, and before
    /// an arrival the horizon would also count the time that a route is early.
    pub fn narrow(question: &mut Question, view: &View<'_>) {
        let widest = Duration::try_from_secs_f64(question.within.iter().copied().fold(0.0, f64::max) + 1.0);
        let horizon = question.query_without_ends(&question.pattern).horizon;
        if !Metric::new(view, &question.pattern).is_bicriteria() && question.options.arrive_by.is_none() {
            question.options.horizon = Some(widest.map_or(horizon, |widest| widest.min(horizon)));
        }
    }

    /// The names of a quantity's sums: its own or, where percentiles are given, one such as `jobs_p50` for each.
    pub fn columns(question: &Question, quantity: &str) -> Vec<String> {
        match &question.options.percentiles[..] {
            [] => vec![quantity.into()],
            percents => percents.iter().map(|percent| format!("{quantity}_p{percent}")).collect(),
        }
    }

    /// For each limit, the sums of each quantity in turn, in the order of its columns.
    pub fn sums(&self, row: &MatrixRow) -> Vec<Vec<f64>> {
        let sum = |limit: f64, amounts: &[f64], costs: &[Option<f64>]| {
            let reached = amounts.iter().zip(costs).filter(|(_, cost)| cost.is_some_and(|cost| cost <= limit));
            reached.fold(0.0, |sum, (amount, _)| sum + amount)
        };
        let within = |&limit: &f64| {
            self.amounts
                .iter()
                .flat_map(|amounts| row.costs.iter().map(move |costs| sum(limit, amounts, costs)))
                .collect()
        };
        self.limits.iter().map(within).collect()
    }
}
