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

/// The schema of one of OSRM's options in a JSON body, where lists are arrays and not text.
fn member(parameter: &Value) -> Value {
    let list = |items: Value| json!({"type": "array", "items": items});
    let mut schema = match parameter["name"].as_str().unwrap_or_default() {
        "coordinates" => json!({"type": ["array", "string"], "items": list(json!({"type": "number"}))}),
        "sources" | "destinations" | "waypoints" | "timestamps" => list(json!({"type": "integer"})),
        "radiuses" => list(json!({"type": ["number", "string", "null"]})),
        "bearings" => list(json!({"type": ["array", "null"], "items": {"type": "integer"}})),
        "approaches" | "hints" | "exclude" => list(json!({"type": ["string", "null"]})),
        "annotations" => json!({"type": ["array", "boolean"], "items": {"type": "string"}}),
        "alternatives" => json!({"type": ["boolean", "integer"]}),
        "continue_straight" => json!({"enum": ["default", true, false]}),
        _ => parameter["schema"].clone(),
    };
    schema["description"] = parameter["description"].clone();
    schema
}

/// Describes the POST that is equivalent to one of OSRM's GET requests.
fn by_body(whole: &Value, get: &Value) -> Value {
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let mut properties = json!({"coordinates": null, "format": {"type": "string", "enum": ["json"]}});
    // The first parameter is the profile, and the second the coordinates.
    for parameter in get["parameters"].as_array().into_iter().flatten().skip(1) {
        let shared = parameter["$ref"].as_str().and_then(|pointer| whole.pointer(&pointer[1..]));
        let parameter = shared.unwrap_or(parameter);
        properties[text(&parameter["name"])] = member(parameter);
    }
    let coordinates = format!("[[{}]]", text(&get["parameters"][1]["example"]).replace(';', "],["));
    let content = json!({
        "schema": {"type": "object", "required": ["coordinates"], "properties": properties, "additionalProperties": false},
        "example": {"coordinates": coordinates.parse::<Value>().unwrap_or_default()},
    });
    json!({
        "operationId": text(&get["operationId"]) + "ByBody",
        "summary": text(&get["summary"]) + ", with the coordinates and options as JSON",
        "parameters": [get["parameters"][0]],
        "requestBody": {"required": true, "content": {"application/json": content}},
        "responses": get["responses"],
    })
}

pub fn description() -> Value {
    let mut whole: Value = include_str!("openapi.json").parse().expect("the description is JSON");
    let by_address = [
        ("/v1/route", Service::Route),
        ("/v1/plan", Service::Plan),
        ("/v1/departures", Service::Departures),
        ("/v1/trip", Service::Trip),
        ("/v1/reach", Service::Reach),
    ];
    for (path, service) in by_address {
        if let Value::Array(parameters) = &mut whole["paths"][path]["get"]["parameters"] {
            parameters.extend(options(service).map(parameter));
            // It says how to answer, and so comes after what is asked.
            parameters.sort_by_key(|parameter| parameter["name"] == "format");
        }
    }
    for (path, service) in [("/v1/matrix", Service::Matrix), ("/v1/access", Service::Access)] {
        let body = &mut whole["paths"][path]["post"]["requestBody"]["content"]["application/json"]["schema"];
        for spec in options(service) {
            body["properties"][spec.name] = schema(spec);
            body["properties"][spec.name]["description"] = spec.help.into();
        }
    }
    for service in ["route", "table", "nearest", "trip", "match"] {
        let path = format!("/{service}/v1/{{profile}}");
        let post = by_body(&whole, &whole["paths"][format!("{path}/{{coordinates}}")]["get"]);
        whole["paths"][path] = json!({"post": post});
    }
    whole
}
