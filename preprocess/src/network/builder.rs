//! Collects vertices, edges and classes from every kind of input, and sorts them into the blob's arrays.

use super::{
    edge_log::EdgeLog,
    passages::{Passage, PassagePool},
};
use crate::{Error, blob::Sections, costs::measure_paces, spill::Spill};
use rustc_hash::FxHashMap;
use wayword_engine::geometry::walking_cost;
use wayword_formats::{
    About, Action, Alphabet, ClassId, Column, Cost, EdgeId, EdgeRow, Facts, Graph, Heights, Id, InEdge, Incoming,
    Islands, Layer, Map, Meters, OsmIds, Ragged, RentalStation, Roads, Role, Signs, SiteId, Snapping, TagId, TextId,
    Texts, Timetable, VertexId, ids,
};

/// Platforms must be the last vertices, so until the end they are numbered apart, with this bit.
const PLATFORM: u32 = 1 << 31;
/// An edge of so large a map takes about nine bytes, so more would not fit one array.
const MAX_EDGES: usize = 470_000_000;

pub fn check_edge_count(count: usize) -> Result<(), Error> {
    if count > MAX_EDGES {
        return Err(Error::limit(format!(
            "the network has at least {count} edges, past the limit of {MAX_EDGES}; cut it with --bbox, or keep fewer --layers"
        )));
    }
    Ok(())
}

/// Texts, each stored once.
#[derive(Default)]
pub struct Pool<I> {
    pub texts: Texts<I>,
    known: FxHashMap<Box<str>, I>,
}

impl<I: Id> Pool<I> {
    pub fn add(&mut self, text: &str) -> I {
        self.known.get(text).copied().unwrap_or_else(|| *self.known.entry(text.into()).or_insert(self.texts.push(text)))
    }
}

#[derive(Default)]
pub struct Builder {
    pub facts: Facts,
    pub map: Map,
    pub osm_ids: Option<OsmIds>,
    pub texts: Pool<TextId>,
    pub snapping: Snapping,
    pub islands: Islands,
    pub signs: Option<Signs>,
    pub heights: Option<Heights>,
    /// Whether cars keep to the left.
    pub keeps_left: bool,
    pub roads: Option<Roads>,
    /// The linked stations that came from GBFS, and the ids by which their status refers to them.
    pub rental_stations: Column<usize, RentalStation>,
    pub rental_ids: Texts<usize>,
    /// `None` for a table, whose edges have little in common.
    pub pool: Option<PassagePool>,
    tags: Pool<TagId>,
    alphabet: Alphabet,
    classes: FxHashMap<(Action, Vec<TagId>), ClassId>,
    roles: Column<VertexId, Role>,
    sites: Column<VertexId, SiteId>,
    platform_sites: Vec<SiteId>,
    edges: EdgeLog,
}

impl Builder {
    pub fn new(spill: &Spill) -> Self {
        let facts = Facts { footpath: ClassId::NONE, ..Facts::default() };
        Self { facts, edges: EdgeLog::new(spill), ..Self::default() }
    }

    pub fn tag(&mut self, tag: &str) -> TagId {
        self.tags.add(tag)
    }

    /// Finds or adds a class. The order of its tags is kept.
    pub fn class(&mut self, action: Action, tags: &[&str]) -> ClassId {
        let tags: Vec<TagId> = tags.iter().map(|tag| self.tags.add(tag)).collect();
        *self.classes.entry((action, tags)).or_insert_with_key(|(_, tags)| {
            self.alphabet.class_tags.push(tags.iter().copied());
            self.alphabet.actions.push(action.code())
        })
    }

    pub fn silent(&mut self, action: Action, cost: Cost) -> Passage {
        Passage::new(self.class(action, &[]), cost, Meters::default())
    }

    /// A straight walk of some length, added to the cost of `besides`.
    pub fn walk(&self, length: Meters, besides: Passage) -> Passage {
        let cost = besides.cost + walking_cost(length, self.facts.walk_speed);
        Passage { cost, length, kmh: Some(f64::from(self.facts.walk_speed) / 1e6), ..besides }
    }

