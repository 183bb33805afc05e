//! Builds blobs from a few inline lines, and runs the command.

#![allow(dead_code, reason = "each test binary uses its own share")]

pub mod realtime;
mod scratch;

pub use scratch::Scratch;
use std::process::{Command, Output};

impl Scratch {
    /// The command, with this folder as its working directory.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wayword"));
        // Mocks are on loopback, whatever proxy the machine has.
        command.current_dir(self.path("")).args(args).env("NO_PROXY", "*");
        command
    }

    pub fn run(&self, args: &[&str]) -> Ran {
        self.command(args).output().unwrap().into()
    }
}

/// What the command did.
#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

/// A file of the sample town.
pub fn sample(name: &str) -> String {
    format!("{}/data-samples/{name}", env!("CARGO_MANIFEST_DIR"))
}
