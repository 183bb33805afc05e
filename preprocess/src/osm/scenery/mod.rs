//! Collects water, green, railways and the names of towns, and makes the backdrop of them.

mod rings;
mod sea;
mod section;

use super::{
    collect::Collected,
    object::{Kind, Member},
    pass::Ids,
    rules::scenery::{shown_name, sort_called, sort_of},
    tags::Tags,
};
use crate::report::Notes;
use rayon::prelude::*;
use section::Drawn;
use wayword_formats::{Backdrop, Form, Point, SORTS};

enum Shape {
    Nodes(Vec<i64>),
    /// The outer and the inner ways of a multipolygon.
    Ways([Vec<i64>; 2]),
}

struct Sketch {
    object: (Kind, i64),
    sort: usize,
    name: Box<str>,
    shape: Shape,
}

#[derive(Default)]
pub struct Scenery {
    sketches: Vec<Sketch>,
    coastlines: Vec<(i64, Vec<i64>)>,
}

/// The positions of those of some nodes that the map has.
fn points(nodes: &[i64], collected: &Collected) -> Vec<Point> {
    nodes.iter().filter_map(|&node| collected.point(node)).collect()
}

/// The parts of a line whose nodes the map has.
fn runs<'n>(nodes: &'n [i64], collected: &Collected) -> impl Iterator<Item = &'n [i64]> {
    nodes.split(|&node| collected.point(node).is_none()).filter(|run| !run.is_empty())
}

impl Sketch {
    fn drawn(&self, collected: &Collected) -> Vec<Drawn<'_>> {
        let drawn = |parts| Drawn { sort: self.sort, name: &self.name, parts };
        match &self.shape {
            Shape::Nodes(nodes) if SORTS[self.sort].form == Form::Area => vec![drawn(vec![points(nodes, collected)])],
            Shape::Nodes(nodes) => runs(nodes, collected).map(|run| drawn(vec![points(run, collected)])).collect(),
            Shape::Ways(ways) => {
                let [outer, inner] = ways.each_ref().map(|ways| {
                    let rings = rings::closed(ways.iter().filter_map(|&way| collected.member(way)));
                    rings.iter().map(|ring| points(ring, collected)).collect()
                });
                rings::with_holes(outer, inner).into_iter().map(drawn).collect()
            }
        }
    }
}

impl Scenery {
    pub fn append(&mut self, mut more: Self) {
        self.sketches.append(&mut more.sketches);
        self.coastlines.append(&mut more.coastlines);
    }

    fn add(&mut self, object: (Kind, i64), tags: Tags<'_>, forms: &[Form], shape: impl FnOnce() -> Shape) {
        let sketch = |sort| Sketch { object, sort, name: shown_name(tags, sort).into(), shape: shape() };
        self.sketches.extend(sort_of(tags, forms).map(sketch));
    }

    pub fn node(&mut self, id: i64, tags: Tags<'_>) {
        if tags.get("name").is_some() {
            self.add((Kind::Node, id), tags, &[Form::Point], || Shape::Nodes(vec![id]));
        }
    }

    pub fn way(&mut self, id: i64, refs: &[i64], tags: Tags<'_>) {
        if tags.get("natural") == Some("coastline") {
            self.coastlines.push((id, refs.to_vec()));
        }
        let forms: &[Form] = if refs.first() == refs.last() { &[Form::Area, Form::Line] } else { &[Form::Line] };
        self.add((Kind::Way, id), tags, forms, || Shape::Nodes(refs.to_vec()));
    }

    pub fn relation(&mut self, id: i64, members: &[Member<'_>], tags: Tags<'_>) {
        let ways = |is_inner: bool| {
            let parts =
                members.iter().filter(|member| member.kind == Kind::Way && (member.role == "inner") == is_inner);
            parts.map(|member| member.id).collect()
        };
        if tags.get("type") == Some("multipolygon") {
            self.add((Kind::Relation, id), tags, &[Form::Area], || Shape::Ways([false, true].map(ways)));
        }
    }

    /// The ways whose nodes must be read.
    pub fn members(&self) -> impl Iterator<Item = i64> {
        let ways = self.sketches.iter().flat_map(|sketch| match &sketch.shape {
            Shape::Ways(ways) => &ways[..],
            Shape::Nodes(_) => &[],
        });
        ways.flatten().copied()
    }

    pub fn keep_inside<'m>(&mut self, inside: &Ids, member: impl Fn(i64) -> Option<&'m [i64]>) {
        self.coastlines.retain(|(_, refs)| inside.has_any(refs));
        self.sketches.retain(|sketch| match &sketch.shape {
            Shape::Nodes(nodes) => inside.has_any(nodes),
            Shape::Ways(ways) => ways.iter().flatten().filter_map(|&way| member(way)).any(|refs| inside.has_any(refs)),
        });
    }

    pub fn list_nodes(&self, collected: &Collected, nodes: &mut Vec<i64>) {
        nodes.extend(self.coastlines.iter().flat_map(|(_, refs)| refs));
        nodes.extend(self.members().filter_map(|way| collected.member(way)).flatten());
        for sketch in &self.sketches {
            if let Shape::Nodes(own) = &sketch.shape {
                nodes.extend(own);
            }
        }
    }

    fn sea(&mut self, collected: &Collected, notes: &mut Notes) -> Vec<Drawn<'static>> {
        self.coastlines.sort_by_key(|&(id, _)| id);
        self.coastlines.dedup_by_key(|&mut (id, _)| id);
        let (Some(&(first, _)), Some(sort)) = (self.coastlines.first(), sort_called("sea")) else { return Vec::new() };
        let lines = rings::chained(self.coastlines.iter().flat_map(|(_, refs)| runs(refs, collected)), false);
        let on_land = collected.ways.iter().filter(|way| way.rule.class() != "ferry");
        let land = Vec::from_iter(on_land.filter_map(|way| collected.point(*way.refs.first()?)));
        let Some(areas) = sea::areas(lines.iter().map(|line| points(line, collected)).collect(), &land) else {
            notes.skip("coastlines that are too broken to draw the sea by", || format!("way {first}"));
            return Vec::new();
        };
        areas.into_iter().map(|parts| Drawn { sort, name: "", parts }).collect()
    }

    /// `None` if there is nothing to show.
    pub fn resolve(mut self, collected: &Collected, notes: &mut Notes) -> Option<Backdrop> {
        self.sketches.sort_by_key(|sketch| sketch.object);
        self.sketches.dedup_by_key(|sketch| sketch.object);
        let sea = self.sea(collected, notes);
        let others = self.sketches.par_iter().flat_map_iter(|sketch| sketch.drawn(collected));
        section::of(sea.into_par_iter().chain(others).filter_map(Drawn::simplified).collect())
    }
}
