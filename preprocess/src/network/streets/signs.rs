//! What directions say of each segment, besides its name.

use super::plan::Plan;
use crate::{numbering::Numbering, osm::rules::NodeRule, pool::Pool, report::Notes};
use rustc_hash::FxHashMap;
use wayword_formats::{Guidance, SegmentId, Sign, SignDetails, Signs, SiteId, StatedManeuver, TextId};

fn sign(plan: &Plan<'_>, segment: SegmentId, texts: &mut Pool<TextId>, blank: TextId) -> (Sign, SignDetails) {
    let rule = plan.rule(segment);
    let ends: [Option<&NodeRule>; 2] = plan.ends[segment].map(|site| plan.streets.node_rules.get(&plan.sites[site]));
    let mut sign = Sign {
        is_roundabout: rule.roundabout.into(),
        is_link: rule.is_link.into(),
        is_square: rule.is_area.into(),
        number: blank,
        towards: [blank; 2],
    };
    // An exit's number is on the node at which its link leaves the motorway, unless the link has its own.
    let exit = ends.iter().flatten().find_map(|node| node.exit.as_deref()).filter(|_| rule.is_link);
    let mut details = SignDetails {
        lanes: [blank; 2],
        exit: exit.map_or(blank, |exit| texts.add(exit)),
        limits: rule.limits,
        ends_at_mini_roundabout: [ends[1], ends[0]].map(|node| node.is_some_and(|node| node.is_mini_roundabout).into()),
        is_nameless: 0,
    };
    if let Some(posts) = &rule.signposts {
        sign.number = texts.add(&posts.number);
        sign.towards = posts.towards.each_ref().map(|text| texts.add(text));
        details.lanes = posts.lanes.each_ref().map(|text| texts.add(text));
        details.is_nameless = posts.is_nameless.into();
        if !posts.exit.is_empty() {
            details.exit = texts.add(&posts.exit);
        }
    }
    (sign, details)
}

fn add_stated(guidance: &mut Guidance, plan: &Plan<'_>, texts: &mut Pool<TextId>, notes: &mut Notes) {
    let maneuvers = &plan.streets.maneuvers;
    let ways = maneuvers.iter().flat_map(|maneuver| maneuver.ways.iter().flatten());
    let mut segments: FxHashMap<i64, Vec<SegmentId>> = ways.map(|&way| (way, Vec::new())).collect();
    for segment in plan.segment_ids().filter(|_| !maneuvers.is_empty()) {
        if let Some(of_way) = segments.get_mut(&plan.way_id(segment)) {
            of_way.push(segment);
        }
    }
    let mut found = Vec::new();
    for maneuver in maneuvers {
        let lists =
            maneuver.ways.each_ref().map(|ways| Vec::from_iter(ways.iter().flat_map(|way| &segments[way]).copied()));
        let is_its_node = |site: &SiteId| plan.streets.node_id(plan.sites[*site]) == Some(maneuver.node);
        let Some(site) = lists.iter().flatten().flat_map(|&segment| plan.ends[segment]).find(is_its_node) else {
            notes
                .skip("manoeuvres whose via-node is no junction of their ways", || format!("relation {}", maneuver.id));
            continue;
        };
        found.push((
            StatedManeuver { site, kind: texts.add(maneuver.kind), modifier: texts.add(maneuver.modifier) },
            lists,
        ));
    }
    found.sort_by_key(|(stated, _)| stated.site);
    guidance.stated = found.iter().map(|&(stated, _)| stated).collect();
    guidance.stated_ways = found.into_iter().flat_map(|(_, lists)| lists).collect();
}

pub fn of(plan: &Plan<'_>, texts: &mut Pool<TextId>, keeps_left: bool, notes: &mut Notes) -> (Signs, Guidance) {
    let blank = texts.add("");
    let mut known: Numbering<usize, (Sign, SignDetails)> = Numbering::default();
    let met = Vec::from_iter(plan.segment_ids().map(|segment| known.id(sign(plan, segment, texts, blank)) as u32));

    // The commonest signs come first, so that their positions need few bits. Only a count's size class matters, which seldom changes overnight.
    let mut counts = vec![0u32; known.values.len()];
    met.iter().for_each(|&number| counts[number as usize] += 1);
    let mut order = Vec::from_iter(0..counts.len());
    order.sort_by_key(|&number| counts[number].leading_zeros() / 3);
    let mut positions = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&number, position)| positions[number] = position);

    let (signs, details): (Vec<_>, Vec<_>) = order.iter().map(|&number| known.values[number]).unzip();
    let mut guidance = Guidance { details: details.into(), ..Guidance::default() };
    add_stated(&mut guidance, plan, texts, notes);
    let segments = met.into_iter().map(|number| positions[number as usize]).collect();
    (Signs { segments, signs: signs.into(), keeps_left: keeps_left.into() }, guidance)
}
