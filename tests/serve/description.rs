//! The OpenAPI description and the server say the same.

use crate::server::{Reply, Server};
use serde_json::{Value, json};

struct Described {
    town: Server,
    whole: Value,
}

/// What a refusal offers instead.
fn offered(reply: &Reply, status: u16) -> Vec<String> {
    let refusal = reply.json(status);
    let list = refusal["message"].as_str().unwrap().split_once("; use ").map(|(_, list)| list);
    list.into_iter().flat_map(|list| list.split(", ")).map(String::from).collect()
}

fn names(object: &Value) -> Vec<String> {
    object.as_object().unwrap().keys().cloned().collect()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

impl Described {
    fn new() -> Self {
        let town = Server::town(&[]);
        Self { whole: town.get("/v1/openapi.json").json(200), town }
    }

    fn resolved<'a>(&'a self, value: &'a Value) -> &'a Value {
        value["$ref"].as_str().map_or(value, |pointer| self.whole.pointer(&pointer[1..]).unwrap())
    }

    fn operations(&self) -> impl Iterator<Item = (&String, &Value)> {
        let paths = self.whole["paths"].as_object().unwrap().iter();
        paths.flat_map(|(path, methods)| methods.as_object().unwrap().values().map(move |operation| (path, operation)))
    }

    fn parameters<'a>(&'a self, operation: &'a Value) -> impl Iterator<Item = &'a Value> {
        items(&operation["parameters"]).map(|parameter| self.resolved(parameter))
    }

    /// Sends the examples of the required parameters, and of one more.
    fn ask(&self, path: &str, operation: &Value, extra: &Value) -> Reply {
        let mut target = format!("{path}?");
        let required = self.parameters(operation).filter(|own| own["required"] == true);
        for parameter in required.chain(extra.is_object().then_some(extra)) {
            let name = text(&parameter["name"]);
            let example = &parameter["example"];
            for value in example.as_array().map_or(std::slice::from_ref(example), Vec::as_slice).iter().map(text) {
                target = match parameter["in"] == "path" {
                    true => target.replace(&format!("{{{name}}}"), &value),
                    false => format!("{target}&{name}={}", value.replace('{', "%7B").replace('}', "%7D")),
                };
            }
        }
        match &operation["requestBody"]["content"]["application/json"]["example"] {
            Value::Null => self.town.get(&target),
            body => self.town.post(&target, body),
        }
    }

    /// Stricter than JSON Schema: a field that is not described fails.
    fn assert_fits(&self, value: &Value, schema: &Value) {
        let schema = self.resolved(schema);
        let allows = |kind: &str| schema["type"] == kind || items(&schema["type"]).any(|own| own == kind);
        let kind = match value {
            Value::Null => "null",
            Value::Bool(_) => "boolean",
            Value::Number(number) if number.is_u64() && allows("integer") => "integer",
            Value::Number(_) => "number",
            Value::String(_) => "string",
            Value::Array(_) => "array",
            Value::Object(_) => "object",
        };
        assert!(allows(kind), "{value} is no {schema}");
        assert!(schema["enum"].as_array().is_none_or(|all| all.contains(value)), "{value} is no {schema}");
        items(value).for_each(|item| self.assert_fits(item, &schema["items"]));
        items(&schema["required"])
            .filter(|_| value.is_object())
            .for_each(|name| assert!(value.get(text(name)).is_some(), "{name} is missing"));
        for (name, field) in value.as_object().filter(|_| schema["properties"].is_object()).into_iter().flatten() {
            self.assert_fits(
                field,
                schema["properties"].get(name).unwrap_or_else(|| panic!("{name} is not described")),
            );
        }
    }

    fn assert_described(&self, reply: &Reply, status: u16, operation: &Value) {
        let response = operation["responses"].get(status.to_string()).unwrap_or(&operation["responses"]["default"]);
        let content = &self.resolved(response)["content"];
        match &names(content)[0][..] {
            "application/json" => self.assert_fits(&reply.json(status), &content["application/json"]["schema"]),
            other => {
                assert!(reply.status == status && reply.head.contains(other) && !reply.body.is_empty(), "{reply:?}")
            }
        }
    }
}

#[test]
fn the_described_paths_and_methods_are_those_served() {
    let api = Described::new();
    assert_eq!(offered(&api.town.get("/v1/nothing"), 404), names(&api.whole["paths"]));
    for (path, methods) in api.whole["paths"].as_object().unwrap() {
        let path = path.replace(['{', '}'], "");
        let other = if names(methods) == ["get"] { api.town.post(&path, "") } else { api.town.get(&path) };
        match path.ends_with("/profile") {
            true => other.assert_refused(400, "InvalidUrl", "{coordinates}"),
            false => other.assert_refused(405, "bad_method", &path),
        }
    }
}

#[test]
fn the_described_parameters_are_those_taken() {
    let api = Described::new();
    for (path, operation) in api.operations() {
        let refusal = api.ask(path, operation, &json!({"name": "other", "example": 1}));
        let described = api.parameters(operation).filter(|own| own["in"] == "query").map(|own| text(&own["name"]));
        assert_eq!(offered(&refusal, 400), described.collect::<Vec<_>>(), "{path}");
        api.assert_described(&refusal, 400, operation);
        if let Some(fields) = operation.pointer("/requestBody/content/application~1json/schema/properties") {
            let path = path.replace("{profile}", "car");
            assert_eq!(offered(&api.town.post(&path, json!({"other": 1})), 400), names(fields), "{path}");
        }
    }
}

#[test]
fn the_described_engines_are_all_there_are() {
    let api = Described::new();
    let engine = api.parameters(&api.whole["paths"]["/v1/route"]["get"]).find(|own| own["name"] == "engine").unwrap();
    assert_eq!(engine["schema"]["enum"], wayword_runtime::Engine::all().map(|own| own.name()).collect::<Value>());
}

#[test]
fn every_example_gets_an_answer_of_the_described_shape() {
    let api = Described::new();
    for (path, operation) in api.operations() {
        let optional = api.parameters(operation).filter(|own| own["required"] != true && !own["example"].is_null());
        for extra in optional.chain([&Value::Null]) {
            api.assert_described(&api.ask(path, operation, extra), 200, operation);
        }
    }
    let route = &api.whole["paths"]["/v1/route"]["get"];
    for (pattern, status) in [("errand", 200), ("()", 200), ("wlak", 400)] {
        api.assert_described(
            &api.ask("/v1/route", route, &json!({"name": "pattern", "example": pattern})),
            status,
            route,
        );
    }
}
