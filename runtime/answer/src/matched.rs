//! A matched trace as CSV rows, GeoJSON features or GPX tracks.

use super::{
    geojson::feature,
    gpx,
    json::{tenths, thousandths},
    printing::cell,
};
use alloc::{format, string::String, vec, vec::Vec};
use serde::Serialize;
use wayword_engine::{Coordinate, Fix, Matching, geometry::distance};

#[derive(Clone, Copy, PartialEq)]
pub enum MatchFormat {
    Csv,
    GeoJson,
    Gpx,
}

impl MatchFormat {
    /// What stands before the first item, between two, and after the last.
    pub fn frame(self) -> [&'static str; 3] {
        match self {
            Self::Csv => ["trace,fix,seconds,matching,lat,lon,street,offset,meters\n", "", ""],
            Self::GeoJson => [r#"{"type":"FeatureCollection","features":["#, ",\n", "]}\n"],
            Self::Gpx => [gpx::OPENING, "", "\n</gpx>\n"],
        }
    }
}

/// Fixes and matchings count from 1.
#[derive(Serialize)]
struct Properties<'t> {
    trace: &'t str,
    matching: usize,
    first_fix: usize,
    last_fix: usize,
    meters: f64,
    cost: f64,
    confidence: f64,
}

/// The point of a street that a fix has been matched to.
#[derive(Clone, Copy)]
pub struct OnStreet<'a> {
    /// The number of the matching, counted from 1.
    pub matching: usize,
    pub point: Coordinate,
    pub street: &'a str,
    /// The metres from the fix to that point.
    pub offset: f64,
    /// The length of the route from the previous fix.
    pub meters: f64,
}

pub struct Matched<'t, 'a> {
    pub name: &'t str,
    pub fixes: &'t [Fix],
    pub matchings: Vec<Matching<'a>>,
}

impl<'a> Matched<'_, 'a> {
    pub fn matched_count(&self) -> usize {
        self.matchings.iter().map(|matching| matching.fixes.len()).sum()
    }

    /// Has an item for each fix, which is `None` if the fix is unmatched.
    pub fn on_streets(&self) -> Vec<Option<OnStreet<'a>>> {
        let mut all = vec![None; self.fixes.len()];
        for (matching, number) in self.matchings.iter().zip(1..) {
            let lengths = [0.0].into_iter().chain(matching.parts.iter().map(|part| tenths(part.meters())));
            for (fix, meters) in matching.fixes.iter().zip(lengths) {
                let offset = tenths(distance(self.fixes[fix.number].point.into(), fix.point.into()));
                all[fix.number] =
                    Some(OnStreet { matching: number, point: fix.point, street: fix.street, offset, meters });
            }
        }
        all
    }

    fn rows(&self) -> Vec<String> {
        let cells = |OnStreet { matching, point, street, offset, meters }| {
            format!("{matching},{point},{},{offset},{meters}", cell(street))
        };
        let row = |((on_street, fix), number): ((Option<OnStreet<'a>>, &Fix), usize)| {
            let seconds = fix.seconds.map(|seconds| format!("{seconds}")).unwrap_or_default();
            format!("{},{number},{seconds},{}\n", cell(self.name), on_street.map_or(",,,,,".into(), cells))
        };
        self.on_streets().into_iter().zip(self.fixes).zip(1..).map(row).collect()
    }

    fn feature(&self, matching: &Matching<'_>, number: usize) -> String {
        let route = matching.route();
        let properties = Properties {
            trace: self.name,
            matching: number,
            first_fix: matching.fixes[0].number + 1,
            last_fix: matching.fixes[matching.fixes.len() - 1].number + 1,
            meters: route.meters(),
            cost: route.cost(),
            confidence: thousandths(matching.confidence),
        };
        feature(&route.shape(), properties)
    }

    pub fn items(&self, format: MatchFormat) -> Vec<String> {
        match format {
            MatchFormat::Csv => self.rows(),
            MatchFormat::GeoJson => {
                self.matchings.iter().zip(1..).map(|(matching, number)| self.feature(matching, number)).collect()
            }
            MatchFormat::Gpx => {
                let segments = self.matchings.iter().map(|matching| gpx::track_points(matching.route().legs()));
                let lines = gpx::track(self.name, segments);
                lines.into_iter().map(|line| format!("\n{line}")).collect()
            }
        }
    }
}
