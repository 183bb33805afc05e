//! What a build needs of a map.

use super::rules::{self, Travellers};
use crate::{Config, Error, places::Kinds};
use wayword_formats::Layer;

pub struct Wanted<'a> {
    pub(super) travellers: Travellers,
    pub(super) kinds: &'a Kinds,
    pub(super) stations: bool,
    pub(super) names: bool,
    pub(super) backdrop: bool,
}

impl<'a> Wanted<'a> {
    pub fn new(config: &Config, kinds: &'a Kinds) -> Result<Self, Error> {
        let layers = config.layers()?;
        let has_bikes = layers.has(Layer::Bike) || layers.has(Layer::Rental);
        let travellers = Travellers {
            is_wanted: [layers.has(Layer::Walk), has_bikes, layers.has(Layer::Car)],
            walk_kmh: config.walk_speed.unwrap_or(rules::WALK_KMH) as f32,
            bike_kmh: config.bike_speed.unwrap_or(rules::BIKE_KMH) as f32,
        };
        let backdrop = !config.no_backdrop && !config.compact;
        Ok(Self { travellers, kinds, stations: layers.has(Layer::Rental), names: !config.no_names, backdrop })
    }
}
