//! Graphs in the format of the 9th DIMACS challenge: `p sp NODES ARCS`, then `a FROM TO COST` for each arc.

use super::{Decimal, TableGraph, graph::TableEdge, reader::failure};
use crate::{Error, input};
use std::{
    io::{BufRead, Read},
    path::Path,
};

const MAX_LINE_BYTES: u64 = 1 << 20;
/// Nodes that no arc names still take memory, and a header alone could ask for billions.
const MAX_ISOLATED_NODES: u64 = 1 << 20;

pub fn read(path: &Path) -> Result<TableGraph, Error> {
    let stream = input::open_unpacked(path)?;
    let mut stream = input::without_utf16(stream).map_err(|cause| Error::unreadable(path, &cause))?;
    let mut graph = TableGraph::default();
    let mut sizes = None;
    let mut bytes = Vec::new();
    let tags = graph.tag_sets.number("");
    for line in 1.. {
        let fault = |message: &str| Error::at_line(path.display(), line, message);
        bytes.clear();
        match stream.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes) {
            Ok(0) => break,
            Ok(count) if count as u64 == MAX_LINE_BYTES => {
                return Err(fault("the line is longer than the limit of 1 MiB"));
            }
            Ok(_) => {}
            Err(cause) => return Err(failure(&path.display().to_string(), line, &cause)),
        }
        let text = input::decode(&bytes);
        match (&text.split_whitespace().take(5).collect::<Vec<_>>()[..], sizes) {
            ([], _) => {}
            ([first, ..], _) if first.starts_with('c') => {}
            (["p", "sp", nodes, arcs], None) => {
                let parsed = nodes.parse::<u32>().ok().zip(arcs.parse::<usize>().ok());
                sizes = Some(parsed.ok_or_else(|| fault("the sizes are not whole numbers; write `p sp NODES ARCS`"))?);
            }
            (["a", from, to, cost], Some((nodes, _))) => {
                let node = |id: &str| id.parse::<u32>().ok().filter(|id| (1..=nodes).contains(id)).map(|id| id - 1);
                let (from, to) =
                    node(from).zip(node(to)).ok_or_else(|| fault(&format!("number the nodes from 1 to {nodes}")))?;
                let cost = Decimal::parse(cost).filter(|cost| cost.scaled(0).is_some());
                let cost = cost.ok_or_else(|| fault("write the cost as a number from 0 to 4294967295"))?;
                graph.edges.push(TableEdge { from, to, cost, millimeters: None, tags });
            }
            (_, None) => return Err(fault("this is not a DIMACS graph, which starts with `p sp NODES ARCS`")),
            _ => return Err(fault("this is not an arc; write `a FROM TO COST`")),
        }
    }
    let (nodes, arcs) = sizes.unwrap_or_default();
    let found = graph.edges.len();
    if arcs != found {
        let message = format!("the header promises {arcs} arcs but there are {found}; the file may be cut short");
        return Err(Error::in_file(path.display(), message));
    }
    if u64::from(nodes) > 2 * arcs as u64 + MAX_ISOLATED_NODES {
        return Err(Error::in_file(
            path.display(),
            format!("{nodes} nodes are too many for {arcs} arcs; correct the header"),
        ));
    }
    for id in 1..=nodes {
        graph.nodes.number(&id.to_string());
    }
    Ok(graph)
}
