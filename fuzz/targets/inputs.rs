//! Any tags and any fare tables give a sound blob that answers, or are refused.
//!
//! An input is lines of `KEY=VALUE`, which become the tags of a street and of a node on it. Each line that ends in `.txt`
//! begins a table of the feed instead, which runs until the next such line.

#![no_main]

use std::{collections::BTreeMap, fs, path::Path};
use wayword_fuzz::exercise::exercise;
use wayword_preprocess::{Config, Silent};
use wayword_runtime::Atlas;

const INPUTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/golden/format-3-inputs");

fn map_with(tags: &[(&str, &str)]) -> String {
    let escaped = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let tags = String::from_iter(
        tags.iter().map(|(key, value)| format!(r#"<tag k="{}" v="{}"/>"#, escaped(key), escaped(value))),
    );
    let map = fs::read_to_string(Path::new(INPUTS).join("town.osm")).unwrap();
    let on_the_way = map.replace(r#"<way id="1">"#, &format!(r#"<way id="1">{tags}"#));
    on_the_way.replace(r#"lon="8.0100"/>"#, &format!(r#"lon="8.0100">{tags}</node>"#))
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut tags = Vec::new();
    let mut tables = BTreeMap::<&str, String>::new();
    let mut table = None;
    for line in text.lines() {
        match (
            line.strip_suffix(".txt").filter(|name| name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_')),
            table,
        ) {
            (Some(_), _) => table = Some(line),
            (None, Some(name)) => tables.entry(name).or_default().extend([line, "\n"]),
            (None, None) => tags.extend(line.split_once('=')),
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let [map, feed, blob] = ["town.osm", "gtfs", "town.wayword"].map(|name| folder.path().join(name));
    fs::write(&map, map_with(&tags)).unwrap();
    fs::create_dir(&feed).unwrap();
    for file in fs::read_dir(Path::new(INPUTS).join("gtfs")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), feed.join(file.file_name())).unwrap();
    }
    for (name, rows) in tables.into_iter().filter(|(name, _)| name.len() < 100) {
        fs::write(feed.join(name), rows).unwrap();
    }
    let mut config = Config::default();
    config.osm = Some(map);
    config.gtfs = vec![feed];
    config.pattern = vec!["lorry=car; lorry=yes".into()];
    config.output = Some(blob.clone());
    config.threads = Some(1);
    if wayword_preprocess::build(&config, &Silent).is_ok() {
        let atlas = Atlas::open(blob).unwrap();
        atlas.verify().unwrap();
        exercise(&atlas).unwrap();
    }
});
