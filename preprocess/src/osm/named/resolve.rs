//! Gives the named objects their positions, and gives addresses their streets.

use super::{
    Mention, Named, Object, RawBoundary, Sketch,
    interpolation::{Interpolation, along},
};
use crate::{
    memory::BATCH,
    names::{Boundary, Feature, Label, LabelId, Labels, Listing},
    osm::{collect::Collected, object::Kind},
    report::Notes,
    spatial::mean,
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wayword_formats::{Bounds, Category, Point};

/// An object's point and its two ends, from those of its nodes that the map has.
fn position(sketch: Sketch, collected: &Collected) -> Option<(Point, [Point; 2])> {
    match sketch {
        Sketch::Area(corners) => {
            mean(corners.into_iter().filter_map(|node| collected.point(node))).map(|point| (point, [point; 2]))
        }
        Sketch::Line(nodes) => {
            let [first, middle, last] = nodes.map(|node| collected.point(node));
            // A way of two nodes has no middle one.
            let between = || mean(first.into_iter().chain(last));
            let point = middle.filter(|_| nodes[1] != nodes[2]).or_else(between)?;
            Some((point, [first.unwrap_or(point), last.unwrap_or(point)]))
        }
    }
}

/// `None` unless its ways are all there and close. An extract cuts most of the larger boundaries.
fn sides(boundary: &RawBoundary, collected: &Collected) -> Option<Vec<[Point; 2]>> {
    let mut ways = boundary.ways.clone();
    ways.sort_unstable();
    ways.dedup();
    let lines = ways.into_iter().map(|way| collected.member(way)).collect::<Option<Vec<_>>>()?;
    let mut ends = Vec::from_iter(lines.iter().flat_map(|line| [line[0], line[line.len() - 1]]));
    ends.sort_unstable();
    if ends.is_empty() || ends.chunks(2).any(|pair| pair[0] != pair[1]) {
        return None;
    }
    let side = |pair: &[i64]| Some([collected.point(pair[0])?, collected.point(pair[1])?]);
    lines.iter().flat_map(|line| line.windows(2)).map(side).collect()
}

/// Adds a label like `own`, with what that lacks from `other`, and with `number` if there is one.
fn completed(labels: &mut Labels, own: LabelId, other: LabelId, number: Option<&str>) -> LabelId {
    let (own, names) = labels.get(own);
    let (other, _) = labels.get(other);
    let either = |first: &'_ str, second: &'_ str| String::from(if first.is_empty() { second } else { first });
    let label = Label {
        kind: own.kind,
        number: number.unwrap_or(own.number),
        street: &either(own.street, other.street),
        postcode: &either(own.postcode, other.postcode),
        district: &either(own.district, other.district),
        town: &either(own.town, other.town),
    };
    let mut single = Labels::default();
    single.push(label, &Vec::from_iter(names.iter()));
    labels.append(&single)
}

impl Named {
    /// The mentions must be sorted.
    fn position_of(&self, object: Object) -> Option<usize> {
        self.mentions.binary_search_by_key(&object, |mention| mention.object).ok()
    }

    /// An `associatedStreet` relation without a name takes that of its street.
    fn name_streets(&mut self) {
        let mut named = FxHashMap::default();
        for (label, way) in std::mem::take(&mut self.unnamed_streets) {
            let Some(street) = self.position_of((Kind::Way, way)) else { continue };
            let name = self.labels.get(self.mentions[street].label).1.usual().to_owned();
            let source = self.labels.push(Label { street: &name, ..Label::default() }, &[]);
            named.insert(label, completed(&mut self.labels, label, source, None));
        }
        self.associated.iter_mut().for_each(|(_, label)| *label = named.get(label).copied().unwrap_or(*label));
    }

    /// Where most houses of a village have no street, they are numbered within the village.
    fn number_by_villages(&mut self) {
        let village =
            |label: Label<'_>| String::from(if label.district.is_empty() { label.town } else { label.district });
        let is_streetless = |label: Label<'_>| !label.number.is_empty() && label.street.is_empty();
        let labels = || self.mentions.iter().map(|mention| self.labels.get(mention.label).0);
        // For each village, its houses without a street less those with one.
        let mut surplus: FxHashMap<String, i64> =
            labels().filter(|&label| is_streetless(label)).map(|label| (village(label), 0)).collect();
        for label in labels().filter(|label| !label.number.is_empty()) {
            let count = surplus.get_mut(if label.district.is_empty() { label.town } else { label.district });
            count.into_iter().for_each(|count| *count += if label.street.is_empty() { 1 } else { -1 });
        }
        for mention in &mut self.mentions {
            let label = self.labels.get(mention.label).0;
            let name =
                is_streetless(label).then(|| village(label)).filter(|name| !name.is_empty() && surplus[name] >= 0);
            if let Some(name) = name {
                let source = self.labels.push(Label { street: &name, ..Label::default() }, &[]);
                mention.label = completed(&mut self.labels, mention.label, source, None);
            }
        }
    }

    fn inherit_addresses(&mut self) {
        let ends =
            |line: &'_ Interpolation| Vec::from_iter(line.refs.iter().map(|&node| ((Kind::Node, node), line.label)));
        let mut heirs = std::mem::take(&mut self.associated);
        heirs.extend(self.interpolations.iter().flat_map(ends));
        for (object, source) in heirs {
            if let Some(heir) = self.position_of(object) {
                self.mentions[heir].label = completed(&mut self.labels, self.mentions[heir].label, source, None);
            }
        }
    }

    fn interpolate(&mut self, line: &Interpolation, collected: &Collected, notes: &mut Notes) -> Vec<Feature> {
        let label_at =
            |at: usize| self.position_of((Kind::Node, line.refs[at])).map(|found| (at, self.mentions[found].label));
        let numbered = (0..line.refs.len()).filter_map(label_at);
        let numbered = Vec::from_iter(numbered.filter(|&(_, label)| !self.labels.get(label).0.number.is_empty()));
        let mut houses = Vec::new();
        for pair in numbered.windows(2) {
            let [first, last] = [pair[0].1, pair[1].1].map(|label| self.labels.get(label).0.number);
            let points = line.refs[pair[0].0..=pair[1].0].iter().map(|&node| collected.point(node));
            let Some((numbers, points)) = line.scheme.between(first, last).zip(points.collect::<Option<Vec<_>>>())
            else {
                notes.skip("interpolations whose house numbers do not fit", || format!("way {}", line.id));
                continue;
            };
            for (number, share) in numbers {
                let label = completed(&mut self.labels, pair[0].1, line.label, Some(&number));
                let point = along(&points, share);
                houses.push(Feature { label, standing: None, point, ends: [point; 2], is_timetabled: false });
            }
        }
        houses
    }

    pub fn resolve(mut self, collected: &Collected, notes: &mut Notes) -> Listing {
        self.mentions.sort_by_key(|mention| mention.object);
        self.mentions.dedup_by_key(|mention| mention.object);
        self.boundaries.sort_by_key(|boundary| boundary.id);
        self.interpolations.sort_by_key(|line| line.id);
        self.name_streets();
        self.inherit_addresses();
        self.number_by_villages();

        let locate = |batch: &[Mention<Sketch>]| -> Vec<_> {
            batch.par_iter().map(|mention| position(mention.shape, collected)).collect()
        };
        let positions = self.mentions.chunks(BATCH).flat_map(locate);
        let mut features = Vec::with_capacity(self.mentions.len());
        for (&Mention { object: (kind, id), label, standing, .. }, position) in self.mentions.iter().zip(positions) {
            let example = || format!("{} {id}", kind.name());
            let (address, _) = self.labels.get(label);
            if !address.number.is_empty() && address.street.is_empty() {
                notes.skip("house numbers without a street", example);
            }
            match position {
                Some((point, ends)) => features.push(Feature { label, standing, point, ends, is_timetabled: false }),
                None => notes.skip("names and addresses whose nodes are not in the map", example),
            }
        }
        for line in std::mem::take(&mut self.interpolations) {
            features.extend(self.interpolate(&line, collected, notes));
        }
        let whole =
            |raw: &RawBoundary| Some(Boundary { label: raw.label, level: raw.level, sides: sides(raw, collected)? });
        let boundaries = self.boundaries.par_iter().filter_map(whole).collect();
        let streets = features
            .iter()
            .filter(|feature| feature.standing.is_some_and(|standing| standing.category == Category::Street));
        let extent =
            Some(Bounds::around(streets.flat_map(|street| street.ends))).filter(|&extent| extent != Bounds::EMPTY);
        Listing { labels: self.labels, features, boundaries, extent }
    }
}
