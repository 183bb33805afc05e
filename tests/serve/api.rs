//! The API answers as the command does.

use crate::{
    EAST, WEST,
    server::{Server, build},
    support::{Scratch, sample},
};
use serde_json::{Value, json};

fn parsed(text: String) -> Value {
    serde_json::from_str(&text).unwrap()
}

#[test]
fn a_route_is_the_commands_with_the_flags_of_the_same_names() {
    let town = Server::town(&[]);
    for parameters in [
        "pattern=car",
        "pattern=car[!toll]&engine=dijkstra",
        "pattern=bike&alternatives=3",
        "pattern=walk&via=54.7160,2.0200&via=stop:docks",
        "pattern=bike&via=54.7160,2.0400&via=54.7160,2.0100&best-order=true",
        "pattern=bike;primary:3",
        "pattern=car;top_speed=20,height=3",
        "depart=2026-06-01T08:10&window=30m",
        "arrive-by=2026-06-01T09:00&max-walk=1200",
    ] {
        let flags = format!("{WEST} {EAST} --format=json --{}", parameters.replace('&', " --").replace("=true", ""));
        let answer = town.get(&format!("/v1/route?from={WEST}&to={EAST}&{parameters}")).json(200);
        assert_eq!(
            (&answer["status"], &answer),
            (&json!("ok"), &parsed(town.command("route", &flags))),
            "{parameters}"
        );
    }
}

#[test]
fn no_route_is_an_answer_and_not_a_refusal() {
    assert_eq!(Server::edge(7).get("/v1/route?from=node:b&to=node:a").json(200)["status"], "no_route");
}

#[test]
fn isochrones_are_the_commands() {
    let town = Server::town(&[]);
    let answer = town.get(&format!("/v1/reach?from={WEST}&within=5m,20m&within=10m&pattern=walk")).json(200);
    assert_eq!(answer["features"].as_array().unwrap().len(), 3);
    assert_eq!(answer, parsed(town.command("reach", &format!("{WEST} --within 5m,10m,20m -p walk --format geojson"))));
}

#[test]
fn each_cell_of_a_matrix_is_the_cost_of_its_route() {
    let town = Server::town(&[]);
    let depart = "2026-06-01T08:10";
    let origins = [WEST, "54.7160,2.0200"];
    let destinations = [EAST, WEST, "54.7000,2.0140"];
    for pattern in ["car", "transit"] {
        let cost = |from: &str, to: &str| {
            town.get(&format!("/v1/route?from={from}&to={to}&pattern={pattern}&depart={depart}")).json(200)["cost"]
                .take()
        };
        let body = json!({"origins": origins, "destinations": destinations, "pattern": pattern, "depart": depart});
        let costs = origins.map(|from| destinations.map(|to| cost(from, to)));
        assert_eq!(town.post("/v1/matrix", body).json(200), json!({"costs": costs, "warnings": []}));
    }
}

#[test]
fn a_location_that_the_blob_lacks_gets_a_warning_and_no_costs() {
    let body = json!({"origins": ["node:x", "node:a"], "destinations": ["node:b", "node:y"]});
    let answer = Server::edge(7).post("/v1/matrix", body).json(200);
    assert_eq!(answer["costs"], json!([[null, null], [7.0, null]]));
    let warnings = answer["warnings"].to_string();
    assert!(warnings.contains("origins[0]: node:x") && warnings.contains("destinations[1]: node:y"), "{warnings}");
}

#[test]
fn every_file_of_the_page_is_in_the_binary() {
    let server = Server::edge(7);
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/server/src/page")).unwrap().map(Result::unwrap)
    {
        let target = format!("/page/{}", file.file_name().display()).replace("/page/index.html", "/");
        assert_eq!(server.get(&target).body, std::fs::read_to_string(file.path()).unwrap(), "{target}");
    }
}

