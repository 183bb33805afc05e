//! Applies traffic or delays to a network. A build and an update both come through here, so they agree.

mod delays;
mod function;
mod paces;
mod traffic;

pub use paces::measure_paces;

use crate::{Error, blob::Sections, provenance, report::Notes};
use rustc_hash::FxHashMap;
use std::path::Path;
use wayword_formats::{
    About, BaseCost, BaseCosts, ClassId, Column, Delay, Delays, EdgeId, Facts, Graph, Id, Knot, Ragged,
    container::Section,
};
use wayword_runtime::internal::View;

/// The kinds of section that `apply` replaces.
pub const SECTIONS: [[u8; 4]; 4] = [About::KIND, Graph::KIND, Delays::KIND, BaseCosts::KIND];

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
struct Editor {
    graph: Graph,
    base: BaseCosts,
    delays: Delays,
    functions: FxHashMap<Vec<Knot>, u32>,
}

impl Editor {
    /// Starts from the costs before any traffic or delays.
    fn new(view: &View<'_>) -> Result<Self, Error> {
        let old = view.graph;
        let edges = old.edges.load();
        let roles = old.roles.load();
        let sites = old.sites.load();
        let vertices_at = old.vertices_at.load();
        let mut graph = Graph { edges, roles, sites, vertices_at, paces: Column::default() };
        for BaseCost { edge, class, weight } in view.section::<BaseCosts>(0)?.iter().flat_map(|base| base.edges.iter())
        {
            let edge = &mut graph.edges.items[edge.index()];
            edge.class = class;
            edge.weight = weight;
        }
        let delays = Delays {
            edges: Column::filled(Delay { function: 0, scale: 0 }, graph.edges.items.len()),
            functions: Ragged::default(),
            classes: Column::filled(0, view.alphabet.actions.len()),
        };
        Ok(Self { graph, base: BaseCosts::default(), delays, functions: FxHashMap::default() })
    }

    fn weight(&self, edge: EdgeId) -> u32 {
        self.graph.edges.items[edge.index()].weight
    }

    /// Each edge is set at most once. `closed` replaces its class.
    fn set(&mut self, id: EdgeId, weight: u32, closed: Option<ClassId>) {
        let edge = &mut self.graph.edges.items[id.index()];
        self.base.edges.push(BaseCost { edge: id, class: edge.class, weight: edge.weight });
        edge.weight = weight;
        edge.class = closed.unwrap_or(edge.class);
    }

    fn delay(&mut self, id: EdgeId, knots: &[Knot], scale: u32) {
        if scale > 0 && knots.iter().any(|knot| knot.extra > 0) {
            let function = self.functions.get(knots).copied();
            let function = function.unwrap_or_else(|| {
                *self.functions.entry(knots.into()).or_insert(self.delays.functions.push(knots.iter().copied()) as u32)
            });
            self.delays.edges[id] = Delay { function, scale };
            self.delays.classes[self.graph.edges.items[id.index()].class] = 1;
        }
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
    let Editor { mut graph, base, delays, .. } = editor;
    measure_paces(&mut graph, view.map.points.load().as_slice(), view.alphabet.actions.len());
    let mut sections = Sections::default();
    sections.add(0, &about(view, source)?)?;
    sections.add(0, &graph)?;
    sections.add(0, &base)?;
    if !delays.functions.is_empty() {
        sections.add(0, &delays)?;
    }
    Ok(sections)
}
