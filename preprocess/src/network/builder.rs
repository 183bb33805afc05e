//! Collects vertices, edges and classes from every kind of input, and sorts them into the blob's arrays.

use super::{
    edge_log::EdgeLog,
    passages::{Passage, PassagePool},
};
use crate::{Error, blob::Sections, costs::measure_paces, spill::Spill};
use rustc_hash::FxHashMap;
use wayword_engine::{geometry::walking_cost, turn::Hand};
use wayword_formats::{
    About, Action, Alphabet, ClassId, Column, Cost, EdgeId, EdgeRow, Facts, Graph, Heights, Id, InEdge, Incoming,
    Islands, Layer, Map, Meters, OsmIds, Ragged, Roads, Role, Signs, SiteId, Snapping, TagId, TextId, Texts, Timetable,
    VertexId, ids,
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

pub struct Builder {
    pub facts: Facts,
    pub map: Map,
    pub osm_ids: Option<OsmIds>,
    pub texts: Pool<TextId>,
    pub snapping: Snapping,
    pub islands: Islands,
    pub signs: Option<Signs>,
    pub heights: Option<Heights>,
    /// The side of the road that cars keep to.
    pub traffic_side: Hand,
    pub roads: Option<Roads>,
    pub rental_stations: Option<crate::gbfs::Listed>,
    /// `None` for a table, whose edges have little in common.
    pub pool: Option<PassagePool>,
    tags: Pool<TagId>,
    alphabet: Alphabet,
    classes: FxHashMap<(Action, Vec<TagId>), ClassId>,
    roles: Column<VertexId, Role>,
    sites: Column<VertexId, SiteId>,
    platform_sites: Vec<SiteId>,
    edges: EdgeLog,
    spill: Spill,
}

impl Builder {
    pub fn new(spill: &Spill) -> Self {
        Self {
            facts: Facts { footpath: ClassId::NONE, ..Facts::default() },
            map: Map::default(),
            osm_ids: None,
            texts: Pool::default(),
            snapping: Snapping::default(),
            islands: Islands::default(),
            signs: None,
            heights: None,
            traffic_side: Hand::Right,
            roads: None,
            rental_stations: None,
            pool: None,
            tags: Pool::default(),
            alphabet: Alphabet::default(),
            classes: FxHashMap::default(),
            roles: Column::default(),
            sites: Column::default(),
            platform_sites: Vec::new(),
            edges: EdgeLog::new(spill),
            spill: spill.clone(),
        }
    }
    pub fn tag(&mut self, tag: &str) -> TagId {
        self.tags.add(tag)
    }

    /// The tags keep their order.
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

    /// A straight walk, with what else it costs.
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

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub fn platform(&mut self, site: SiteId) -> VertexId {
        self.platform_sites.push(site);
        VertexId((self.platform_sites.len() as u32 - 1) | PLATFORM)
    }

    pub fn platform_count(&self) -> usize {
        self.platform_sites.len()
    }

    /// Its position among the platforms.
    pub fn platform_number(platform: VertexId) -> usize {
        (platform.0 & !PLATFORM) as usize
    }

    pub fn edge(&mut self, tail: VertexId, head: VertexId, passage: Passage) {
        let row = self.pool.as_mut().map_or_else(|| passage.plain_row(head), |pool| pool.row(head, passage));
        self.edges.push(tail, row);
    }

    pub fn check_size(&self) -> Result<(), Error> {
        check_edge_count(self.edge_count())
    }

    /// Each part leaves the memory before the next is made.
    pub fn finish(mut self, about: About, mut timetable: Option<Timetable>) -> Result<Sections, Error> {
        self.check_size()?;
        let first_platform = self.roles.len() as u32;
        for site in std::mem::take(&mut self.platform_sites) {
            self.vertex(site, Role::new(Layer::Ride, false, false));
        }
        timetable.iter_mut().for_each(|timetable| timetable.first_platform = first_platform);
        let place = |vertex: VertexId| {
            if vertex.0 & PLATFORM == 0 { vertex } else { VertexId(first_platform + (vertex.0 & !PLATFORM)) }
        };
        let spill = &self.spill;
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
        self.osm_ids.map(|ids| sections.store(0, ids, spill)).transpose()?;
        self.heights.map(|heights| sections.store(0, heights, spill)).transpose()?;
        sections.store(0, Map { texts: self.texts.texts, ..self.map }, spill)?;
        timetable.map(|timetable| sections.store(0, timetable, spill)).transpose()?;
        self.roads.map(|roads| sections.store(0, roads, spill)).transpose()?;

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
        passages.map(|passages| sections.store(0, passages, spill)).transpose()?;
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
