//! The small blobs that the targets start from. They are built afresh, so they follow the format as it grows.

#[path = "../tests/robustness/envelope.rs"]
pub mod envelope;
#[path = "../tests/robustness/exercise.rs"]
pub mod exercise;

use std::{
    fs,
    path::{Path, PathBuf},
    sync::LazyLock,
};
use wayword_preprocess::{Config, Silent};
use wayword_runtime::Atlas;

fn build(configure: impl FnOnce(&Path) -> Config) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let mut config = configure(folder.path());
    let output = folder.path().join("fuzz.wayword");
    config.output = Some(output.clone());
    config.threads = Some(1);
    config.index = vec!["all".into()];
    wayword_preprocess::build(&config, &Silent).unwrap();
    fs::read(output).unwrap()
}

fn village(_: &Path) -> Config {
    Config::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/robustness/village/village.toml")).unwrap()
}

fn table(folder: &Path) -> Config {
    let write = |name, text| fs::write(folder.join(name), text).map(|()| folder.join(name)).unwrap();
    let mut config = Config::default();
    config.edges = Some(write("e.csv", exercise::EDGES));
    config.nodes = Some(write("n.csv", exercise::NODES));
    config.delays = Some(write("d.csv", exercise::DELAYS));
    config.pattern = exercise::TABLE_PATTERNS.map(String::from).into();
    config
}

/// A map with a timetable, an edge table, and golden maps with every kind of section.
pub static BLOBS: LazyLock<[Vec<u8>; 6]> = LazyLock::new(|| {
    [
        build(village),
        build(table),
        include_bytes!("../tests/golden/format-2-map.wayword").into(),
        include_bytes!("../tests/golden/format-3-map.wayword").into(),
        include_bytes!("../tests/golden/format-3-default.wayword").into(),
        include_bytes!("../tests/golden/format-3-compact.wayword").into(),
    ]
});

pub static TOWN: LazyLock<Atlas> = LazyLock::new(|| {
    let town = |_: &Path| Config::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../data-samples/town.toml")).unwrap();
    Atlas::from_bytes(build(town)).unwrap()
});

/// For the readers that take a path. The next call overwrites it.
pub fn as_file(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
    let path = FOLDER.path().join(name);
    fs::write(&path, bytes).unwrap();
    path
}
