//! Applies traffic or delays to a network. A build and an update both come through here, so they agree.

mod delays;
mod function;
mod paces;
mod traffic;

pub use paces::measure_paces;

use crate::{Error, blob::Sections, provenance, report::Notes};
use rustc_hash::FxHashMap;
use std::{iter::repeat, path::Path};
use wayword_engine::View;
use wayword_formats::{
    About, ArchivedDelays, BaseCost, BaseCosts, ClassId, Column, Congestion, Delay, Delays, DirectedSegment, EdgeId,
    EdgeKind, Facts, Graph, GraphView, Id, KindTerms, Knot, Moment, Paces, Passage, Passages, Ragged, Slowdown,
    container::Section,
};

/// The kinds of section that `apply` replaces.
pub const SECTIONS: [[u8; 4]; 8] = [
    About::KIND,
    KindTerms::KIND,
    Graph::KIND,
    Congestion::KIND,
    Paces::KIND,
    Passages::KIND,
    Delays::KIND,
    BaseCosts::KIND,
];

#[derive(Clone, Copy)]
pub enum Source<'a> {
    Traffic(&'a Path),
    Delays(&'a Path),
}

impl<'a> Source<'a> {
    pub fn of(traffic: Option<&'a Path>, delays: Option<&'a Path>) -> Option<Self> {
        traffic.map(Self::Traffic).or(delays.map(Self::Delays))
    }

    pub fn path(self) -> &'a Path {
        let (Self::Traffic(path) | Self::Delays(path)) = self;
        path
    }
}

/// A graph whose costs are being set.
struct Editor<'a> {
    /// Its derived edges have no traffic.
    old: GraphView<'a>,
    /// The listed edges.
    graph: Graph,
    /// What has changed for the derived edges.
    congestion: Option<Congestion>,
    passages: Option<Passages>,
    /// Empty in formats 1 and 2.
    terms: Vec<u32>,
    /// The position in `passages` of each kind of edge, with its terms.
    kinds: FxHashMap<(EdgeKind, Option<u32>), u32>,
    base: BaseCosts,
    delays: Delays,
    functions: FxHashMap<Vec<Knot>, u32>,
}

impl<'a> Editor<'a> {
    /// Starts from the costs before any traffic or delays.
    fn new(view: &View<'a>) -> Result<Self, Error> {
        let old = view.graph.without_congestion();
        let listed = old.listed.graph;
        let edges = listed.edges.load();
        let roles = listed.roles.load();
        let sites = listed.sites.load();
        let vertices_at = listed.vertices_at.load();
        let graph = Graph { edges, roles, sites, vertices_at, paces: Column::default() };
        let passages = old.listed.passages.map(|passages| passages.load());
        let terms = Vec::from_iter(view.section::<KindTerms>(0)?.into_iter().flat_map(|terms| terms.kinds.iter()));
        let kinds = old.listed.passages.into_iter().flat_map(|passages| passages.kinds.iter().zip(0..));
        let kinds = kinds.map(|(kind, position)| ((kind, terms.get(position as usize).copied()), position)).collect();
        let delays = Delays {
            edges: Column::filled(Delay { function: 0, scale: 0 }, old.edge_id_bound()),
            functions: Ragged::default(),
            classes: Column::filled(0, view.alphabet.actions.len()),
        };
        let mut editor = Self {
            old,
            graph,
            congestion: None,
            passages,
            terms,
            kinds,
            base: BaseCosts::default(),
            delays,
            functions: FxHashMap::default(),
        };
        for BaseCost { edge, class, weight } in view.section::<BaseCosts>(0)?.iter().flat_map(|base| base.edges.iter())
        {
            editor.rewrite(edge, class, weight);
        }
        editor.drop_unused_kinds();
        Ok(editor)
    }

    /// Its position among the listed edges, or `None` if it is derived.
    fn position(&self, id: EdgeId) -> Option<usize> {
        id.index().checked_sub(self.old.listed.first_edge as usize)
    }

    /// A derived edge comes without the changes so far, which it shares with the other turns into its street.
    fn edge(&self, id: EdgeId) -> Passage {
        let Some(position) = self.position(id) else { return self.old.passage(id) };
        let row = self.graph.edges.items[position];
        self.passages.as_ref().map_or_else(|| row.plain_edge(), |passages| passages.edge(row)).into()
    }

    /// An edge's class whenever no condition closes it.
    fn open_class(&self, id: EdgeId) -> ClassId {
        let at_best = self.old.has_terms(id).then(|| self.old.at(Moment::Best).kind(id)).flatten();
        at_best.map_or_else(|| self.edge(id).class, |(kind, _)| kind.class)
    }

