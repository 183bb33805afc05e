//! Attaches stops to the streets of a blob, without cutting any.
//!
//! A stop beside a junction is linked to that. Any other gets a point inside a segment, with an edge from each end of the
//! segment and one to each end. Those follow the segment's own edges, so they keep its tags, its access and its pace.

use crate::network::{
    builder::Builder,
    linking::{SAME_SPOT_METERS, Suitability},
    passages::{Passage, Subject},
};
use rayon::prelude::*;
use std::collections::BTreeSet;
use wayword_engine::{
    View,
    geometry::{Plane, distance},
    snap::{
        RANGE_METERS,
        nearest::{self, Foot, Projection},
    },
};
use wayword_formats::{
    Attachment, Attachments, Cost, DirectedSegment, EdgeId, Id, Islands, Layer, Layers, Meters, Point, Role, SegmentId,
    SiteId, StreetPart, VertexId,
};

/// The walk layer's position in `Layer::SNAPPED`.
const WALK: usize = 0;

/// The way from a stop to its nearest street.
#[derive(Clone)]
pub struct StopLink {
    pub length: Meters,
    /// The vertices that lead to the stop, and those that the stop leads to.
    pub tails: Vec<VertexId>,
    pub heads: Vec<VertexId>,
}

/// The streets that one can walk along.
#[derive(Clone, Copy)]
struct Footways<'a> {
    view: &'a View<'a>,
    first_islet: u32,
}

impl Footways<'_> {
    /// `None` for a mainland.
    fn island(self, segment: SegmentId) -> Option<u32> {
        Some(self.view.section::<Islands>(0).ok()??.layers[WALK].find(segment)?.island)
    }

    fn suitability(self, foot: Foot) -> Option<Suitability> {
        let edge = [false, true]
            .into_iter()
            .find_map(|back| self.view.graph.walk_along(DirectedSegment::along(foot.segment, back)))?;
        // A street's class is listed right after its layer.
        let class = self.view.alphabet.tags_of(self.view.graph.passage(edge).class).nth(1)?;
        let is_islet = self.island(foot.segment).unwrap_or(0) >= self.first_islet;
        Some(Suitability::new(is_islet, class, foot.squared.sqrt()))
    }

    /// A stop may lie in a tunnel or on a viaduct, so the level of a street does not count.
    fn nearest(self, point: Point) -> Option<Projection> {
        let plane = Plane::at(point);
        let mut best: Option<((Suitability, SegmentId), Foot)> = None;
        let mut reach = RANGE_METERS;
        nearest::search(self.view.snapping.streets_of(WALK), &plane, &mut |leaf| {
            let foot = leaf.in_layer(WALK).map(|leaf| nearest::foot(self.view, &plane, SegmentId(leaf.id)));
            if let Some(foot) = foot.filter(|foot| foot.squared.sqrt() <= reach)
                && let Some(own) = self.suitability(foot)
                && best.is_none_or(|(best, _)| (own, foot.segment) < best)
            {
                best = Some(((own, foot.segment), foot));
                reach = reach.min(own.reach());
            }
            (reach * reach).next_up()
        });
        nearest::project(self.view, &plane, best?.1)
    }

    fn meters(self, segment: SegmentId) -> f64 {
        self.view.graph.listed.passages.map_or(0.0, |passages| f64::from(passages.lengths.at(segment.index())) / 1000.0)
    }

    /// The junction that a projection lies at, if it is at one.
    fn junction(self, projection: Projection) -> Option<SiteId> {
        let end = self.view.map.segments.at(projection.segment).ends[usize::from(projection.fraction > 0.5)];
        let share = projection.fraction.min(1.0 - projection.fraction);
        (share * self.meters(projection.segment) <= SAME_SPOT_METERS).then_some(end)
    }

    /// Adds the edges from some tails to a head, along a stretch of a whole edge.
    fn add_part(
        self,
        builder: &mut Builder,
        section: &mut Attachments,
        (edge, part): (EdgeId, StreetPart),
        tails: &[VertexId],
        head: VertexId,
    ) {
        let whole = self.view.graph.passage(edge);
        let of_part = |amount: u32| {
            let [from, to] = part.stretch.map(|fraction| (f64::from(amount) * f64::from(fraction)).round() as u64);
            to - from
        };
        let length = Meters { millis: of_part(whole.millimeters) };
        let measure = builder.pool.get_or_insert_default().new_measure(length);
        let kmh = self.view.graph.kind(edge).map(|(kind, _)| 3.6 / kind.weight_per_millimeter());
        let passage = Passage {
            class: whole.class,
            cost: Cost(of_part(whole.weight)),
            length,
            kmh,
            subject: Subject::Part(measure),
            gait: self.view.graph.gait(edge),
            proviso: None,
        };
        section.parts.push(part);
        tails.iter().for_each(|&tail| builder.edge(tail, head, passage));
    }

    /// Adds the edges along one direction of a segment, given its attachments in that order.
    fn add_parts(
        self,
        builder: &mut Builder,
        section: &mut Attachments,
        along: DirectedSegment,
        passed: &[Attachment],
    ) {
        let graph = &self.view.graph;
        let Some(edge) = graph.walk_along(along) else { return };
        let part = |stretch| (edge, StreetPart { street: along, stretch });
        let tails = graph
            .edges_along(Layer::Walk, along)
            .filter_map(|(tail, edge, _)| (!graph.is_closed(edge)).then_some(tail));
        let mut tails = Vec::from_iter(tails);
        tails.dedup();
        for (number, attachment) in passed.iter().enumerate() {
            let here = attachment.along(along.is_reversed());
            self.add_part(builder, section, part([0.0, here]), &tails, attachment.inward);
            let later = passed[number + 1..].iter().map(|later| (later.inward, later.along(along.is_reversed())));
            for (head, there) in later.chain([(graph.head(edge), 1.0)]) {
                self.add_part(builder, section, part([here, there]), &[attachment.outward], head);
            }
        }
    }
}