/// Whether an answer has all that the manual shows, which may leave out keys and the ends of lists.
fn shows(answer: &Value, shown: &Value) -> bool {
    match shown {
        Value::Object(members) => members.iter().all(|(key, shown)| shows(&answer[key], shown)),
        Value::Array(items) if !items.is_empty() => (0..).zip(items).all(|(at, shown)| shows(&answer[at], shown)),
        _ => answer == shown,
    }
}

#[test]
fn every_example_of_the_manual_has_the_answer_that_it_shows() {
    let town = Server::town(&[]);
    let pages = concat!(include_str!("../../docs/server/serve.md"), include_str!("../../docs/server/clients.md"));
    let examples = Vec::from_iter(pages.split("\ncurl 'http://127.0.0.1:8080").skip(1));
    assert!(examples.len() > 10);
    for (request, after) in examples.iter().map(|example| example.split_once('\n').unwrap_or((example, ""))) {
        let reply = match request.split('\'').collect::<Vec<_>>()[..] {
            [target, " -d ", body, ""] => town.post(target, body),
            [target, ""] => town.get(target),
            _ => panic!("{request} is not quoted like the others"),
        };
        assert_eq!(reply.status, 200, "{request}");
        if let Some((shown, _)) = after.strip_prefix("```\n\n```json").and_then(|rest| rest.split_once("```")) {
            let answer = reply.json(200);
            assert!(shows(&answer, &shown.parse().unwrap()), "{request} gives {answer}");
        }
    }
}

#[test]
fn access_adds_up_the_pairs_that_are_reached() {
    let town = Server::town(&[]);
    let body = |more: Value| {
        let mut body =
            json!({"origins": [WEST], "destinations": [EAST, "stop:fernby", WEST], "depart": "2026-06-01T08:10"});
        more.as_object().unwrap().iter().for_each(|(name, value)| body[name] = value.clone());
        body
    };
    let pairs = town.post("/v1/matrix", body(json!({"horizon": "15m", "reached-only": true}))).json(200);
    assert_eq!([&pairs["reached"]["origins"], &pairs["reached"]["destinations"]], [&json!([0, 0]), &json!([0, 2])]);
    assert_eq!(pairs["reached"]["costs"][1], 0.0);
    let sum = json!({"jobs": [20, 300, 1], "\"odd\"": [0, 0, 5]});
    let sums = town.post("/v1/access", body(json!({"within": ["1m", "15m"], "sum": sum}))).json(200);
    let expected = json!({"jobs": [[1.0, 21.0]], "\"odd\"": [[5.0, 5.0]]});
    assert_eq!(sums, json!({"sums": expected, "within": [60.0, 900.0], "warnings": []}));
    let counts = town.post("/v1/access", body(json!({"within": "15m"}))).json(200);
    assert_eq!(counts["sums"], json!({"destinations": [[2.0]]}));
    town.post("/v1/access", body(json!({"within": "1m", "sum": {"jobs": [1]}}))).json(400);
}

#[test]
fn a_matrix_and_an_isochrone_have_the_warnings_of_a_route() {
    let town = Server::town(&[]);
    let route = town.get(&format!("/v1/route?from={WEST}&to={EAST}&pattern=car+[!toll]")).json(200);
    assert!(route["warnings"][0].is_string(), "{route}");
    let matrix = town.post("/v1/matrix", json!({"origins": [WEST], "destinations": [EAST], "pattern": "car [!toll]"}));
    let reach = town.get(&format!("/v1/reach?from={WEST}&within=5m&pattern=car+[!toll]"));
    assert_eq!([&matrix.json(200)["warnings"], &reach.json(200)["warnings"]], [&route["warnings"]; 2]);
}

