//! `--delays`: piecewise-linear costs for the edges of a table.

use super::{
    Editor,
    function::{self, Sample},
};
use crate::{
    Error,
    report::Notes,
    tables::{Header, Table},
};
use std::{collections::BTreeMap, path::Path};
use wayword_formats::{Action, Delay, VertexId};
use wayword_runtime::internal::View;

const MILLISECONDS: u32 = 3;

/// A function replaces the cost of every edge between its two nodes.
pub fn apply(view: &View<'_>, path: &Path, editor: &mut Editor, notes: &mut Notes) -> Result<(), Error> {
    const COLUMNS: [&str; 4] = ["from", "to", "time", "cost"];
    if !view.is_table() {
        return Err(Error::config("--delays belongs to an edge table; for a map use --traffic"));
    }
    // With delays a table's costs are seconds, kept in milliseconds.
    let scale = u64::from(view.facts.cost_scale);
    for edge in editor.graph.edges.items.as_mut_slice() {
        let too_large =
            |_| Error::config("with delays every cost is in seconds, and must be below 4294967; use a larger unit");
        edge.weight = ((u64::from(edge.weight) * 1000 + scale / 2) / scale).try_into().map_err(too_large)?;
    }
    if scale > 1000 {
        notes.warn("with delays, costs are rounded to 3 decimals".into());
    }
    let mut table = Table::open(path, Header::with(&[&COLUMNS]))?;
    let [from, to, time, cost] = table.fields(COLUMNS)?;
    let edges = |[tail, head]: [VertexId; 2]| {
        view.graph
            .edges_from(tail)
            .filter(move |(_, edge)| edge.head == head && view.alphabet.action(edge.class) != Action::Visit)
            .map(|(id, _)| id)
    };
    let vertex = |id: &str| view.graph.vertices_at.of(view.map.nodes.find(id).next()?).next();
    let mut functions: BTreeMap<[VertexId; 2], Vec<Sample<u32>>> = BTreeMap::new();
    while let Some(row) = table.row()? {
        let from = row.required(from)?;
        let to = row.required(to)?;
        let ends = vertex(from).zip(vertex(to)).map(<[_; 2]>::from).filter(|&ends| edges(ends).next().is_some());
        let ends = ends.ok_or_else(|| {
            row.error(format!("the table has no edge from {from:?} to {to:?}; correct or remove the row"))
        })?;
        let value = row
            .decimal(cost)?
            .scaled(MILLISECONDS)
            .ok_or_else(|| row.invalid(cost, "within the limit of 4294967 seconds"))?;
        functions.entry(ends).or_default().push(Sample {
            time: function::time_of_day(&row, time)?,
            value,
            line: row.line,
        });
    }
    for (&ends, samples) in &mut functions {
        function::settle(samples, table.file())?;
        let (least, knots) = function::knots(samples);
        function::check_order(samples, &knots, Delay::WHOLE, table.file())?;
        for edge in edges(ends) {
            editor.set(edge, least, None);
            editor.delay(edge, &knots, Delay::WHOLE);
        }
    }
    notes.read(format!("{}: delays on {} edges", table.file(), editor.base.edges.len()));
    Ok(())
}
