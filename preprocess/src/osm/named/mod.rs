//! Collects what has a name or an address. Of a building only two corners are kept, since most of a map is buildings.

mod interpolation;
mod resolve;

use super::{
    object::{Kind, Member},
    pass::Ids,
    rules::names::{address_of, composed_address, is_enclosed, nameless_sort_of, names_of, rank_as_entrance, sort_of},
    tags::Tags,
};
use crate::names::{Label, LabelId, Labels, Standing};
use interpolation::Interpolation;
use rustc_hash::FxHashMap;

type Object = (Kind, i64);

/// The nodes that give an object its position.
#[derive(Clone, Copy)]
enum Sketch {
    /// The position is the mean of these corners.
    Area([i64; 4]),
    /// The first, the middle and the last.
    Line([i64; 3]),
}

impl Sketch {
    /// `corners` is 2 or 4.
    fn of_area(nodes: &[i64], corners: usize) -> Self {
        Self::Area(std::array::from_fn(|corner| nodes[corner % corners * nodes.len() / corners]))
    }

    fn nodes(&self) -> &[i64] {
        match self {
            Self::Area(nodes) => nodes,
            Self::Line(nodes) => nodes,
        }
    }
}

struct Mention<Shape> {
    object: Object,
    label: LabelId,
    standing: Option<Standing>,
    shape: Shape,
}

struct RawBoundary {
    id: i64,
    label: LabelId,
    level: u8,
    ways: Vec<i64>,
}

#[derive(Default)]
pub struct Named {
    labels: Labels,
    mentions: Vec<Mention<Sketch>>,
    /// Relations with their outer ways, kept until the nodes of those ways are known.
    relations: Vec<Mention<Vec<i64>>>,
    boundaries: Vec<RawBoundary>,
    interpolations: Vec<Interpolation>,
    /// The houses of `associatedStreet` relations, each with a label that has the street.
    associated: Vec<(Object, LabelId)>,
    /// The label of each such relation that has no name, with one of its street's ways.
    unnamed_streets: Vec<(LabelId, i64)>,
    /// Each node that is an entrance, with its rank as one.
    entrances: Vec<(i64, u8)>,
    /// The outlines of the ways that are reached at an entrance.
    grounds: Vec<(i64, Vec<i64>)>,
}

impl Named {
    pub fn append(&mut self, mut more: Self) {
        let start = self.labels.append(&more.labels);
        let labels = more.mentions.iter_mut().map(|mention| &mut mention.label);
        let labels = labels.chain(more.relations.iter_mut().map(|relation| &mut relation.label));
        let labels = labels.chain(more.boundaries.iter_mut().map(|boundary| &mut boundary.label));
        let labels = labels.chain(more.interpolations.iter_mut().map(|line| &mut line.label));
        let labels = labels.chain(more.unnamed_streets.iter_mut().map(|(label, _)| label));
        labels.chain(more.associated.iter_mut().map(|(_, label)| label)).for_each(|label| label.move_past(start));
        self.mentions.append(&mut more.mentions);
        self.relations.append(&mut more.relations);
        self.boundaries.append(&mut more.boundaries);
        self.interpolations.append(&mut more.interpolations);
        self.associated.append(&mut more.associated);
        self.unnamed_streets.append(&mut more.unnamed_streets);
        self.entrances.append(&mut more.entrances);
        self.grounds.append(&mut more.grounds);
    }

    /// `None` if the object is neither worth finding nor has a house number.
    fn mention(&mut self, object: Object, tags: Tags<'_>) -> Option<Mention<()>> {
        let names = names_of(tags);
        let sort = if names.is_empty() { nameless_sort_of(tags) } else { sort_of(tags, object.0 != Kind::Node) };
        if sort.is_none() && tags.get("addr:housenumber").is_none_or(str::is_empty) {
            return None;
        }
        let (kind, standing) = sort.unzip();
        let mut label = Label { kind: kind.unwrap_or(""), ..address_of(tags) };
        let composed = composed_address(tags);
        if let Some([street, number]) = &composed {
            label = Label { street, number, ..label };
        }
        // A place without a name goes by its kind.
        let names = if names.is_empty() { Vec::from_iter(kind) } else { names };
        let label = self.labels.push_spelled(label, if sort.is_some() { &names } else { &[] });
        Some(Mention { object, label, standing, shape: () })
    }

    pub fn node(&mut self, id: i64, tags: Tags<'_>) {
        self.entrances.extend(Some((id, rank_as_entrance(tags))).filter(|&(_, rank)| rank > 0));
        let mention = self.mention((Kind::Node, id), tags);
        self.mentions.extend(mention.map(|mention| mention.with(Sketch::Area([id; 4]))));
    }

