//! A temporary folder in which a test writes its inputs and builds a blob.

use std::{fs, path::PathBuf};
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
}
