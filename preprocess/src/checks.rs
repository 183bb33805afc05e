//! The routes that a new blob must answer before it is published.

use crate::{Check, Error, Progress};
use wayword_engine::{Atlas, Query, Route, When, queries};
use wayword_names::located;

fn route<'a>(atlas: &'a Atlas, check: &Check) -> Result<Option<Route<'a>>, wayword_engine::Error> {
    let pattern = check.pattern.as_ref().map_or_else(|| atlas.default_pattern(), |text| atlas.pattern(text))?;
    let from = located(&atlas.view(), check.from.parse()?)?;
    let to = located(&atlas.view(), check.to.parse()?)?;
    let depart = check.depart.as_ref().map(|text| atlas.time(text, atlas.now())).transpose()?;
    let query = Query { when: depart.map(When::Depart), ..Query::new(from, to, &pattern) };
    queries::route(&mut atlas.router(), &query)
}

pub fn run(atlas: &Atlas, checks: &[Check], progress: &dyn Progress) -> Result<(), Error> {
    for (number, check) in (1..).zip(checks) {
        let failed = |message| Error::Check { number, from: check.from.clone(), to: check.to.clone(), message };
        let found = route(atlas, check).map_err(|cause| failed(cause.to_string()))?;
        progress.checked(check, found.as_ref());
        match (found.map(|route| route.cost()), check.max_cost) {
            (None, _) if !check.no_route => return Err(failed("there is no route".into())),
            (Some(_), _) if check.no_route => {
                return Err(failed("there is a route, and `no-route` forbids one".into()));
            }
            (Some(cost), Some(max)) if cost > max => {
                return Err(failed(format!("it costs {cost}, over `max-cost` {max}")));
            }
            _ => {}
        }
    }
    Ok(())
}
