//! Times each engine on some trips.

use crate::batch::{Detail, Request};
use std::time::Instant;
use wayword_answer::Question;
use wayword_engine::{Atlas, Engine, Error, Query, Stats, queries, solver::Plan};

/// Queries that are run first and not counted, so that memory is allocated.
const WARM_UP: usize = 3;

pub struct Figures {
    engine: Engine,
    index_bytes: u64,
    /// A cost, no route, or an error.
    answers: Vec<Result<Option<f64>, String>>,
    /// The time of each query, sorted.
    micros: Vec<f64>,
    stats: Vec<Stats>,
}

impl Figures {
    pub const COLUMNS: [&str; 12] = [
        "engine",
        "routes",
        "median_us",
        "p99_us",
        "settled",
        "touched",
        "reinserted",
        "largest_heap",
        "speedup",
        "fewer_settled",
        "excess_percent",
        "index_bytes",
    ];

    fn measure(atlas: &Atlas, question: &Question, requests: &[Request], engine: Engine, detail: Detail) -> Self {
        let mut router = atlas.router();
        let first = Query { engine, ..requests[0].query(question) };
        let index_bytes = Plan::choose(&router.view, &first).map_or(0, |plan| plan.index_bytes(&router.view, &first));
        let mut run = |request: &Request| {
            let query = Query { engine, ..request.query(question) };
            let query = if engine == Engine::Dijkstra { Query { overdo: 0.0, ..query } } else { query };
            let start = Instant::now();
            let answer = if detail == Detail::CostOnly {
                queries::cost(&mut router, &query).map(|found| found.map(|totals| totals.cost()))
            } else {
                queries::route(&mut router, &query).map(|found| found.map(|route| route.cost()))
            };
            (start.elapsed().as_secs_f64() * 1e6, (answer.map_err(|fault| fault.to_string()), router.stats))
        };
        for request in requests.iter().rev().take(WARM_UP) {
            _ = run(request);
        }
        let (mut micros, (answers, stats)): (Vec<f64>, _) = requests.iter().map(run).unzip();
        micros.sort_by(f64::total_cmp);
        Self { engine, index_bytes, answers, micros, stats }
    }

    /// The mean over the trips that have a route.
    fn mean(&self, count: fn(&Stats) -> u64) -> f64 {
        let routed = self.stats.iter().zip(&self.answers).filter(|(_, answer)| matches!(answer, Ok(Some(_))));
        routed.clone().map(|(stats, _)| count(stats)).sum::<u64>() as f64 / routed.count().max(1) as f64
    }

    fn percentile(&self, percent: usize) -> f64 {
        self.micros[self.micros.len() * percent / 100]
    }

    /// The first trip on which this engine differs from Dijkstra by more than an overdo allows.
    fn disagreement(&self, reference: &Self, requests: &[Request], overdo: f64) -> Option<String> {
        let agree = |cost: &_, best: &_| match (cost, best) {
            (&Ok(Some(cost)), &Ok(Some(best))) => (best..=best * (1.0 + overdo)).contains(&cost),
            _ => cost == best,
        };
        let ((cost, best), Request { from, to, pattern, .. }) =
            self.answers.iter().zip(&reference.answers).zip(requests).find(|((a, b), _)| !agree(*a, *b))?;
        let trip = format!("from {from} to {to} under `{}`", pattern.expression());
        Some(format!(
            "the engines disagree {trip}: {} gives {cost:?} and dijkstra {best:?}; please report it",
            self.engine
        ))
    }

    fn row(&self, reference: &Self) -> [String; Self::COLUMNS.len()] {
        let costs = self.answers.iter().zip(&reference.answers).filter_map(|pair| match pair {
            (Ok(Some(cost)), Ok(Some(best))) => Some(if cost > best { 100.0 * (cost / best - 1.0) } else { 0.0 }),
            _ => None,
        });
        let settled = |figures: &Self| figures.mean(|stats| stats.settled);
        [
            self.engine.to_string(),
            costs.clone().count().to_string(),
            format!("{:.1}", self.percentile(50)),
            format!("{:.1}", self.percentile(99)),
            format!("{:.0}", settled(self)),
            format!("{:.0}", self.mean(|stats| stats.touched)),
            format!("{:.1}", self.mean(|stats| stats.reinserted)),
            self.stats.iter().map(|stats| stats.largest_heap).max().unwrap_or(0).to_string(),
            format!("{:.1}", reference.percentile(50) / self.percentile(50)),
            format!("{:.1}", settled(reference).max(1.0) / settled(self).max(1.0)),
            format!("{:.3}", costs.clone().fold(0.0, |sum, excess| sum + excess) / costs.count().max(1) as f64),
            self.index_bytes.to_string(),
        ]
    }
}

/// Dijkstra and the other engines on the trips of one pattern.
pub struct Comparison {
    /// A row for each engine, with the cells of [`Figures::COLUMNS`].
    pub rows: Vec<[String; Figures::COLUMNS.len()]>,
    pub disagreement: Option<String>,
}

impl Comparison {
    /// Measures the question's engine or, for `auto`, each that can answer. There is at least one request.
    pub fn run(atlas: &Atlas, question: &Question, requests: &[Request], detail: Detail) -> Result<Self, Error> {
        let view = atlas.view();
        let query = requests[0].query(question);
        Plan::choose(&view, &query)?;
        let is_wanted = |engine: Engine| [Engine::Auto, engine].contains(&question.options.engine);
        let can_answer = |engine: Engine| Plan::choose(&view, &Query { engine, ..query.clone() }).is_ok();
        let others = Engine::all().filter(|engine| ![Engine::Auto, Engine::Dijkstra].contains(engine));
        let engines =
            [Engine::Dijkstra].into_iter().chain(others.filter(|&engine| is_wanted(engine) && can_answer(engine)));
        let measured: Vec<Figures> =
            engines.map(|engine| Figures::measure(atlas, question, requests, engine, detail)).collect();
        let reference = &measured[0];
        Ok(Self {
            rows: measured.iter().map(|figures| figures.row(reference)).collect(),
            disagreement: measured
                .iter()
                .find_map(|figures| figures.disagreement(reference, requests, question.options.overdo)),
        })
    }
}
