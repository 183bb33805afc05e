//! Collects vertices, edges and classes from every kind of input, and sorts them into the blob's arrays.

use super::{
    conditions::{ConditionsBuilder, GuardId, UNGUARDED},
    passages::{Passage, PassagePool, Proviso},
    records::Records,
};
use crate::{Error, blob::Sections, osm::rules::Rule, pool::Pool, report::Notes, spill::Spill};
use rustc_hash::FxHashMap;
use wayword_engine::{View, geometry::walking_cost};
use wayword_formats::{
    Action, Alphabet, ClassId, Column, Conditions, Cost, EdgeId, EdgeRow, Facts, Fields, Gait, Graph, Id, InEdge,
    Incoming, KindTerms, Layer, Meters, Owners, Ragged, Role, SiteId, StreetsShare, TagId, Timetable, VertexId,
    VertexSet, ids,
};

/// Platforms must be the last vertices, so until the end they are numbered apart, with this bit.
const PLATFORM: u32 = 1 << 31;
/// A listed edge of so large a network takes about nine bytes, so more would not fit one array.
const MAX_LISTED_EDGES: usize = 470_000_000;
const REMEDY: &str = "cut it with --bbox, or keep fewer --layers";

pub fn check_edge_ids(count: u64) -> Result<(), Error> {
    if count >= u32::MAX.into() {
        let limit = u32::MAX;
        return Err(Error::limit(format!("the network needs {count} edge ids, past the limit of {limit}; {REMEDY}")));
    }
    Ok(())
}

/// What is derived from the streets, and so comes before all that is listed.
#[derive(Clone, Copy, Default)]
struct Derived {
    vertices: u32,
    walk_vertices: u32,
    /// `None` without streets.
    sites: Option<usize>,
    edge_ids: u32,
}

pub struct Builder {
    pub facts: Facts,
    /// `None` for a table, whose edges have little in common.
    pub pool: Option<PassagePool>,
    pub conditions: ConditionsBuilder,
    tags: Pool<TagId>,
    alphabet: Alphabet,
    classes: FxHashMap<(Action, Vec<TagId>), ClassId>,
    derived: Derived,
    roles: Column<VertexId, Role>,
    sites: Column<VertexId, SiteId>,
    platform_sites: Vec<SiteId>,
    /// Each edge's tail, and its row.
    edges: Records<5>,
}

impl Builder {
    pub fn new(spill: &Spill) -> Self {
        Self {
            facts: Facts { footpath: ClassId::NONE, ..Facts::default() },
            pool: None,
            conditions: ConditionsBuilder::default(),
            tags: Pool::default(),
            alphabet: Alphabet::default(),
            classes: FxHashMap::default(),
            derived: Derived::default(),
            roles: Column::default(),
            sites: Column::default(),
            platform_sites: Vec::new(),
            edges: Records::new(spill),
        }
    }

    /// What has been added so far, before any timetable.
    pub fn streets_share(&self, first_islet: u32) -> StreetsShare {
        let passages = self.pool.as_ref().map(|pool| &pool.passages);
        StreetsShare {
            layers: self.facts.layers,
            tags: self.tags.count() as u32,
            classes: self.classes.len() as u32,
            kinds: passages.map_or(0, |passages| passages.kinds.len() as u32),
            lengths: passages.map_or(0, |passages| passages.lengths.len() as u32),
            first_islet,
        }
    }

    /// A builder that holds the streets' share of a blob, and none of its timetable.
    pub fn resume(view: &View<'_>, share: StreetsShare, spill: &Spill) -> Self {
        let mut builder = Self { facts: Facts { layers: share.layers, ..view.facts }, ..Self::new(spill) };
        view.alphabet.tags.texts.iter().take(share.tags as usize).for_each(|tag| _ = builder.tag(tag));
        for class in ids(view.alphabet.actions.len().min(share.classes as usize)) {
            builder.class(view.alphabet.action(class), &Vec::from_iter(view.alphabet.tags_of(class)));
        }
        let graph = &view.graph;
        let terms = view.section::<KindTerms>(0).ok().flatten();
        let Some((passages, terms)) = graph.listed.passages.zip(terms) else { return builder };
        let mut pool = PassagePool::resume(passages, terms, share);
        if let Some(streets) = graph.derived {
            builder.derived = Derived {
                vertices: streets.vertex_count(),
                walk_vertices: streets.streets.first_vertices[1].to_native(),
                sites: Some(streets.site_count()),
                edge_ids: streets.id_bound(),
            };
        }
        for tail in ids::<VertexId>(builder.derived.vertices as usize) {
            let rows = graph.listed.edges_from(tail).map(|edge| graph.listed.row(EdgeId(edge)));
            for row in rows.filter(|row| graph.is_on_streets(row.head)) {
                // The kinds that traffic has closed lie after the timetable's.
                let kind = pool.position_of(passages.kinds.at(row.kind as usize), terms.kinds.at(row.kind as usize));
                builder.push(tail, EdgeRow { kind, ..row });
            }
        }
        Self { pool: Some(pool), ..builder }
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
        Passage { cost, length, kmh: Some(f64::from(self.facts.walk_speed) / 1e6), gait: Gait::Walking, ..besides }
    }

