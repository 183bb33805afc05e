//! Starting, taking up a new blob, and stopping.

use crate::{
    server::{BLOB, Server, build_edge, send},
    support::Scratch,
};
use std::{fs, sync::Barrier, thread};

const ROUTE: &str = "/v1/route?from=node:a&to=node:b";

/// Renames a copy over the blob in which one bit is wrong, where only a checksum can tell.
fn damage(scratch: &Scratch) {
    let mut bytes = fs::read(scratch.path(BLOB)).unwrap();
    let name = bytes.windows(9).position(|bytes| bytes == b"edges.csv").unwrap();
    bytes[name] ^= 1;
    fs::rename(scratch.write("damaged", bytes), scratch.path(BLOB)).unwrap();
}

#[test]
fn a_damaged_blob_is_refused_at_the_start() {
    let scratch = Scratch::new();
    build_edge(&scratch, 7);
    damage(&scratch);
    let ran = scratch.run(&["serve", BLOB, "--port", "0"]);
    assert!(ran.status == Some(2) && ran.out.is_empty() && ran.err.contains("checksum"), "{ran:?}");
}

#[test]
fn a_port_in_use_is_an_error_with_its_remedy() {
    let server = Server::edge(7);
    let ran = server.scratch.run(&["serve", BLOB, "--port", server.address.split_once(':').unwrap().1]);
    assert!(ran.status == Some(2) && ran.err.contains("cannot listen") && ran.err.contains("--port"), "{ran:?}");
}

#[test]
fn a_new_blob_takes_over_without_a_request_being_dropped() {
    let server = Server::edge(1);
    let begun = Barrier::new(4);
    let cost = |address| send(address, address, &format!("GET {ROUTE}"), "").json(200)["cost"].as_f64().unwrap();
    let client = || {
        let mut costs = vec![cost(&server.address)];
        begun.wait();
        while costs.last() != Some(&2.0) {
            costs.push(cost(&server.address));
            costs.dedup();
        }
        costs.extend((0..20).map(|_| cost(&server.address)).filter(|&later| later != 2.0));
        costs
    };
    thread::scope(|scope| {
        let clients = [(); 3].map(|()| scope.spawn(client));
        begun.wait();
        build_edge(&server.scratch, 2);
        assert_eq!(clients.map(|client| client.join().unwrap()), [[1.0, 2.0]; 3]);
    });
}

#[test]
fn a_damaged_or_missing_successor_leaves_the_old_blob_until_a_whole_one_comes() {
    let mut server = Server::edge(1);
    let edition = server.get("/page/about").json(200)["edition"].take();
    damage(&server.scratch);
    assert!(server.logged("still serving the previous blob").contains("checksum"));
    fs::remove_file(server.scratch.path(BLOB)).unwrap();
    assert!(server.logged("still serving the previous blob").contains("no such file"));
    assert_eq!(server.get(ROUTE).json(200)["cost"], 1.0);
    assert_eq!(server.get("/page/about").json(200)["edition"], edition);

    build_edge(&server.scratch, 2);
    server.logged("serving the new");
    assert_eq!(server.get(ROUTE).json(200)["cost"], 2.0);
    assert_ne!(server.get("/page/about").json(200)["edition"], edition);
}

#[cfg(unix)]
#[test]
fn a_signal_lets_the_request_under_way_finish() {
    use std::{
        io::{Read, Write},
        net::TcpStream,
    };
    for signal in ["INT", "TERM"] {
        let mut server = Server::edge(7);
        let body = r#"{"origins": ["node:a"], "destinations": ["node:b"]}"#;
        let mut stream = TcpStream::connect(&server.address).unwrap();
        write!(stream, "POST /v1/matrix HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: {}\r\n\r\n", body.len())
            .unwrap();
        stream.read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).unwrap();
        let kill = format!("kill -{signal} {}", server.child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        server.logged("stopping");
        stream.write_all(body.as_bytes()).unwrap();
        assert_eq!(crate::server::Reply::read(stream).json(200)["costs"][0][0], 7.0);
        assert_eq!(server.child.wait().unwrap().code(), Some(0));
    }
}
