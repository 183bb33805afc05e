//! Turn restrictions, as their relations state them.

use super::{
    object::{Kind, Member},
    rules::{Access, Condition, Permission, Profile, Rule, exceptions},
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
    /// Closed where the restriction holds, and otherwise open.
    pub freedom: Permission,
}

/// The values that hold for a profile, each under its condition. The first that applies counts.
fn values_for(profile: Profile, tags: Tags<'_>) -> Vec<(Condition, &str)> {
    let lorries = (profile == Profile::Car).then_some("hgv");
    let vehicles = Vec::from_iter(lorries.into_iter().chain(profile.modes().iter().copied()));
    let only_vehicle = tags.get("type").and_then(|kind| kind.strip_prefix("restriction:"));
    let excepted = tags.get("except").unwrap_or_default().split([';', ',']).map(str::trim);
    let excepted = excepted.filter(|mode| vehicles.contains(mode)).map(|mode| (Condition::of_key(&[mode]), "none"));
    let mut values = Vec::from_iter(excepted);
    for key in vehicles.iter().map(|&vehicle| vec!["restriction", vehicle]).chain([vec!["restriction"]]) {
        let for_all = exceptions(tags, &key).into_iter().filter(|exception| !exception.is_for_destinations);
        values.extend(for_all.map(|exception| (exception.condition, exception.value)));
        values.extend(tags.get_joined(&key).map(|value| (Condition::of_key(&key), value)));
    }
    values.retain(|_| only_vehicle.is_none_or(|mode| vehicles.contains(&mode)));
    values.iter_mut().for_each(|(condition, _)| condition.is_for_lorries |= only_vehicle == Some("hgv"));
    values
}

/// Giving way, and a ban on turning at a red light, only make one wait.
fn restricts(value: &str) -> bool {
    !matches!(value, "none" | "give_way" | "stop") && !value.ends_with("_on_red")
}

/// Whether one is free of the values that `binds` selects.
fn freedom(values: &[(Condition, &str)], binds: impl Fn(&str) -> bool) -> Permission {
    let access = |value| if restricts(value) && binds(value) { Access::No } else { Access::Yes };
    Rule::default().with_list(values.iter().map(|(condition, value)| (condition.clone(), access(value) as u32))).into()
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
            let values = values_for(profile, tags);
            if freedom(&values, |value| !value.starts_with("no_") && !value.starts_with("only_")).ordinary == Access::No
            {
                return Err(UNCLEAR);
            }
            for (is_only, prefix) in [(false, "no_"), (true, "only_")] {
                let freedom = freedom(&values, |value| value.starts_with(prefix));
                for &from in from.iter().filter(|_| freedom.worst() == Access::No) {
                    let restriction =
                        |&to| Self { id, profile, is_only, from, via: via.clone(), to, freedom: freedom.clone() };
                    restrictions.extend(to.iter().map(restriction));
                }
            }
        }
        Ok(restrictions)
    }
}
