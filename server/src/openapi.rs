//! The OpenAPI description: `openapi.json`, with the options of each service filled in from the library's table.

use serde_json::{Value, json};
use wayword_answer::{
    Kind, Service, Spec,
    requests::{
        limits::{MAX_ISOCHRONES, MAX_PATTERN_CHARACTERS, MAX_VIAS},
        parameters::options,
    },
};
use wayword_engine::Engine;

fn schema(spec: &Spec) -> Value {
    let mut schema = match spec.kind {
        Kind::Text | Kind::Time | Kind::Duration | Kind::File => json!({"type": "string"}),
        Kind::Engine => json!({"type": "string", "enum": Vec::from_iter(Engine::all().map(Engine::name))}),
        Kind::Number => json!({"type": "number", "minimum": 0}),
        Kind::Count => json!({"type": "integer", "minimum": 0}),
        Kind::Counts => json!({"type": "array", "items": {"type": "integer", "minimum": 0}}),
        Kind::Flag => json!({"type": "boolean"}),
        Kind::Locations => json!({"type": "array", "items": {"$ref": "#/components/schemas/Location"}}),
        Kind::List | Kind::Stays => json!({"type": "array", "items": {"type": "string"}}),
    };
    match spec.name {
        "pattern" => schema["maxLength"] = MAX_PATTERN_CHARACTERS.into(),
        "via" => schema["maxItems"] = MAX_VIAS.into(),
        "within" => schema["maxItems"] = MAX_ISOCHRONES.into(),
        _ => {}
    }
    schema
}

fn parameter(spec: &Spec) -> Value {
    let mut parameter = json!({"name": spec.name, "in": "query", "description": spec.help, "schema": schema(spec)});
    if spec.name == "within" {
        parameter["required"] = true.into();
    }
    if !spec.example.is_empty() {
        parameter["example"] = match spec.kind {
            Kind::Number | Kind::Count | Kind::Flag => spec.example.parse().unwrap_or_default(),
            kind if kind.repeats() => json!([spec.example]),
            _ => spec.example.into(),
        };
    }
    parameter
}

pub fn description() -> Value {
    let mut whole: Value = include_str!("openapi.json").parse().expect("the description is JSON");
    for (path, service) in [("/v1/route", Service::Route), ("/v1/reach", Service::Reach)] {
        if let Value::Array(parameters) = &mut whole["paths"][path]["get"]["parameters"] {
            parameters.extend(options(service).map(parameter));
        }
    }
    let body = &mut whole["paths"]["/v1/matrix"]["post"]["requestBody"]["content"]["application/json"]["schema"];
    for spec in options(Service::Matrix) {
        body["properties"][spec.name] = schema(spec);
        body["properties"][spec.name]["description"] = spec.help.into();
    }
    whole
}
