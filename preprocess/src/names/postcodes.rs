//! Makes a place of each postcode, in the midst of its houses.

use super::{
    clusters::{by_name, central, linked},
    entries::{Address, Draft, Location},
    listing::{Feature, Listing, Standing},
};
use rayon::prelude::*;
use wayword_formats::Category;

pub const KIND: &str = "postcode";
const STANDING: Standing = Standing { category: Category::Settlement, importance: 6 };
/// Houses that lie further from all others with their postcode are in another country, or mistagged.
const WIDEST_GAP_METERS: f64 = 15_000.0;
/// The middle is that of so many houses at most.
const SAMPLE: usize = 256;

fn drafts_of_one<'t>(listing: &'t Listing, houses: &[&'t Feature]) -> Vec<Draft<'t>> {
    let sample = Vec::from_iter(houses.iter().copied().step_by(houses.len().div_ceil(SAMPLE)));
    let mut clusters = linked(&sample, |house| [house.point], WIDEST_GAP_METERS);
    let most = clusters.iter().map(Vec::len).max().unwrap_or(0);
    clusters.retain(|cluster| 10 * cluster.len() >= most);
    let draft = |cluster: Vec<&'t Feature>| {
        let Feature { point, label, .. } = *central(cluster.into_iter(), |house| house.point)?;
        let location = Location { point, address: Address::Tagged { label, town: "" } };
        let names = vec![listing.labels.get(label).0.postcode];
        Some(Draft { names, kind: KIND, standing: STANDING, point, location, houses: Vec::new() })
    };
    clusters.into_iter().filter_map(draft).collect()
}

pub fn drafts(listing: &Listing) -> Vec<Draft<'_>> {
    let coded = listing.features.iter().map(|feature| (listing.labels.get(feature.label).0.postcode, feature));
    let groups = by_name(coded.filter(|(postcode, _)| !postcode.is_empty() && !postcode.contains([';', ','])));
    groups.into_par_iter().flat_map_iter(|houses| drafts_of_one(listing, &houses)).collect()
}
