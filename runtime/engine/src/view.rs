//! A blob's sections, borrowed in place.

use crate::{
    Coordinate, Location, Prepared,
    error::blob_fault,
    live::{Live, SideTable},
    memo::Memo,
    search::Run,
    turn::Hand,
};
use alloc::string::ToString;
use wayword_formats::{
    About, Action, Alphabet, ArchivedAbout, ArchivedAlphabet, ArchivedConditions, ArchivedDelays, ArchivedMap,
    ArchivedOsmIds, ArchivedSnapping, ArchivedTimetable, ArchivedTree, Bounds, ClassId, Cost, Delays, DirectedSegment,
    EdgeId, Facts, GraphView, Id, Layer, Moment, OsmIds, Plain, Point, SegmentId, SiteId, Snapping, StopId, Timetable,
    Traveller, VertexId,
    container::{Directory, Fault, Section, SectionBytes},
    format1,
};

#[derive(Clone, Copy)]
pub struct View<'a> {
    bytes: &'a [u8],
    directory: &'a Directory,
    pub(crate) memo: &'a Memo,
    pub facts: Facts,
    pub about: &'a ArchivedAbout,
    pub alphabet: &'a ArchivedAlphabet,
    pub graph: GraphView<'a>,
    pub map: &'a ArchivedMap,
    pub(crate) osm_ids: Option<&'a ArchivedOsmIds>,
    pub snapping: &'a ArchivedSnapping,
    pub timetable: Option<&'a ArchivedTimetable>,
    pub delays: Option<&'a ArchivedDelays>,
    pub live: Option<Live<'a>>,
}

/// A stop as a query would name it: with its feed, where several feeds have its id.
pub fn stop_location(timetable: &ArchivedTimetable, stop: StopId) -> Location {
    let id = timetable.stop_ids.texts.at(stop);
    if timetable.stop_ids.find(id).nth(1).is_none() {
        return Location::Stop(id.into());
    }
    Location::Stop([timetable.texts.at(timetable.stops.at(stop).feed), id].join(":"))
}

impl<'a> View<'a> {
    pub fn new(bytes: &'a [u8], directory: &'a Directory, memo: &'a Memo) -> Result<Self, Fault> {
        let sections: &dyn SectionBytes<'a> = &(bytes, directory);
        let about = sections.required::<About>()?;
        let graph = GraphView::open(sections)?;
        Ok(Self {
            bytes,
            directory,
            memo,
            facts: Facts::load(&about.facts),
            about,
            alphabet: sections.required::<Alphabet>()?,
            graph,
            map: graph.map,
            osm_ids: sections.optional::<OsmIds>(0)?,
            snapping: sections.required::<Snapping>()?,
            timetable: sections.optional::<Timetable>(0)?,
            delays: sections.optional::<Delays>(0)?,
            live: None,
        })
    }