    pub fn way(&mut self, id: i64, refs: &[i64], tags: Tags<'_>) {
        let Some((&first, &last)) = refs.first().zip(refs.last()) else { return };
        if let Some(scheme) = tags.get("addr:interpolation").and_then(interpolation::Scheme::of) {
            let label = self.labels.push(address_of(tags), &[]);
            self.interpolations.push(Interpolation { id, label, scheme, refs: refs.to_vec() });
        }
        let Some(mention) = self.mention((Kind::Way, id), tags) else { return };
        if is_enclosed(self.labels.get(mention.label).0.kind) {
            self.grounds.push((id, refs.to_vec()));
        }
        let is_ring_road = tags.get("highway").is_some() && !tags.is_set("area");
        let sketch = match first == last && refs.len() > 1 && !is_ring_road {
            true => Sketch::of_area(&refs[1..], if mention.standing.is_some() { 4 } else { 2 }),
            false => Sketch::Line([first, refs[refs.len() / 2], last]),
        };
        self.mentions.push(mention.with(sketch));
    }

    pub fn wants_relation(tags: Tags<'_>) -> bool {
        matches!(tags.get("type"), Some("multipolygon" | "site" | "boundary" | "associatedStreet"))
    }

    pub fn relation(&mut self, id: i64, members: &[Member<'_>], tags: Tags<'_>) {
        let ways = |roles: &[&str]| {
            let parts = members.iter().filter(|member| member.kind == Kind::Way && roles.contains(&member.role));
            Vec::from_iter(parts.map(|member| member.id))
        };
        let level = tags.get("admin_level").and_then(|level| level.parse().ok());
        if tags.get("type") == Some("associatedStreet") {
            let address = address_of(tags);
            let label = self.labels.push(Label { street: tags.get("name").unwrap_or(address.street), ..address }, &[]);
            let street = members.iter().find(|member| member.role == "street" && member.kind == Kind::Way);
            self.unnamed_streets
                .extend(street.filter(|_| self.labels.get(label).0.street.is_empty()).map(|way| (label, way.id)));
            let houses = members.iter().filter(|member| member.role != "street");
            self.associated.extend(houses.map(|house| ((house.kind, house.id), label)));
        } else if let Some(level) = level.filter(|_| tags.get("boundary") == Some("administrative")) {
            let label = self.labels.push_spelled(Label::default(), &names_of(tags));
            self.boundaries.push(RawBoundary { id, label, level, ways: ways(&["outer", "inner", ""]) });
        } else if Self::wants_relation(tags)
            && let Some(mention) = self.mention((Kind::Relation, id), tags)
        {
            self.relations.push(mention.with(ways(&["outer", "perimeter", ""])));
        }
    }

    /// The ways whose nodes must be read.
    pub fn members(&self) -> impl Iterator<Item = i64> {
        let of_boundaries = self.boundaries.iter().flat_map(|boundary| &boundary.ways);
        self.relations.iter().flat_map(|relation| &relation.shape).chain(of_boundaries).copied()
    }

    /// The best entrance on an outline, as a position. The entrances must be sorted.
    fn entrance(&self, outline: &[i64]) -> Option<Sketch> {
        let rank =
            |&node: &i64| Some((super::collect::position(&self.entrances, node).map(|at| self.entrances[at].1)?, node));
        outline.iter().filter_map(rank).max().map(|(_, node)| Sketch::Area([node; 4]))
    }

    /// Takes the corners of relations from their ways, and moves enclosed grounds to their entrances.
    pub fn sketch_areas<'m>(&mut self, member: impl Fn(i64) -> Option<&'m [i64]>) {
        self.entrances.sort_unstable();
        let moved: FxHashMap<Object, Sketch> = self
            .grounds
            .iter()
            .filter_map(|(way, outline)| Some(((Kind::Way, *way), self.entrance(outline)?)))
            .collect();
        for mention in self.mentions.iter_mut().filter(|_| !moved.is_empty()) {
            mention.shape = moved.get(&mention.object).copied().unwrap_or(mention.shape);
        }
        for relation in std::mem::take(&mut self.relations) {
            let nodes = Vec::from_iter(relation.shape.iter().filter_map(|&way| member(way)).flatten().copied());
            let entrance = is_enclosed(self.labels.get(relation.label).0.kind).then(|| self.entrance(&nodes)).flatten();
            self.mentions.extend(
                (!nodes.is_empty()).then(|| relation.with(entrance.unwrap_or_else(|| Sketch::of_area(&nodes, 4)))),
            );
        }
        self.entrances = Vec::new();
        self.grounds = Vec::new();
    }

    pub fn keep_inside(&mut self, inside: &Ids) {
        self.mentions.retain(|mention| inside.has_any(mention.shape.nodes()));
    }

    /// Adds the nodes whose positions must be read.
    pub fn list_nodes<'m>(&self, member: impl Fn(i64) -> Option<&'m [i64]>, nodes: &mut Vec<i64>) {
        for sketch in self.mentions.iter().map(|mention| mention.shape.nodes()) {
            nodes.extend((0..sketch.len()).filter(|&at| !sketch[..at].contains(&sketch[at])).map(|at| sketch[at]));
        }
        nodes.extend(self.interpolations.iter().flat_map(|line| &line.refs));
        nodes.extend(
            self.boundaries.iter().flat_map(|boundary| &boundary.ways).filter_map(|&way| member(way)).flatten(),
        );
    }
}

impl<Shape> Mention<Shape> {
    fn with<Other>(self, shape: Other) -> Mention<Other> {
        Mention { object: self.object, label: self.label, standing: self.standing, shape }
    }
}
