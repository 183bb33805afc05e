//! Builds blobs from a few inline lines, and runs the command.

#![allow(dead_code, reason = "each test binary uses its own share")]

pub mod realtime;

use std::{
    fs,
    path::PathBuf,
    process::{Command, Output},
};
use tempfile::TempDir;
use wayword_preprocess::{Config, Error, Report, Silent};
use wayword_runtime::Atlas;

/// A folder that is removed after the test.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    /// Builds `test.wayword` on one thread.
    pub fn build(&self, configure: impl FnOnce(&mut Config)) -> Result<(Atlas, Report), Error> {
        let mut config = Config::default();
        config.output = Some(self.path("test.wayword"));
        config.threads = Some(1);
        configure(&mut config);
        let report = wayword_preprocess::build(&config, &Silent)?;
        Ok((Atlas::open(config.output.unwrap()).unwrap(), report))
    }

    /// The command, with this folder as its working directory.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wayword"));
        // Mocks are on loopback, whatever proxy the machine has.
        command.current_dir(self.0.path()).args(args).env("NO_PROXY", "*");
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
