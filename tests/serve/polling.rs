//! Live data from URLs, for `serve` and for one query.

use crate::{
    mock::{Mock, answer},
    server::{BLOB, Server, build},
    support::{Ran, Scratch, realtime::*},
};
use flate2::{Compression, write::GzEncoder};
use serde_json::{Value, json};
use std::io::Write;

const KEY: &str = "s3cr3t";
/// 08:00 on the feed's first day.
const EIGHT: i64 = 1_780_300_800;
const TRIP: &str = "/v1/route?from=stop:A&to=stop:B&depart=08:00";

/// One bus, which takes ten minutes.
fn timetable() -> Scratch {
    let scratch = Scratch::new();
    for (table, rows) in [
        ("agency", "agency_timezone\nUTC"),
        ("stops", "stop_id,stop_lat,stop_lon\nA,1,1\nB,1,1.1"),
        ("routes", "route_id,route_type\nr,3"),
        ("calendar_dates", "service_id,date,exception_type\ns,20260601,1"),
        ("trips", "trip_id,route_id,service_id\nt,r,s"),
        ("stop_times", "trip_id,stop_id,arrival_time,stop_sequence\nt,A,8:00,1\nt,B,8:10,2"),
    ] {
        scratch.write(&format!("feed/{table}.txt"), rows);
    }
    build(&scratch, &["--gtfs", "feed"]);
    scratch
}

