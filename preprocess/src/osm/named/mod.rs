//! Collects what has a name or an address. Of a building only two corners are kept, since most of a map is buildings.

mod interpolation;
mod resolve;

use super::{
    object::{Kind, Member},
    pass::Ids,
    rules::names::{address_of, names_of, sort_of},
    tags::Tags,
};
use crate::names::{Label, LabelId, Labels, Standing};
use interpolation::Interpolation;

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
}

impl Named {
    pub fn append(&mut self, mut more: Self) {
        let start = self.labels.append(&more.labels);
        let labels = more.mentions.iter_mut().map(|mention| &mut mention.label);
        let labels = labels.chain(more.relations.iter_mut().map(|relation| &mut relation.label));
        let labels = labels.chain(more.boundaries.iter_mut().map(|boundary| &mut boundary.label));
        let labels = labels.chain(more.interpolations.iter_mut().map(|line| &mut line.label));
        labels.chain(more.associated.iter_mut().map(|(_, label)| label)).for_each(|label| label.move_past(start));
        self.mentions.append(&mut more.mentions);
        self.relations.append(&mut more.relations);
        self.boundaries.append(&mut more.boundaries);
        self.interpolations.append(&mut more.interpolations);
        self.associated.append(&mut more.associated);
    }

    /// `None` if the object is neither worth finding nor has a house number.
    fn mention(&mut self, object: Object, tags: Tags<'_>) -> Option<Mention<()>> {
        let names = names_of(tags);
        let sort = (!names.is_empty()).then(|| sort_of(tags, object.0 != Kind::Node)).flatten();
        if sort.is_none() && tags.get("addr:housenumber").is_none_or(str::is_empty) {
            return None;
        }
        let (kind, standing) = sort.unzip();
        let label = Label { kind: kind.unwrap_or(""), ..address_of(tags) };
        let label = self.labels.push(label, if sort.is_some() { &names } else { &[] });
        Some(Mention { object, label, standing, shape: () })
    }

    pub fn node(&mut self, id: i64, tags: Tags<'_>) {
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
            let houses = members.iter().filter(|member| member.role != "street");
            self.associated.extend(houses.map(|house| ((house.kind, house.id), label)));
        } else if let Some(level) = level.filter(|_| tags.get("boundary") == Some("administrative")) {
            let label = self.labels.push(Label::default(), &names_of(tags));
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

    /// Takes the corners of relations from their ways.
    pub fn sketch_relations<'m>(&mut self, member: impl Fn(i64) -> Option<&'m [i64]>) {
        for relation in std::mem::take(&mut self.relations) {
            let nodes = Vec::from_iter(relation.shape.iter().filter_map(|&way| member(way)).flatten().copied());
            self.mentions.extend((!nodes.is_empty()).then(|| relation.with(Sketch::of_area(&nodes, 4))));
        }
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