    /// What an edge of a class depends on, if it has a guard or a rule for its speed.
    pub fn proviso(&mut self, layer: Layer, class: ClassId, guard: GuardId, speed: Option<&Rule>) -> Option<Proviso> {
        if guard == UNGUARDED && speed.is_none() {
            return None;
        }
        let speed = self.conditions.rule(speed.unwrap_or(&Rule::default()));
        self.conditions.note_use(layer, guard, speed);
        let ordinary_class = if self.conditions.is_open(guard) { class } else { self.class(Action::Closed, &[]) };
        Some(Proviso { guard, speed, ordinary_class, ordinary_speed: self.conditions.ordinary(speed) })
    }

    /// Must be called once the streets are whole. `bike_speed` is in millimetres an hour.
    pub fn finish_conditions(&mut self, bike_speed: u32, notes: &mut Notes) -> Conditions {
        let terms = std::mem::take(&mut self.pool.get_or_insert_default().terms).values;
        let closed = if terms.is_empty() { ClassId::NONE } else { self.class(Action::Closed, &[]) };
        Conditions { terms, closed, bike_speed, ..std::mem::take(&mut self.conditions).finish(notes) }
    }

    /// Sets aside the ids of a street layer's vertices, and returns the first.
    pub fn street_vertices(&mut self, layer: Layer, count: usize) -> u32 {
        debug_assert!(self.roles.is_empty(), "the listed vertices come last");
        self.facts.layers = self.facts.layers.with(layer);
        self.derived.walk_vertices += if layer == Layer::Walk { count as u32 } else { 0 };
        self.derived.vertices += count as u32;
        self.derived.vertices - count as u32
    }

    /// Sets aside the sites and the edge ids of the streets.
    pub fn follow_streets(&mut self, sites: usize, edge_ids: u32) {
        self.derived = Derived { sites: Some(sites), edge_ids, ..self.derived };
    }

    pub fn vertex(&mut self, site: SiteId, role: Role) -> VertexId {
        self.facts.layers = self.facts.layers.with(role.layer());
        self.sites.push(site);
        VertexId(self.derived.vertices + self.roles.push(role).0)
    }

    pub fn street_sites(&self) -> usize {
        self.derived.sites.unwrap_or(0)
    }

    pub fn class_count(&self) -> usize {
        self.classes.len()
    }

    pub fn edge_id_bound(&self) -> usize {
        self.derived.edge_ids as usize + self.edges.count()
    }

    pub fn vertex_count(&self) -> usize {
        self.derived.vertices as usize + self.roles.len()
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
        self.push(tail, row);
    }

    fn push(&mut self, tail: VertexId, row: EdgeRow) {
        let [head, kind, weight, measure] = row.split();
        self.edges.push([tail.0, head, kind, weight, measure]);
    }

    /// The position of a passage's kind in the pool.
    pub fn kind(&mut self, passage: Passage) -> u32 {
        self.pool.get_or_insert_default().kind(passage)
    }

    pub fn check_size(&self) -> Result<(), Error> {
        let count = self.edges.count();
        if count > MAX_LISTED_EDGES {
            return Err(Error::limit(format!(
                "the network lists at least {count} edges, past the limit of {MAX_LISTED_EDGES}; {REMEDY}"
            )));
        }
        check_edge_ids(u64::from(self.derived.edge_ids) + count as u64)
    }

