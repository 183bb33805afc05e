//! How `auto` will answer a pattern, in words.

use alloc::{format, string::String, vec, vec::Vec};
use wayword_engine::{
    View,
    error::{Error, damaged},
    prepared::{Base, Composed},
    query::Query,
    solver::{Algorithm, Guidance, Plan},
};
use wayword_formats::Patterns;

fn name_of(view: &View<'_>, base: Base) -> Result<String, Error> {
    let patterns = view.section::<Patterns>(0)?.ok_or_else(damaged)?;
    let number = patterns.keys.iter().position(|key| key == base.key);
    Ok(number.map_or("the overlay under the rounds".into(), |number| {
        format!("the overlay of `{}`", patterns.names.at(number))
    }))
}

fn stretches(view: &View<'_>, composed: &Composed) -> Result<Vec<String>, Error> {
    let mut lines = Vec::new();
    for stretch in &composed.stretches.list {
        let Some(base) = stretch.base else { continue };
        let how = match () {
            () if stretch.is_before_vehicle && composed.rides.is_none() => "by a heap search".into(),
            () if base.surplus > 0 => format!("bounded by {}, which allows more", name_of(view, base)?),
            () => format!("on {}", name_of(view, base)?),
        };
        let line = format!("  {} {how}", stretch.layer.name());
        if !lines.contains(&line) {
            lines.push(line);
        }
    }
    Ok(lines)
}

pub fn describe(view: &View<'_>, query: &Query<'_>) -> Result<Vec<String>, Error> {
    let (how, is_composed) = match Plan::choose(view, query)?.algorithm {
        Algorithm::Cch(_) => ("It is answered on its own overlay.", false),
        Algorithm::Raptor(core) if core.is_wider => (
            "It is composed from the rounds on foot and these. Where a journey then does not match, a heap search mends it:",
            true,
        ),
        Algorithm::Raptor(core) if core.words.is_some() => ("It is answered by the rounds on foot.", false),
        Algorithm::Raptor(..) => ("It is answered by rounds on its own overlay.", false),
        Algorithm::WeighedRaptor(..) => ("It is answered by rounds that keep time and extras apart.", false),
        Algorithm::Composed(stretches, _) if stretches.only_base().is_some() => {
            ("It takes a wider pattern's route if that matches, and otherwise A* with this bound:", true)
        }
        Algorithm::Composed(..) => ("It is composed from these, and A* follows the result:", true),
        Algorithm::AStar(search) if matches!(search.guidance, Guidance::Cch(..)) && !query.prepared.is_declared() => {
            ("It is answered by A* on the overlay of a declared pattern that weighs less.", false)
        }
        Algorithm::AStar(search) if matches!(search.guidance, Guidance::Cch(..)) => {
            ("It is answered by A* on its own lower bounds.", false)
        }
        Algorithm::AStar(_) | Algorithm::Bidirectional => ("It is answered by a heap search, on no overlay.", false),
    };
    let mut lines = vec![how.into()];
    if let Some(composed) = query.prepared.indexes.composed.as_deref().filter(|_| is_composed) {
        lines.extend(stretches(view, composed)?);
    }
    Ok(lines)
}
