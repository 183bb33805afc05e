//! The trips of a benchmark, in groups of one pattern.

use super::sample;
use crate::{
    batch::{Request, Trips},
    context::Context,
    error::Error,
};
use std::{path::Path, sync::Arc};

/// Seeded trips for the question's pattern or, if it names none, for each declared one.
pub fn drawn_trips(context: Context<'_>, count: u32, seed: u64) -> Result<Vec<Vec<Request>>, Error> {
    let Context { atlas, question, .. } = context;
    let options = &question.options.pattern;
    let mut patterns = Vec::new();
    if options.names_a_pattern() {
        patterns.push(question.pattern.clone());
    } else {
        for declared in atlas.summary()?.patterns {
            patterns.push(Arc::new(options.with_pattern(&declared.name).compile(atlas)?));
        }
    }
    Ok(patterns.iter().map(|pattern| sample::trips(atlas, pattern, question.when, count, seed)).collect())
}

/// The first `count` trips of a file.
pub fn trips_from_file(context: Context<'_>, path: &Path, count: usize) -> Result<Vec<Vec<Request>>, Error> {
    let mut trips = Trips::open(path)?;
    trips.requests.forbid_overlays();
    let mut groups = Vec::<Vec<Request>>::new();
    for trip in trips.next_group(context, count)?.unwrap_or_default() {
        let mut request = trip.request.map_err(Error::Other)?;
        // A name that fits no place stays, and its trip then has no route.
        if let Ok((ends, _)) = context.question.locate(&context.router(), [request.from.clone(), request.to.clone()]) {
            [request.from, request.to] = ends;
        }
        match groups.iter_mut().find(|group| group[0].pattern.expression() == request.pattern.expression()) {
            Some(group) => group.push(request),
            None => groups.push(vec![request]),
        }
    }
    // This reports an error that ended the file early.
    trips.next_group(context, 0)?;
    if groups.is_empty() {
        return Err(Error::Other(format!("{} has no trips; add some rows", path.display())));
    }
    Ok(groups)
}
