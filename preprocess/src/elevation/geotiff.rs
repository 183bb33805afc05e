//! GeoTIFF with one band of heights on a grid in degrees. Only the strips or tiles under the map are decoded.

use super::raster::{Grid, Raster};
use std::{collections::BTreeSet, fs::File, io::BufReader};
use tiff::{
    TiffError,
    decoder::{Decoder, DecodingResult},
    tags::Tag,
};
use wayword_formats::Point;

type Tiff = Decoder<BufReader<File>>;

/// GeoKeys, each with the value that matters here.
const IS_GEOGRAPHIC: (u16, u16) = (1024, 2);
const IS_BY_POINTS: (u16, u16) = (1025, 2);
const DATUM_KEY: u16 = 2048;
const PROJECTION_KEY: u16 = 3072;
const VERTICAL_SYSTEM_KEY: u16 = 4096;
const VERTICAL_UNIT_KEY: u16 = 4099;
/// EPSG's codes for feet, and for the systems of heights that are in feet.
const FEET: [u16; 2] = [9002, 9003];
const SYSTEMS_IN_FEET: [u16; 10] = [5702, 5754, 6130, 6131, 6132, 6360, 8050, 8052, 8228, 10919];
/// A bit of `NewSubfileType`.
const IS_MASK: u32 = 4;
/// A file has an image and a mask for each level of detail.
const MOST_IMAGES: usize = 64;
const GDAL_METADATA: Tag = Tag::Unknown(42112);

const MOST_CELLS: u64 = 1 << 30;
const WARP: &str = "convert it with `gdalwarp -t_srs EPSG:4326`";

pub fn is_tiff(start: &[u8]) -> bool {
    matches!(start, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

fn describe(fault: TiffError) -> String {
    if matches!(fault, TiffError::UnsupportedError(_) | TiffError::LimitsExceeded) {
        format!(
            "this TIFF cannot be read ({fault}); convert it with `gdal_translate -co TILED=YES -co COMPRESS=DEFLATE`"
        )
    } else {
        format!("this TIFF is damaged ({fault}); download it again")
    }
}

fn numbers(tiff: &mut Tiff, tag: Tag) -> Result<Vec<f64>, String> {
    tiff.find_tag(tag).and_then(|value| value.map_or(Ok(Vec::new()), |value| value.into_f64_vec())).map_err(describe)
}

/// The GeoKeys whose values stand in the directory itself.
fn geo_keys(tiff: &mut Tiff) -> Result<Vec<(u16, u16)>, String> {
    let directory: Vec<u16> =
        tiff.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag).map_err(describe)?.unwrap_or_default();
    let entries = directory.as_chunks::<4>().0.iter().skip(1);
    Ok(entries.filter_map(|&[key, location, _, value]| (location == 0).then_some((key, value))).collect())
}

fn grid(tiff: &mut Tiff, keys: &[(u16, u16)]) -> Result<Grid, String> {
    let scale = numbers(tiff, Tag::ModelPixelScaleTag)?;
    let tie = numbers(tiff, Tag::ModelTiepointTag)?;
    let matrix = numbers(tiff, Tag::ModelTransformationTag)?;
    let (corner, step) = match (&scale[..], &tie[..], &matrix[..]) {
        (&[across, down, ..], &[column, row, _, lon, lat, _], _) => {
            ([lon - column * across, lat + row * down], [across, -down])
        }
        (_, _, &[across, 0.0, _, lon, 0.0, down, _, lat, ..]) => ([lon, lat], [across, down]),
        (_, [], []) => return Err("this TIFF does not say where it lies; give a GeoTIFF in degrees".into()),
        _ => return Err(format!("its grid is turned or warped; {WARP}")),
    };
    let has = |wanted| keys.iter().any(|&(key, _)| key == wanted);
    let has_datum_alone = has(DATUM_KEY) && !has(IS_GEOGRAPHIC.0) && !has(PROJECTION_KEY);
    if !keys.contains(&IS_GEOGRAPHIC) && !has_datum_alone {
        let code = keys.iter().find(|&&(key, _)| key == PROJECTION_KEY).map(|(_, code)| format!("EPSG:{code}"));
        return Err(format!("its projection is {}, and not degrees; {WARP}", code.as_deref().unwrap_or("unknown")));
    }
    let to_middle = if keys.contains(&IS_BY_POINTS) { 0.0 } else { 0.5 };
    let origin = [0, 1].map(|axis| corner[axis] + to_middle * step[axis]);
    let grid =
        Grid { origin, step, size: tiff.dimensions().map_err(describe)?.into(), chunk: tiff.chunk_dimensions().into() };
    let is_on_the_globe = origin[0].abs() <= 360.0 && origin[1].abs() <= 91.0;
    let has_cells = step[0] > 0.0 && step.iter().all(|step| (1e-9..=1.0).contains(&step.abs()));
    if !is_on_the_globe || !has_cells || grid.size.contains(&0) || grid.chunk.contains(&0) {
        return Err(format!("its grid is not one of degrees on the globe; {WARP}"));
    }
    Ok(grid)
}

/// The value of a metadata item, such as `<Item name="SCALE" sample="0" role="scale">0.1</Item>`.
fn by_role<'m>(metadata: &'m str, role: &str) -> Option<&'m str> {
    let (_, item) = metadata.split_once(&format!("role=\"{role}\""))?;
    item.split(['>', '<']).nth(1).map(str::trim)
}

