//! Starts a server, and speaks plain HTTP to it.

use crate::support::{Scratch, sample};
use serde_json::Value;
use std::{
    io::{BufRead, BufReader, Lines, Read, Write},
    net::TcpStream,
    process::{Child, ChildStderr, Stdio},
};

pub const BLOB: &str = "test.wayword";

pub struct Server {
    pub scratch: Scratch,
    /// Such as `127.0.0.1:4321`.
    pub address: String,
    pub child: Child,
    log: Lines<BufReader<ChildStderr>>,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

pub fn build(scratch: &Scratch, inputs: &[&str]) {
    let ran = scratch.run(&[&["build", "--output", BLOB], inputs].concat());
    assert_eq!(ran.status, Some(0), "{ran:?}");
}

/// Publishes a table with one edge, from `a` to `b`.
pub fn build_edge(scratch: &Scratch, cost: u32) {
    scratch.write("edges.csv", format!("from,to,cost\na,b,{cost}\n"));
    build(scratch, &["--edges", "edges.csv"]);
}

impl Server {
    pub fn start(scratch: Scratch, flags: &[&str]) -> Self {
        let mut command = scratch.command(&[&["serve", BLOB, "--port", "0"], flags].concat());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let printed = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let address = printed.trim_start_matches("http://").trim_end_matches('/').into();
        Self { scratch, address, log: BufReader::new(child.stderr.take().unwrap()).lines(), child }
    }

    pub fn town(flags: &[&str]) -> Self {
        let scratch = Scratch::new();
        build(&scratch, &[&sample("town.toml")]);
        Self::start(scratch, flags)
    }

    pub fn edge(cost: u32) -> Self {
        let scratch = Scratch::new();
        build_edge(&scratch, cost);
        Self::start(scratch, &[])
    }

    /// Reads the log up to the next line with these words.
    pub fn logged(&mut self, words: &str) -> String {
        self.log.by_ref().map(Result::unwrap).find(|line| line.contains(words)).unwrap()
    }

    pub fn get(&self, target: &str) -> Reply {
        send(&self.address, &self.address, &format!("GET {target}"), "")
    }

    pub fn post(&self, target: &str, body: impl ToString) -> Reply {
        send(&self.address, &self.address, &format!("POST {target}"), &body.to_string())
    }

    /// What a subcommand prints for the same blob.
    pub fn command(&self, subcommand: &str, args: &str) -> String {
        self.scratch.run(&[subcommand, BLOB].into_iter().chain(args.split(' ')).collect::<Vec<_>>()).out
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = (self.child.kill(), self.child.wait());
    }
}

/// `request` is a method and a target.
pub fn send(address: &str, host: &str, request: &str, body: &str) -> Reply {
    let mut stream = TcpStream::connect(address).unwrap();
    let length = body.len();
    let head = format!("{request} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n");
    stream.write_all((head + body).as_bytes()).unwrap();
    Reply::read(stream)
}

impl Reply {
    pub fn read(mut stream: impl Read) -> Self {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Self { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert!(self.status == status && self.head.contains("content-type: application/json"), "{self:?}");
        serde_json::from_str(&self.body).unwrap()
    }

    #[track_caller]
    pub fn assert_refused(&self, status: u16, code: &str, words: &str) {
        let refusal = self.json(status);
        assert!(refusal["code"] == code && refusal["message"].as_str().unwrap().contains(words), "{refusal}");
    }
}