/// Returns the link of each point that has a street in range. `section` must have the stops' points, and no others yet.
pub fn attach(
    builder: &mut Builder,
    section: &mut Attachments,
    (view, first_islet): (&View<'_>, u32),
    points: &[Option<Point>],
) -> Vec<Option<StopLink>> {
    let streets = Footways { view, first_islet };
    let project = |(stop, &point): (usize, &Option<Point>)| Some((streets.nearest(point?)?, stop, point?));
    let mut projections: Vec<_> = points.par_iter().enumerate().filter_map(project).collect();
    projections.sort_by(|(one, ..), (other, ..)| {
        one.segment.cmp(&other.segment).then(one.fraction.total_cmp(&other.fraction))
    });
    let islands =
        BTreeSet::from_iter(projections.iter().filter_map(|(projection, ..)| streets.island(projection.segment)));
    section.served_islands = islands.into_iter().collect();
    section.first_part = builder.pool.get_or_insert_default().passages.lengths.len() as u32;

    let mut links = vec![None; points.len()];
    for on_segment in projections.chunk_by(|(one, ..), (other, ..)| one.segment == other.segment) {
        let segment = on_segment[0].0.segment;
        let mut passed: Vec<Attachment> = Vec::new();
        for &(projection, stop, point) in on_segment {
            if let Some(site) = streets.junction(projection) {
                let tails = Vec::from_iter(view.graph.vertices_in(site, Layers::default().with(Layer::Walk)));
                let length = Meters::from_f64(distance(point, view.point(site)));
                links[stop] = Some(StopLink { length, heads: tails[..1].into(), tails });
                continue;
            }
            let apart = |last: &Attachment| (projection.fraction - f64::from(last.fraction)) * streets.meters(segment);
            if passed.last().is_none_or(|last| apart(last) > SAME_SPOT_METERS) {
                let site = SiteId::new(view.map.points.len() + section.points.push(projection.point));
                let [inward, outward] = [(); 2].map(|()| builder.vertex(site, Role::new(Layer::Walk, false, false)));
                passed.push(Attachment { segment, fraction: projection.fraction as f32, inward, outward });
            }
            let Attachment { inward, outward, .. } = passed[passed.len() - 1];
            let length = Meters::from_f64(distance(point, section.points[section.points.len() - 1]));
            // The way to another stop at the same point passes no part of the street.
            links[stop] = Some(StopLink { length, tails: vec![inward], heads: vec![outward, inward] });
        }
        passed.iter().for_each(|&attachment| _ = section.links.push(attachment));
        for is_reversed in [false, true] {
            streets.add_parts(builder, section, DirectedSegment::along(segment, is_reversed), &passed);
            passed.reverse();
        }
    }
    links
}
