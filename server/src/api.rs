//! The API: route, matrix, reach, find and tiles.

use crate::{
    connections::PATIENCE,
    edition::Published,
    limits::{MAX_BODY_BYTES, MAX_ISOCHRONES, MAX_MATRIX_SIDE},
    openapi,
    parameters::{Parameters, check_name, names},
    refusal::{Cause, Refusal, as_json, json_response},
    tiles::{self, MAX_ZOOM, Square},
};
use axum::{
    body::{Body, to_bytes},
    extract::State,
    http::{Uri, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
};
use serde::Serialize;
use serde_json::{Map, Value};
use std::collections::BTreeMap;
use wayword_runtime::{
    Error, Location, Place, Router,
    answer::{
        Question, Service,
        internal::{Found, Freshness, Kind, Matrix, PlaceJson, specs},
    },
};

pub async fn description(address: Uri) -> Result<Response, Refusal> {
    Parameters::of(&address, &[])?;
    Ok(as_json(&openapi::description()))
}

pub async fn route(State(published): State<Published>, address: Uri) -> Result<Response, Refusal> {
    let given = Parameters::of(&address, &names(&["from", "to"], Service::Route))?;
    let from = given.location("from")?;
    let to = given.location("to")?;
    let answer = published.answer(move |edition, router| {
        let question = given.question(edition, Service::Route, 1)?;
        Ok(json_response(question.route(router, from, to)?.json()))
    });
    answer.await
}

pub async fn reach(State(published): State<Published>, address: Uri) -> Result<Response, Refusal> {
    let given = Parameters::of(&address, &names(&["from"], Service::Reach))?;
    let from = given.location("from")?;
    let isochrones = given.each("within").flat_map(|list| list.split(',')).count();
    Refusal::at_most(MAX_ISOCHRONES, isochrones, "limits to reach within")?;
    let answer = published.answer(move |edition, router| {
        let question = given.question(edition, Service::Reach, isochrones)?;
        Ok(json_response(question.isochrones(router, from)?))
    });
    answer.await
}

pub async fn find(State(published): State<Published>, address: Uri) -> Result<Response, Refusal> {
    let given = Parameters::of(&address, &["text", "near", "limit"])?;
    let answer = published.answer(move |edition, _| {
        let text = given.text("text").ok_or_else(|| Refusal::bad("text is missing; give a name, or LAT,LON"))?;
        Ok(json_response(Found::new(&edition.atlas, text, given.text("near"), given.text("limit"))?.json()))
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

/// A body's options as they would stand in an address. A list gives its option once for each item.
fn pairs(body: Map<String, Value>) -> Result<Vec<(String, String)>, Refusal> {
    let mut pairs = Vec::new();
    for (name, value) in body {
        let items = if let Value::Array(items) = value { items } else { vec![value] };
        for item in items {
            let is_typed = specs(None).any(|spec| {
                spec.name == name && matches!(spec.kind, Kind::Number | Kind::Count | Kind::Counts | Kind::Flag)
            });
            let text = match item {
                Value::String(text) => text,
                Value::Number(_) | Value::Bool(_) if is_typed => item.to_string(),
                _ => return Err(Refusal::bad(format!("{name} must be a string; quote it, or leave it out"))),
            };
            pairs.push((name.clone(), text));
        }
    }
    Ok(pairs)
}

#[derive(Serialize)]
struct MatrixJson<'p> {
    /// Under `costs`, or under `costs_p50` and the like, a row for each origin.
    #[serde(flatten)]
    tables: BTreeMap<String, Vec<Vec<Option<f64>>>>,
    warnings: Vec<String>,
    /// For `origins` and `destinations`, what each name was taken for. A side without a name is left out.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    places: BTreeMap<&'static str, Vec<Option<PlaceJson<'p>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    live: Option<Freshness>,
}

fn fill_matrix(
    router: &mut Router<'_>,
    question: &Question,
    origins: &[Location],
    destinations: Vec<Location>,
) -> Result<Response, Refusal> {
    let matrix = Matrix::new(router, question, question.pattern(), destinations)?;
    let mut warnings =
        Vec::from_iter(matrix.faults().iter().map(|(number, fault)| format!("destinations[{number}]: {fault}")));
    let names = Matrix::columns(question, "costs");
    let mut tables = vec![Vec::new(); names.len()];
    let mut origin_places: Vec<Option<Place>> = Vec::new();
    for (number, origin) in origins.iter().enumerate() {
        let row = matrix.row(router, origin).map_err(|fault| match fault {
            Error::Limit { .. } => {
                let message = format!("origins[{number}], with its share of the work among {}: {fault}", origins.len());
                Refusal::new(Cause::Limit, message)
            }
            other => other.into(),
        })?;
        warnings.extend(row.fault.map(|fault| format!("origins[{number}]: {fault}")));
        origin_places.push(row.place);
        tables.iter_mut().zip(row.costs).for_each(|(table, costs)| table.push(costs));
    }
    let sides = [("origins", &origin_places), ("destinations", &matrix.places)];
    let named = sides.into_iter().filter(|(_, places)| places.iter().any(Option::is_some));
    let places =
        named.map(|(side, places)| (side, places.iter().map(|place| place.as_ref().map(PlaceJson::from)).collect()));
    let tables = names.into_iter().zip(tables).collect();
    Ok(as_json(&MatrixJson { tables, warnings, places: places.collect(), live: Freshness::of(router) }))
}

pub async fn matrix(State(published): State<Published>, address: Uri, body: Body) -> Result<Response, Refusal> {
    let mut body = object(body).await?;
    Parameters::of(&address, &[])?;
    let known = names(&["origins", "destinations"], Service::Matrix);
    body.keys().try_for_each(|name| check_name(name, &known))?;
    let origins = side(&mut body, "origins")?;
    let destinations = side(&mut body, "destinations")?;
    let given = Parameters::new(pairs(body)?, &known)?;
    let answer = published.answer(move |edition, router| {
        let question = given.question(edition, Service::Matrix, origins.len())?;
        fill_matrix(router, &question, &origins, destinations)
    });
    answer.await
}

/// The zoom, column and row that a path names.
fn square_of(path: &str) -> Option<Square> {
    let numbers = path.strip_prefix("/tiles/")?.strip_suffix(".mvt")?.split('/').map(|number| number.parse().ok());
    let [zoom, column, row] = numbers.collect::<Option<Vec<u32>>>()?.try_into().ok()?;
    Square::new(zoom, column, row)
}

pub async fn tile(State(published): State<Published>, address: Uri) -> Result<Response, Refusal> {
    Parameters::of(&address, &[])?;
    let square = square_of(address.path()).ok_or_else(|| {
        let remedy =
            format!("ask for /tiles/Z/X/Y.mvt, with Z up to {MAX_ZOOM}, and X and Y below 2 to the power of Z");
        Refusal::bad(format!("{} is no tile; {remedy}", address.path()))
    })?;
    let bytes = published.answer(move |edition, _| {
        let view = edition.atlas.view();
        let groups = edition.groups.get_or_init(|| tiles::groups(&view));
        tiles::tile(&view, &edition.extent, groups, square)
            .map_err(|fault| Refusal::new(Cause::Internal, fault.to_string()))
    });
    Ok(([(CONTENT_TYPE, "application/vnd.mapbox-vector-tile")], bytes.await?).into_response())
}
