//! Takes what matters from each object, whatever the file's format.
//!
//! Whether a dated condition has expired depends on the map's date, which is known only at the file's end. The few
//! objects that have one wait until then.

use super::{
    named::Named,
    object::{Kind, Member},
    pass::{Contents, Pass},
    restriction::Restriction,
    rules::{self, Day, NodeRule, Usage, WayRule},
    scenery::Scenery,
    stated_maneuver::StatedManeuver,
    tags::Tags,
    wanted::Wanted,
};
use rustc_hash::FxHashSet;
use std::sync::Arc;
use wayword_formats::Point;

/// What an object has besides its id and tags.
enum Body {
    Node,
    Way(Vec<i64>),
    Relation(Vec<(Kind, i64, String)>),
}

/// An object with a condition that may have expired.
struct Dated {
    id: i64,
    body: Body,
    tags: Vec<(String, String)>,
}

fn is_dated(tags: Tags<'_>) -> bool {
    tags.0.iter().any(|(key, value)| rules::can_expire(key, value))
}

fn is_restriction(tags: Tags<'_>) -> bool {
    tags.get("type").is_some_and(|kind| kind.starts_with("restriction"))
}

pub struct RawWay {
    pub id: i64,
    pub refs: Vec<i64>,
    pub rule: Arc<WayRule>,
}

/// A square or a ferry whose tags are on a relation.
pub struct RawRelation {
    pub id: i64,
    /// The member ways, each listed once.
    pub ways: Vec<i64>,
    /// The ways that are a hole in a square, or a ferry's way back.
    pub lesser: Vec<i64>,
    pub rule: WayRule,
}

pub fn position<T>(sorted: &[(i64, T)], id: i64) -> Option<usize> {
    sorted.binary_search_by_key(&id, |&(id, _)| id).ok()
}

/// The rule that a multipolygon or a route gives its ways.
fn rule_for_members(tags: Tags<'_>, wanted: &Wanted<'_>) -> Option<WayRule> {
    match tags.get("type")? {
        "multipolygon" => {
            WayRule::of(Tags(&[&[("area", "yes")], tags.0].concat()), wanted.travellers).filter(|rule| rule.is_area)
        }
        "route" => WayRule::of(tags, wanted.travellers).filter(|rule| rule.class() == "ferry"),
        _ => None,
    }
}

/// What gives a place its position.
#[derive(PartialEq)]
pub enum Outline {
    Nodes(Vec<i64>),
    Ways(Vec<i64>),
}

#[derive(PartialEq)]
pub struct RawPlace {
    pub object: (&'static str, i64),
    pub outline: Outline,
    pub name: String,
    pub hours: String,
    pub kinds: Vec<usize>,
    pub is_station: bool,
}

#[derive(Default)]
pub struct Collected {
    pub nodes: Vec<(i64, Point)>,
    pub node_rules: Vec<(i64, NodeRule)>,
    pub ways: Vec<RawWay>,
    /// The ways of one street mostly have one rule, and share it.
    pub rules: FxHashSet<Arc<WayRule>>,
    usages: FxHashSet<Arc<[Usage; 3]>>,
    pub relations: Vec<RawRelation>,
    /// See [`rules::bans`].
    pub bans: Vec<(i64, [bool; 3])>,
    /// The nodes of the ways that relations are made of.
    pub members: Vec<(i64, Vec<i64>)>,
    pub restrictions: Vec<Restriction>,
    pub maneuvers: Vec<StatedManeuver>,
    pub places: Vec<RawPlace>,
    pub named: Named,
    pub scenery: Scenery,
    /// The cause, kind and id of each object that was left out.
    pub skipped: Vec<(&'static str, &'static str, i64)>,
    pub contents: Contents,
    /// The map's date: the latest timestamp in the file, in Unix seconds.
    pub latest_timestamp: Option<i64>,
    dated: Vec<Dated>,
}

/// Replaces a value by an equal one that is known, or else makes it known.
fn share<T: Eq + std::hash::Hash>(value: &mut Arc<T>, known: &mut FxHashSet<Arc<T>>) {
    match known.get(&*value) {
        Some(equal) => *value = equal.clone(),
        None => _ = known.insert(value.clone()),
    }
}

impl Collected {
    pub fn append(&mut self, mut more: Self) {
        self.nodes.append(&mut more.nodes);
        self.node_rules.append(&mut more.node_rules);
        for way in &mut more.ways {
            if !self.rules.contains(&way.rule) {
                share(&mut Arc::make_mut(&mut way.rule).usage, &mut self.usages);
            }
            share(&mut way.rule, &mut self.rules);
        }
        self.ways.append(&mut more.ways);
        self.relations.append(&mut more.relations);
        self.bans.append(&mut more.bans);
        self.members.append(&mut more.members);
        self.restrictions.append(&mut more.restrictions);
        self.maneuvers.append(&mut more.maneuvers);
        self.places.append(&mut more.places);
        self.named.append(more.named);
        self.scenery.append(more.scenery);
        self.skipped.append(&mut more.skipped);
        self.dated.append(&mut more.dated);
        self.note_timestamp(more.latest_timestamp);
    }

