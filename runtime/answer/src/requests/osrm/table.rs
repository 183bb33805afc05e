//! OSRM's table service.

use super::{
    Call,
    fault::{Fault, invalid},
};
use crate::requests::limits::{MAX_COORDINATES, MAX_TIMED_DISTANCES};
use crate::{
    Writer,
    osrm::{Annotation, write_waypoint},
    requests::Refusal,
    tenths,
};
use alloc::{format, vec, vec::Vec};
use wayword_engine::{
    Coordinate, Router,
    geometry::distance,
    queries::{Cell, Table},
    snap::SnappedWaypoint,
};

impl<'a> Call<'_, 'a> {
    fn side(&self, name: &str) -> Result<Vec<usize>, Fault> {
        let remedy = || invalid(format!("{name} must be `all`, or indexes of coordinates such as 0;2"));
        let positions = self.request.positions(name).ok_or_else(remedy)?;
        Refusal::at_most(MAX_COORDINATES, positions.len(), name)?;
        Ok(positions)
    }

    /// Snaps the coordinates at some positions, as sources or as destinations.
    fn snap_all(
        &self,
        positions: &[usize],
        are_targets: bool,
    ) -> Result<Vec<(Coordinate, SnappedWaypoint<'a>)>, Fault> {
        let snap = |&position: &usize| {
            let given = self.request.points[position];
            let snap = if are_targets { Router::snap_target } else { Router::snap };
            let snapped = snap(self.router, &self.question.pattern, given)?;
            self.request.check_radius(position, &snapped).map(|()| (given.point, snapped))
        };
        positions.iter().map(snap).collect()
    }

    pub fn table(&mut self, json: &mut Writer) -> Result<(), Fault> {
        let request = self.request;
        let sources = self.side("sources")?;
        let destinations = self.side("destinations")?;
        let wanted =
            request.annotations(&[Annotation::Duration, Annotation::Distance])?.unwrap_or(vec![Annotation::Duration]);
        let with_meters = wanted.contains(&Annotation::Distance);
        let scale = request.positive("scale_factor")?.unwrap_or(1.0);
        let fallback_speed = request.positive("fallback_speed")?;
        let falls_back_snapped = request.choice("fallback_coordinate", &[("input", false), ("snapped", true)])?;
        if with_meters && self.question.pattern.depends_on_time() {
            Refusal::at_most(MAX_TIMED_DISTANCES, sources.len() * destinations.len(), "distances that depend on time")?;
        }
        let rows = self.snap_all(&sources, false)?;
        let columns = self.snap_all(&destinations, true)?;
        let [origins, targets] = [&sources, &destinations]
            .map(|side| Vec::from_iter(side.iter().map(|&position| request.location(position))));
        let query = self.query_without_ends();
        let mut cells =
            Table { query: &query, origins: &origins, destinations: &targets, with_meters }.fill(self.router)?;

        let width = destinations.len();
        if let Some(speed) = fallback_speed {
            let point = |(given, snapped): (Coordinate, SnappedWaypoint<'_>)| {
                if falls_back_snapped { snapped.point } else { given }.into()
            };
            let unrouted = cells.iter_mut().enumerate().filter(|(_, cell)| cell.is_none());
            json.raw(r#","fallback_speed_cells":"#).list(unrouted, |json, (number, cell)| {
                let meters = distance(point(rows[number / width]), point(columns[number % width]));
                *cell = Some(Cell { cost: meters / speed, meters, ..Cell::default() });
                json.list([number / width, number % width], |json, index| json.whole(index as u64))
            });
        }
        for annotation in wanted {
            let figure =
                |cell: &Cell| tenths(if annotation == Annotation::Distance { cell.meters } else { cell.cost * scale });
            json.raw(",\"").raw(annotation.name()).raw("s\":");
            json.list(cells.chunks(width), |json, row| {
                json.list(row, |json, cell| json.or_null(cell.as_ref().map(figure), Writer::number))
            });
        }
        if !request.skips_waypoints {
            for (key, side) in [(r#","sources":"#, rows), (r#","destinations":"#, columns)] {
                json.raw(key)
                    .list(side, |json, (given, snapped)| write_waypoint(json.raw("{"), &snapped, given).raw("}"));
            }
        }
        Ok(())
    }
}
