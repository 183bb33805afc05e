//! What whoever runs the server relies on: CORS, gzip, health and metrics.

use crate::server::{BLOB, Reply, Server};
use flate2::read::GzDecoder;
use std::{
    io::{Read, Write},
    net::TcpStream,
};

const ROUTE: &str = "/route/v1/car/2.004,54.708;2.044,54.716?steps=true";

fn send(server: &Server, request: &str, headers: &str) -> Vec<u8> {
    let mut stream = TcpStream::connect(&server.address).unwrap();
    write!(stream, "{request} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n{headers}\r\n\r\n").unwrap();
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn only_the_listed_origins_may_read_the_answers() {
    let is_allowed = |server: &Server, request: &str, origin: &str| {
        let headers = format!("Origin: {origin}\r\nAccess-Control-Request-Method: POST");
        Reply::read(&send(server, request, &headers)[..])
            .head
            .contains(&format!("access-control-allow-origin: {origin}"))
    };
    let open = Server::town(&["--cors", "HTTPS://Example.org:443/", "--cors", "http://localhost:3000"]);
    for request in [&format!("GET {ROUTE}"), "GET /v1/nothing", "OPTIONS /v1/matrix"] {
        let origins = ["https://example.org", "http://localhost:3000", "https://example.com"];
        assert_eq!(origins.map(|origin| is_allowed(&open, request, origin)), [true, true, false], "{request}");
    }
    assert!(!is_allowed(&Server::edge(1), "GET /health", "https://example.org"));
    assert!(
        open.scratch.run(&["serve", BLOB, "--cors", "example.org/app"]).err.contains("such as https://example.org")
    );
}

#[test]
fn a_large_answer_is_packed_for_a_client_that_asks() {
    let town = Server::town(&[]);
    let bytes = send(&town, &format!("GET {ROUTE}"), "Accept-Encoding: br, GZIP;q=0.5");
    let body = &bytes[Reply::read(&bytes[..]).head.len() + 4..];
    let mut unpacked = String::new();
    GzDecoder::new(body).read_to_string(&mut unpacked).unwrap();
    assert!(unpacked == town.get(ROUTE).body && body.len() < unpacked.len() / 2);
    assert_eq!(Reply::read(&send(&town, &format!("GET {ROUTE}"), "Accept-Encoding: gzip;q=0")[..]).body, unpacked);
}

#[test]
fn metrics_count_requests_and_tell_of_a_refused_blob() {
    let mut town = Server::town(&[]);
    assert_eq!(town.get("/health").json(200)["status"], "ok");
    [ROUTE, ROUTE, "/route/v1/car/0,0"].into_iter().for_each(|target| _ = town.get(target));
    std::fs::rename(town.scratch.write("new", "no blob"), town.scratch.path(BLOB)).unwrap();
    town.logged("still serving");
    let metrics = town.get("/metrics").body;
    for line in [
        "wayword_requests_total{service=\"osrm_route\",status=\"2xx\"} 2",
        "wayword_requests_total{service=\"osrm_route\",status=\"4xx\"} 1",
        "wayword_request_duration_seconds_bucket{service=\"osrm_route\",le=\"+Inf\"} 3",
        "wayword_blob_refused 1",
    ] {
        assert!(metrics.lines().any(|own| own == line), "{line} is not in {metrics}");
    }
    // The sample's calendar ends with the year 2045.
    let is_feed_end = |line: &&str| line.starts_with("wayword_feed_end_timestamp_seconds{feed=");
    assert!(metrics.lines().find(is_feed_end).unwrap().ends_with("\"} 2398377600"), "{metrics}");
}
