//! Turn restrictions, as their relations state them.

use super::{
    object::{Kind, Member},
    rules::{Profile, conditional_values},
    tags::Tags,
};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Via {
    Node(i64),
    Ways(Vec<i64>),
}

/// One from-way, via and to-way, for one profile.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Restriction {
    pub id: i64,
    pub profile: Profile,
    /// Whether it is the only way on, rather than forbidden.
    pub is_only: bool,
    pub from: i64,
    pub via: Via,
    pub to: i64,
}

/// The value that holds for a profile, taking one with a time condition as always in force.
fn value_for<'a>(profile: Profile, tags: Tags<'a>) -> Option<&'a str> {
    let vehicles = profile.modes();
    let is_excepted =
        tags.get("except").is_some_and(|list| list.split([';', ',']).any(|mode| vehicles.contains(&mode.trim())));
    let is_for_others = tags
        .get("type")
        .and_then(|kind| kind.strip_prefix("restriction:"))
        .is_some_and(|mode| !vehicles.contains(&mode));
    if is_excepted || is_for_others {
        return None;
    }
    let timed = |value: Option<&'a str>| conditional_values(value).find(|&value| value != "none");
    let for_vehicle = |&vehicle: &&str| {
        tags.get_joined(&["restriction", vehicle]).or(timed(tags.get_joined(&["restriction", vehicle, "conditional"])))
    };
    let for_all = || tags.get("restriction").or(timed(tags.get("restriction:conditional")));
    let value = vehicles.iter().find_map(for_vehicle).or_else(for_all)?;
    // Giving way, and a ban on turning at a red light, only make one wait.
    (!matches!(value, "none" | "give_way" | "stop") && !value.ends_with("_on_red")).then_some(value)
}

impl Restriction {
    /// Whether a relation has a tag that says what it restricts.
    pub fn is_stated(tags: Tags<'_>) -> bool {
        tags.0.iter().any(|(key, _)| key.starts_with("restriction"))
    }

    /// `no_entry` and `no_exit` have several from- or to-ways, and give a restriction for each.
    pub fn of(id: i64, members: &[Member<'_>], tags: Tags<'_>) -> Result<Vec<Self>, &'static str> {
        const UNCLEAR: &str = "turn restrictions that are neither no_* nor only_*";
        if !Self::is_stated(tags) {
            return Err(UNCLEAR);
        }
        let with =
            |role, kind| members.iter().filter(|m| m.role == role && m.kind == kind).map(|m| m.id).collect::<Vec<_>>();
        let from = with("from", Kind::Way);
        let to = with("to", Kind::Way);
        let via = match (&with("via", Kind::Node)[..], with("via", Kind::Way)) {
            _ if from.is_empty() || to.is_empty() => None,
            (&[node], ways) if ways.is_empty() => Some(Via::Node(node)),
            ([], ways) if !ways.is_empty() => Some(Via::Ways(ways)),
            _ => None,
        };
        let via = via.ok_or("turn restrictions without a from, a via and a to")?;
        let mut restrictions = Vec::new();
        for profile in [Profile::Bike, Profile::Car] {
            let Some(value) = value_for(profile, tags) else { continue };
            let is_only = value.starts_with("only_");
            if !is_only && !value.starts_with("no_") {
                return Err(UNCLEAR);
            }
            for &from in &from {
                restrictions.extend(to.iter().map(|&to| Self { id, profile, is_only, from, via: via.clone(), to }));
            }
        }
        Ok(restrictions)
    }
}