    pub fn vertex(&mut self, site: SiteId, role: Role) -> VertexId {
        self.facts.layers = self.facts.layers.with(role.layer());
        self.sites.push(site);
        self.roles.push(role)
    }

    pub fn vertex_count(&self) -> usize {
        self.roles.len()
    }

    pub fn platform(&mut self, site: SiteId) -> VertexId {
        self.platform_sites.push(site);
        VertexId((self.platform_sites.len() as u32 - 1) | PLATFORM)
    }

    pub fn platform_count(&self) -> usize {
        self.platform_sites.len()
    }

    /// A platform vertex's position among the platforms.
    pub fn platform_number(platform: VertexId) -> usize {
        (platform.0 & !PLATFORM) as usize
    }

    pub fn edge(&mut self, tail: VertexId, head: VertexId, passage: Passage) {
        let row = self.pool.as_mut().map_or_else(|| passage.plain_row(head), |pool| pool.row(head, passage));
        self.edges.push(tail, row);
    }

    pub fn check_size(&self) -> Result<(), Error> {
        check_edge_count(self.edges.count)
    }

    /// Makes the sections. Each is spilled to disk before the next is made.
    pub fn finish(mut self, about: About, timetable: Option<Timetable>, spill: &Spill) -> Result<Sections, Error> {
        self.check_size()?;
        let first_platform = self.roles.len() as u32;
        for site in std::mem::take(&mut self.platform_sites) {
            self.vertex(site, Role::new(Layer::Ride, false, false));
        }
        let timetable = timetable.map(|timetable| Timetable { first_platform, ..timetable });
        let place = |vertex: VertexId| {
            if vertex.0 & PLATFORM == 0 { vertex } else { VertexId(first_platform + (vertex.0 & !PLATFORM)) }
        };
        let class_count = self.alphabet.actions.len();
        let points = self.map.points.clone();
        let mut sections = Sections::default();
        sections.store(0, About { facts: self.facts, ..about }, spill)?;
        sections.store(0, Alphabet { tags: self.tags.texts.into(), ..self.alphabet }, spill)?;
        sections.store(0, self.snapping, spill)?;
        if let Some(signs) = self.signs {
            sections.store(0, self.islands, spill)?;
            sections.store(0, signs, spill)?;
        }
        sections.store_if_present(self.osm_ids, spill)?;
        sections.store_if_present(self.heights, spill)?;
        sections.store(0, Map { texts: self.texts.texts, ..self.map }, spill)?;
        sections.store_if_present(timetable, spill)?;
        sections.store_if_present(self.roads, spill)?;

        let placed = self.edges.read()?.map(|(tail, row)| (place(tail), EdgeRow { head: place(row.head), ..row }));
        let edges = Ragged::grouped(self.roles.len(), placed);
        drop(self.edges);
        let passages = self.pool.map(|pool| pool.passages);
        sections.store(0, reversed(&edges, passages.is_some()), spill)?;

        let site_count = self.sites.as_slice().iter().map(|site| site.index() + 1).max().unwrap_or(0).max(points.len());
        let mut vertices_at = Ragged::grouped(site_count, self.sites.entries().map(|(vertex, &site)| (site, vertex)));
        if self.sites.as_slice().is_sorted() {
            vertices_at.items = Column::default();
        }
        let mut graph = Graph { edges, roles: self.roles, sites: self.sites, vertices_at, paces: Column::default() };
        measure_paces(&mut graph, passages.as_ref(), points.as_slice(), class_count);
        sections.store(0, graph, spill)?;
        sections.store_if_present(passages, spill)?;
        Ok(sections)
    }
}

/// If `is_relative`, edges count from the first of their tail.
fn reversed(edges: &Ragged<VertexId, EdgeRow>, is_relative: bool) -> Incoming {
    let by_head = ids(edges.len()).flat_map(|tail| {
        let first = if is_relative { 0 } else { edges.span(tail).start };
        (first..).zip(&edges[tail]).map(move |(at, row)| (row.head, InEdge { tail, edge: EdgeId::new(at) }))
    });
    Incoming { edges: Ragged::grouped(edges.len(), by_head) }
}
