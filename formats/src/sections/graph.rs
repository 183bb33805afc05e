//! The layered graph and its tags: all that a search reads.

use crate::{
    Action, ClassId, Column, Cost, EdgeId, Framed, Meters, Names, Narrow, Ragged, Role, SiteId, TagId, VertexId,
    packed::fields,
};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Alphabet {
    /// The tags that edges carry, and the built-in ones that they might.
    pub tags: Names<TagId>,
    pub class_tags: Ragged<ClassId, TagId>,
    /// See [`Action::code`].
    pub actions: Column<ClassId, u8>,
}

impl ArchivedAlphabet {
    #[inline]
    pub fn action(&self, class: ClassId) -> Action {
        Action::from_code(self.actions.at(class))
    }

    pub fn tags_of(&self, class: ClassId) -> impl Iterator<Item = &str> + Clone {
        self.class_tags.of(class).iter().map(|tag| self.tags.texts.at(tag))
    }
}

/// The listed vertices and edges. Each vertex belongs to one layer, and a layer's vertices are numbered together.
///
/// With a [`crate::StreetGraph`], only the [`crate::Owners`] have lists of edges, and the other arrays begin after the
/// vertices and sites of the streets.
#[derive(Archive, Serialize, Default)]
pub struct Graph {
    /// The edges are numbered in the order of the items, after any derived ones.
    #[rkyv(with = Narrow)]
    pub edges: Ragged<VertexId, EdgeRow>,
    pub roles: Column<VertexId, Role>,
    #[rkyv(with = Framed)]
    pub sites: Column<VertexId, SiteId>,
    /// The items are left out if each vertex would equal its own position, as with a single layer.
    #[rkyv(with = Framed)]
    pub vertices_at: Ragged<SiteId, VertexId>,
    /// Empty in a blob with [`crate::Paces`].
    pub paces: Column<ClassId, Pace>,
}

/// How quickly the edges of a class can cross the flat map.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default)]
pub struct Pace {
    /// The highest speed of the edges that cost anything.
    pub meters_per_cost: f64,
    /// The total length of the edges that cost nothing.
    pub free_meters: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub head: VertexId,
    pub class: ClassId,
    /// Where the cost depends on time, the least that it ever is.
    pub weight: u32,
    pub millimeters: u32,
}

/// All that an edge has besides its ends.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    pub class: ClassId,
    pub weight: u32,
    pub millimeters: u32,
}

impl Passage {
    #[inline]
    pub fn leading_to(self, head: VertexId) -> Edge {
        Edge { head, class: self.class, weight: self.weight, millimeters: self.millimeters }
    }

    #[inline]
    pub fn length(self) -> Meters {
        Meters { millis: self.millimeters.into() }
    }
}

impl From<Edge> for Passage {
    #[inline]
    fn from(edge: Edge) -> Self {
        Self { class: edge.class, weight: edge.weight, millimeters: edge.millimeters }
    }
}

/// A listed edge as it is stored. With [`crate::Passages`], `kind` and `measure` point into those, and `weight` is what traffic
/// has added, modulo 2³². Without them the row is the edge itself: its class, its weight and its millimetres.
#[derive(Clone, Copy, Debug)]
pub struct EdgeRow {
    pub head: VertexId,
    pub kind: u32,
    pub weight: u32,
    pub measure: u32,
}

fields!(EdgeRow:
    |row| [row.head.0, row.kind, row.weight, row.measure],
    |[head, kind, weight, measure]| Self { head: VertexId(head), kind, weight, measure }
);

impl EdgeRow {
    /// The edge that this row stands for in a blob without passages.
    #[inline]
    pub fn plain_edge(self) -> Edge {
        Edge { head: self.head, class: ClassId(self.kind), weight: self.weight, millimeters: self.measure }
    }
}

impl Edge {
    #[inline]
    pub fn cost(self) -> Cost {
        Cost(self.weight.into())
    }

    #[inline]
    pub fn length(self) -> Meters {
        Meters { millis: self.millimeters.into() }
    }
}

/// The listed edges reversed, for searches that start at the target. With [`crate::Passages`], `edge` counts from the first
/// edge of `tail`.
#[derive(Archive, Serialize, Default)]
pub struct Incoming {
    #[rkyv(with = Framed)]
    pub edges: Ragged<VertexId, InEdge>,
}

#[derive(Clone, Copy, Debug)]
pub struct InEdge {
    pub tail: VertexId,
    pub edge: EdgeId,
}

fields!(InEdge: |row| [row.tail.0, row.edge.0], |[tail, edge]| Self { tail: VertexId(tail), edge: EdgeId(edge) });
