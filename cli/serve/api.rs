//! The JSON API: route, matrix and reach.

use super::{
    connections::PATIENCE,
    edition::Published,
    parameters::{Parameters, check_name},
    refusal::{Cause, Refusal, as_json},
};
use crate::{duration, render};
use axum::{
    body::{Body, to_bytes},
    extract::State,
    http::{Uri, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
};
use serde_json::{Map, Value, json};
use wayword_runtime::{Error, Location};

pub const ROUTE: [&str; 10] =
    ["from", "to", "via", "pattern", "depart", "arrive-by", "window", "alternatives", "max-walk", "engine"];
const REACH: [&str; 4] = ["from", "within", "pattern", "depart"];
const MATRIX: [&str; 4] = ["origins", "destinations", "pattern", "depart"];

const MAX_BODY_BYTES: usize = 256 << 10;
const MAX_MATRIX_SIDE: usize = 500;
const MAX_ISOCHRONES: usize = 8;

pub async fn description(address: Uri) -> Result<Response, Refusal> {
    Parameters::of(&address, &[])?;
    Ok(([(CONTENT_TYPE, "application/json")], include_str!("openapi.json")).into_response())
}

pub async fn route(State(published): State<Published>, address: Uri) -> Result<Response, Refusal> {
    let given = Parameters::of(&address, &ROUTE)?;
    let from = given.location("from")?;
    let to = given.location("to")?;
    let window = given.read("window", duration::parse)?;
    let alternatives = given.read("alternatives", |text| text.parse().or(Err("write a whole number, such as 3")))?;
    if alternatives.is_some() && window.is_some() {
        return Err(Refusal::bad("alternatives cannot be combined with a window; leave one out"));
    }
    let answer = published.answer(move |edition, router| {
        let question = given.question(&edition.atlas)?;
        let query = edition.limits.apply(question.query(from, to), 1);
        let routes = match alternatives {
            Some(count) => router.alternatives(&query, count)?,
            None => router.choices(&query, window)?,
        };
        Ok(as_json(&render::json(&routes, &question.pattern, router.stats())))
    });
    answer.await
}

pub async fn reach(State(published): State<Published>, address: Uri) -> Result<Response, Refusal> {
    let given = Parameters::of(&address, &REACH)?;
    let from = given.location("from")?;
    let within: Vec<String> = given.each("within").flat_map(|list| list.split(',')).map(String::from).collect();
    if within.is_empty() {
        return Err(Refusal::bad("within is missing; give a duration such as 30m, or on a table a cost"));
    }
    Refusal::at_most(MAX_ISOCHRONES, within.len(), "limits to reach within")?;
    let answer = published.answer(move |edition, router| {
        if edition.extent.bounds.is_none() {
            return Err(Refusal::bad("isochrones need coordinates; build the blob with --nodes"));
        }
        let limit = |text: &String| {
            duration::cost(text, edition.is_table())
                .map_err(|remedy| Refusal::bad(format!("within {text:?}: {remedy}")))
        };
        let limits = within.iter().map(limit).collect::<Result<Vec<_>, _>>()?;
        let question = given.question(&edition.atlas)?;
        let query = edition.limits.apply(question.query(from.clone(), from), limits.len());
        Ok(as_json(&render::isochrones(router, &query, &question.pattern, &limits)?))
    });
    answer.await
}

async fn object(body: Body) -> Result<Map<String, Value>, Refusal> {
    let too_big = format!("the body is over {MAX_BODY_BYTES} bytes, or broke off; ask for fewer locations at a time");
    let bytes = tokio::time::timeout(PATIENCE, to_bytes(body, MAX_BODY_BYTES))
        .await
        .map_err(|_| Refusal::new(Cause::Timeout, "the body did not arrive in time; send it again"))?
        .map_err(|_| Refusal::new(Cause::TooBig, too_big))?;
    serde_json::from_slice(&bytes).map_err(|fault| {
        Refusal::bad(format!("the body is not a JSON object: {fault}; send one with origins and destinations"))
    })
}

/// Takes one side of a matrix out of the body.
fn side(body: &mut Map<String, Value>, name: &str) -> Result<Vec<Location>, Refusal> {
    let Some(Value::Array(items)) = body.remove(name) else {
        return Err(Refusal::bad(format!("{name} must be a list of locations, such as [\"45.4642,9.19\"]")));
    };
    Refusal::at_most(MAX_MATRIX_SIDE, items.len(), name)?;
    let location = |(number, item): (usize, &Value)| {
        let text = item.as_str().map_or_else(|| item.to_string(), String::from);
        text.parse().map_err(|fault| Refusal::bad(format!("{name}[{number}]: {fault}")))
    };
    items.iter().enumerate().map(location).collect()
}

pub async fn matrix(State(published): State<Published>, address: Uri, body: Body) -> Result<Response, Refusal> {
    let mut body = object(body).await?;
    Parameters::of(&address, &[])?;
    body.keys().try_for_each(|name| check_name(name, &MATRIX))?;
    let origins = side(&mut body, "origins")?;
    let locations = side(&mut body, "destinations")?;
    let texts = body.into_iter().map(|(name, value)| match value {
        Value::String(text) => Ok((name, text)),
        _ => Err(Refusal::bad(format!("{name} must be a string; quote it, or leave it out"))),
    });
    let given = Parameters::new(texts.collect::<Result<_, _>>()?, &MATRIX)?;
    let answer = published.answer(move |edition, router| {
        let question = given.question(&edition.atlas)?;
        let width = locations.len();
        let destinations = router.destinations(&question.pattern, locations)?;
        let faults = destinations.faults().iter();
        let mut warnings: Vec<_> = faults.map(|(number, fault)| format!("destinations[{number}]: {fault}")).collect();
        let mut costs = Vec::new();
        for (number, from) in origins.iter().enumerate() {
            let query = edition.limits.apply(question.query(from.clone(), from.clone()), origins.len());
            costs.push(match router.matrix_row(&query, &destinations) {
                Err(fault @ (Error::UnknownLocation { .. } | Error::OffTheMap { .. })) => {
                    warnings.push(format!("origins[{number}]: {fault}"));
                    vec![None; width]
                }
                Err(fault @ Error::Limit { .. }) => {
                    let message =
                        format!("origins[{number}], with its share of the work among {}: {fault}", origins.len());
                    return Err(Refusal::new(Cause::Limit, message));
                }
                row => row?,
            });
        }
        Ok(as_json(&json!({"costs": costs, "warnings": warnings})))
    });
    answer.await
}
