//! The invariants of the declared patterns and their indexes.

use super::{Verdict, blame, check, lists, packed, within};
use crate::{Error, metric::Metric, profile::Profile, view::View};
use wayword_formats::{
    container::Section,
    format2::{ArchivedListedBounds, DirectedRounds, ListedBounds},
    *,
};

/// Checks one kind of index under every key, each with the number of states of its pattern.
fn each<S: Section>(
    view: &View<'_>,
    patterns: &ArchivedPatterns,
    verdict: impl Fn(&S::Archived, usize) -> Verdict,
) -> Result<(), Error> {
    for entry in view.directory().entries.iter().filter(|entry| entry.holds::<S>()) {
        let states =
            patterns.languages.get(entry.key as usize).map_or(0, |language| language.automaton.accepting.len());
        blame::<S>(view.section::<S>(entry.key)?.map_or(Ok(()), |index| verdict(index, states)))?;
    }
    Ok(())
}

pub fn all(view: &View<'_>) -> Result<(), Error> {
    let Some(declared) = view.section::<Patterns>(0)? else { return blame::<Patterns>(Err("it is missing")) };
    blame::<Patterns>(patterns(view, declared))?;
    for key in 0..declared.languages.len() {
        Profile::stored(view, key as u32)?;
    }
    for entry in
        view.directory().entries.iter().filter(|entry| entry.holds::<Overlay>() || entry.holds::<UpperOverlay>())
    {
        let profile = Profile::stored(view, entry.key)?;
        let bytes = &view.bytes()[entry.bytes.clone()];
        let index = if entry.holds::<Overlay>() { OverlayView::whole(bytes) } else { OverlayView::upper(bytes) };
        let index = index.ok_or("an array lies outside it");
        let mut read = *view;
        read.read_for(profile.settings.traveller);
        blame::<Overlay>(index.and_then(|index| overlay(&read, &Metric::adjusted(&profile), index)))?;
        if let Some((index, arcs)) = index.ok().zip(view.section::<Shortened>(entry.key)?) {
            blame::<Shortened>(super::conditions::shortened(view, index, arcs))?;
        }
    }
    each::<UpperLowerBounds>(view, declared, |index, _| tree(view, &index.0.overlay))?;
    each::<LowerBounds>(view, declared, |index, _| tree(view, &index.0))?;
    each::<ListedBounds>(view, declared, |index, _| listed_bounds(view, index))?;
    each::<Rounds>(view, declared, |index, states| super::rounds::check_all(view, index, states))?;
    each::<DirectedRounds>(view, declared, |index, states| super::rounds::check_migrated(view, index, states))?;
    each::<Joints>(view, declared, |joints, _| {
        lists(&joints.sites, view.alphabet.actions.len() * Layer::ALL.len())?;
        within(joints.sites.items.iter().map(|joint| joint.site), view.graph.site_count())
    })?;
    each::<Landmarks>(view, declared, landmarks)?;
    each::<Containers>(view, declared, |index, _| slots(view, &index.slots, index.boxes.len()))?;
    each::<Flags>(view, declared, |index, _| {
        let is_known =
            |region: Region| usize::from(region.coarse) < Region::COARSE && usize::from(region.fine) < Region::FINE;
        check(
            index.regions.len() == view.graph.site_count() && index.regions.iter().all(is_known),
            "a site has no region",
        )?;
        slots(view, &index.slots, index.coarse.len().min(index.fine.len()))
    })?;
    each::<SharedOrders>(view, declared, |shared, _| {
        let is_there = |key| key == SharedOrders::LISTED || view.directory().find::<Overlay>(key).is_some();
        check(shared.keys.iter().all(is_there), "an order's overlay is missing")
    })?;
    each::<IndexSetup>(view, declared, |setup, _| {
        check(setup.settings.is_sound(), "its settings are malformed")?;
        lists(&setup.orders, setup.scopes.len())?;
        within(setup.orders.items.iter(), view.graph.vertex_count())
    })
}

