//! SRTM's tiles: a square of big-endian heights over one degree, whose south-western corner only the name tells.

use super::raster::{Grid, Raster};
use std::{
    fs::File,
    io::{self, BufReader, Read},
    path::Path,
};
use zip::ZipArchive;

/// The heights along a tile's side, at resolutions of three seconds of arc and of one.
const SIDES: [u32; 2] = [1201, 3601];
const MOST_BYTES: u64 = 2 * 3601 * 3601;

/// The latitude and longitude in a name such as `N42E001.SRTMGL1.hgt.zip`.
fn corner(name: &str) -> Option<(f64, f64)> {
    let name = name.rsplit(['/', '\\']).next()?.to_ascii_uppercase();
    let degrees = |part: &str, [positive, negative]: [char; 2], most: u8| {
        let digits = part.strip_prefix([positive, negative])?.parse::<u8>().ok().filter(|&digits| digits <= most)?;
        Some(if part.starts_with(positive) { f64::from(digits) } else { -f64::from(digits) })
    };
    let at = |start: usize| {
        let lat = degrees(name.get(start..start + 3)?, ['N', 'S'], 90)?;
        let lon = degrees(name.get(start + 3..start + 7)?, ['E', 'W'], 180)?;
        Some((lat, lon))
    };
    (0..name.len()).find_map(at)
}

fn whole(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MOST_BYTES + 1).read_to_end(&mut bytes).map(|_| bytes)
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is damaged ({cause}); download it again")
}

/// The one tile of an archive, with its name.
fn unzip(file: BufReader<File>) -> Result<(String, Vec<u8>), String> {
    let mut archive = ZipArchive::new(file).map_err(damaged)?;
    let is_tile = |name: &String| name.to_ascii_lowercase().ends_with(".hgt") && !name.starts_with("__MACOSX");
    let names = Vec::from_iter(archive.file_names().flatten().map(String::from).filter(is_tile));
    let [name] = &names[..] else {
        return Err(format!("this archive has {} .hgt tiles; unpack it, and give each tile or GeoTIFF", names.len()));
    };
    Ok((name.clone(), whole(archive.by_name(name).map_err(damaged)?).map_err(damaged)?))
}

pub fn read(path: &Path, file: BufReader<File>) -> Result<Raster, String> {
    let (inner_name, bytes) = match file.buffer() {
        [b'P', b'K', 3, 4, ..] => unzip(file)?,
        [0x1f, 0x8b, ..] => (String::new(), whole(flate2::bufread::MultiGzDecoder::new(file)).map_err(damaged)?),
        _ => (String::new(), whole(file).map_err(damaged)?),
    };
    let side = SIDES.into_iter().find(|&side| bytes.len() == (2 * side * side) as usize).ok_or(
        "this is no GeoTIFF, and no whole SRTM tile of 1201 or 3601 heights a side; download it again, or convert it",
    )?;
    let (south, west) = corner(&inner_name).or_else(|| corner(&path.to_string_lossy())).ok_or(
        "only its name tells where an SRTM tile lies; name it after its south-western corner, as in N42E001.hgt",
    )?;
    let step = 1.0 / f64::from(side - 1);
    let grid = Grid { origin: [west, south + 1.0], step: [step, -step], size: [side; 2], chunk: [side; 2] };
    let heights = bytes.as_chunks().0.iter().map(|&pair| f32::from(i16::from_be_bytes(pair))).collect();
    Ok(Raster { grid, chunks: [(0, heights)].into_iter().collect() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_the_corner_in_any_hemisphere() {
        let names = ["N42E001.hgt", "tiles/N01E001/s31w052.SRTMGL1.hgt.zip", "copy-N00E010.hgt", "andorra.hgt"];
        assert_eq!(names.map(corner), [Some((42.0, 1.0)), Some((-31.0, -52.0)), Some((0.0, 10.0)), None]);
    }
}