    /// A node's position. The nodes must be sorted.
    pub fn point(&self, node: i64) -> Option<Point> {
        position(&self.nodes, node).map(|at| self.nodes[at].1)
    }

    /// The nodes of a relation's way, once the members are sorted.
    pub fn member(&self, way: i64) -> Option<&[i64]> {
        position(&self.members, way).map(|at| &self.members[at].1[..])
    }

    /// The nodes whose mean is a place's position. Of each way of a relation, the first and the middle one are enough.
    pub fn corners(&self, outline: &Outline) -> Vec<i64> {
        match outline {
            Outline::Nodes(ids) => ids.clone(),
            Outline::Ways(ways) => ways
                .iter()
                .filter_map(|&way| self.member(way))
                .flat_map(|refs| [refs[0], refs[refs.len() / 2]])
                .collect(),
        }
    }

    pub fn note_timestamp(&mut self, unix_seconds: Option<i64>) {
        self.latest_timestamp = self.latest_timestamp.max(unix_seconds);
    }

    /// Takes a position, from a node or from a way that gives its nodes' locations.
    pub fn position(&mut self, id: i64, point: Point, pass: Pass<'_>) {
        self.contents.has_positions = true;
        self.nodes.extend(pass.keeps_position(id, point).then_some((id, point)));
    }

    pub fn node(&mut self, id: i64, point: Option<Point>, tags: Tags<'_>, pass: Pass<'_>) {
        match point {
            Some(point) => self.position(id, point, pass),
            None => return self.skip("nodes that are not on the globe", ("node", id), pass),
        }
        match pass.wanted().filter(|_| !tags.0.is_empty()) {
            Some(_) if is_dated(tags) => self.postpone(id, Body::Node, tags),
            Some(wanted) => self.take_node(id, tags, wanted),
            None => {}
        }
    }

    pub fn way(&mut self, id: i64, refs: &[i64], tags: Tags<'_>, pass: Pass<'_>) {
        self.contents.has_ways = true;
        if !refs.is_empty() && pass.keeps_member(id) {
            self.members.push((id, refs.to_vec()));
        }
        match pass.wanted().filter(|_| pass.keeps_way(refs)) {
            Some(_) if is_dated(tags) => self.postpone(id, Body::Way(refs.to_vec()), tags),
            Some(wanted) => self.take_way(id, refs, tags, wanted),
            None => {}
        }
    }

    /// Notes a skipped object. Only the pass that reads tags does so, so that each is counted once.
    pub fn skip(&mut self, reason: &'static str, (kind, id): (&'static str, i64), pass: Pass<'_>) {
        self.skipped.extend(pass.wanted().map(|_| (reason, kind, id)));
    }

    /// Whether a relation's members are needed.
    pub fn wants_relation(tags: Tags<'_>) -> bool {
        let may_carry_cars = matches!(tags.get("route"), Some("ferry" | "shuttle_train" | "train"));
        is_restriction(tags) || StatedManeuver::is_one(tags) || may_carry_cars || Named::wants_relation(tags)
    }

