//! Any bytes are heights for the village or are refused by their file's name, and the blob that they give is sound.

#![no_main]

use wayword_fuzz::as_file;
use wayword_preprocess::{Config, Silent};
use wayword_runtime::Atlas;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let raster = as_file("N47E008.hgt", bytes);
    let blob = raster.with_extension("wayword");
    let mut config = Config::default();
    config.osm = Some(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/robustness/village/village.osm").into());
    config.layers = vec!["walk".into()];
    config.elevation = vec![raster];
    config.output = Some(blob.clone());
    config.threads = Some(1);
    match wayword_preprocess::build(&config, &Silent) {
        Ok(_) => Atlas::open(blob).unwrap().verify().unwrap(),
        Err(error) => assert!(error.to_string().contains("N47E008.hgt"), "{error}"),
    }
});
