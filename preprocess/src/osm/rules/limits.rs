//! The limits on a vehicle's height, width, length and weight.

use super::{
    Access, Rule, Tags,
    conditional::{Condition, Exception, exceptions, has_purpose},
    sizes::amount,
};

/// A vehicle must keep within each of these keys, which stand with the position of their size.
const KEYS: [(&str, usize); 11] = [
    ("maxheight", 0),
    ("maxheight:physical", 0),
    ("maxheight:legal", 0),
    ("maxwidth", 1),
    ("maxwidth:legal", 1),
    ("maxwidth:physical", 1),
    ("width", 1),
    ("est_width", 1),
    ("maxlength", 2),
    ("maxweight", 3),
    ("maxweightrating", 3),
];

const NO_LIMIT: [&str; 5] = ["none", "no", "default", "unsigned", "no_sign"];

/// A limit, or its absence, under some condition.
struct Limit {
    condition: Condition,
    most: Option<u32>,
    is_for_destinations: bool,
}

impl Limit {
    /// `None` for a value that is not understood, which must not lift the plain limit.
    fn of(Exception { value, condition, is_for_destinations }: Exception<'_>, size: usize) -> Option<Self> {
        let most = amount(value, size);
        let is_understood = most.is_some() || NO_LIMIT.contains(&value) || has_purpose(value);
        is_understood.then(|| Self { condition, most, is_for_destinations: is_for_destinations || has_purpose(value) })
    }
}

/// The limits of one key, the most specific first.
fn limits(tags: Tags<'_>, key: &str, size: usize, direction: Option<&str>) -> Vec<Limit> {
    let lifts = |suffix, is_lifting: fn(&str) -> bool| tags.get_joined(&[key, suffix]).is_some_and(is_lifting);
    let is_lifted = lifts("except", has_purpose) || lifts("destination", |value| value == "none");
    let mut limits = Vec::from_iter(is_lifted.then_some(Limit {
        condition: Condition::ALWAYS,
        most: None,
        is_for_destinations: true,
    }));
    for suffixes in [[Some("hgv"), direction], [Some("hgv"), None], [None, direction], [None, None]] {
        let parts = Vec::from_iter(key.split(':').chain(suffixes.into_iter().flatten()));
        limits.extend(exceptions(tags, &parts).into_iter().filter_map(|exception| Limit::of(exception, size)));
        let stated = tags.get_joined(&parts).map(|text| (text, amount(text, size)));
        if let Some((_, most)) = stated.filter(|&(text, most)| most.is_some() || text == "none") {
            limits.push(Limit { condition: Condition::of_key(&parts), most, is_for_destinations: false });
        }
    }
    limits
}

/// The list that gives `beyond` to a vehicle that is larger than the first limit which applies.
fn list<'a>(
    limits: impl Iterator<Item = &'a Limit>,
    size: usize,
    beyond: Access,
) -> impl Iterator<Item = (Condition, u32)> {
    limits.flat_map(move |Limit { condition, most, .. }| {
        let too_large = most.map(|most| {
            let mut condition = condition.clone();
            condition.least[size] = condition.least[size].max(most.saturating_add(1));
            (condition, beyond as u32)
        });
        too_large.into_iter().chain([(condition.clone(), Access::Yes as u32)])
    })
}

/// Whether a way states a limit in digits that cannot be read.
pub fn has_unreadable_limit(tags: Tags<'_>) -> bool {
    let is_unreadable = |text: &str, size| text.contains(|c| ('1'..='9').contains(&c)) && amount(text, size).is_none();
    let mut limits = tags.0.iter().filter(|(name, _)| name.starts_with("max"));
    limits.any(|&(name, text)| KEYS.iter().any(|&(key, size)| key == name && is_unreadable(text, size)))
}

/// Adds the limits of a way or a node to a car's rule. `direction` is `forward` or `backward` for a way.
pub fn with_limits(mut rule: Rule, tags: Tags<'_>, direction: Option<&str>) -> Rule {
    let is_stated = |&(key, _): &(&str, usize)| {
        tags.0.iter().any(|(name, _)| name.starts_with(key)) && (key != "est_width" || tags.get("width").is_none())
    };
    for (key, size) in KEYS.into_iter().filter(is_stated) {
        let limits = limits(tags, key, size, direction);
        rule = rule.with_list(list(limits.iter(), size, Access::No));
        // Whoever needs an exception for destinations may not pass through.
        if limits.iter().any(|limit| limit.is_for_destinations) {
            rule =
                rule.with_list(list(limits.iter().filter(|limit| !limit.is_for_destinations), size, Access::Private));
        }
    }
    rule
}
