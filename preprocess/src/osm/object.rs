//! What both file formats say of nodes, ways and relations.

pub const HISTORY: &str = "this is a history or change file, with several versions of each object; \
    give a plain extract, or make one with `osmium time-filter`";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Node,
    Way,
    Relation,
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["node", "way", "relation"][self as usize]
    }
}

pub struct Member<'a> {
    pub kind: Kind,
    pub id: i64,
    pub role: &'a str,
}
