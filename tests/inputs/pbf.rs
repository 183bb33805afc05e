//! The PBF format, from files that are put together field by field. Signed numbers are doubled.

use crate::{
    built::{assert_refused, gzip},
    map_files::{file, street_name},
};

/// The numbers of a block's fields for each compression.
pub const RAW: u64 = 1;
const ZLIB: u64 = 3;

fn varints(numbers: &[u64]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for mut number in numbers.iter().copied() {
        while number >= 0x80 {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
    }
    bytes
}

fn field(number: u64, bytes: &[u8]) -> Vec<u8> {
    [&varints(&[number << 3 | 2, bytes.len() as u64]), bytes].concat()
}

type Columns<'a> = &'a [(u64, &'a [u64])];

fn packed(columns: Columns<'_>) -> Vec<u8> {
    columns.iter().flat_map(|&(number, values)| field(number, &varints(values))).collect()
}

/// A group of one object: 1 for a node, 3 for a way, 4 for a relation.
fn object(kind: u64, id: u64, fields: &[u8]) -> Vec<u8> {
    field(2, &field(kind, &[&varints(&[1 << 3, id]), fields].concat()))
}

fn dense(columns: Columns<'_>) -> Vec<u8> {
    field(2, &field(2, &packed(columns)))
}

/// The fields of a road from node 1 to node 2.
fn road() -> Vec<u8> {
    packed(&[(2, &[1]), (3, &[2]), (8, &[2, 2])])
}

/// That road, a kilometre long, with the locations on the way.
fn located_road(more: &[u8]) -> Vec<u8> {
    object(3, 1, &[&road(), &packed(&[(9, &[0, 0]), (10, &[0, 180_000])]), more].concat())
}

fn block(parts: &[Vec<u8>]) -> Vec<u8> {
    let strings = [&b""[..], b"highway", b"road", b"name", b"Stra\xdfe"].map(|text| field(1, text));
    [field(1, &strings.concat()), parts.concat()].concat()
}

fn frame(kind: &str, blob: &[u8]) -> Vec<u8> {
    let header = [field(1, kind.as_bytes()), varints(&[3 << 3, blob.len() as u64])].concat();
    [&(header.len() as u32).to_be_bytes(), &header[..], blob].concat()
}

fn with_blob(feature: &str, blob: &[u8]) -> Vec<u8> {
    [frame("OSMHeader", &field(RAW, &field(4, feature.as_bytes()))), frame("OSMData", blob)].concat()
}

fn with_parts(parts: &[Vec<u8>]) -> Vec<u8> {
    with_blob("DenseNodes", &field(RAW, &block(parts)))
}

/// A file of one road.
pub fn pbf(feature: &str, compression: u64) -> Vec<u8> {
    with_blob(feature, &field(compression, &block(&[located_road(&[])])))
}

/// A zlib stream, with the deflated bytes taken from a zip.
fn zlib(bytes: &[u8]) -> Vec<u8> {
    use std::io::{Cursor, Read, Write};
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("block", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(bytes).unwrap();
    let mut stream = vec![0x78, 0x9c];
    zip.finish_into_readable().unwrap().by_index_raw(0).unwrap().read_to_end(&mut stream).unwrap();
    let sums = |(a, b): (u32, u32), &byte| ((a + u32::from(byte)) % 65_521, (a + u32::from(byte) + b) % 65_521);
    let (a, b) = bytes.iter().fold((1, 0), sums);
    stream.extend((b << 16 | a).to_be_bytes());
    stream
}

#[test]
fn pbf_is_read_with_locations_on_ways_and_gzipped() {
    let plain = pbf("LocationsOnWays", RAW);
    assert_eq!([gzip(&plain), plain].map(|content| file(content).unwrap().meters(1, 2, "car")), [Some(1000); 2]);
}

#[test]
fn pbf_that_needs_what_is_not_supported_is_refused_by_name() {
    for (compression, name) in [(4, "lzma"), (5, "bzip2"), (6, "lz4"), (7, "zstd")] {
        assert_refused(file(pbf("DenseNodes", compression)), &["unsupported compression", name, "osmium cat"]);
    }
    assert_refused(file(pbf("Holograms", RAW)), &["unsupported feature", "Holograms"]);
}

#[test]
fn coordinates_follow_the_blocks_granularity_and_offsets() {
    let grid = varints(&[17 << 3, 1000, 19 << 3, 60_000_000_000, 20 << 3, 10_000_000_000]);
    let plain = [(2, 0), (4, 18_000)].map(|(id, lon)| object(1, id, &varints(&[8 << 3, 0, 9 << 3, lon]))).concat();
    for nodes in [plain, dense(&[(1, &[2, 2]), (8, &[0, 0]), (9, &[0, 18_000])])] {
        let map = file(with_parts(&[nodes, object(3, 1, &road()), grid.clone()])).unwrap();
        assert_eq!(map.route("60,10", "60,10.009", "car").unwrap().meters().round(), 500.0);
    }
}

#[test]
fn a_byte_that_is_not_utf8_costs_only_itself() {
    let way = packed(&[(2, &[3, 1]), (3, &[4, 2]), (8, &[2, 2]), (9, &[0, 0]), (10, &[0, 180_000])]);
    assert_eq!(street_name(&file(with_parts(&[object(3, 1, &way)])).unwrap()), "Stra\u{fffd}e");
}

#[test]
fn a_block_that_breaks_the_format_is_refused_with_its_place() {
    let tagged = |tags| dense(&[(1, &[10, 2]), (8, &[0, 0]), (9, &[0, 0]), (10, tags)]);
    for (part, cause) in [
        (object(3, 2, &packed(&[(2, &[1]), (3, &[5])])), "table of strings"),
        (object(4, 2, &packed(&[(8, &[5]), (9, &[2]), (10, &[1])])), "table of strings"),
        (tagged(&[5, 1, 0, 0]), "table of strings"),
        (object(1, 10, &[packed(&[(2, &[1])]), varints(&[8 << 3, 0, 9 << 3, 0])].concat()), "differ in length"),
        (object(3, 2, &packed(&[(2, &[1]), (3, &[2, 2])])), "differ in length"),
        (object(3, 2, &packed(&[(8, &[2, 2]), (9, &[0]), (10, &[0])])), "differ in length"),
        (object(4, 2, &packed(&[(8, &[0]), (9, &[2, 2]), (10, &[1, 1])])), "differ in length"),
        (dense(&[(1, &[10, 2]), (8, &[0]), (9, &[0, 0])]), "differ in length"),
        (tagged(&[1, 0, 0]), "differ in length"),
        (tagged(&[0, 0, 1, 2]), "differ in length"),
        (object(4, 2, &packed(&[(8, &[0]), (9, &[2]), (10, &[3])])), "no node, way or relation"),
        (varints(&[17 << 3, 0]), "granularity"),
        (varints(&[2 << 3 | 2, 9]), "past the end"),
    ] {
        assert_refused(file(with_parts(&[located_road(&[]), part])), &["block at byte 31", cause, "download it again"]);
    }
}

#[test]
fn a_compressed_block_must_be_of_its_stated_size() {
    let block = block(&[located_road(&[])]);
    let stating = |size: usize| {
        file(with_blob("DenseNodes", &[varints(&[2 << 3, size as u64]), field(ZLIB, &zlib(&block))].concat()))
    };
    assert_eq!(stating(block.len()).unwrap().meters(1, 2, "car"), Some(1000));
    assert_refused(stating(block.len() + 1), &["stated size"]);
}

#[test]
fn a_block_past_the_formats_limit_is_refused_and_not_cut_off() {
    let first = block(&[located_road(&[])]);
    // The filler ends exactly at the limit, so the bytes up to there make a sound block.
    let filler = field(15, &vec![0; (32 << 20) - first.len() - 5]);
    let whole = [first, filler, object(3, 2, &road())].concat();
    for blob in [field(ZLIB, &zlib(&whole)), field(RAW, &whole)] {
        assert_refused(file(with_blob("DenseNodes", &blob)), &["block at byte 31", "32 MiB"]);
    }
}

#[test]
fn a_block_of_an_unknown_type_is_counted_and_skipped() {
    let map = file([pbf("DenseNodes", RAW), frame("Index", &field(RAW, b"anything"))].concat()).unwrap();
    assert_eq!((map.meters(1, 2, "car"), map.skipped("unknown type")), (Some(1000), 1));
}

fn info(version: u64, is_visible: bool) -> Vec<u8> {
    field(4, &varints(&[1 << 3, version, 6 << 3, is_visible.into()]))
}

#[test]
fn an_object_that_is_not_visible_is_left_out() {
    assert_eq!(file(with_parts(&[located_road(&info(1, true))])).unwrap().meters(1, 2, "car"), Some(1000));
    assert_refused(file(with_parts(&[located_road(&info(1, false))])), &["no routable street"]);
    let flags = packed(&[(1, &[1, 1]), (2, &[0, 0]), (3, &[0, 0]), (4, &[0, 0]), (5, &[0, 0]), (6, &[1, 0])]);
    let nodes = [packed(&[(1, &[2, 2]), (8, &[0, 0]), (9, &[0, 180_000])]), field(5, &flags)].concat();
    assert_refused(file(with_parts(&[field(2, &field(2, &nodes)), object(3, 1, &road())])), &["no routable street"]);
}

#[test]
fn two_versions_of_an_object_are_history_even_if_the_header_is_silent() {
    let twice = |second| file(with_parts(&[1, second].map(|version| located_road(&info(version, true)))));
    assert_eq!(twice(1).unwrap().meters(1, 2, "car"), Some(1000));
    assert_refused(twice(2), &["history", "osmium time-filter"]);
}

#[test]
fn a_header_or_any_object_in_a_later_block_dates_the_map() {
    const IN_2024: u64 = 1_710_000_000;
    let strings = ["", "highway", "road", "oneway:conditional", "-1 @ 2023"].map(|text| field(1, text.as_bytes()));
    let way = packed(&[(2, &[1, 3]), (3, &[2, 4]), (8, &[2, 2]), (9, &[0, 0]), (10, &[0, 180_000])]);
    let undated = with_blob("DenseNodes", &field(RAW, &[field(1, &strings.concat()), object(3, 1, &way)].concat()));

    let data = |group: Vec<u8>| frame("OSMData", &field(RAW, &block(&[group])));
    let dense_info = packed(&[(1, &[1]), (2, &[2 * IN_2024]), (3, &[0]), (4, &[0]), (5, &[0])]);
    let dense_node = [packed(&[(1, &[18]), (8, &[0]), (9, &[0])]), field(5, &dense_info)].concat();
    for (dating, meters) in [
        (Vec::new(), None),
        (frame("OSMHeader", &field(RAW, &varints(&[32 << 3, IN_2024]))), Some(1000)),
        (data(object(3, 9, &field(4, &varints(&[2 << 3, IN_2024])))), Some(1000)),
        (data(field(2, &field(2, &dense_node))), Some(1000)),
    ] {
        assert_eq!(file([&undated[..], &dating].concat()).unwrap().meters(1, 2, "car"), meters);
    }
}