fn patterns(view: &View<'_>, patterns: &ArchivedPatterns) -> Verdict {
    let ArchivedPatterns { names, sources, keys, languages } = patterns;
    let is_named = names.is_sound() && sources.is_sound() && [names.len(), sources.len()] == [keys.len(); 2];
    check(is_named && !keys.is_empty(), "its names are malformed")?;
    within(keys.iter().map(|key| key as usize), languages.len())?;
    for automaton in languages.iter().flat_map(|language| [&language.words, &language.automaton]) {
        let states = automaton.accepting.len();
        let symbols = automaton.symbol_count.to_native() as usize;
        let is_whole = automaton.symbols.len() == view.alphabet.actions.len()
            && states.checked_mul(symbols) == Some(automaton.next.len());
        check(is_whole && (1..usize::from(u16::MAX)).contains(&states), "an automaton's table is incomplete")?;
        within(automaton.symbols.iter(), symbols)?;
        within(automaton.next.iter().filter_map(State::some), states)?;
    }
    Ok(())
}

fn ranks(view: &View<'_>, ranks: &ArchivedRanks, count: usize) -> Verdict {
    lists(&ranks.lists, ranks.lists.len())?;
    let end = (ranks.first_vertex.to_native() as usize).checked_add(ranks.lists.len());
    check(end.is_some_and(|end| end <= view.graph.vertex_count()), "it does not fit the graph")?;
    within(ranks.lists.items.iter().map(|ranked| ranked.rank), count)
}

fn slots(view: &View<'_>, slots: &ArchivedRanks, count: usize) -> Verdict {
    let first = slots.first_vertex.to_native() as usize;
    let lists = &slots.lists;
    ranks(view, slots, count + 1)?;
    let fits = |list| {
        lists
            .of(list)
            .all(|slot| slot.rank.index() + view.graph.edge_ids_from(VertexId::new(first + list)).count() <= count)
    };
    check((0..lists.len()).all(fits), "an edge has no entry")
}

fn tree(view: &View<'_>, overlay: &ArchivedOverlay) -> Verdict {
    let ArchivedOverlay { nodes, arcs, .. } = overlay;
    packed(nodes.is_sound())?;
    let count = nodes.len().checked_sub(1).ok_or("it has no nodes")?;
    let height = overlay.height.to_native();
    ranks(view, &overlay.ranks, count)?;
    let arc_count = arcs.count().ok_or("its arcs are cut short")?;
    let firsts = |node: TreeNode| [node.first_up, if node.is_symmetric() { node.first_up } else { node.first_down }];
    let firsts = nodes.iter().flat_map(firsts).map(|first| first as usize);
    check(firsts.chain([arc_count]).is_sorted(), "its arcs do not fit its nodes")?;
    check(u64::from(height) < Arc::DEPTH_MASK, "its tree is too high")?;
    // Going down the ranks of a postorder, the ancestors of each node are a stack.
    let mut ancestors: alloc::vec::Vec<Rank> = alloc::vec::Vec::new();
    for rank in ids::<Rank>(count).rev() {
        let node = nodes.at(rank);
        ancestors.truncate(node.depth as usize);
        let is_in_place = ancestors.len() == node.depth as usize && ancestors.last().copied() == node.parent.some();
        check(is_in_place && node.depth < height, "its tree is not in postorder")?;
        ancestors.push(rank);
        let next = nodes.at(Rank(rank.0 + 1));
        for is_down in [false, true] {
            let one_way = arcs.range(node.arcs(is_down, || next));
            check(one_way.is_sorted_by(|a, b| a.depth > b.depth), "its arcs are out of order")?;
        }
        let is_sound = |arc: Arc| arc.depth < node.depth && arc.length <= Arc::MAX_CLIMB;
        check(
            arcs.range(node.first_up as usize..next.first_up as usize).all(is_sound),
            "an arc is too long or leads to no ancestor",
        )?;
    }
    Ok(())
}

fn cell_paths(view: &View<'_>, paths: &ArchivedCellPaths) -> Verdict {
    packed(paths.starts.is_sound() && paths.digits.is_sound())?;
    check(
        tiles(paths.starts.iter().map(|start| start.first_digit), paths.digits.len()),
        "its paths do not fit together",
    )?;
    within(paths.digits.iter().map(|digit| digit as usize), CellPaths::CARRY as usize + 1)?;
    within(paths.starts.iter().map(|start| start.vertex), view.graph.vertex_count())
}