/// Made that many seconds after eight, with the bus as many seconds late.
fn late(seconds: i64) -> Vec<u8> {
    snapshot(EIGHT + seconds, [update(trip("t", "20260601"), [call(2).arrives(delay(seconds))])])
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn route(scratch: &Scratch, flags: &[&str]) -> Ran {
    let mut command = scratch.command(&[&["route", BLOB, "stop:A", "stop:B", "--depart", "08:00"], flags].concat());
    let ran: Ran = command.env("SSL_CERT_FILE", scratch.path("trusted.pem")).output().unwrap().into();
    assert!(!ran.out.contains(KEY) && !ran.err.contains(KEY), "{ran:?}");
    ran
}

#[track_caller]
fn assert_fails(ran: &Ran, words: &str) {
    assert!(ran.status == Some(2) && ran.err.contains(words), "{ran:?}");
}

#[track_caller]
fn assert_late(ran: &Ran) {
    assert!(ran.out.contains("arrive 08:11"), "{ran:?}");
}

fn delay_of(server: &Server) -> f64 {
    server.get(TRIP).json(200)["cost"].as_f64().unwrap() - 600.0
}

#[test]
fn a_server_follows_its_source_and_keeps_the_last_snapshot_through_each_failure() {
    let mock =
        Mock::new(answer("200 OK", "ETag: \"one\"\r\nLast-Modified: Mon, 01 Jun 2026 08:01:00 GMT\r\n", &late(60)));
    let url = format!("{}/{KEY}/feed?key={KEY}", mock.url);
    let flags = [
        "--realtime",
        &url,
        "--realtime-header",
        "X-Key: s3cr3t",
        "--realtime-every",
        "0.01",
        "--realtime-timeout",
        "1",
    ];
    let mut server = Server::start(timetable(), &flags);
    let first = server.get(TRIP).json(200);
    assert_eq!((&first["cost"], &first["live"]["time"]), (&json!(660.0), &json!("2026-06-01T08:01:00")));

    mock.serve(answer("304 Not Modified", "", b""));
    let asked = mock.requests().pop().unwrap();
    for header in ["x-key: s3cr3t", "if-none-match: \"one\"", "if-modified-since: mon, 01", "accept-encoding: gzip"] {
        assert!(asked.contains(header), "{asked}");
    }
    let whole = answer("200 OK", "", &late(90)).unwrap();
    for (failure, words) in [
        (None, "not answered in time"),
        (Some(whole[..whole.len() - 3].to_vec()), "cut short"),
        (answer("200 OK", "", b"<html>s3cr3t is over its quota</html>"), "web page"),
        (answer("503 s3cr3t", "", b""), "503"),
        (answer("200 OK", "", &late(30)), "older"),
        (Some(b"s3cr3t\r\n\r\n".to_vec()), "does not speak HTTP"),
    ] {
        mock.serve(failure);
        let line = server.logged(words);
        assert!(!line.contains(KEY) && delay_of(&server) == 60.0, "{line}");
    }
    mock.serve(answer("200 OK", "Content-Encoding: gzip\r\n", &gzip(&late(120))));
    server.logged("works again");
    assert_eq!(delay_of(&server), 120.0);

    let matrix = server
        .post("/v1/matrix", json!({"origins": ["stop:A"], "destinations": ["stop:B"], "depart": "08:00"}))
        .json(200);
    assert_eq!((&matrix["costs"], &matrix["live"]["trips"]), (&json!([[720.0]]), &json!(1)));
    server.get(&format!("{TRIP}&realtime={}", mock.url)).assert_refused(400, "bad_request", "not a parameter");
}

#[test]
fn a_server_starts_while_its_source_is_down_and_a_new_blob_gets_the_live_data() {
    let mock = Mock::new(Some(Vec::new()));
    let mut server = Server::start(timetable(), &["--realtime", &mock.url, "--realtime-every", "0.01"]);
    assert_eq!(server.get(TRIP).json(200)["live"], Value::Null);
    mock.serve(answer("200 OK", "", &late(60)));
    mock.serve(answer("304 Not Modified", "", b""));
    build(&server.scratch, &["--gtfs", "feed"]);
    server.logged("serving the new");
    assert_eq!(delay_of(&server), 60.0);
}

#[test]
fn requests_go_on_while_snapshots_are_swapped_and_each_sees_one() {
    let mock = Mock::new(answer("200 OK", "", &late(0)));
    let server = Server::start(timetable(), &["--realtime", &mock.url, "--realtime-every", "0.01"]);
    for seconds in 1..20 {
        mock.set(answer("200 OK", "", &late(seconds)));
        loop {
            let reply = server.get(TRIP).json(200);
            let delay = reply["cost"].as_f64().unwrap() as i64 - 600;
            assert_eq!(reply["live"]["time"], format!("2026-06-01T08:00:{delay:02}"));
            if delay == seconds {
                break;
            }
        }
    }
}

#[test]
fn a_key_follows_no_redirect_to_another_server_and_redirects_end() {
    let scratch = timetable();
    let other = Mock::new(answer("200 OK", "", &late(60)));
    let first = Mock::new(answer("302 Found", &format!("Location: {}/feed\r\n", other.url), b""));
    scratch.write("key.txt", format!("X-Key: {KEY}\r\n"));
    let flags = ["--realtime", &first.url, "--realtime-header", "@key.txt"];
    assert!(route(&scratch, &flags).out.contains("arrive 08:11"));
    assert_eq!([&first, &other].map(|mock| mock.requests()[0].contains(KEY)), [true, false]);
    first.set(answer("307 Again", "Location: /again\r\n", b""));
    assert_fails(&route(&scratch, &flags), "redirects more than 5 times");
    assert!(first.requests().iter().all(|request| request.contains(KEY)));
}

#[test]
fn a_password_is_unescaped_and_follows_redirects_only_on_its_own_server() {
    let scratch = timetable();
    let other = Mock::new(answer("200 OK", "", &late(60)));
    let first = Mock::new(answer("302 Found", &format!("Location: {}\r\n", &other.url["http:".len()..]), b""));
    let url = first.url.replace("//", &format!("//me%40work:{KEY}%2F@")) + "/a/b/feed";
    assert_late(&route(&scratch, &["--realtime", &url]));
    assert!(!other.requests()[0].contains("authorization"));
    for location in ["../c/feed".into(), format!("{}/a/c/feed", first.url)] {
        first.set(answer("302 Found", &format!("Location: {location}\r\n"), b""));
        assert_fails(&route(&scratch, &["--realtime", &url]), "redirects more than 5 times");
        assert!(first.requests().pop().unwrap().starts_with("get /a/c/feed "));
    }
    // `me@work:s3cr3t/` in Base64.
    let header = "Authorization: Basic bWVAd29yazpzM2NyM3Qv".to_lowercase();
    assert!(first.requests().iter().all(|request| request.contains(&header)), "{:?}", first.requests());
}

#[test]
fn each_scheme_has_its_own_proxy() {
    let scratch = timetable();
    let [source, proxy, unused] = [(); 3].map(|()| Mock::new(answer("200 OK", "", &late(60))));
    let socks = unused.url.replace("http", "socks5");
    for (variables, is_proxied) in [
        ([("http_proxy", &proxy.url[..]), ("all_proxy", &socks)], true),
        ([("ALL_PROXY", &proxy.url), ("https_proxy", &unused.url)], true),
        ([("https_proxy", &unused.url), ("no_proxy", "")], false),
        ([("http_proxy", &unused.url), ("no_proxy", "feed.invalid, 127.0.0.1")], false),
        ([("http_proxy", &unused.url), ("no_proxy", "*")], false),
    ] {
        let before = proxy.requests().len();
        let mut command =
            scratch.command(&["route", BLOB, "stop:A", "stop:B", "--depart", "08:00", "--realtime", &source.url]);
        assert_late(&command.env_clear().envs(variables).output().unwrap().into());
        assert_eq!(proxy.requests().len() > before, is_proxied, "{variables:?}");
    }
    assert_eq!((source.requests().len(), unused.requests().len()), (3, 0));
    assert!(proxy.requests().iter().all(|request| request.starts_with(&format!("get {}/ ", source.url))));
}

#[test]
fn a_source_that_asks_for_a_pause_gets_it_while_the_others_are_polled() {
    let [seconds, date] =
        ["429 Slow Down\r\nRetry-After: 3600", "503 Away\r\nRetry-After: Fri, 01 Jan 2100 00:00:00 GMT"]
            .map(|head| Mock::new(answer(head, "", b"")));
    let free = Mock::new(answer("429 Slow Down", "Retry-After: soon\r\n", b""));
    let flags = ["--realtime", &seconds.url, "--realtime", &date.url, "--realtime", &free.url];
    let _server = Server::start(timetable(), &[&flags[..], &["--realtime-every", "0.01"]].concat());
    (0..3).for_each(|_| free.serve(answer("200 OK", "", &late(60))));
    assert_eq!([seconds, date].map(|mock| mock.requests().len()), [1, 1]);
}

#[test]
fn a_validator_goes_only_to_the_url_that_gave_it() {
    let files = Mock::new(answer("200 OK", "ETag: \"same\"\r\n", &late(60)));
    let redirect = |name| answer("302 Found", &format!("Location: {}/{name}\r\n", files.url), b"");
    let index = Mock::new(redirect("monday"));
    let _server = Server::start(timetable(), &["--realtime", &index.url, "--realtime-every", "0.01"]);
    for name in ["monday", "tuesday", "tuesday"] {
        index.serve(redirect(name));
    }
    for name in ["monday", "tuesday"] {
        let asked = files.requests().into_iter().filter(|request| request.contains(name));
        assert_eq!(Vec::from_iter(asked.take(2).map(|request| request.contains("if-none-match"))), [false, true]);
    }
    assert!(index.requests().iter().all(|request| !request.contains("if-none-match")));
}

#[test]
fn https_needs_a_trusted_certificate_and_is_never_left_for_http() {
    let scratch = timetable();
    let (mock, certificate) = Mock::secure(answer("200 OK", "", &late(60)));
    scratch.write("trusted.pem", Mock::secure(None).1);
    assert_fails(&route(&scratch, &["--realtime", &mock.url]), "no secure connection");
    scratch.write("trusted.pem", certificate);
    assert!(route(&scratch, &["--realtime", &mock.url]).out.contains("arrive 08:11"));
    let plain = Mock::new(None);
    mock.set(answer("301 Moved", &format!("Location: {}/\r\n", plain.url), b""));
    assert_fails(&route(&scratch, &["--realtime", &mock.url]), "plain HTTP");
    assert!(plain.requests().is_empty());
}

#[test]
fn a_snapshot_that_unpacks_past_the_limit_is_refused() {
    let mock = Mock::new(answer("200 OK", "", &gzip(&[0; 1 << 20]).repeat(129)));
    assert_fails(&route(&timetable(), &["--realtime", &mock.url]), "limit of 128 MiB");
}

#[test]
fn a_slip_in_the_flags_is_told_without_the_key() {
    let scratch = timetable();
    scratch.write("late.pb", late(60));
    let mock = Mock::new(None);
    assert_fails(&route(&scratch, &["--realtime", &mock.url, "--realtime-header", KEY]), "NAME: VALUE");
    assert_fails(
        &route(&scratch, &["--realtime", "late.pb", "--realtime-header", "X-Key: s3cr3t"]),
        "no URL before it",
    );
    assert_fails(&route(&scratch, &["--realtime", "feed?key=s3cr3t"]), "https://");
    assert_fails(&route(&scratch, &["--realtime", "other=late.pb"]), "late.pb: the blob has no such feed");
    assert!(route(&scratch, &["--realtime", "feed=late.pb"]).out.ends_with("Live data as of 2026-06-01 08:01\n"));
    assert_fails(&scratch.run(&["serve", BLOB, "--port", "0", "--realtime", "none.pb"]), "none.pb: no such file");
}
