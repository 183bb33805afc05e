//! Applies traffic or delays to a network. A build and an update both come through here, so they agree.

mod delays;
mod function;
mod paces;
mod traffic;

pub use paces::measure_paces;

use crate::{Error, blob::Sections, provenance, report::Notes};
use rustc_hash::FxHashMap;
use std::path::Path;
use wayword_engine::View;
use wayword_formats::{
    About, BaseCost, BaseCosts, ClassId, Column, Delay, Delays, Edge, EdgeId, EdgeKind, Facts, Graph, Id, Knot,
    Passages, Ragged, container::Section,
};

/// The kinds of section that `apply` replaces.
pub const SECTIONS: [[u8; 4]; 5] = [About::KIND, Graph::KIND, Passages::KIND, Delays::KIND, BaseCosts::KIND];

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
    passages: Option<Passages>,
    /// The position of each kind of edge in `passages`.
    kinds: FxHashMap<EdgeKind, u32>,
    base: BaseCosts,
    delays: Delays,
    functions: FxHashMap<Vec<Knot>, u32>,
}

impl Editor {
    /// Starts from the costs before any traffic or delays.
    fn new(view: &View<'_>) -> Result<Self, Error> {
        let old = view.graph;
        let edges = old.rows.load();
        let roles = old.roles.load();
        let sites = old.sites.load();
        let vertices_at = old.site_lists.load();
        let graph = Graph { edges, roles, sites, vertices_at, paces: Column::default() };
        let passages = old.passages.map(|passages| passages.load());
        let kinds = old.passages.into_iter().flat_map(|passages| passages.kinds.iter().zip(0..)).collect();
        let delays = Delays {
            edges: Column::filled(Delay { function: 0, scale: 0 }, graph.edges.items.len()),
            functions: Ragged::default(),
            classes: Column::filled(0, view.alphabet.actions.len()),
        };
        let mut editor =
            Self { graph, passages, kinds, base: BaseCosts::default(), delays, functions: FxHashMap::default() };
        for BaseCost { edge, class, weight } in view.section::<BaseCosts>(0)?.iter().flat_map(|base| base.edges.iter())
        {
            editor.rewrite(edge, class, weight);
        }
        editor.drop_unused_kinds();
        Ok(editor)
    }

    fn edge(&self, id: EdgeId) -> Edge {
        let row = self.graph.edges.items[id.index()];
        self.passages.as_ref().map_or_else(|| row.plain_edge(), |passages| passages.edge(row))
    }

    fn rewrite(&mut self, id: EdgeId, class: ClassId, weight: u32) {
        let change = weight.wrapping_sub(self.edge(id).weight);
        let row = &mut self.graph.edges.items[id.index()];
        row.weight = row.weight.wrapping_add(change);
        row.kind = match &mut self.passages {
            Some(Passages { kinds, .. }) => {
                let kind = EdgeKind { class, ..kinds[row.kind as usize] };
                *self.kinds.entry(kind).or_insert_with(|| kinds.push(kind) as u32)
            }
            None => class.0,
        };
    }

    /// Drops the kinds that earlier traffic added for closed streets. They come last.
    fn drop_unused_kinds(&mut self) {
        let Some(Passages { kinds, .. }) = &mut self.passages else { return };
        let used = self.graph.edges.items.as_slice().iter().map(|row| row.kind + 1).max().unwrap_or(0);
        *kinds = kinds.as_slice()[..used as usize].to_vec().into();
        self.kinds.retain(|_, position| *position < used);
    }

    /// Each edge is set at most once. `closed` replaces its class.
    fn set(&mut self, id: EdgeId, weight: u32, closed: Option<ClassId>) {
        let edge = self.edge(id);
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
            let class = self.edge(id).class;
            self.delays.classes[class] = 1;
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
    let Editor { mut graph, passages, base, delays, .. } = editor;
    measure_paces(&mut graph, passages.as_ref(), view.map.points.load().as_slice(), view.alphabet.actions.len());
    let mut sections = Sections::default();
    sections.add(0, &about(view, source)?)?;
    sections.add(0, &graph)?;
    if let Some(passages) = passages {
        sections.add(0, &passages)?;
    }
    sections.add(0, &base)?;
    if !delays.functions.is_empty() {
        sections.add(0, &delays)?;
    }
    Ok(sections)
}
