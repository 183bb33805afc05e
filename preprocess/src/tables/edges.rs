//! Reads edge and node tables.

use super::{
    Header, Table, dimacs,
    graph::{TableEdge, TableGraph},
};
use crate::{Config, Error, report::Notes};
use std::path::Path;

/// The finest resolution of a cost.
const MAX_PLACES: u32 = 6;

impl TableGraph {
    pub fn read(config: &Config, notes: &mut Notes) -> Result<Option<Self>, Error> {
        let (path, mut graph) = match (&config.edges, &config.dimacs) {
            (Some(path), _) => (path, Self::read_edges(path, notes)?),
            (_, Some(path)) => (path, dimacs::read(path)?),
            _ => return Ok(None),
        };
        if graph.edges.is_empty() {
            return Err(Error::in_file(path.display(), "there are no edges; add a row for each"));
        }
        if let Some(nodes) = &config.nodes {
            graph.read_nodes(nodes, path, notes)?;
        }
        let needed = graph.edges.iter().map(|edge| edge.cost.places()).max().unwrap_or(0);
        let fits = |&places: &u32| graph.edges.iter().all(|edge| edge.cost.scaled(places).is_some());
        graph.places = (0..=needed.min(MAX_PLACES)).rfind(fits).unwrap_or(0);
        if graph.places < needed {
            notes.warn(format!("{}: costs are rounded to {} decimals", path.display(), graph.places));
        }
        notes.read(format!("{}: {} edges between {} nodes", path.display(), graph.edges.len(), graph.nodes.count()));
        Ok(Some(graph))
    }

    fn read_edges(path: &Path, notes: &mut Notes) -> Result<Self, Error> {
        let mut table = Table::open(path, Header::with(&[&["from", "to", "cost"]]))?;
        let [from, to, cost, meters, tags] = table.fields(["from", "to", "cost", "meters", "tags"])?;
        notes.warn_of_unread(&table, &[meters, tags]);
        let mut graph = Self::default();
        while let Some(row) = table.row()? {
            let length = || {
                row.decimal(meters)?
                    .scaled(3)
                    .ok_or_else(|| row.invalid(meters, "within the limit of 4294967; split the edge"))
            };
            let edge = TableEdge {
                from: graph.nodes.number(row.required(from)?),
                to: graph.nodes.number(row.required(to)?),
                cost: row.decimal(cost)?,
                millimeters: (!row.text(meters).is_empty()).then(length).transpose()?,
                tags: graph.tag_sets.number(row.text(tags)),
            };
            if edge.cost.scaled(0).is_none() {
                return Err(row.invalid(cost, "within the limit of 4294967295 for one edge; use a larger unit"));
            }
            graph.edges.push(edge);
        }
        Ok(graph)
    }

    fn read_nodes(&mut self, path: &Path, edges: &Path, notes: &mut Notes) -> Result<(), Error> {
        let mut table = Table::open(path, Header::with(&[&["id", "lat", "lon"]]))?;
        let [id, lat, lon, tags] = table.fields(["id", "lat", "lon", "tags"])?;
        notes.warn_of_unread(&table, &[tags]);
        let mut points = vec![None; self.nodes.count()];
        while let Some(row) = table.row()? {
            let node = self.nodes.number(row.required(id)?) as usize;
            let point = row.point(lat, lon)?;
            points.resize(self.nodes.count(), None);
            let kinds: Vec<String> =
                row.text(tags).split_whitespace().map(|tag| format!("@{}", tag.trim_start_matches('@'))).collect();
            if !kinds.is_empty() {
                self.visits.push((node as u32, self.visit_sets.number(&kinds.join(" "))));
            }
            if points[node].replace(point).is_some_and(|earlier| earlier != point) {
                return Err(row.error(format!("node {:?} already has other coordinates; remove one row", row.text(id))));
            }
        }
        if let Some(node) = points.iter().position(Option::is_none) {
            let node = self.nodes.texts()[node];
            return Err(Error::in_file(
                path.display(),
                format!("node {node:?} of {} has no row; add one", edges.display()),
            ));
        }
        self.points = points.into_iter().flatten().collect();
        Ok(())
    }
}
