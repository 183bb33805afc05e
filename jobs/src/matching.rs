//! Map matching on many threads, a trace on each.

use crate::{
    context::{Context, Workload},
    error::Error,
    pipeline,
};
use wayword_answer::Matched;
use wayword_engine::{Router, queries::matchings};
use wayword_preprocess::traces::Trace;

/// Matching this many fixes without an overlay takes about as long as one route.
const FIXES_PER_ROUTE: u64 = 2;

/// `format` gets each matched trace, on any thread. `write` gets the results in order, and ends the job by failing.
pub fn run<T: Send>(
    context: Context<'_>,
    traces: &[Trace],
    format: impl Fn(Matched<'_, '_>) -> T + Sync,
    mut write: impl FnMut(T) -> Result<(), Error> + Send,
) -> Result<(), Error> {
    let Context { question, threads, .. } = context;
    // A pattern that cannot be matched fails before there is any output.
    matchings(&mut context.router(), &question.query_without_ends(&question.pattern), &[], true)?;
    let fix_count: u64 = traces.iter().map(|trace| trace.fixes.len() as u64).sum();
    let pattern = context.pattern_for(Workload::Routes { count: fix_count / FIXES_PER_ROUTE, steps: 0 });
    let work = |router: &mut Router<'_>, Trace { name, fixes, .. }: &Trace| {
        let matchings = matchings(router, &question.query_without_ends(&pattern), fixes, true);
        let matchings = matchings.map_err(|fault| Error::InTrace { name: name.clone(), fault })?;
        Ok::<_, Error>(format(Matched { name, fixes, matchings }))
    };
    let mut rest = traces.iter();
    pipeline::in_order(threads, || Ok(rest.next()), || context.router(), work, |done| write(done?))
}
