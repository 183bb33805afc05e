//! Stops at 0,0, which feeds write where they do not know a position.

use super::{Stop, Trip};
use crate::report::Notes;
use wayword_engine::geometry::distance;
use wayword_formats::Point;

const ZERO: Point = Point { lat: 0, lon: 0 };
/// No land is this near to 0,0. A feed with another stop in range is made up, and its 0,0 is a real position.
const SEA_METERS: f64 = 300_000.0;

/// A platform at 0,0 takes its station's position. Any other such stop is marked, and counted.
pub fn mark_unknown(stops: &mut [Stop], notes: &mut Notes) {
    if stops.iter().any(|stop| stop.point != ZERO && distance(stop.point, ZERO) < SEA_METERS) {
        return;
    }
    for at in 0..stops.len() {
        if stops[at].point != ZERO || !stops[at].has_position {
            continue;
        }
        let of_station = stops[at].parent.map_or(ZERO, |station| stops[station].point);
        let stop = &mut stops[at];
        stop.point = of_station;
        stop.has_position = of_station != ZERO;
        if !stop.has_position && stop.kind.takes_calls() {
            notes.skip("walks to and from stops at 0,0", || format!("stop {:?}", stop.id));
        }
    }
}

/// Draws each stop without a position at a stop beside it on a trip, so that no ride is measured by way of the sea.
pub fn draw_unknown(stops: &mut [Stop], trips: &[Trip]) {
    for trip in trips {
        let hops = trip.calls.windows(2).map(|pair| [pair[0].stop as usize, pair[1].stop as usize]);
        let hops_back = hops.clone().rev().map(|[from, to]| [to, from]);
        for [from, to] in hops.chain(hops_back) {
            if !stops[to].has_position && stops[to].point == ZERO {
                stops[to].point = stops[from].point;
            }
        }
    }
}