    pub fn relation(&mut self, id: i64, members: &[Member<'_>], tags: Tags<'_>, wanted: &Wanted<'_>) {
        if is_dated(tags) {
            let members = members.iter().map(|member| (member.kind, member.id, member.role.into()));
            self.postpone(id, Body::Relation(members.collect()), tags);
        } else {
            self.take_relation(id, members, tags, wanted);
        }
    }

    fn postpone(&mut self, id: i64, body: Body, tags: Tags<'_>) {
        let tags = tags.0.iter().map(|&(key, value)| (key.into(), value.into())).collect();
        self.dated.push(Dated { id, body, tags });
    }

    /// Takes the objects that have waited, without their expired conditions. In a map with no date none has expired.
    pub fn take_dated(&mut self, wanted: &Wanted<'_>) {
        let today = self.latest_timestamp.and_then(Day::oldest_current);
        for Dated { id, body, mut tags } in std::mem::take(&mut self.dated) {
            if let Some(today) = today {
                let in_force =
                    |(key, value): (String, String)| rules::in_force(&key, &value, today).map(|rest| (key, rest));
                tags = tags.into_iter().filter_map(in_force).collect();
            }
            let tags: Vec<(&str, &str)> = tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
            let tags = Tags(&tags);
            match body {
                Body::Node => self.take_node(id, tags, wanted),
                Body::Way(refs) => self.take_way(id, &refs, tags, wanted),
                // An expired restriction is not reported as faulty.
                Body::Relation(_) if is_restriction(tags) && !Restriction::is_stated(tags) => {}
                Body::Relation(members) => {
                    let members = members.iter().map(|(kind, id, role)| Member { kind: *kind, id: *id, role });
                    self.take_relation(id, &members.collect::<Vec<_>>(), tags, wanted);
                }
            }
        }
    }

    fn take_node(&mut self, id: i64, tags: Tags<'_>, wanted: &Wanted<'_>) {
        self.node_rules.extend(NodeRule::of(tags).map(|rule| (id, rule)));
        if wanted.names {
            self.named.node(id, tags);
        }
        if wanted.backdrop {
            self.scenery.node(id, tags);
        }
        self.place(("node", id), tags, wanted, || Outline::Nodes(vec![id]));
    }

    fn take_way(&mut self, id: i64, refs: &[i64], tags: Tags<'_>, wanted: &Wanted<'_>) {
        let rule = WayRule::of(tags, wanted.travellers);
        if rule.is_some() && rules::has_unreadable_limit(tags) {
            self.skipped.push(("limits on size or weight that cannot be read", "way", id));
        }
        self.ways.extend(rule.map(|rule| RawWay { id, refs: refs.to_vec(), rule: rule.into() }));
        self.bans.extend(rules::bans(tags).map(|bans| (id, bans)));
        if wanted.names {
            self.named.way(id, refs, tags);
        }
        if wanted.backdrop {
            self.scenery.way(id, refs, tags);
        }
        self.place(("way", id), tags, wanted, || Outline::Nodes(refs.to_vec()));
    }

    fn take_relation(&mut self, id: i64, members: &[Member<'_>], tags: Tags<'_>, wanted: &Wanted<'_>) {
        if is_restriction(tags) {
            match Restriction::of(id, members, tags) {
                Ok(restrictions) => self.restrictions.extend(restrictions),
                Err(reason) => self.skipped.push((reason, "relation", id)),
            }
            return;
        }
        if StatedManeuver::is_one(tags) {
            match StatedManeuver::of(id, members, tags) {
                Ok(maneuver) => self.maneuvers.push(maneuver),
                Err(reason) => self.skipped.push((reason, "relation", id)),
            }
            return;
        }
        if wanted.names {
            self.named.relation(id, members, tags);
        }
        if wanted.backdrop {
            self.scenery.relation(id, members, tags);
        }
        if matches!(tags.get("type"), Some("boundary" | "associatedStreet")) {
            return;
        }
        if let Some(rule) = rule_for_members(tags, wanted) {
            // A route's platforms are members too.
            let is_part = |member: &&Member<'_>| member.kind == Kind::Way && !member.role.starts_with("platform");
            let parts = members.iter().filter(is_part);
            let mut ways = Vec::from_iter(parts.clone().map(|member| member.id));
            ways.sort_unstable();
            ways.dedup();
            let lesser = parts.filter(|member| matches!(member.role, "inner" | "backward")).map(|member| member.id);
            self.relations.push(RawRelation { id, ways, lesser: lesser.collect(), rule });
        }
        let ids =
            |kind| members.iter().filter(|m| m.kind == kind && m.role != "inner").map(|m| m.id).collect::<Vec<_>>();
        self.place(("relation", id), tags, wanted, || match ids(Kind::Way) {
            ways if ways.is_empty() => Outline::Nodes(ids(Kind::Node)),
            ways => Outline::Ways(ways),
        });
    }

    fn place(
        &mut self,
        object: (&'static str, i64),
        tags: Tags<'_>,
        wanted: &Wanted<'_>,
        outline: impl FnOnce() -> Outline,
    ) {
        let kinds = wanted.kinds.of(|key| tags.get(key));
        // A shop wants its bikes back, so it is no station for a one-way trip.
        let is_shop = || tags.get("shop").is_some() || tags.get("bicycle_rental") == Some("shop");
        let is_station = wanted.stations && tags.get("amenity") == Some("bicycle_rental") && !is_shop();
        if is_station || !kinds.is_empty() {
            let name = ["name", "brand", "operator"].into_iter().find_map(|key| tags.get(key)).unwrap_or("").into();
            let hours = tags.get("opening_hours").unwrap_or("").into();
            self.places.push(RawPlace { object, outline: outline(), name, hours, kinds, is_station });
        }
    }
}
