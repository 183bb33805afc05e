//! Refuses settings that are incomplete or contradict each other, before any work is done.

use super::Config;
use crate::{Error, overwrite::would_replace};
use std::path::Path;

impl Config {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let has_streets = self.maps().next().is_some();
        let is_map = has_streets || !self.gtfs.is_empty();
        let is_speed = |speed: Option<f64>| speed.is_none_or(|speed| (0.5..=100.0).contains(&speed));
        let is_input = |output: &Path| self.files_read().any(|input| would_replace(output, input));
        let faults = [
            (!is_map && !self.is_table(), "there is nothing to build; give --osm, --gtfs, --edges or --dimacs"),
            (is_map && self.is_table(), "a table cannot be combined with a map or timetable; build two blobs"),
            (self.edges.is_some() && self.dimacs.is_some(), "give either --edges or --dimacs, not both"),
            (self.nodes.is_some() && !self.is_table(), "--nodes belongs to a table; add --edges or leave it out"),
            (self.is_table() && self.bbox.is_some(), "--bbox cuts maps and timetables, not tables; leave it out"),
            (self.is_table() && !self.layers.is_empty(), "a table has one layer; leave out --layers"),
            (!self.gbfs.is_empty() && !has_streets, "rental stations need streets; add --osm"),
            (!self.elevation.is_empty() && !has_streets, "heights need streets; add --osm"),
            (self.drive_on.is_some() && !has_streets, "--drive-on belongs to a map; add --osm or leave it out"),
            (!self.place.is_empty() && !has_streets, "places need streets; add --osm"),
            (
                !is_speed(self.walk_speed) || !is_speed(self.bike_speed),
                "give --walk-speed and --bike-speed in km/h, from 0.5 to 100",
            ),
            (
                self.min_change.max(self.switch_time) > Some(86_400),
                "give --min-change and --switch-time in seconds, up to 86400",
            ),
            (self.traffic.is_some() && !has_streets, "--traffic belongs to a map; for an edge table use --delays"),
            (self.delays.is_some() && !self.is_table(), "--delays belongs to an edge table; for a map use --traffic"),
            (self.threads > Some(1024), "--threads takes at most 1024"),
            (
                self.output.as_deref().is_some_and(is_input),
                "the output would replace one of the inputs; give another --output",
            ),
        ];
        match faults.into_iter().find(|&(is_fault, _)| is_fault) {
            Some((_, message)) => Err(Error::config(message)),
            None => self.layers().and(self.feed_policy()).and(self.keeps_left()).and(self.indexes()).map(drop),
        }
    }
}
