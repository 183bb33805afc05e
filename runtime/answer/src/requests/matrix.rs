//! `/v1/matrix`.

use crate::{
    Freshness, Kind, Matrix, Question, Service, compact,
    places::PlaceJson,
    requests::{
        host::Host,
        limits::MAX_MATRIX_SIDE,
        parameters::{Pairs, Parameters, check_name, names},
        refusal::{Cause, Refusal},
    },
    specs,
};
use alloc::{format, string::String, vec::Vec};
use serde::Serialize;
use serde_json::{Map, Value};
use wayword_engine::{Error, Location, Place, Router};

fn object(body: &str) -> Result<Map<String, Value>, Refusal> {
    let cause = match serde_json::from_str(body) {
        Ok(Value::Object(members)) => return Ok(members),
        Ok(_) => String::new(),
        Err(fault) => format!(": {fault}"),
    };
    Err(Refusal::bad(format!("the body is not a JSON object{cause}; send one with origins and destinations")))
}

const SIDES: [&str; 2] = ["origins", "destinations"];

fn side(body: &Map<String, Value>, name: &str) -> Result<Vec<Location>, Refusal> {
    let Some(Value::Array(items)) = body.get(name) else {
        return Err(Refusal::bad(format!("{name} must be a list of locations, such as [\"45.4642,9.19\"]")));
    };
    Refusal::at_most(MAX_MATRIX_SIDE, items.len(), name)?;
    let location = |(number, item): (usize, &Value)| {
        let text = item.as_str().map_or_else(|| compact(item), String::from);
        text.parse().map_err(|fault| Refusal::bad(format!("{name}[{number}]: {fault}")))
    };
    items.iter().enumerate().map(location).collect()
}

/// Converts a body's options to the parameters of a URL. A list repeats its option for each item.
fn pairs(body: &Map<String, Value>) -> Result<Pairs, Refusal> {
    let mut pairs = Vec::new();
    for (name, value) in body.iter().filter(|(name, _)| !SIDES.contains(&name.as_str())) {
        let kind = specs(None).find(|spec| spec.name == name).map(|spec| spec.kind);
        for item in value.as_array().map_or(core::slice::from_ref(value), Vec::as_slice) {
            let text = match (item, kind) {
                (Value::String(text), _) => text.clone(),
                (Value::Number(_) | Value::Bool(_), Some(Kind::Number | Kind::Count | Kind::Counts | Kind::Flag))
                | (Value::Object(_), Some(Kind::File)) => compact(item),
                _ => return Err(Refusal::bad(format!("{name} must be a string; quote it, or leave it out"))),
            };
            pairs.push((name.clone(), text));
        }
    }
    Ok(pairs)
}

/// The places that the names of each side were resolved to. A side without any name is left out.
#[derive(Serialize)]
struct Places<'p> {
    #[serde(skip_serializing_if = "Option::is_none")]
    destinations: Option<Vec<Option<PlaceJson<'p>>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    origins: Option<Vec<Option<PlaceJson<'p>>>>,
}

fn named(places: &[Option<Place>]) -> Option<Vec<Option<PlaceJson<'_>>>> {
    places.iter().any(Option::is_some).then(|| places.iter().map(|place| place.as_ref().map(PlaceJson::from)).collect())
}

/// Each table is its name and its rows, and still lacks its closing bracket.
fn json(tables: Vec<String>, warnings: &[String], places: &Places<'_>, live: Option<Freshness>) -> String {
    let mut members = Vec::from([format!(r#""warnings":{}"#, compact(&warnings))]);
    if places.origins.is_some() || places.destinations.is_some() {
        members.push(format!(r#""places":{}"#, compact(places)));
    }
    members.extend(live.map(|live| format!(r#""live":{}"#, compact(&live))));
    tables.into_iter().fold(String::from("{"), |text, table| text + &table + "],") + &members.join(",") + "}"
}

fn fill_matrix(
    router: &mut Router<'_>,
    question: &Question,
    origins: &[Location],
    destinations: Vec<Location>,
    max_mib: u32,
) -> Result<String, Refusal> {
    let matrix = Matrix::new(router, question, &question.pattern, destinations)?;
    let mut warnings =
        Vec::from_iter(matrix.faults().iter().map(|(number, fault)| format!("destinations[{number}]: {fault}")));
    let mut tables = Vec::from_iter(Matrix::columns(question, "costs").iter().map(|name| format!(r#""{name}":["#)));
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
        for (table, costs) in tables.iter_mut().zip(row.costs) {
            table.push_str(if number == 0 { "" } else { "," });
            table.push_str(&compact(&costs));
        }
        if tables.iter().map(|table| table.len() as u64).sum::<u64>() > u64::from(max_mib) << 20 {
            let remedy = "ask for fewer locations or percentiles at a time";
            return Err(Refusal::new(
                Cause::Limit,
                format!("the answer passes the memory limit of {max_mib} MiB; {remedy}"),
            ));
        }
    }
    let places = Places { destinations: named(&matrix.places), origins: named(&origin_places) };
    Ok(json(tables, &warnings, &places, Freshness::of(router)))
}

pub fn matrix(host: &dyn Host, router: &mut Router<'_>, body: &str) -> Result<String, Refusal> {
    let body = object(body)?;
    let known = names(&SIDES, Service::Matrix);
    body.keys().try_for_each(|name| check_name(name, &known))?;
    let origins = side(&body, "origins")?;
    let destinations = side(&body, "destinations")?;
    let given = Parameters::new(pairs(&body)?, &known)?;
    let question = given.question(host, Service::Matrix, origins.len())?;
    fill_matrix(router, &question, &origins, destinations, host.caps().max_memory_mib)
}
