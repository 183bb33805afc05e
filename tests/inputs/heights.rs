//! Rasters of heights, and what they do to routes.

use crate::{
    built::{Built, assert_refused},
    map::{at, map_with},
};
use fastrand::Rng;
use wayword_runtime::answer::{Options, Question, Service};

/// The SRTM tile of the sketches, with a height for the metres east.
fn tile(mut height: impl FnMut(f64) -> f64) -> Vec<u8> {
    let row =
        Vec::from_iter((0..1201).flat_map(|column| (height(f64::from(column) * 92.6625).round() as i16).to_be_bytes()));
    row.repeat(1201)
}

/// Two cells by two, of a tenth of a degree, around the sketches. The eastern ones are 1,112 m higher.
fn geotiff(model: u16) -> Vec<u8> {
    geotiff_with(model, [3072, 32632], 0.0, 8)
}

/// The same with another second key, a scale for its third axis, and the bytes of its one strip.
fn geotiff_with(model: u16, [key, value]: [u16; 2], scale: f64, strip_bytes: u32) -> Vec<u8> {
    let doubles = [0.1, 0.1, scale, 0.0, 0.0, 0.0, 9.95, 0.1, 0.0].map(f64::to_le_bytes);
    let shorts = [1, 1, 0, 2, 1024, 0, 1, model, key, 0, 1, value, 0, 1112, 0, 1112].map(u16::to_le_bytes);
    // Each is a tag, a type, a count, and a value or where the values lie.
    let entries: [[u32; 4]; 10] = [
        [256, 3, 1, 2],
        [257, 3, 1, 2],
        [258, 3, 1, 16],
        [262, 3, 1, 1],
        [273, 4, 1, 104],
        [278, 3, 1, 2],
        [279, 4, 1, strip_bytes],
        [33550, 12, 3, 8],
        [33922, 12, 6, 32],
        [34735, 3, 12, 80],
    ];
    let directory = entries.map(|[tag, kind, count, value]| [tag | kind << 16, count, value].map(u32::to_le_bytes));
    [
        &b"II*\0\x70\0\0\0"[..],
        doubles.as_flattened(),
        shorts.as_flattened(),
        &[10, 0],
        directory.as_flattened().as_flattened(),
        &[0; 4],
    ]
    .concat()
}

/// 2 km eastwards from node 1 to 4, with the tags in the middle, and a street far to the west of every raster.
fn build(middle: &str, name: &str, raster: &[u8]) -> Result<Built, String> {
    let sketch = format!(
        "node 1 1000,1000\n node 2 1400,1000\n node 3 2600,1000\n node 4 3000,1000\n node 5 -9000,0\n node 6 -8000,0
         way 1 1,2 highway=residential\n way 2 2,3 highway=residential {middle}\n way 3 3,4 highway=residential
         way 4 5,6 highway=residential"
    );
    map_with(&sketch, |scratch, config| config.elevation = vec![scratch.write(name, raster)])
}

fn climb(built: &Built, from: i64, to: i64) -> [f64; 2] {
    built.atlas.verify().unwrap();
    let route = built.between(from, to, "walk").unwrap();
    [route.ascent(), route.descent()].map(|meters| (meters.unwrap() / 10.0).round() * 10.0)
}

#[test]
fn a_slope_is_counted_is_steep_and_slows_all_but_cars() {
    for (name, raster) in [("N00E010.hgt", tile(|east| east.min(9000.0) / 10.0)), ("hills.tif", geotiff(2))] {
        let built = build("", name, &raster).unwrap();
        assert_eq!(
            [climb(&built, 1, 4), climb(&built, 4, 1), climb(&built, 5, 6)],
            [[200.0, 0.0], [0.0, 200.0], [0.0; 2]]
        );
        let kmh = |from, to, mode| (7200.0 / built.between(from, to, mode).unwrap().cost() * 2.0).round() / 2.0;
        assert_eq!(
            ["walk", "bike", "car"].map(|mode| [kmh(1, 4, mode), kmh(4, 1, mode)]),
            [[3.5, 5.0], [6.5, 29.0], [30.0; 2]]
        );
        assert!(built.between(4, 1, "walk[!steep]").is_none() && built.between(5, 6, "walk[!steep]").is_some());
        assert_eq!(built.skipped("without heights"), 1);
    }
}