fn overlay(view: &View<'_>, metric: &Metric<'_>, overlay: OverlayView<'_>) -> Verdict {
    let ArchivedOverlay { nodes, arcs, halves, .. } = &*overlay;
    tree(view, &overlay)?;
    overlay.paths.map_or(Ok(()), |paths| cell_paths(view, paths))?;
    packed(halves.is_sound())?;
    let ids = overlay.arc_ids();
    let arc_count = arcs.count().unwrap_or(0);
    let can_share = ids.has_symmetric_nodes || !nodes.iter().any(TreeNode::is_symmetric) || arc_count == 0;
    check(can_share && ids.of(arc_count, false) as usize == halves.len(), "its arcs do not fit its nodes")?;
    let length_of = |id: ArcId| arcs.range(ids.position(id)..ids.position(id) + 1).map(|arc| arc.length).next();
    // Each arc that has been checked, so that no half is a direction that its arc lacks.
    let mut is_checked = alloc::vec![false; halves.len()];
    for (node, next) in nodes.iter().zip(nodes.iter().skip(1)) {
        let sides = [false, true].map(|is_down| node.arcs(is_down, || next).map(move |at| ids.of(at, is_down)));
        for id in sides.into_iter().flatten() {
            let length = match (halves.reader()(id as usize), overlay.paths) {
                (Halves { first: path, gap: 0 }, Some(paths)) => path_cost(view, metric, paths, path as usize),
                (Halves { first: edge, gap: 0 }, None) => edge_cost(view, metric, EdgeId(edge)),
                (Halves { first: down, gap }, _) => {
                    let is_lower =
                        |&half: &ArcId| ids.position(half) < node.first_up as usize && is_checked[half as usize];
                    let [down, up] =
                        [down, down.wrapping_sub(gap)].map(|half| Some(half).filter(is_lower).and_then(length_of));
                    down.zip(up).map(|(down, up)| down + up)
                }
            };
            check(length.is_some() && length == length_of(id), "an arc is not as long as its halves")?;
            is_checked[id as usize] = true;
        }
    }
    Ok(())
}

fn path_cost(view: &View<'_>, metric: &Metric<'_>, paths: &ArchivedCellPaths, number: usize) -> Option<Cost> {
    let mut sum = Some(Cost::ZERO);
    paths.follow(&view.graph, number, &mut |id| sum = sum.zip(edge_cost(view, metric, id)).map(|(a, b)| a + b))?;
    sum
}

/// `None` unless the id is that of an open edge.
fn edge_cost(view: &View<'_>, metric: &Metric<'_>, id: EdgeId) -> Option<Cost> {
    let edge = (id.index() < view.graph.edge_id_bound()).then(|| view.graph.edge(id))?;
    metric.least(view, id, edge).filter(|edge| edge.head.index() < view.graph.vertex_count()).map(Edge::cost)
}

fn listed_bounds(view: &View<'_>, bounds: &ArchivedListedBounds) -> Verdict {
    let count = bounds.up.len();
    ranks(view, &bounds.ranks, count)?;
    for arcs in [&bounds.up, &bounds.down] {
        lists(arcs, count)?;
        let leads_up = |rank: Rank| arcs.of(rank).all(|arc| arc.upper > rank && arc.upper.index() < count);
        check(ids(count).all(leads_up), "an arc does not lead up")?;
    }
    Ok(())
}

fn landmarks(index: &ArchivedLandmarks, states: usize) -> Verdict {
    let ArchivedLandmarks { tables, families, uses, layers } = index;
    for table in tables.iter() {
        let width = table.blocks_per_row.to_native() as usize;
        check((1..=4).contains(&width), "a table has too many landmarks")?;
        within(table.rows.iter().filter(|&row| row != u32::MAX).map(|row| row as usize), table.blocks.len() / width)?;
    }
    lists(uses, states)?;
    lists(families, families.len())?;
    check(layers.len() <= tables.len(), "a set of layers has no table")?;
    within(uses.items.iter().map(|family| family as usize), families.len())?;
    within(families.items.iter().map(|table| table as usize), tables.len())?;
    let is_uniform = |family: Row<'_, u32>| {
        let shape = |table: u32| (tables[table as usize].unit, tables[table as usize].blocks_per_row);
        family.len() == states && family.iter().all(|table| shape(table) == shape(family.at(0)))
    };
    check((0..families.len()).all(|family| is_uniform(families.of(family))), "a family's tables differ")
}
