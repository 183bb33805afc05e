//! Blobs of every format so far still open, whole, and give the answers that they gave when they were written.
//!
//! Never rebuild or edit these files. A new format adds its own.

use std::{collections::BTreeSet, fs, path::Path};
use wayword_preprocess::{Silent, Update};
use wayword_runtime::{Atlas, Engine, Error, Query};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden");

/// Each line of the answers is the pattern, both ends, the departure and the cost, between tabs.
fn engines_that_answer(atlas: &Atlas, answers: &Path) -> BTreeSet<&'static str> {
    let mut engines = BTreeSet::new();
    for line in fs::read_to_string(answers).unwrap().lines() {
        let [pattern, from, to, depart, cost] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let pattern = atlas.pattern(pattern).unwrap();
        let depart = atlas.time(depart, atlas.time_at(0)).unwrap();
        for engine in Engine::all() {
            let query = Query::new(from.parse().unwrap(), to.parse().unwrap(), &pattern).depart(depart).engine(engine);
            match atlas.router().route(&query) {
                Err(Error::Engine { .. }) => continue,
                found => assert_eq!(found.unwrap().map(|route| route.cost()), cost.parse().ok(), "{engine}: {line}"),
            }
            // A route that does not add up is searched again, which would hide a wrong index. A cost is not.
            let totals = atlas.router().cost(&query).unwrap();
            assert_eq!(totals.map(|totals| totals.cost()), cost.parse().ok(), "{engine}, cost alone: {line}");
            engines.insert(engine.name());
        }
    }
    engines
}

#[test]
fn blobs_of_format_1_give_their_answers() {
    let mut sections = BTreeSet::new();
    for name in ["format-1-map", "format-1-table"] {
        let path = Path::new(FOLDER).join(name);
        let atlas = Atlas::open(path.with_extension("wayword")).unwrap();
        atlas.verify().unwrap();
        assert!(engines_that_answer(&atlas, &path.with_extension("tsv")).len() >= 10, "{name} has every index");
        sections.extend(atlas.summary().unwrap().sections.into_iter().map(|section| section.name));
    }
    assert_eq!(sections.len(), 18, "together they have every kind of section: {sections:?}");
}

/// The `update` of 90c081f kept a pattern's `rounds` when traffic came to vary by the hour and no edge's least cost
/// changed. They still drive at the old speed. `tests/released/90c081f/blobs/README.md` says how the blob was made.
#[test]
fn rounds_that_an_update_left_stale_are_not_trusted() {
    let path = Path::new(FOLDER).join("format-1-stale-rounds");
    let atlas = Atlas::open(path.with_extension("wayword")).unwrap();
    atlas.verify().unwrap();
    assert!(engines_that_answer(&atlas, &path.with_extension("tsv")).contains("auto"));
}

#[test]
fn a_blob_of_format_1_can_be_updated() {
    let folder = tempfile::tempdir().unwrap();
    let mut update = Update::default();
    update.blob = Path::new(FOLDER).join("format-1-table.wayword");
    update.output = folder.path().join("new.wayword");
    update.delays = Some(folder.path().join("delays.csv"));
    fs::write(folder.path().join("delays.csv"), "from,to,time,cost\nstation,castle,00:00,1.5\n").unwrap();
    wayword_preprocess::update(&update, &Silent).unwrap();
    let atlas = Atlas::open(&update.output).unwrap();
    let pattern = atlas.default_pattern().unwrap();
    let query = Query::new("node:station".parse().unwrap(), "node:castle".parse().unwrap(), &pattern);
    assert_eq!(atlas.router().cost(&query).unwrap().map(|totals| totals.cost()), Some(1.5));
}
