//! Times one engine on some trips.

use super::Args;
use crate::batch::trips::Request;
use std::time::Instant;
use wayword_runtime::{Atlas, Engine, Stats};

/// Queries that are run first and not counted, so that memory is allocated.
const WARM_UP: usize = 3;

pub struct Figures {
    engine: Engine,
    index_bytes: u64,
    /// A cost, no route, or an error.
    answers: Vec<Result<Option<f64>, String>>,
    /// Sorted.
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

    pub fn measure(atlas: &Atlas, requests: &[Request], engine: Engine, args: &Args) -> Self {
        let mut router = atlas.router();
        let index_bytes = requests[0].pattern.index_bytes(atlas, engine);
        let mut run = |request: &Request| {
            let query = request.query(&args.query).engine(engine);
            let query = if engine == Engine::Dijkstra { query.overdo(0.0) } else { query };
            let start = Instant::now();
            let answer = if args.cost_only {
                router.cost(&query).map(|found| found.map(|totals| totals.cost()))
            } else {
                router.route(&query).map(|found| found.map(|route| route.cost()))
            };
            (start.elapsed().as_secs_f64() * 1e6, (answer.map_err(|fault| fault.to_string()), router.stats()))
        };
        requests.iter().rev().take(WARM_UP).for_each(|request| _ = run(request));
        let (mut micros, (answers, stats)): (Vec<f64>, _) = requests.iter().map(run).unzip();
        micros.sort_by(f64::total_cmp);
        Self { engine, index_bytes, answers, micros, stats }
    }

    /// Over the trips with a route.
    fn mean(&self, count: fn(&Stats) -> u64) -> f64 {
        let routed = self.stats.iter().zip(&self.answers).filter(|(_, answer)| matches!(answer, Ok(Some(_))));
        routed.clone().map(|(stats, _)| count(stats)).sum::<u64>() as f64 / routed.count().max(1) as f64
    }

    fn percentile(&self, percent: usize) -> f64 {
        self.micros[self.micros.len() * percent / 100]
    }

    /// The first trip on which this engine differs from Dijkstra by more than an overdo allows.
    pub fn disagreement(&self, reference: &Self, requests: &[Request], args: &Args) -> Option<String> {
        let agree = |own: &_, best: &_| match (own, best) {
            (&Ok(Some(own)), &Ok(Some(best))) => (best..=best * (1.0 + args.query.overdo)).contains(&own),
            _ => own == best,
        };
        let ((own, best), Request { from, to, pattern, .. }) =
            self.answers.iter().zip(&reference.answers).zip(requests).find(|((a, b), _)| !agree(*a, *b))?;
        let trip = format!("from {from} to {to} under `{}`", pattern.expression());
        Some(format!(
            "the engines disagree {trip}: {} gives {own:?} and dijkstra {best:?}; please report it",
            self.engine
        ))
    }

    pub fn row(&self, reference: &Self) -> [String; Self::COLUMNS.len()] {
        let costs = self.answers.iter().zip(&reference.answers).filter_map(|pair| match pair {
            (Ok(Some(own)), Ok(Some(best))) => Some(if own > best { 100.0 * (own / best - 1.0) } else { 0.0 }),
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