/// The scale and the offset that make metres of its values.
fn to_meters(tiff: &mut Tiff, keys: &[(u16, u16)]) -> Result<[f32; 2], String> {
    let metadata = tiff.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
    let key = |wanted| keys.iter().find(|&&(key, _)| key == wanted).map(|(_, value)| value);
    let unit_name = by_role(&metadata, "unittype").unwrap_or("").to_lowercase();
    let is_in_feet = match key(VERTICAL_UNIT_KEY) {
        Some(unit) => FEET.contains(unit),
        None => {
            key(VERTICAL_SYSTEM_KEY).is_some_and(|system| SYSTEMS_IN_FEET.contains(system))
                || ["ft", "foot", "feet"].iter().any(|word| unit_name.contains(word))
        }
    };
    // With a system of heights, GDAL writes both as the third axis of the grid.
    let axis = match (&numbers(tiff, Tag::ModelPixelScaleTag)?[..], &numbers(tiff, Tag::ModelTiepointTag)?[..]) {
        (&[_, _, scale], &[_, _, value, _, _, height]) if scale != 0.0 && key(VERTICAL_SYSTEM_KEY).is_some() => {
            [scale, height - value * scale]
        }
        _ => [1.0, 0.0],
    };
    let stated = |role, usual: f64| by_role(&metadata, role).and_then(|text| text.parse().ok()).unwrap_or(usual);
    let unit = if is_in_feet { 0.3048 } else { 1.0 };
    Ok([stated("scale", axis[0]), stated("offset", axis[1])].map(|number| (number * unit) as f32))
}

/// The size in bytes of each strip or tile. In a sparse file, a chunk without data has none.
fn chunk_bytes(tiff: &mut Tiff) -> Result<Vec<u64>, String> {
    let of_tiles = tiff.find_tag_unsigned_vec(Tag::TileByteCounts).map_err(describe)?;
    let of_strips = tiff.find_tag_unsigned_vec(Tag::StripByteCounts).map_err(describe)?;
    Ok(of_tiles.or(of_strips).unwrap_or_default())
}

/// This moves the decoder past the first image. A later image that the decoder refuses counts as a mask.
fn has_mask(tiff: &mut Tiff) -> bool {
    for _ in 0..MOST_IMAGES {
        if !tiff.more_images() {
            break;
        }
        let is_supported = tiff.next_image().is_ok();
        let kind: Option<u32> = tiff.find_tag_unsigned(Tag::NewSubfileType).ok().flatten();
        if !is_supported || kind.is_some_and(|kind| kind & IS_MASK != 0) {
            return true;
        }
    }
    false
}

