//! The box that `--bbox` cuts out of the inputs.

use crate::Error;
use wayword_formats::Point;

/// The box includes its edges. It crosses the antimeridian if its western edge has the greater longitude.
#[derive(Clone, Copy)]
pub struct Bbox {
    south_west: Point,
    north_east: Point,
}

impl Bbox {
    pub fn parse(text: &str) -> Result<Self, Error> {
        let refuse = |cause: &str| {
            Error::config(format!(
                "--bbox {text:?} {cause}; give WEST,SOUTH,EAST,NORTH in degrees, such as 9.04,45.38,9.28,45.54"
            ))
        };
        let numbers: Option<Vec<f64>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
        let Some(&[west, south, east, north]) = numbers.as_deref() else { return Err(refuse("is not four numbers")) };
        let corners = Point::from_degrees(south, west).zip(Point::from_degrees(north, east));
        let (south_west, north_east) = corners.ok_or_else(|| refuse("is not on the globe"))?;
        if south >= north || west == east {
            return Err(refuse("is empty"));
        }
        // Such a box would span over half the globe, so the two edges were swapped.
        if west > east && west - east < 180.0 {
            return Err(refuse("has its eastern edge first"));
        }
        Ok(Self { south_west, north_east })
    }

    pub fn contains(self, point: Point) -> bool {
        let is_east_enough = point.lon >= self.south_west.lon;
        let is_west_enough = point.lon <= self.north_east.lon;
        let wraps = self.south_west.lon > self.north_east.lon;
        (self.south_west.lat..=self.north_east.lat).contains(&point.lat)
            && if wraps { is_east_enough || is_west_enough } else { is_east_enough && is_west_enough }
    }
}