#[test]
fn tunnels_bridges_and_voids_run_straight_between_their_ends() {
    let hill = tile(|east| (100.0 - (east - 2000.0).abs() / 5.0).max(0.0));
    let ascent = |tags| climb(&build(tags, "N00E010.hgt", &hill).unwrap(), 1, 4)[0];
    assert_eq!(["", "tunnel=yes", "bridge=yes"].map(ascent), [80.0, 0.0, 0.0]);
    let holed = tile(|east| if (1700.0..2300.0).contains(&east) { -32768.0 } else { east.min(9000.0) / 20.0 });
    assert_eq!(climb(&build("", "N00E010.hgt", &holed).unwrap(), 1, 4), [100.0, 0.0]);
}

#[test]
fn a_gpx_track_shows_the_hill_on_a_straight_street() {
    let hill = tile(|east| 20.0 + (100.0 - (east - 2000.0).abs() / 5.0).max(0.0));
    let atlas = build("", "N00E010.hgt", &hill).unwrap().atlas;
    let options = Options::parse(Service::Route, [("pattern", "walk")]).unwrap();
    let question = Question::new(&atlas, options, atlas.time_at(0)).unwrap();
    let [from, to] = [at(1100, 1030), at(2900, 1000)].map(|point| point.parse().unwrap());
    let gpx = question.route(&mut atlas.router(), from, to).unwrap().gpx().unwrap();
    let height = |point: &str| point.split_once("<ele>").unwrap().1.split_once('<').unwrap().0.parse().unwrap();
    let heights: Vec<f64> = gpx.split("<trkpt").skip(1).map(height).collect();
    assert_eq!([heights[0], heights[heights.len() - 1]], [20.0; 2]);
    assert!((100.0..120.0).contains(&heights.into_iter().fold(0.0, f64::max)), "{gpx}");
}

#[test]
fn a_system_of_heights_brings_its_unit_and_its_scale_and_a_sparse_strip_is_void() {
    let ascent = |raster: Vec<u8>| build("", "hills.tif", &raster).unwrap().between(1, 4, "walk").unwrap().ascent();
    let tens = |raster| ascent(raster).map(|meters| (meters / 10.0).round());
    assert_eq!(tens(geotiff_with(2, [4096, 6360], 1.0, 8)), Some(6.0));
    assert_eq!(tens(geotiff_with(2, [4096, 3855], 0.1, 8)), Some(2.0));
    assert_eq!(ascent(geotiff_with(2, [4096, 3855], 1.0, 0)).unwrap_or(0.0), 0.0);
}

/// Both files are as GDAL 3 writes them: 18 by 16 cells of 178 m in tiles of 16 by 16, each column 10 m above the last.
#[test]
fn a_tile_at_the_border_is_read_under_lzw_and_a_mask_is_refused() {
    let built = build("", "hills.tif", include_bytes!("rasters/lzw-tiles.tif")).unwrap();
    assert_eq!(climb(&built, 1, 4), [110.0, 0.0]);
    assert_refused(build("", "hills.tif", include_bytes!("rasters/masked.tif")), &["hills.tif", "-dstnodata"]);
}

#[test]
fn too_many_cells_are_refused_before_any_is_decoded() {
    let mut raster = geotiff(2);
    // The entries for the width, the height and the rows of a strip.
    for entry in [0, 1, 5] {
        raster[114 + 12 * entry + 8..][..2].copy_from_slice(&40_000_u16.to_le_bytes());
    }
    assert_refused(build("", "vast.tif", &raster), &["vast.tif", "over 1073741824 of its cells"]);
}

#[test]
fn noise_gathers_no_ascent() {
    let mut random = Rng::with_seed(1);
    let built = build("", "N00E010.hgt", &tile(|_| f64::from(random.u8(3..8)))).unwrap();
    assert_eq!(climb(&built, 1, 4), [0.0; 2]);
    assert!(built.between(1, 4, "walk[!steep]").is_some());
}

#[test]
fn a_wrong_raster_is_named_with_its_remedy() {
    let flat = tile(|_| 1.0);
    assert_refused(build("", "N00E010.hgt", &flat[2..]), &["N00E010.hgt", "no whole SRTM tile"]);
    assert_refused(build("", "hills.hgt", &flat), &["hills.hgt", "N42E001.hgt"]);
    assert_refused(build("", "utm.tif", &geotiff(1)), &["utm.tif", "EPSG:32632", "gdalwarp"]);
    assert_refused(build("", "cut.tif", &geotiff(2)[..150]), &["cut.tif", "damaged"]);
    let missed = build("", "N42E001.hgt", &flat).unwrap();
    assert!(missed.report.warnings[0].contains("covers 42.00,1.00 to 43.00,2.00"));
    assert_eq!(missed.between(1, 4, "walk").unwrap().ascent(), None);
}
