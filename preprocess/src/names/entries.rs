//! Merges the towns, stops and places that the inputs list more than once: a stop's platforms, or a shop and its building.

use super::{
    areas::Chain,
    clusters::{by_name, central, linked},
    listing::{Feature, LabelId, Listing, STOP_KINDS, Standing},
};
use rayon::prelude::*;
use std::collections::BTreeMap;
use wayword_formats::{Category, Point};

/// Features of one category and name are merged if they lie within so many metres.
const MERGED_WITHIN: [(Category, f64); 3] =
    [(Category::Settlement, 4000.0), (Category::Stop, 350.0), (Category::Venue, 100.0)];
/// Places without a name go by their kind, which their neighbours share by chance.
const NAMELESS_MERGED_WITHIN: f64 = 30.0;
/// A less important venue, such as a building or a car park, is only a part of its namesake.
const LEAST_IMPORTANCE_OF_A_BUSINESS: u8 = 3;

/// The position and address from which the areas of an entry or a house are found.
#[derive(Clone, Copy)]
pub struct Location<'t> {
    pub point: Point,
    pub address: Address<'t>,
}

#[derive(Clone, Copy)]
pub enum Address<'t> {
    /// `town` replaces the label's, unless it is empty.
    Tagged { label: LabelId, town: &'t str },
    /// The areas as a blob has them.
    Known(&'t Chain<'t>),
}

/// An entry, before its texts are numbered.
pub struct Draft<'t> {
    /// The usual name comes first.
    pub names: Vec<&'t str>,
    pub kind: &'t str,
    pub standing: Standing,
    pub point: Point,
    pub location: Location<'t>,
    /// A street's houses, with their numbers.
    pub houses: Vec<(Box<str>, Location<'t>)>,
}

/// `usual`, and then the others, each once.
pub fn distinct_names<'t>(usual: &'t str, others: impl Iterator<Item = &'t str>) -> Vec<&'t str> {
    let mut names = Vec::from_iter(others.filter(|&name| name != usual));
    names.sort_unstable();
    names.dedup();
    names.insert(0, usual);
    names
}

fn merged<'t>(listing: &'t Listing, members: &[(&Feature, Standing)]) -> Option<Draft<'t>> {
    // A query finds a feed's stops by the entry's name and position.
    let rank = |&(feature, standing): &(&Feature, Standing)| (feature.is_timetabled, standing.importance);
    let highest = members.iter().map(rank).max()?;
    let (feature, _) =
        central(members.iter().copied().filter(|member| rank(member) == highest), |(feature, _)| feature.point)?;
    let &(foremost, standing) = members.iter().rev().max_by_key(|(feature, standing)| {
        let kind = listing.labels.get(feature.label).0.kind;
        let vehicle = STOP_KINDS.iter().rev().position(|(_, kinds)| kinds.contains(&kind));
        (standing.importance, kind.ends_with("station"), vehicle)
    })?;
    let all_names = members.iter().flat_map(|(feature, _)| listing.labels.get(feature.label).1.iter());
    let with_street =
        members.iter().map(|(feature, _)| feature.label).find(|&label| !listing.labels.get(label).0.street.is_empty());
    Some(Draft {
        names: distinct_names(listing.labels.get(feature.label).1.usual(), all_names),
        kind: listing.labels.get(foremost.label).0.kind,
        standing,
        point: feature.point,
        location: Location {
            point: feature.point,
            address: Address::Tagged { label: with_street.unwrap_or(feature.label), town: "" },
        },
        houses: Vec::new(),
    })
}

type Member<'t> = (&'t Feature, Standing);

/// Keeps a fuel station apart from the car wash of the same name, so that each is found by its kind.
fn by_business<'t>(listing: &Listing, members: Vec<Member<'t>>) -> Vec<Vec<Member<'t>>> {
    let business = |(feature, standing): &Member<'_>| {
        let is_one = standing.category == Category::Venue && standing.importance >= LEAST_IMPORTANCE_OF_A_BUSINESS;
        is_one.then(|| listing.labels.get(feature.label).0.kind)
    };
    let first = members.iter().find_map(business);
    let mut kinds: BTreeMap<Option<&str>, Vec<Member<'t>>> = BTreeMap::new();
    members.into_iter().for_each(|member| kinds.entry(business(&member).or(first)).or_default().push(member));
    kinds.into_values().collect()
}

/// The drafts of the entries of some categories, which cannot be the streets.
pub fn drafts(listing: &Listing, is_wanted: impl Fn(Category) -> bool) -> Vec<Draft<'_>> {
    let mut drafts = Vec::new();
    for (category, meters) in MERGED_WITHIN.into_iter().filter(|&(category, _)| is_wanted(category)) {
        let named = listing.features.iter().filter_map(|feature| {
            let standing = feature.standing.filter(|standing| standing.category == category)?;
            Some((listing.labels.get(feature.label).1.usual(), (feature, standing)))
        });
        let clusters = by_name(named).into_par_iter().flat_map_iter(|group| {
            let (label, names) = listing.labels.get(group[0].0.label);
            let meters = if label.kind == names.usual() { NAMELESS_MERGED_WITHIN } else { meters };
            let clusters = linked(&group, |(feature, _)| [feature.point], meters);
            clusters.into_iter().flat_map(|members| by_business(listing, members))
        });
        drafts.par_extend(clusters.filter_map(|members| merged(listing, &members)));
    }
    drafts
}