    pub fn with_live(self, side: Option<&'a SideTable>) -> Self {
        let open = |side: &'a SideTable| Live {
            side,
            timetable: Timetable::access(&side.runs).expect("this process has archived it"),
        };
        Self { live: side.map(open), ..self }
    }

    /// Makes its edges, and its straight walks, those of a traveller.
    pub(crate) fn read_for(&mut self, traveller: Traveller) {
        if let Some(reading) = self.graph.reading.as_ref().filter(|reading| reading.traveller != traveller) {
            self.facts.walk_speed = reading.speeds(traveller)[1][0];
            self.graph.read_for(traveller, self.graph.moment());
        }
    }

    /// This view as a pattern's settings have it. A product must be made with such a view.
    #[must_use]
    pub fn under(mut self, prepared: &Prepared) -> Self {
        self.read_for(prepared.profile.settings.traveller);
        self
    }

    /// This view at another moment. All lower bounds are measured at [`Moment::Best`].
    #[must_use]
    pub fn at(self, moment: Moment) -> Self {
        Self { graph: self.graph.at(moment), ..self }
    }

    pub fn conditions(&self) -> Option<&'a ArchivedConditions> {
        self.graph.reading.as_ref().map(|reading| reading.conditions)
    }

    /// This view without live data, which is what indexes are built from.
    #[must_use]
    pub fn as_built(self) -> Self {
        Self { live: None, ..self }
    }

    /// The timetable that holds a ride's line and times, which is the blob's or that of live data.
    #[inline]
    pub fn timetable_of(&self, run: Run) -> Option<&'a ArchivedTimetable> {
        self.live.filter(|_| run.is_live()).map(|live| live.timetable).or(self.timetable)
    }

    pub fn class_of(&self, run: Run) -> Option<ClassId> {
        self.timetable_of(run).map(|timetable| timetable.lines.at(run.line).class)
    }

    /// Whether an edge's length counts as walking. Visits and rental stations are reached on foot.
    #[inline]
    pub fn is_walked(&self, edge: EdgeId) -> bool {
        !matches!(self.alphabet.action(self.graph.passage(edge).class), Action::Travel(layer) if layer != Layer::Walk)
    }

    /// The box around all that a point can snap to.
    pub fn extent(&self) -> Option<Bounds> {
        let trees = self.snapping.streets.iter().chain([self.site_tree()]);
        let roots = trees.filter_map(|tree| tree.levels.items.iter().next_back());
        roots.map(|root| root.bounds).reduce(|one, other| one.union(other))
    }

    /// A section that a blob need not have.
    pub fn section<S: Section>(&self, key: u32) -> Result<Option<&'a S::Archived>, crate::Error> {
        let sections: &dyn SectionBytes<'a> = &(self.bytes, self.directory);
        sections.optional::<S>(key).map_err(blob_fault)
    }

    pub fn directory(&self) -> &'a Directory {
        self.directory
    }

    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    pub fn is_table(&self) -> bool {
        self.facts.layers.has(Layer::Table)
    }

    pub fn has_coordinates(&self) -> bool {
        self.graph.point_count() > 0
    }

    #[inline]
    pub fn point_of(&self, vertex: VertexId) -> Option<Point> {
        self.graph.point(self.graph.site(vertex))
    }

    /// The point of a site in a blob with coordinates.
    #[inline]
    pub fn point(&self, site: SiteId) -> Point {
        self.graph.point(site).unwrap_or_default()
    }

    /// The stops, or a table's nodes, that a point can snap to.
    pub(crate) fn site_tree(&self) -> &'a ArchivedTree {
        self.graph.attachments.map_or(&self.snapping.sites, |attachments| &attachments.stops)
    }

    /// A street's points, with both its ends.
    #[inline(always)]
    pub fn shape(&self, segment: SegmentId) -> impl Iterator<Item = Point> + Clone + use<'a> {
        let map = self.map;
        let mut first = None;
        let mut last = None;
        if !format1::shapes_have_ends(&self.graph) {
            let ends = map.segments.at(segment).ends;
            first = Some(map.points.at(ends[0]));
            last = Some(map.points.at(ends[1]));
        }
        first.into_iter().chain(map.shapes.of(segment)).chain(last)
    }

    /// A street's points in the direction of travel. Each is read only when it is asked for.
    #[inline]
    pub fn shape_along(&self, directed: DirectedSegment) -> impl Iterator<Item = Point> + use<'a> {
        let map = self.map;
        let mut ends = map
            .segments
            .at(directed.segment())
            .ends
            .map(|site| Some(site).filter(|_| !format1::shapes_have_ends(&self.graph)));
        let mut inner = map.shapes.span(directed.segment());
        if directed.is_reversed() {
            ends.reverse();
        }
        let inner = core::iter::from_fn(move || if directed.is_reversed() { inner.next_back() } else { inner.next() });
        let [first, last] = ends.map(|end| end.into_iter().map(|site| map.points.at(site)));
        first.chain(inner.map(|position| map.shapes.items.at(position))).chain(last)
    }

    /// Empty if the street has no name.
    pub(crate) fn street_name(&self, segment: SegmentId) -> &'a str {
        self.map.texts.at(self.map.segments.at(segment).name)
    }

    /// The side of the road that cars keep to.
    pub fn traffic_side(&self) -> Hand {
        let signs = self.section::<wayword_formats::Signs>(0).ok().flatten();
        if signs.is_some_and(|signs| signs.keeps_left == 1) { Hand::Left } else { Hand::Right }
    }

    /// A cost in seconds, or in the table's own unit.
    pub fn shown(&self, cost: Cost) -> f64 {
        cost.0 as f64 / f64::from(self.facts.cost_scale)
    }

    /// A duration as a cost.
    pub fn cost_of(&self, duration: core::time::Duration) -> Cost {
        Cost((duration.as_millis().saturating_mul(self.facts.cost_scale.into()) / 1000).min(1 << 50) as u64)
    }

    /// A site as a query would name it.
    pub fn location_of(&self, site: SiteId) -> Location {
        match (site.index().checked_sub(self.node_count()), self.timetable, self.node_id(site)) {
            (Some(stop), Some(timetable), _) if stop < timetable.stops.len() => stop_location(timetable, Id::new(stop)),
            (.., Some(id)) => Location::Node(id.to_string()),
            (.., None) => Location::Point(Coordinate(self.point(site))),
        }
    }

    /// A cost as a duration. A table's costs count as seconds.
    pub fn millis(&self, cost: Cost) -> i64 {
        match self.facts.cost_scale {
            1000 => cost.0 as i64,
            scale => (cost.0.saturating_mul(1000).div_ceil(u64::from(scale.max(1))) as i64).max(0),
        }
    }
}
