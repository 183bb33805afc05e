//! Map matching on many threads, a trace on each.

use crate::{
    context::{Context, Workload},
    error::Error,
    pipeline,
};
use std::io;
use wayword_preprocess::traces::Trace;
use wayword_runtime::{
    Router,
    answer::internal::{MatchFormat, Matched},
};

/// Matching so many fixes without an overlay takes about as long as a route does.
const FIXES_PER_ROUTE: u64 = 2;

/// `write` gets the output piece by piece, with the number of fixes that each has done. Returns how many were matched.
pub fn run(
    context: Context<'_>,
    traces: &[Trace],
    format: MatchFormat,
    mut write: impl FnMut(&str, usize) -> io::Result<()> + Send,
) -> Result<usize, Error> {
    let Context { atlas, question, threads, .. } = context;
    let mut pattern = question.pattern().clone();
    // A pattern that cannot be matched fails before there is any output.
    atlas.router().match_within(&question.open_query(&pattern), &[], true)?;
    let fix_count: u64 = traces.iter().map(|trace| trace.fixes.len() as u64).sum();
    if context.overlay_pays(&pattern, Workload::Routes(fix_count / FIXES_PER_ROUTE)) {
        pattern = context.customized(question.options().recipe(), &pattern);
    }
    let work = |router: &mut Router<'_>, Trace { name, fixes, .. }: &Trace| {
        let matchings = router.match_within(&question.open_query(&pattern), fixes, true);
        let matched = Matched {
            name,
            fixes,
            matchings: matchings.map_err(|fault| Error::Other(format!("trace {name}: {fault}")))?,
        };
        Ok::<_, Error>((matched.items(format), fixes.len(), matched.matched_count()))
    };

    let [opening, between, closing] = format.frame();
    let mut separator = "";
    let mut total = 0;
    let mut rest = traces.iter();
    write(opening, 0)?;
    pipeline::in_order(
        threads,
        || Ok(rest.next()),
        || atlas.router(),
        work,
        |done| {
            let (items, fixes, matched) = done?;
            total += matched;
            let before = if items.is_empty() { "" } else { std::mem::replace(&mut separator, between) };
            Ok(write(&format!("{before}{}", items.join(between)), fixes)?)
        },
    )?;
    write(closing, 0)?;
    Ok(total)
}
