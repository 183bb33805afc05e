//! Turns trips into requests: each pattern compiled once, and given an overlay once that pays.

use crate::context::{Context, Workload};
use std::{collections::HashMap, sync::Arc};
use wayword_answer::{PatternOptions, Question};
use wayword_engine::{Location, Prepared, Query, When, queries};

/// Compiled patterns are forgotten past this many, so that memory stays bounded.
const MAX_PATTERNS: usize = 1000;
/// How many rows a pattern must have had before its share of the batch is trusted.
const ENOUGH_TO_JUDGE: u64 = 32;

/// A trip that is ready to be routed.
pub struct Request {
    pub from: Location,
    pub to: Location,
    pub pattern: Arc<Prepared>,
    pub when: Option<When>,
}

impl Request {
    pub fn query<'a>(&'a self, question: &'a Question) -> Query<'a> {
        question.query_under(&self.pattern, self.when, self.from.clone(), self.to.clone())
    }
}

/// The cells with which a row replaces the batch's options. An empty one replaces nothing.
#[derive(Clone, Copy)]
pub struct TripTexts<'t> {
    pub pattern: &'t str,
    pub depart: &'t str,
    pub arrive_by: &'t str,
}

struct Demand {
    pattern: Result<Arc<Prepared>, String>,
    rows: u64,
    /// How many of its trips have been tried ahead, and their steps.
    samples: u64,
    steps: u64,
    is_customized: bool,
}

/// The patterns that a batch has met so far.
pub struct Requests {
    /// The batch's own pattern is under the empty text.
    demands: HashMap<String, Demand>,
    /// The number of rows that the batch is expected to have, or 0 for a stream of unknown length.
    expected_rows: u64,
    has_pattern_column: bool,
    rows: u64,
    /// The size of the overlays that the batch has waited for. It waits for no more once they would fill the cache.
    overlay_bytes: usize,
}

impl Requests {
    pub fn new(expected_rows: u64, has_pattern_column: bool) -> Self {
        Self { demands: HashMap::new(), expected_rows, has_pattern_column, rows: 0, overlay_bytes: 0 }
    }

    /// A benchmark measures the blob's own indexes, and so must not customize overlays.
    pub(crate) fn forbid_overlays(&mut self) {
        self.overlay_bytes = usize::MAX;
    }

    /// The request of the next row, or what is wrong with it.
    pub fn next(
        &mut self,
        context: Context<'_>,
        [from, to]: [Location; 2],
        texts: TripTexts<'_>,
    ) -> Result<Request, String> {
        let pattern = self.pattern(context, texts.pattern)?;
        let time = |column: &str, text: &str| {
            context.atlas.time(text, context.question.now).map_err(|fault| format!("{column} {fault}"))
        };
        let when = match (texts.depart, texts.arrive_by) {
            ("", "") => None,
            (text, "") => Some(When::Depart(time("depart", text)?)),
            ("", text) => Some(When::Arrive(time("arrive_by", text)?)),
            _ => return Err("both depart and arrive_by are given; leave one blank".into()),
        };
        let mut request = Request { from, to, pattern, when };
        self.judge(context, texts.pattern, &mut request);
        Ok(request)
    }

    /// Someone may be waiting for each answer of a stream, so that leaves its overlays to the background.
    fn is_streaming(&self, context: Context<'_>) -> bool {
        self.expected_rows == 0 && self.may_customize(context) && context.question.suits_an_overlay()
    }

    fn may_customize(&self, context: Context<'_>) -> bool {
        self.overlay_bytes < context.patterns.max_bytes()
    }

    fn pattern(&mut self, context: Context<'_>, text: &str) -> Result<Arc<Prepared>, String> {
        if self.is_streaming(context) {
            return context
                .patterns
                .compiled(context.atlas, &options(context, text))
                .map_err(|fault| fault.to_string());
        }
        if !self.demands.contains_key(text) {
            if self.demands.len() > MAX_PATTERNS {
                self.demands.retain(|text, _| text.is_empty());
            }
            let pattern = match text {
                "" => Ok(context.question.pattern.clone()),
                _ => options(context, text).compile(context.atlas).map(Arc::new).map_err(|fault| fault.to_string()),
            };
            self.demands.insert(text.into(), Demand { pattern, rows: 0, samples: 0, steps: 0, is_customized: false });
        }
        self.rows += 1;
        self.demands[text].pattern.clone()
    }

    /// Gives a request's pattern an overlay if that pays for the rows to come. A few trips are tried here, and not left to the
    /// workers, so that the verdict does not depend on the threads.
    fn judge(&mut self, context: Context<'_>, text: &str, request: &mut Request) {
        if self.is_streaming(context) {
            if let Some(price) = context.price(&request.pattern) {
                context.patterns.count_work(context.atlas, &options(context, text), 0, price);
            }
            return;
        }
        let may_customize = self.may_customize(context);
        let Some(demand) = self.demands.get_mut(text).filter(|demand| may_customize && !demand.is_customized) else {
            return;
        };
        demand.rows += 1;
        // The pattern's share of the rows so far is extrapolated to the rest, which includes this row.
        let is_share_known = !self.has_pattern_column || demand.rows >= ENOUGH_TO_JUDGE;
        let rows_left = (self.expected_rows + 1).saturating_sub(self.rows);
        let count = if is_share_known { rows_left * demand.rows / self.rows } else { 0 };
        let is_due = demand.rows == 1 || demand.rows.is_multiple_of(ENOUGH_TO_JUDGE);
        if !is_due || count < ENOUGH_TO_JUDGE || context.price(&request.pattern).is_none() {
            return;
        }
        let mut router = context.router();
        // The row's own worker reports any error.
        _ = queries::cost(&mut router, &request.query(context.question));
        demand.samples += 1;
        demand.steps += router.stats.settled;
        if context.overlay_pays(&request.pattern, Workload::Routes { count, steps: demand.steps / demand.samples }) {
            request.pattern = context.customized(&options(context, text), &request.pattern);
            demand.pattern = Ok(request.pattern.clone());
            demand.is_customized = true;
            self.overlay_bytes += request.pattern.bytes();
        }
    }
}

/// The batch's options, with a row's own pattern unless that is empty.
fn options(context: Context<'_>, text: &str) -> PatternOptions {
    let usual = &context.question.options.pattern;
    if text.is_empty() { usual.clone() } else { usual.with_pattern(text) }
}