fn as_floats(chunk: DecodingResult) -> Vec<f32> {
    macro_rules! each {
        ($($kind:ident)*) => {
            match chunk {
                DecodingResult::F32(values) => values,
                DecodingResult::F16(values) => values.into_iter().map(f32::from).collect(),
                $(DecodingResult::$kind(values) => values.into_iter().map(|value| value as f32).collect(),)*
            }
        };
    }
    each!(U8 U16 U32 U64 I8 I16 I32 I64 F64)
}

/// A tile at the border keeps its padding. Left to skip that row by row, the decoder can lose the end of an LZW stream.
fn read_chunk(tiff: &mut Tiff, number: u32) -> Result<Vec<f32>, TiffError> {
    let (width, _) = tiff.chunk_dimensions();
    let row_bytes = (u64::from(width) * u64::from(tiff.colortype()?.bit_depth())).div_ceil(8);
    let mut chunk = DecodingResult::U8(Vec::new());
    tiff.read_chunk_to_buffer(&mut chunk, number, row_bytes.try_into()?)?;
    Ok(as_floats(chunk))
}

pub fn read(file: BufReader<File>, points: &[Point]) -> Result<Raster, String> {
    let mut tiff = Decoder::new(file).map_err(describe)?;
    if tiff.find_tag_unsigned::<u16>(Tag::SamplesPerPixel).map_err(describe)?.is_some_and(|bands| bands != 1) {
        return Err("this TIFF has several bands, as a picture has; give one band of heights".into());
    }
    // The decoder would invert such values.
    if tiff.find_tag_unsigned::<u16>(Tag::PhotometricInterpretation).map_err(describe)? == Some(0) {
        return Err("in this TIFF 0 is white; convert it with `gdal_translate -co PHOTOMETRIC=MINISBLACK`".into());
    }
    let keys = geo_keys(&mut tiff)?;
    let grid = grid(&mut tiff, &keys)?;
    let no_data: Option<f32> =
        tiff.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim().parse().ok());
    let [scale, offset] = to_meters(&mut tiff, &keys)?;

    let cells = points.iter().filter_map(|&point| grid.around(point)).flatten();
    let mut needed = BTreeSet::new();
    needed.extend(cells.map(|(cell, _)| grid.chunk_of(cell)));
    let bytes = chunk_bytes(&mut tiff)?;
    needed.retain(|&number| bytes.get(number as usize) != Some(&0));
    let chunk_cells = u64::from(grid.chunk[0]) * u64::from(grid.chunk[1].min(grid.size[1]));
    if chunk_cells.saturating_mul(needed.len() as u64) > MOST_CELLS {
        return Err(format!("over {MOST_CELLS} of its cells lie under the map; cut it into tiles, or make it coarser"));
    }

    let mut raster = Raster { grid, chunks: Default::default() };
    for number in needed {
        let mut heights = read_chunk(&mut tiff, number.try_into().unwrap_or(u32::MAX)).map_err(describe)?;
        for height in &mut heights {
            *height = if Some(*height) == no_data { f32::NAN } else { *height * scale + offset };
        }
        raster.chunks.insert(number, heights);
    }
    if no_data.is_none() && has_mask(&mut tiff) {
        return Err("a mask, which is not read, tells its voids; convert it with `gdalwarp -dstnodata -32768`".into());
    }
    Ok(raster)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_scale_is_read_from_the_metadata() {
        let metadata = r#"<GDALMetadata><Item name="SCALE" sample="0" role="scale">0.1</Item></GDALMetadata>"#;
        assert_eq!(["scale", "offset"].map(|role| super::by_role(metadata, role)), [Some("0.1"), None]);
    }
}