#[test]
fn a_matrix_over_a_window_ranks_the_routes_of_each_minute() {
    let town = Server::town(&[]);
    let [from, to] = ["stop:fernby", "stop:college"];
    let cost = |minute| {
        let answer = town.get(&format!("/v1/route?from={from}&to={to}&pattern=transit&depart=2026-06-01T08:0{minute}"));
        answer.json(200)["cost"].as_f64().unwrap()
    };
    let mut costs: Vec<f64> = (0..4).map(cost).collect();
    costs.sort_by(f64::total_cmp);
    let body = json!({"origins": [from], "destinations": [to], "pattern": "transit", "depart": "2026-06-01T08:00",
        "window": "4m", "percentiles": [25, 100]});
    let expected = json!({"costs_p25": [[costs[0]]], "costs_p100": [[costs[3]]], "warnings": []});
    assert_eq!(town.post("/v1/matrix", body).json(200), expected);
}

#[test]
fn a_typed_pattern_that_comes_back_settles_as_few_nodes_as_a_declared_one() {
    let [typed, declared] = ["car", "car[!toll]"].map(|pattern| {
        let scratch = Scratch::new();
        build(&scratch, &["--osm", &sample("town.osm"), "--pattern", pattern]);
        Server::start(scratch, &[])
    });
    let ask = |server: &Server| server.get(&format!("/v1/route?from={WEST}&to={EAST}&pattern=car[!toll]")).json(200);
    let expected = ask(&declared);
    assert_ne!(ask(&typed)["settled"], expected["settled"]);
    let has_its_overlay = |_| {
        let answer = ask(&typed);
        assert_eq!(answer["cost"], expected["cost"]);
        answer["settled"] == expected["settled"]
    };
    assert!((0..100_000).any(has_its_overlay));
}

#[test]
fn a_found_place_is_a_location_even_where_its_name_fits_several() {
    let town = Server::town(&[]);
    let places = &town.get("/v1/find?text=pharmacy&near=54.706,2.048&limit=2").json(200)["places"];
    assert_eq!((places.as_array().unwrap().len(), &places[0]["name"]), (2, &json!("Infirmary Pharmacy")));
    let matrix = town
        .post("/v1/matrix", json!({"origins": [places[1]["location"], "pharmacy"], "destinations": [EAST]}))
        .json(200);
    assert_eq!(matrix["places"], json!({"origins": [places[1], null]}));
    town.get(&format!("/v1/route?from=pharmacy&to={EAST}")).assert_refused(400, "bad_location", "several places fit");
    town.get(&format!("/v1/find?text={}", "a".repeat(201))).assert_refused(400, "bad_location", "200 characters");
    assert_eq!(town.get("/v1/find?text=gasworks").json(200), json!({"places": []}));
}

#[test]
fn an_area_to_avoid_is_text_in_an_address_and_may_be_an_object_in_a_body() {
    let town = Server::town(&[]);
    let area = parsed(std::fs::read_to_string(sample("works.geojson")).unwrap());
    let escaped: String = area.to_string().bytes().map(|byte| format!("%{byte:02x}")).collect();
    let cost =
        |more: &str| town.get(&format!("/v1/route?from={WEST}&to={EAST}&pattern=car{more}")).json(200)["cost"].take();
    let closed = cost(&format!("&avoid={escaped}"));
    assert!(closed.as_f64().unwrap() > cost("").as_f64().unwrap());
    let body = json!({"origins": [WEST], "destinations": [EAST], "pattern": "car", "avoid": area});
    assert_eq!(town.post("/v1/matrix", body).json(200)["costs"][0][0], closed);
}

#[test]
fn a_route_comes_as_the_commands_gpx() {
    let town = Server::town(&[]);
    let reply = town.get(&format!("/v1/route?from={WEST}&to={EAST}&pattern=car&format=gpx"));
    assert!(reply.head.contains("application/gpx+xml"));
    assert_eq!(reply.body, town.command("route", &format!("{WEST} {EAST} --pattern car --format gpx")));
    town.get(&format!("/v1/route?from={WEST}&to={EAST}&format=kml")).assert_refused(400, "bad_request", "json or gpx");
}
