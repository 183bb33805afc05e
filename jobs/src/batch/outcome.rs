//! Routes one trip.

use super::requests::Request;
use std::time::Instant;
use wayword_answer::{Question, place_text};
use wayword_engine::{Error, Route, Router, Stats, Time, error::bad_option, queries};

/// How much of each route a batch wants.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// Only the cost and the times, which spares unpacking the route.
    CostOnly,
    Whole,
}

impl Detail {
    /// Fails if the question asks for what only a whole route tells.
    pub fn new(is_cost_only: bool, question: &Question) -> Result<Self, Error> {
        if is_cost_only && (question.options.with_fare || !question.options.figures.is_empty()) {
            return Err(bad_option("the added columns need whole routes; leave out either them or cost-only"));
        }
        Ok(if is_cost_only { Self::CostOnly } else { Self::Whole })
    }
}

/// What is known of a trip. Without a route, it has no cost.
#[derive(Default)]
pub struct Outcome {
    pub cost: Option<f64>,
    pub meters: Option<f64>,
    pub depart: Option<Time>,
    pub arrive: Option<Time>,
    pub legs: Option<String>,
    /// The figures that the question asks for. Empty without a route.
    pub figures: Vec<f64>,
    /// The values of the question's columns of text. Empty after an error.
    pub texts: Vec<Option<String>>,
    pub stats: Option<Stats>,
    pub micros: Option<f64>,
    pub error: Option<String>,
}

impl Outcome {
    /// Also returns the route, if there is one and it was unpacked.
    pub fn of<'a>(
        router: &mut Router<'a>,
        question: &Question,
        request: Result<Request, String>,
        detail: Detail,
    ) -> (Self, Option<Route<'a>>) {
        let search = |request| Self::search(router, question, request, detail).map_err(|fault| fault.to_string());
        request.and_then(search).unwrap_or_else(|error| (Self { error: Some(error), ..Self::default() }, None))
    }

    fn search<'a>(
        router: &mut Router<'a>,
        question: &Question,
        request: Request,
        detail: Detail,
    ) -> Result<(Self, Option<Route<'a>>), Error> {
        let ([from, to], resolved) = question.locate(router, [request.from, request.to])?;
        let query = question.query_under(&request.pattern, request.when, from, to);
        let start = Instant::now();
        let (totals, route) = match detail {
            Detail::CostOnly => (queries::cost(router, &query)?, None),
            Detail::Whole => (None, queries::route(router, &query)?),
        };
        let micros = Some(start.elapsed().as_nanos() as f64 / 1e3);
        let options = &question.options;
        let mut texts = Vec::new();
        if options.with_fare {
            let fare = route.as_ref().and_then(|route| options.audience.fare(route));
            texts.extend(fare.map_or([None, None], |fare| [fare.amount, fare.currency].map(Some)));
        }
        if options.with_places {
            texts.extend([resolved.from, resolved.to].map(|place| place.as_ref().map(place_text)));
        }
        let work = Self { stats: Some(router.stats), micros, texts, ..Self::default() };
        let outcome = match (totals, &route) {
            (Some(totals), _) => {
                Self { cost: Some(totals.cost()), depart: totals.depart(), arrive: totals.arrive(), ..work }
            }
            (_, Some(route)) => Self {
                cost: Some(route.cost()),
                meters: Some(route.meters()),
                depart: route.depart(),
                arrive: route.arrive(),
                legs: Some(route.outline()),
                figures: question.options.figures.iter().map(|figure| figure.of(route)).collect(),
                ..work
            },
            (None, None) => work,
        };
        Ok((outcome, route))
    }

    pub fn status(&self) -> &'static str {
        match (&self.error, self.cost) {
            (Some(_), _) => "error",
            (None, Some(_)) => "ok",
            (None, None) => "no_route",
        }
    }
}
