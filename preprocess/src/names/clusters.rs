//! Groups items by name, and clusters them by distance.

use crate::spatial::{in_space, mean};
use rstar::{RTree, primitives::GeomWithData};
use rustc_hash::FxHashMap;
use wayword_engine::geometry::distance;
use wayword_formats::Point;
use wayword_names::folded_words;

/// A list for each name, whatever its case, accents and spaces. A name without a letter or a digit cannot be typed.
pub fn by_name<'t, T>(named: impl Iterator<Item = (&'t str, T)>) -> Vec<Vec<T>> {
    let mut of_spelling: FxHashMap<&str, Option<usize>> = FxHashMap::default();
    let mut of_letters: FxHashMap<String, usize> = FxHashMap::default();
    let mut groups: Vec<Vec<T>> = Vec::new();
    for (name, item) in named {
        let group = *of_spelling.entry(name).or_insert_with(|| {
            let letters = Some(folded_words(name).concat()).filter(|letters| !letters.is_empty())?;
            Some(*of_letters.entry(letters).or_insert(groups.len()))
        });
        match group {
            Some(new) if new == groups.len() => groups.push(vec![item]),
            Some(known) => groups[known].push(item),
            None => {}
        }
    }
    groups
}

/// Single-linkage clustering: two items are together if any of their points lie within so many metres. Their order stays.
pub fn linked<T: Copy, P: IntoIterator<Item = Point>>(
    items: &[T],
    points: impl Fn(T) -> P,
    meters: f64,
) -> Vec<Vec<T>> {
    if items.len() == 1 {
        return vec![items.to_vec()];
    }
    let distinct = |number: usize| {
        let mut own = Vec::from_iter(points(items[number]));
        own.dedup();
        own.into_iter().map(in_space)
    };
    let all = (0..items.len()).flat_map(|number| distinct(number).map(move |point| GeomWithData::new(point, number)));
    let mut unreached = RTree::bulk_load(all.collect());
    let mut is_taken = vec![false; items.len()];
    let mut clusters = Vec::new();
    for first in 0..items.len() {
        if std::mem::replace(&mut is_taken[first], true) {
            continue;
        }
        let mut members = vec![first];
        let mut scanned = 0;
        while let Some(&member) = members.get(scanned) {
            for point in distinct(member) {
                let near = unreached.drain_within_distance(point, meters * meters).map(|found| found.data);
                members.extend(near.filter(|&other| !std::mem::replace(&mut is_taken[other], true)));
            }
            scanned += 1;
        }
        members.sort_unstable();
        clusters.push(members.into_iter().map(|member| items[member]).collect());
    }
    clusters
}

/// The item that is nearest to a point.
pub fn nearest<T: Copy>(items: impl Iterator<Item = T>, point: impl Fn(T) -> Point, to: Point) -> Option<T> {
    items.min_by_key(|&item| (distance(point(item), to) * 1000.0) as u64)
}

/// The item that is nearest to their mean.
pub fn central<T: Copy>(items: impl Iterator<Item = T> + Clone, point: impl Fn(T) -> Point) -> Option<T> {
    nearest(items.clone(), &point, mean(items.map(&point))?)
}
