//! The messages of Mapbox's vector tile specification 2.1, as far as points, lines, polygons and texts need them.

use super::grid::{EXTENT, Position};
use alloc::{collections::BTreeMap, string::String, vec, vec::Vec};
use prost::Message;
use wayword_formats::Form;

const KEYS: [&str; 2] = ["class", "name"];
const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const MOVE_TO: u32 = 1;
const LINE_TO: u32 = 2;
const CLOSE_PATH: u32 = 7;

#[derive(Message)]
struct Tile {
    #[prost(message, repeated, tag = "3")]
    layers: Vec<Layer>,
}

#[derive(Message)]
struct Layer {
    #[prost(string, required, tag = "1")]
    name: String,
    #[prost(message, repeated, tag = "2")]
    features: Vec<Feature>,
    #[prost(string, repeated, tag = "3")]
    keys: Vec<String>,
    #[prost(message, repeated, tag = "4")]
    values: Vec<Value>,
    #[prost(uint32, required, tag = "5")]
    extent: u32,
    #[prost(uint32, required, tag = "15")]
    version: u32,
}

#[derive(Message)]
struct Feature {
    /// A key's position and a value's, in turn.
    #[prost(uint32, repeated, tag = "2")]
    tags: Vec<u32>,
    #[prost(uint32, required, tag = "3")]
    kind: u32,
    #[prost(uint32, repeated, tag = "4")]
    geometry: Vec<u32>,
}

#[derive(Message)]
struct Value {
    #[prost(string, required, tag = "1")]
    text: String,
}

fn command(id: u32, count: usize) -> u32 {
    id | (count as u32) << 3
}

/// Each point is a zigzag step from the one before. The positions are whole numbers.
fn geometry(form: Form, parts: &[Vec<Position>]) -> Vec<u32> {
    let mut words = Vec::new();
    let mut cursor = [0; 2];
    for positions in parts {
        words.push(command(MOVE_TO, 1));
        for (number, position) in positions.iter().enumerate() {
            if number == 1 {
                words.push(command(LINE_TO, positions.len() - 1));
            }
            for (cursor, &along) in cursor.iter_mut().zip(position) {
                let step = along as i32 - core::mem::replace(cursor, along as i32);
                words.push((step << 1 ^ step >> 31) as u32);
            }
        }
        words.extend((form == Form::Area).then(|| command(CLOSE_PATH, 1)));
    }
    words
}

pub struct LayerWriter<'t> {
    layer: Layer,
    /// Where each text stands among the layer's values.
    positions: BTreeMap<&'t str, u32>,
}

impl<'t> LayerWriter<'t> {
    pub fn new(name: &str) -> Self {
        let keys = KEYS.map(String::from).into();
        let layer = Layer { name: name.into(), keys, extent: EXTENT, version: 2, ..Layer::default() };
        Self { layer, positions: BTreeMap::new() }
    }

    /// The parts are a point, a line, or a ring and its holes. An empty name is left out.
    pub fn add(&mut self, class: &'t str, name: &'t str, form: Form, parts: &[Vec<Position>]) {
        let mut tags = Vec::new();
        for (key, text) in (0..).zip([class, name]).filter(|(_, text)| !text.is_empty()) {
            let values = &mut self.layer.values;
            let value = self.positions.entry(text).or_insert_with(|| {
                values.push(Value { text: text.into() });
                values.len() as u32 - 1
            });
            tags.extend([key, *value]);
        }
        let kind = match form {
            Form::Point => POINT,
            Form::Line => LINE,
            Form::Area => POLYGON,
        };
        self.layer.features.push(Feature { tags, kind, geometry: geometry(form, parts) });
    }

    /// Concatenated protobuf messages merge, so a tile can grow by a layer at a time. An empty layer is left out.
    pub fn append_to(self, tile: &mut Vec<u8>) {
        if !self.layer.features.is_empty() {
            tile.append(&mut Tile { layers: vec![self.layer] }.encode_to_vec());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn geometries_are_those_of_the_specifications_examples() {
        assert_eq!(geometry(Form::Point, &[vec![[25.0, 17.0]]]), [9, 50, 34]);
        assert_eq!(geometry(Form::Line, &[vec![[2.0, 2.0], [2.0, 10.0], [10.0, 10.0]]]), [9, 4, 4, 18, 0, 16, 16, 0]);
        assert_eq!(
            geometry(Form::Area, &[vec![[3.0, 6.0], [8.0, 12.0], [20.0, 34.0]]]),
            [9, 6, 12, 18, 10, 12, 24, 44, 15]
        );
    }
}