    /// Stores the alphabet, the listed graph of so many sites, and any timetable. Each is spilled before the next is made.
    pub fn finish(mut self, sites: usize, timetable: Option<Timetable>, spill: &Spill) -> Result<Sections, Error> {
        self.check_size()?;
        self.edges.check()?;
        let first_platform = self.vertex_count() as u32;
        for site in std::mem::take(&mut self.platform_sites) {
            self.vertex(site, Role::new(Layer::Ride, false, false));
        }
        let place =
            |vertex: u32| VertexId(if vertex & PLATFORM == 0 { vertex } else { first_platform + (vertex & !PLATFORM) });
        let vertex_count = self.vertex_count();
        let graph = listed_vertices(self.derived, self.roles, self.sites, sites);
        let mut sections = Sections::default();
        sections.store(0, Alphabet { tags: self.tags.texts.into(), ..self.alphabet }, spill)?;
        sections.store_if_present(timetable.map(|timetable| Timetable { first_platform, ..timetable }), spill)?;

        let placed = self.edges.iter().map(|[tail, head, kind, weight, measure]| {
            (place(tail), EdgeRow { head: place(head), kind, weight, measure })
        });
        let owners = self.derived.sites.map(|_| {
            let tails = VertexSet::new(vertex_count, placed.clone().map(|(tail, _)| tail));
            let on_walk_streets = ids(self.derived.walk_vertices as usize).filter_map(|tail| tails.position(tail));
            let walk_tails = on_walk_streets.count() as u32;
            Owners { tails, heads: VertexSet::new(vertex_count, placed.clone().map(|(_, row)| row.head)), walk_tails }
        });
        let tails = Lists::new(owners.as_ref().map(|owners| (&owners.tails, owners.walk_tails)), vertex_count);
        let heads = Lists::new(owners.as_ref().map(|owners| (&owners.heads, 0)), vertex_count);
        let edges = tails.grouped(placed);
        drop(self.edges);
        let (passages, terms) = self.pool.map(|pool| (pool.passages, pool.kind_terms)).unzip();
        sections.store_if_present(terms, spill)?;
        sections.store(0, reversed(&edges, [tails, heads], vertex_count, passages.is_some()), spill)?;
        sections.store(0, Graph { edges, ..graph }, spill)?;
        sections.store_if_present(owners, spill)?;
        sections.store_if_present(passages, spill)?;
        Ok(sections)
    }
}

/// A graph of the listed vertices, without edges.
fn listed_vertices(
    derived: Derived,
    roles: Column<VertexId, Role>,
    sites: Column<VertexId, SiteId>,
    site_count: usize,
) -> Graph {
    let first_site = derived.sites.unwrap_or(0);
    let by_site =
        sites.entries().map(|(at, site)| (SiteId::new(site.index() - first_site), VertexId(derived.vertices + at.0)));
    let mut vertices_at = Ragged::grouped(site_count - first_site, by_site);
    if sites.as_slice().is_sorted() {
        vertices_at.items = Column::default();
    }
    Graph { roles, sites, vertices_at, ..Graph::default() }
}

/// Which vertices have lists of edges, and where.
#[derive(Clone, Copy)]
struct Lists<'a> {
    /// With how many of their lists are moved to the end. `None` if every vertex has a list.
    owners: Option<(&'a VertexSet, u32)>,
    count: usize,
}

impl<'a> Lists<'a> {
    fn new(owners: Option<(&'a VertexSet, u32)>, vertex_count: usize) -> Self {
        Self { owners, count: owners.map_or(vertex_count, |(owners, _)| owners.member_count()) }
    }

    fn of(self, vertex: VertexId) -> Option<VertexId> {
        let Some((owners, moved)) = self.owners else { return Some(vertex) };
        Some(VertexId::new(Owners::rotated(owners.position(vertex)?, moved as usize, self.count)))
    }

    fn grouped<T: Copy>(self, entries: impl Iterator<Item = (VertexId, T)> + Clone) -> Ragged<VertexId, T> {
        Ragged::grouped(self.count, entries.filter_map(|(vertex, item)| Some((self.of(vertex)?, item))))
    }
}

/// If `is_relative`, edges count from the first of their tail.
fn reversed(
    edges: &Ragged<VertexId, EdgeRow>,
    [tails, heads]: [Lists<'_>; 2],
    vertices: usize,
    is_relative: bool,
) -> Incoming {
    let lists = ids(vertices).filter_map(|tail| Some((tail, tails.of(tail)?)));
    let by_head = lists.flat_map(|(tail, list)| {
        let first = if is_relative { 0 } else { edges.span(list).start };
        (first..).zip(&edges[list]).map(move |(at, row)| (row.head, InEdge { tail, edge: EdgeId::new(at) }))
    });
    Incoming { edges: heads.grouped(by_head) }
}
