//! What both file formats say of nodes, ways and relations.

pub const HISTORY: &str = "this is a history or change file, with several versions of each object; \
    give a plain extract, or make one with `osmium time-filter`";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Node,
    Way,
    Relation,
}

pub struct Member<'a> {
    pub kind: Kind,
    pub id: i64,
    pub role: &'a str,
}
