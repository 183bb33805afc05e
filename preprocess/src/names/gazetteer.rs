//! Numbers the texts, areas and words of the entries, and packs them into the section.

use super::{
    areas::{Areas, Chain},
    entries::{Address, Draft, Location},
    listing::{Label, Labels, Synonyms},
};
use crate::numbering::Numbering;
use crate::spatial::{bounds_of, hilbert, pack as pack_tree};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use wayword_formats::{
    Area, AreaId, Category, Column, Entry, EntryId, Gazetteer, House, Id, Leaf, Level, NameId, NumberId, Ragged,
    Rounded, Scale, SortedTexts, SynonymsId, Tree, WordId, ids,
};
use wayword_names::folded_words;

/// The areas of this many drafts are found at a time, on all threads.
const BATCH: usize = 4096;

#[derive(Default)]
struct Tables<'t> {
    synonyms: Numbering<SynonymsId, Synonyms<'t>>,
    areas: Numbering<AreaId, Area>,
}

impl<'t> Tables<'t> {
    fn new() -> Self {
        let mut tables = Self::default();
        let names = tables.synonyms.id(Synonyms::default());
        tables.areas.id(Area { names, parent: AreaId::WORLD, scale: Scale::Region });
        tables
    }

    fn area(&mut self, chain: Chain<'t>) -> AreaId {
        let link = |parent, (scale, names)| self.areas.id(Area { names: self.synonyms.id(names), parent, scale });
        chain.into_iter().rev().fold(AreaId::WORLD, link)
    }
}

/// The draft's own chain of areas, and then the chains of its houses.
fn chains<'t>(draft: &Draft<'t>, labels: &'t Labels, areas: &Areas<'t>) -> Vec<Chain<'t>> {
    let chain = |Location { point, address }: Location<'t>, narrowest| match address {
        Address::Tagged { label, town } => {
            let (label, _) = labels.get(label);
            areas.chain(point, Label { town: if town.is_empty() { label.town } else { town }, ..label }, narrowest)
        }
        Address::Known(chain) => chain.clone(),
    };
    let narrowest = match draft.standing.category {
        Category::Street => Scale::Postcode,
        Category::Settlement if matches!(draft.kind, "city" | "town" | "municipality") => Scale::Region,
        Category::Settlement => Scale::Town,
        Category::Stop | Category::Venue => Scale::Street,
    };
    let mut own = chain(draft.location, narrowest);
    own.retain(|(_, names)| draft.standing.category != Category::Settlement || names.usual() != draft.names[0]);
    let of_houses = draft.houses.iter().map(|&(_, house)| chain(house, Scale::Postcode));
    [own].into_iter().chain(of_houses).collect()
}

/// The distinct texts in the order that `sort` gives them, and the position of each.
fn sorted<'t, I: Id>(
    texts: impl Iterator<Item = &'t str>,
    sort: fn(&mut [&str]),
) -> (Vec<&'t str>, FxHashMap<&'t str, I>) {
    let mut ids: FxHashMap<&str, I> = texts.map(|text| (text, I::new(0))).collect();
    let mut distinct = Vec::from_iter(ids.keys().copied());
    sort(&mut distinct);
    ids.extend(distinct.iter().enumerate().map(|(position, &text)| (text, I::new(position))));
    (distinct, ids)
}

fn by_bytes(texts: &mut [&str]) {
    texts.par_sort_unstable();
}

fn by_folded_words(texts: &mut [&str]) {
    let mut keyed: Vec<_> = texts.par_iter().map(|&text| (folded_words(text), text)).collect();
    keyed.par_sort_unstable();
    for (slot, (_, text)) in texts.iter_mut().zip(keyed) {
        *slot = text;
    }
}