    fn rewrite(&mut self, id: EdgeId, class: ClassId, weight: u32) {
        let change = weight.wrapping_sub(self.edge(id).weight);
        let Some(position) = self.position(id) else { return };
        let row = &mut self.graph.edges.items[position];
        row.weight = row.weight.wrapping_add(change);
        row.kind = match &mut self.passages {
            Some(Passages { kinds, .. }) => {
                let kind = EdgeKind { class, ..kinds[row.kind as usize] };
                let terms = self.terms.get(row.kind as usize).copied();
                *self.kinds.entry((kind, terms)).or_insert_with(|| {
                    self.terms.extend(terms);
                    kinds.push(kind) as u32
                })
            }
            None => class.0,
        };
    }

    /// Drops the kinds that earlier traffic added for closed streets. They come last.
    fn drop_unused_kinds(&mut self) {
        let Some(Passages { kinds, .. }) = &mut self.passages else { return };
        let listed = self.graph.edges.items.as_slice().iter().map(|row| row.kind);
        let derived = self.old.derived.into_iter().flat_map(|derived| {
            derived.streets.kinds.iter().chain(derived.streets.switches.iter().map(|kind| kind.to_native()))
        });
        let used = listed.chain(derived).max().map_or(0, |last| last + 1);
        *kinds = kinds.as_slice()[..used as usize].to_vec().into();
        self.terms.truncate(used as usize);
        self.kinds.retain(|_, position| *position < used);
    }

    /// Each edge is set at most once. `closed` replaces its class.
    fn set(&mut self, id: EdgeId, weight: u32, closed: Option<ClassId>) {
        let edge = self.edge(id);
        if let (None, Some(street)) = (self.position(id), self.old.subject(id)) {
            let congestion = self.congestion.get_or_insert_with(|| Congestion {
                streets: Column::filled(Slowdown::default(), 2 * self.old.map.segments.len()),
                closed: ClassId::NONE,
            });
            let slowdown = &mut congestion.streets[DirectedSegment(street)];
            match closed {
                Some(class) => {
                    slowdown.is_closed = true;
                    congestion.closed = class;
                }
                None => slowdown.weight = weight.wrapping_sub(edge.weight),
            }
            return;
        }
        self.base.edges.push(BaseCost { edge: id, class: edge.class, weight: edge.weight });
        self.rewrite(id, closed.unwrap_or(edge.class), weight);
    }

    fn delay(&mut self, id: EdgeId, knots: &[Knot], scale: u32) {
        if scale > 0 && knots.iter().any(|knot| knot.extra > 0) {
            let function = self.functions.get(knots).copied().unwrap_or_else(|| {
                let added = self.delays.functions.push(knots.iter().copied()) as u32;
                self.functions.insert(knots.into(), added);
                added
            });
            self.delays.edges[id] = Delay { function, scale };
            let class = self.open_class(id);
            self.delays.classes[class] = 1;
        }
    }
}

/// The delays of a network whose timetable has changed, which moves none of the car's edges and classes.
pub fn resized_delays(delays: &ArchivedDelays, edge_ids: usize, classes: usize) -> Delays {
    Delays {
        edges: delays.edges.iter().chain(repeat(Delay { function: 0, scale: 0 })).take(edge_ids).collect(),
        functions: (0..delays.functions.len()).map(|function| delays.functions.of(function).iter()).collect(),
        classes: delays.classes.iter().chain(repeat(0)).take(classes).collect(),
    }
}

/// The list of inputs, with the new file in place of any earlier costs, which come last.
fn about(view: &View<'_>, source: Source<'_>) -> Result<About, Error> {
    let had_costs = view.directory().find::<BaseCosts>(0).is_some();
    let kept = view.about.inputs.len().saturating_sub(had_costs.into());
    let input_names = view.about.input_names.iter().take(kept).collect();
    let inputs = view.about.inputs.iter().take(kept).collect();
    let mut about = About { facts: Facts { cost_scale: 1000, ..view.facts }, input_names, inputs };
    provenance::record(&mut about, source.path())?;
    Ok(about)
}

/// The new sections of the kinds in [`SECTIONS`]. The file replaces any traffic or delays that the network had.
pub fn apply(view: &View<'_>, source: Source<'_>, notes: &mut Notes) -> Result<Sections, Error> {
    let mut editor = Editor::new(view)?;
    match source {
        Source::Traffic(path) => traffic::apply(view, path, &mut editor, notes)?,
        Source::Delays(path) => delays::apply(view, path, &mut editor, notes)?,
    }
    let Editor { graph, congestion, passages, terms, base, delays, .. } = editor;
    let mut sections = Sections::default();
    sections.add(0, &about(view, source)?)?;
    sections.add(0, &graph)?;
    if let Some(passages) = passages {
        sections.add(0, &passages)?;
    }
    if view.conditions().is_some() {
        sections.add(0, &KindTerms { kinds: terms.into() })?;
    }
    if let Some(congestion) = congestion {
        sections.add(0, &congestion)?;
    }
    let parts = sections.after(view, |entry| !SECTIONS.contains(&entry.kind));
    let paces = measure_paces(&parts)?;
    sections.add(0, &paces)?;
    sections.add(0, &base)?;
    if !delays.functions.is_empty() {
        sections.add(0, &delays)?;
    }
    Ok(sections)
}
