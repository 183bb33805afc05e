//! Finds the street beside each nameless pavement, so that a walker is told its name.

use super::plan::Plan;
use rustc_hash::FxHashMap;
use wayword_engine::{geometry::Plane, turn::Heading};
use wayword_formats::{Point, SegmentId};

/// A pavement lies within so many metres of its street's middle, and within so many degrees of its direction.
const RANGE_METERS: f64 = 25.0;
const PARALLEL_DEGREES: f64 = 25.0;
/// Pavements are looked up in cells of this many degrees, which are wider than the range up to a latitude of 75°.
const CELL_DEGREES: f64 = 0.001;

/// The middle of a pavement's longest straight piece.
struct Sample {
    segment: SegmentId,
    point: Point,
    heading: Heading,
    /// The nearest street so far, with its distance.
    nearest: Option<(f64, SegmentId)>,
}

fn cell(point: Point) -> [i32; 2] {
    <[f64; 2]>::from(point.degrees()).map(|degrees| (degrees / CELL_DEGREES).floor() as i32)
}

fn pieces(plan: &Plan<'_>, segment: SegmentId) -> impl Iterator<Item = [Point; 2]> {
    plan.shape(segment).zip(plan.shape(segment).skip(1)).map(<[Point; 2]>::from)
}

fn sample(plan: &Plan<'_>, segment: SegmentId) -> Option<Sample> {
    let length = |&[start, end]: &[Point; 2]| Plane::at(start).between(start, end);
    let [start, end] = pieces(plan, segment).max_by(|one, other| length(one).total_cmp(&length(other)))?;
    let heading = Heading::leaving([start, end].into_iter())?;
    Some(Sample { segment, point: Plane::interpolate(start, end, 0.5), heading, nearest: None })
}

impl Sample {
    fn offer(&mut self, street: SegmentId, piece: [Point; 2], heading: Heading) {
        let angle = self.heading.angle_to(heading).abs();
        let [start, end] = piece.map(|point| Plane::at(self.point).project(point));
        let along = [end[0] - start[0], end[1] - start[1]];
        let share = -(start[0] * along[0] + start[1] * along[1]) / (along[0] * along[0] + along[1] * along[1]);
        let [east, north] = [0, 1].map(|axis| start[axis] + share.clamp(0.0, 1.0) * along[axis]);
        let meters = (east * east + north * north).sqrt();
        if angle.min(180.0 - angle) < PARALLEL_DEGREES && meters < self.nearest.map_or(RANGE_METERS, |(least, _)| least)
        {
            self.nearest = Some((meters, street));
        }
    }
}

/// The cells in and around a piece's bounding box. A piece of several kilometres, or one over the antimeridian, has none.
fn cells_around([start, end]: [Point; 2]) -> impl Iterator<Item = [i32; 2]> {
    const MOST_CELLS: i32 = 40;
    let [rows, columns] = [0, 1].map(|axis| {
        let [one, other] = [cell(start)[axis], cell(end)[axis]];
        if (one - other).abs() > MOST_CELLS { 0..0 } else { one.min(other) - 1..one.max(other) + 2 }
    });
    rows.flat_map(move |row| columns.clone().map(move |column| [row, column]))
}

pub fn streets_beside(plan: &Plan<'_>) -> FxHashMap<SegmentId, SegmentId> {
    let is_nameless = |segment| plan.rule(segment).name.is_empty();
    let pavements = plan.segment_ids().filter(|&segment| plan.rule(segment).is_sidewalk && is_nameless(segment));
    let mut samples: FxHashMap<[i32; 2], Vec<Sample>> = FxHashMap::default();
    for sample in pavements.filter_map(|segment| sample(plan, segment)) {
        samples.entry(cell(sample.point)).or_default().push(sample);
    }
    let has_pavements = !samples.is_empty();
    for street in
        plan.segment_ids().filter(|&segment| has_pavements && plan.rule(segment).is_road() && !is_nameless(segment))
    {
        for piece in pieces(plan, street) {
            let Some(heading) = Heading::leaving(piece.into_iter()) else { continue };
            for cell in cells_around(piece) {
                samples.get_mut(&cell).into_iter().flatten().for_each(|sample| sample.offer(street, piece, heading));
            }
        }
    }
    samples.into_values().flatten().filter_map(|sample| Some((sample.segment, sample.nearest?.1))).collect()
}
