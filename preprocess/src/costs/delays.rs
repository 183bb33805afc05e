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
use wayword_engine::View;
use wayword_formats::{Action, Delay, EdgeId, VertexId};

const MILLISECONDS: u32 = 3;
const COLUMNS: [&str; 4] = ["from", "to", "time", "cost"];

/// The samples of each function, by its tail and head.
type Functions = BTreeMap<[VertexId; 2], Vec<Sample<u32>>>;

/// With delays a table's costs are seconds, kept in milliseconds.
fn rescale(view: &View<'_>, editor: &mut Editor<'_>, notes: &mut Notes) -> Result<(), Error> {
    let scale = u64::from(view.facts.cost_scale);
    for edge in editor.graph.edges.items.as_mut_slice() {
        let too_large =
            |_| Error::config("with delays every cost is in seconds, and must be below 4294967; use a larger unit");
        edge.weight = ((u64::from(edge.weight) * 1000 + scale / 2) / scale).try_into().map_err(too_large)?;
    }
    if scale > 1000 {
        notes.warn("with delays, costs are rounded to 3 decimals".into());
    }
    Ok(())
}

fn edges_between<'a>(view: &'a View<'_>, [tail, head]: [VertexId; 2]) -> impl Iterator<Item = EdgeId> + 'a {
    let leaving = view.graph.edges_from(tail);
    leaving
        .filter(move |(_, edge)| edge.head == head && view.alphabet.action(edge.class) != Action::Visit)
        .map(|(id, _)| id)
}

fn read(view: &View<'_>, path: &Path) -> Result<Functions, Error> {
    let mut functions = Functions::new();
    let Some(mut table) = Table::open_unless_blank(path, Header::with(&[&COLUMNS]))? else { return Ok(functions) };
    let [from, to, time, cost] = table.fields(COLUMNS)?;
    let vertex = |id: &str| view.graph.vertices_at(view.map.nodes.find(id).next()?).next();
    while let Some(row) = table.row()? {
        let from = row.required(from)?;
        let to = row.required(to)?;
        let ends = vertex(from).zip(vertex(to)).map(<[_; 2]>::from);
        let Some(ends) = ends.filter(|&ends| edges_between(view, ends).next().is_some()) else {
            return Err(row.error(format!("the table has no edge from {from:?} to {to:?}; correct or remove the row")));
        };
        let value = row.decimal(cost)?.scaled(MILLISECONDS);
        let value = value.ok_or_else(|| row.invalid(cost, "within the limit of 4294967 seconds"))?;
        let time = function::time_of_day(&row, time)?;
        functions.entry(ends).or_default().push(Sample { time, value, line: row.line });
    }
    Ok(functions)
}

/// A function replaces the cost of every edge between its two nodes.
pub fn apply(view: &View<'_>, path: &Path, editor: &mut Editor<'_>, notes: &mut Notes) -> Result<(), Error> {
    if !view.is_table() {
        return Err(Error::config("--delays belongs to an edge table; for a map use --traffic"));
    }
    rescale(view, editor, notes)?;
    let file = path.display().to_string();
    for (ends, mut samples) in read(view, path)? {
        function::sort_samples(&mut samples, &file)?;
        let (least, knots) = function::knots(&samples);
        function::check_fifo(&samples, &knots, Delay::WHOLE, &file)?;
        for edge in edges_between(view, ends) {
            editor.set(edge, least, None);
            editor.delay(edge, &knots, Delay::WHOLE);
        }
    }
    notes.read(format!("{file}: delays on {} edges", editor.base.edges.len()));
    Ok(())
}
