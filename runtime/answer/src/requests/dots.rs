//! The places that a search has settled, as the page reads them in `dots.js`.
//!
//! Numbers are zigzag varints: the count, and then each point's step from the one before in millionths of a degree.

use alloc::vec::Vec;
use prost::encoding::encode_varint;
use wayword_engine::Coordinate;

fn write(number: i64, bytes: &mut Vec<u8>) {
    encode_varint((number << 1 ^ number >> 63) as u64, bytes);
}

pub fn encode(points: &[Coordinate]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut last = [0; 2];
    write(points.len() as i64, &mut bytes);
    for point in points {
        for (last, degrees) in last.iter_mut().zip([point.lon(), point.lat()]) {
            let millionths = libm::round(degrees * 1e6) as i64;
            write(millionths - core::mem::replace(last, millionths), &mut bytes);
        }
    }
    bytes
}
