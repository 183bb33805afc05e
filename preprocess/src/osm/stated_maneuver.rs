//! A `type=manoeuvre` relation, in which a mapper says what to tell a driver where the geometry misleads.

use super::{
    object::{Kind, Member},
    tags::Tags,
};

const KINDS: [&str; 8] = ["turn", "continue", "fork", "merge", "on ramp", "off ramp", "end of road", "suppress"];
const MODIFIERS: [&str; 8] =
    ["uturn", "sharp right", "right", "slight right", "straight", "slight left", "left", "sharp left"];

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct StatedManeuver {
    pub id: i64,
    /// Where it is told.
    pub node: i64,
    /// The from-ways, the via-ways and the to-ways.
    pub ways: [Vec<i64>; 3],
    /// In OSRM's words. One of them may be empty.
    pub kind: &'static str,
    pub modifier: &'static str,
}

impl StatedManeuver {
    pub fn is_one(tags: Tags<'_>) -> bool {
        matches!(tags.get("type"), Some("manoeuvre" | "maneuver"))
    }

    /// An error is the reason for leaving it out.
    pub fn of(id: i64, members: &[Member<'_>], tags: Tags<'_>) -> Result<Self, &'static str> {
        let word = |value: Option<&str>, words: [&'static str; 8]| {
            let value = value.unwrap_or("").replace('_', " ").replace("u turn", "uturn");
            words.into_iter().find(|word| *word == value).unwrap_or("")
        };
        let kind = word(tags.get("manoeuvre").or(tags.get("maneuver")), KINDS);
        let modifier = word(tags.get("direction"), MODIFIERS);
        if kind.is_empty() && modifier.is_empty() {
            return Err("manoeuvres of an unknown kind");
        }
        let ids = |kind, role| {
            Vec::from_iter(
                members.iter().filter(|member| member.kind == kind && member.role == role).map(|member| member.id),
            )
        };
        let ways = ["from", "via", "to"].map(|role| ids(Kind::Way, role));
        match ids(Kind::Node, "via")[..] {
            [node] if !ways[0].is_empty() && !ways[2].is_empty() => Ok(Self { id, node, ways, kind, modifier }),
            _ => Err("manoeuvres without a from-way, a to-way and one via-node"),
        }
    }
}
