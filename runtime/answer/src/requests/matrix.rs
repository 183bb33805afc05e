//! `/v1/matrix` and `/v1/access`.

use crate::{
    Access, Freshness, Kind, Matrix, MatrixRow, Question, Service, compact,
    places::PlaceJson,
    requests::{
        host::Host,
        limits::{MAX_ISOCHRONES, MAX_MATRIX_SIDE, MAX_QUANTITIES},
        parameters::{Pairs, Parameters, check_name, names},
        refusal::{Cause, Refusal},
    },
    specs,
};
use alloc::{format, string::String, vec, vec::Vec};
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

/// The members of a body that are no options. Only sums take the last.
const LISTS: [&str; 3] = ["origins", "destinations", "sum"];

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
    for (name, value) in body.iter().filter(|(name, _)| !LISTS.contains(&name.as_str())) {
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

/// The lists of an answer while they are written. Each is its name and its items so far, without its closing bracket.
struct Lists(Vec<String>);

/// The members of an answer, each as its name and its value in JSON.
type Members = Vec<String>;

fn json_object(members: &[String]) -> String {
    format!("{{{}}}", members.join(","))
}

impl Lists {
    fn named(names: &[String]) -> Self {
        Self(names.iter().map(|name| format!("{}:[", compact(name))).collect())
    }

    fn push(&mut self, list: usize, item: &str) {
        let text = &mut self.0[list];
        text.push_str(if text.ends_with('[') { "" } else { "," });
        text.push_str(item);
    }

    fn bytes(&self) -> u64 {
        self.0.iter().map(|text| text.len() as u64).sum()
    }

    fn into_members(self) -> Members {
        self.0.into_iter().map(|list| list + "]").collect()
    }

    fn into_member(self, name: &str) -> String {
        format!(r#""{name}":{}"#, json_object(&self.into_members()))
    }
}

struct Request {
    question: Question,
    origins: Vec<Location>,
    destinations: Vec<Location>,
}

impl Request {
    fn read(host: &dyn Host, body: &Map<String, Value>, service: Service) -> Result<Self, Refusal> {
        let known = names(if service == Service::Access { &LISTS } else { &LISTS[..2] }, service);
        body.keys().try_for_each(|name| check_name(name, &known))?;
        let origins = side(body, "origins")?;
        let destinations = side(body, "destinations")?;
        let question = Parameters::new(pairs(body)?, &known)?.question(host, service, origins.len())?;
        Ok(Self { question, origins, destinations })
    }

    /// `write` adds each row, which comes with its number, to the lists. Gives the other members of the answer.
    fn fill(
        &self,
        host: &dyn Host,
        router: &mut Router<'_>,
        lists: &mut Lists,
        write: &dyn Fn(&mut Lists, usize, &MatrixRow),
    ) -> Result<Members, Refusal> {
        let Self { question, origins, destinations } = self;
        let pattern = question.pattern_for(
            host.overlays(),
            &router.view,
            question.searches_of_matrix(origins.len(), destinations.len()),
        );
        let matrix = Matrix::new(router, question, &pattern, destinations.clone())?;
        let mut warnings =
            Vec::from_iter(matrix.faults().iter().map(|(number, fault)| format!("destinations[{number}]: {fault}")));
        let mut origin_places: Vec<Option<Place>> = Vec::new();
        let max_mib = host.caps().max_memory_mib;
        for (number, origin) in origins.iter().enumerate() {
            let row = matrix.row(router, origin).map_err(|fault| match fault {
                Error::Limit { .. } => {
                    let message =
                        format!("origins[{number}], with its share of the work among {}: {fault}", origins.len());
                    Refusal::new(Cause::Limit, message)
                }
                other => other.into(),
            })?;
            write(lists, number, &row);
            warnings.extend(row.fault.map(|fault| format!("origins[{number}]: {fault}")));
            origin_places.push(row.place);
            if lists.bytes() > u64::from(max_mib) << 20 {
                let remedy = "ask for fewer locations or percentiles at a time";
                return Err(Refusal::new(
                    Cause::Limit,
                    format!("the answer passes the memory limit of {max_mib} MiB; {remedy}"),
                ));
            }
        }
        warnings.extend(question.warnings(&router.view));
        let places = Places { destinations: named(&matrix.places), origins: named(&origin_places) };
        let mut members = Vec::from([format!(r#""warnings":{}"#, compact(&warnings))]);
        if places.origins.is_some() || places.destinations.is_some() {
            members.push(format!(r#""places":{}"#, compact(&places)));
        }
        members.extend(Freshness::of(router).map(|live| format!(r#""live":{}"#, compact(&live))));
        Ok(members)
    }
}

pub fn matrix(host: &dyn Host, router: &mut Router<'_>, body: &str) -> Result<String, Refusal> {
    let request = Request::read(host, &object(body)?, Service::Matrix)?;
    let columns = Matrix::columns(&request.question, "costs");
    if request.question.options.reached_only {
        return reached_pairs(host, router, &request, &columns);
    }
    let mut lists = Lists::named(&columns);
    let others = request.fill(host, router, &mut lists, &|lists, _, row| {
        row.costs.iter().enumerate().for_each(|(column, costs)| lists.push(column, &compact(costs)));
    })?;
    let mut members = lists.into_members();
    members.extend(others);
    Ok(json_object(&members))
}

fn reached_pairs(
    host: &dyn Host,
    router: &mut Router<'_>,
    request: &Request,
    columns: &[String],
) -> Result<String, Refusal> {
    let mut lists = Lists::named(&[&["origins".into(), "destinations".into()], columns].concat());
    let mut members = request.fill(host, router, &mut lists, &|lists, origin, row| {
        for destination in (0..request.destinations.len()).filter(|&destination| row.reaches(destination)) {
            let ends = [origin, destination].map(|position| format!("{position}"));
            let costs = row.costs.iter().map(|costs| compact(&costs[destination]));
            ends.into_iter().chain(costs).enumerate().for_each(|(list, item)| lists.push(list, &item));
        }
    })?;
    members.insert(0, lists.into_member("reached"));
    Ok(json_object(&members))
}

/// The name of each quantity to sum, and its amount at each of `count` destinations. Without any, destinations are counted.
fn quantities(body: &Map<String, Value>, count: usize) -> Result<(Vec<&str>, Vec<Vec<f64>>), Refusal> {
    let given = match body.get("sum") {
        None => return Ok((vec!["destinations"], vec![vec![1.0; count]])),
        Some(Value::Object(given)) if !given.is_empty() => given,
        Some(_) => return Err(Refusal::bad(r#"sum must name lists of amounts, such as {"jobs": [120, 0]}"#)),
    };
    Refusal::at_most(MAX_QUANTITIES, given.len(), "quantities to sum")?;
    let number =
        |item: &Value| item.as_f64().or_else(|| item.as_str()?.parse().ok()).filter(|number| number.is_finite());
    let amounts = |(name, list): (&String, &Value)| {
        let numbers = list.as_array().and_then(|items| items.iter().map(number).collect::<Option<Vec<_>>>());
        let fault =
            || Refusal::bad(format!("sum.{name} must be a list of {count} numbers; give one for each destination"));
        numbers.filter(|numbers| numbers.len() == count).ok_or_else(fault)
    };
    Ok((given.keys().map(String::as_str).collect(), given.iter().map(amounts).collect::<Result<_, _>>()?))
}

pub fn access(host: &dyn Host, router: &mut Router<'_>, body: &str) -> Result<String, Refusal> {
    let body = object(body)?;
    let mut request = Request::read(host, &body, Service::Access)?;
    Refusal::at_most(MAX_ISOCHRONES, request.question.within.len(), "limits to reach within")?;
    Access::narrow(&mut request.question, &router.view);
    let (names, amounts) = quantities(&body, request.destinations.len())?;
    let access = Access { limits: &request.question.within, amounts: &amounts };
    let columns = Vec::from_iter(names.iter().flat_map(|name| Access::columns(&request.question, name)));
    let mut lists = Lists::named(&columns);
    let others = request.fill(host, router, &mut lists, &|lists, _, row| {
        let by_limit = access.sums(row);
        for column in 0..columns.len() {
            lists.push(column, &compact(&Vec::from_iter(by_limit.iter().map(|sums| sums[column]))));
        }
    })?;
    let mut members = vec![lists.into_member("sums"), format!(r#""within":{}"#, compact(&access.limits))];
    members.extend(others);
    Ok(json_object(&members))
}