fn tree(drafts: &[Draft<'_>]) -> Tree {
    let leaves = drafts.iter().zip(0..).filter_map(|(draft, id)| {
        let points = match draft.standing.category {
            _ if draft.kind == super::postcodes::KIND => Vec::new(),
            Category::Street => draft.houses.iter().map(|(_, house)| Rounded(house.point).as_read()).collect(),
            _ => vec![Rounded(draft.point).as_read()],
        };
        (!points.is_empty()).then(|| (Leaf::new(id, Level::Ground), bounds_of(&points)))
    });
    pack_tree(leaves.collect(), crate::spatial::BUCKET)
}

fn postings(
    name_words: &Ragged<NameId, WordId>,
    word_count: usize,
    bearers: &Ragged<NameId, EntryId>,
    entries: &Column<EntryId, Entry>,
    kinds: &Column<SynonymsId, NameId>,
) -> Ragged<WordId, NameId> {
    let importance = |name: NameId| bearers[name].iter().map(|&entry| entries[entry].importance).max();
    // No word leads to a kind, which is found by itself.
    let is_a_name = |&name: &NameId| bearers[name].iter().any(|&entry| kinds[entries[entry].kind] != name);
    let mut names = Vec::from_iter(ids(bearers.len()).filter(is_a_name));
    names.sort_by_cached_key(|&name| (name_words[name].len(), Reverse(importance(name))));
    let occurrences = names.iter().flat_map(|&name| {
        let words = &name_words[name];
        (0..words.len()).filter(|&at| !words[..at].contains(&words[at])).map(move |at| (words[at], name))
    });
    Ragged::grouped(word_count, occurrences)
}

pub fn pack<'t>(mut drafts: Vec<Draft<'t>>, labels: &'t Labels, areas: &Areas<'t>) -> Gazetteer {
    // Only what a blob keeps decides the order, so that one with new stops has the order of a fresh one.
    let key = |draft: &Draft<'t>| (hilbert(Rounded(draft.point).as_read()), draft.standing.category, draft.names[0]);
    drafts.par_sort_by_cached_key(key);
    let all_numbers = drafts.iter().flat_map(|draft| &draft.houses).map(|(number, _)| &**number);
    let (numbers, number_ids) = sorted::<NumberId>(all_numbers, by_folded_words);

    let mut tables = Tables::new();
    let mut houses = Ragged::default();
    let mut entries: Column<EntryId, Entry> = Column::default();
    for batch in drafts.chunks(BATCH) {
        let found: Vec<_> = batch.par_iter().map(|draft| chains(draft, labels, areas)).collect();
        for (draft, chains) in batch.iter().zip(found) {
            let areas = Vec::from_iter(chains.into_iter().map(|chain| tables.area(chain)));
            let mut own = Vec::from_iter(draft.houses.iter().zip(&areas[1..]).map(|((number, house), &area)| House {
                number: number_ids[&**number],
                point: Rounded(house.point),
                area,
            }));
            own.sort_by_key(|house| house.number);
            houses.push(own);
            entries.push(Entry {
                name: NameId::NONE,
                kind: tables.synonyms.id(Synonyms::only(draft.kind)),
                area: areas[0],
                category: draft.standing.category,
                importance: draft.standing.importance,
            });
        }
    }

    let synonyms = tables.synonyms.values.as_slice();
    let all_names =
        drafts.iter().flat_map(|draft| draft.names.iter().copied()).chain(synonyms.iter().flat_map(|list| list.iter()));
    let (names, name_ids) = sorted::<NameId>(all_names, by_bytes);
    entries.as_mut_slice().iter_mut().zip(&drafts).for_each(|(entry, draft)| entry.name = name_ids[draft.names[0]]);
    let borne = drafts.iter().zip(ids(drafts.len())).flat_map(|(draft, entry)| {
        let is_sought =
            matches!(draft.standing.category, Category::Stop | Category::Venue) && !draft.names.contains(&draft.kind);
        draft.names.iter().chain(is_sought.then_some(&draft.kind)).map(move |name| (name, entry))
    });
    let kinds = synonyms.iter().map(|list| name_ids.get(list.usual()).copied().unwrap_or(NameId::NONE)).collect();
    let bearers = Ragged::grouped(names.len(), borne.map(|(name, entry)| (name_ids[name], entry)));

    let folded: Vec<Vec<String>> = names.par_iter().map(|name| folded_words(name)).collect();
    let (words, word_ids) = sorted::<WordId>(folded.iter().flatten().map(String::as_str), by_bytes);
    let name_words = folded.iter().map(|words| words.iter().map(|word| word_ids[word.as_str()])).collect();

    Gazetteer {
        postings: postings(&name_words, words.len(), &bearers, &entries, &kinds),
        words: words.into_iter().collect(),
        names: SortedTexts::new(&names),
        name_words,
        bearers,
        entries,
        points: drafts.iter().map(|draft| Rounded(draft.point)).collect(),
        houses,
        numbers: numbers.into_iter().collect(),
        synonyms: synonyms.iter().map(|list| list.iter().map(|name| name_ids[name])).collect(),
        areas: tables.areas.values,
        tree: tree(&drafts),
    }
}
