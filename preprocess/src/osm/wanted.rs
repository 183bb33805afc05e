//! What a build needs of a map.

use super::rules;
use crate::{Config, Error, places::Kinds};
use wayword_formats::Layer;

pub struct Wanted<'a> {
    /// In km/h, for each profile that is wanted. A car's speed comes from the way.
    pub(super) speeds: [Option<f32>; 3],
    pub(super) kinds: &'a Kinds,
    pub(super) stations: bool,
}

impl<'a> Wanted<'a> {
    pub fn new(config: &Config, kinds: &'a Kinds) -> Result<Self, Error> {
        let layers = config.layers()?;
        let speeds = [
            layers.has(Layer::Walk).then_some(config.walk_speed.unwrap_or(rules::WALK_KMH) as f32),
            (layers.has(Layer::Bike) || layers.has(Layer::Rental))
                .then_some(config.bike_speed.unwrap_or(rules::BIKE_KMH) as f32),
            layers.has(Layer::Car).then_some(0.0),
        ];
        Ok(Self { speeds, kinds, stations: layers.has(Layer::Rental) })
    }
}
