//! A bad request gets its cause, and harms no other.

use crate::{
    EAST, WEST,
    server::{Reply, Server, send},
};
use serde_json::json;
use std::{io::Write, net::TcpStream};

#[test]
fn a_bad_parameter_is_named_with_its_remedy() {
    let town = Server::town(&[]);
    for (parameters, words) in [
        ("patern=car", "\"patern\" is not a parameter here; use from, to, pattern"),
        ("pattern=car&pattern=bike", "pattern is given more than once"),
        ("depart=noon", "\"noon\" is not"),
        ("depart=1999-01-01T08:00", "outside the timetable"),
        ("depart=08:00&arrive-by=09:00", "both depart and arrive-by are given"),
        ("engine=warp", "choose one of auto"),
        ("engine=flags", "engine flags cannot answer"),
        ("max-walk=-1", "write a number from 0 up"),
        ("via=--1", "is not a location"),
        ("window=5", "window cannot be 5; write a duration"),
        ("alternatives=many", "alternatives cannot be many; write a whole number"),
        ("alternatives=99", "1 to 20 alternatives"),
        ("alternatives=2&window=1h", "both window and alternatives are given"),
    ] {
        town.get(&format!("/v1/route?from={WEST}&to={EAST}&{parameters}")).assert_refused(400, "bad_request", words);
    }
    town.get(&format!("/v1/route?from={WEST}")).assert_refused(400, "bad_request", "to is missing");
    town.get(&format!("/v1/route?from={WEST}&to=0,0")).assert_refused(400, "bad_location", "more than 500 m");
    town.get(&format!("/v1/reach?from={WEST}")).assert_refused(400, "bad_request", "within is missing");
    town.get(&format!("/v1/reach?from={WEST}&within=30")).assert_refused(400, "bad_request", "with its unit");
}

#[test]
fn a_bad_pattern_comes_with_its_column() {
    let refusal = Server::town(&[]).get(&format!("/v1/route?from={WEST}&to={EAST}&pattern=walk+bkie")).json(400);
    assert_eq!((&refusal["code"], &refusal["column"]), (&json!("bad_pattern"), &json!(6)));
}

#[test]
fn a_bad_body_is_told_where() {
    let server = Server::edge(7);
    for (body, words) in [
        ("{\"origins\": [", "line 1 column 13"),
        (r#"{"origins": []}"#, "destinations must be a list"),
        (r#"{"origins": ["node:a", 5], "destinations": []}"#, "origins[1]: \"5\" is not a location"),
        (r#"{"origins": [], "destinations": [], "pattern": 1}"#, "pattern must be a string"),
    ] {
        server.post("/v1/matrix", body).assert_refused(400, "bad_request", words);
    }
}

#[test]
fn no_request_names_a_file() {
    let server = Server::edge(7);
    server.scratch.write("any.grammar", "S -> .");
    server.get("/v1/route?from=node:a&to=node:b&grammar=any.grammar").assert_refused(
        400,
        "bad_request",
        "not a parameter",
    );
    server.get("/v1/route?from=node:a&to=node:b&pattern=--grammar=any.grammar").assert_refused(
        400,
        "bad_pattern",
        "column",
    );
    server.get("/page/../any.grammar").assert_refused(404, "bad_path", "there is nothing at");
}

#[test]
fn a_request_that_is_too_big_is_told_the_limit() {
    let server = Server::edge(7);
    let route = "/v1/route?from=node:a&to=node:b";
    let matrix =
        |count| server.post("/v1/matrix", json!({"origins": vec!["node:a"; count], "destinations": ["node:b"]}));
    assert_eq!(matrix(500).json(200)["costs"][499], json!([7.0]));
    matrix(501).assert_refused(413, "too_big", "at most 500");
    server.post("/v1/matrix", " ".repeat((256 << 10) + 1)).assert_refused(413, "too_big", "over 262144 bytes");
    server.get(&format!("{route}&pattern={}", ".".repeat(1001))).assert_refused(413, "too_big", "at most 1000");
    server.get(&format!("{route}{}", "&via=node:a".repeat(26))).assert_refused(413, "too_big", "at most 25");
    server.get("/v1/reach?from=node:a&within=1,2,3,4,5,6,7,8,9").assert_refused(413, "too_big", "at most 8");
}

#[test]
fn each_percentile_of_a_matrix_counts_against_the_memory() {
    let town = Server::town(&["--max-memory", "1"]);
    let ask = |count: u8| {
        let mut body =
            json!({"origins": vec![WEST; 50], "destinations": vec![EAST; 50], "pattern": "car", "window": "5m"});
        body["percentiles"] = Vec::from_iter(0..count).into();
        town.post("/v1/matrix", body)
    };
    assert_eq!(ask(3).json(200)["costs_p2"].as_array().unwrap().len(), 50);
    ask(100).assert_refused(422, "limit", "fewer locations or percentiles");
}

#[test]
fn a_search_stops_at_the_servers_limits_and_its_worker_goes_on() {
    let far = format!("/v1/route?from={WEST}&to={EAST}&pattern=walk&engine=dijkstra");
    let town = Server::town(&["--threads", "1", "--max-work", "10"]);
    town.get(&far).assert_refused(422, "limit", "work limit of 10");
    town.get(&format!("/v1/reach?from={WEST}&within=1h")).assert_refused(422, "limit", "work limit");
    let body = json!({"origins": [WEST, EAST], "destinations": [EAST]});
    town.post("/v1/matrix", body).assert_refused(422, "limit", "work limit of 5");
    assert_eq!(town.get(&far.replace(EAST, "54.7080,2.0041")).json(200)["status"], "ok");
    Server::town(&["--max-memory", "0"]).get(&far).assert_refused(422, "limit", "memory limit");
}

#[test]
fn a_blob_without_coordinates_says_what_needs_them() {
    let server = Server::edge(7);
    server.get("/v1/reach?from=node:a&within=9").assert_refused(400, "bad_request", "--nodes");
    server.get("/route/v1/driving/1,1;2,2").assert_refused(400, "NoSegment", "--nodes");
}

#[test]
fn a_stalled_or_garbled_client_delays_no_other() {
    let server = Server::edge(7);
    let [mut stalled, mut garbled] = [(); 2].map(|()| TcpStream::connect(&server.address).unwrap());
    stalled.write_all(b"POST /v1/matrix HTTP/1.1\r\nContent-Length: 99\r\n\r\n{").unwrap();
    garbled.write_all(b"\x01\x02 nonsense\r\n\r\n").unwrap();
    assert_eq!(Reply::read(garbled).status, 400);
    assert_eq!(server.get("/v1/route?from=node:a&to=node:b").json(200)["cost"], 7.0);
}

#[test]
fn on_loopback_only_a_local_host_name_is_answered() {
    let server = Server::edge(7);
    assert!(server.address.starts_with("127.0.0.1:"));
    for host in ["localhost:8080", "LOCALHOST", "map.localhost", "[::1]:80"] {
        assert_eq!(send(&server.address, host, "GET /", "").status, 200, "{host}");
    }
    for host in ["rebound.example", "localhost.example:8080", "127.0.0.1.example"] {
        send(&server.address, host, "GET /", "").assert_refused(403, "bad_host", "only as localhost");
    }
}

#[test]
fn every_answer_keeps_a_browser_to_its_origin() {
    let server = Server::edge(7);
    for head in ["/", "/page/painter.js", "/nothing"].map(|target| server.get(target).head) {
        assert!(head.contains("content-security-policy: default-src 'self';") && head.contains("nosniff"), "{head}");
    }
}
