//! Visits in any order, against enumeration.

use crate::{
    Language, answers,
    support::Scratch,
    tables::{Graph, TAGS, node, thousandths},
};
use fastrand::Rng;
use std::{collections::BTreeSet, time::Duration};
use wayword_runtime::{Location, Pattern, Query};

#[test]
fn visits_are_made_in_the_best_order_and_stays_add_up() {
    let scratch = Scratch::new();
    let edges = "from,to,cost\nhome,east,1\neast,home,1\nhome,west,2\nwest,home,2\nwest,work,1\neast,work,5\n";
    let nodes = "id,lat,lon,tags\nhome,0,0,\neast,0,1,bank\nwest,0,-1,@shop\nwork,1,0,\n";
    let (atlas, _) = scratch
        .build(|c| (c.edges, c.nodes) = (Some(scratch.write("e.csv", edges)), Some(scratch.write("n.csv", nodes))))
        .unwrap();
    let either = atlas.default_pattern().unwrap().with_visits(&atlas, &["shop", "bank"]).unwrap();
    let cost = |pattern: &Pattern| {
        let [from, to] = ["home", "work"].map(|id| Location::Node(id.into()));
        atlas.router().route(&Query::new(from, to, pattern)).unwrap().unwrap().cost()
    };
    assert_eq!(cost(&atlas.pattern(".* @shop .* @bank .*").unwrap()), 9.0);
    assert_eq!([cost(&either), cost(&either.with_stay(&atlas, "bank", Duration::from_secs(60)).unwrap())], [5.0, 65.0]);
}

#[test]
fn visits_in_any_order_cost_the_least_of_all_orders_and_places() {
    const KINDS: [&str; 3] = ["@bank", "@shop", "@inn"];
    const STAY: u64 = 600_000;
    let mut best_orders = BTreeSet::new();
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let graph = Graph::random(&mut random, 8, 200_000);
        let mut graph = if seed % 3 == 0 { graph.with_delays(&mut random) } else { graph };
        graph.kinds = (0..6).map(|at| (at, KINDS[at % 3])).collect();
        // Every edge, and no visit. An even count makes the pattern's state matter across the visits.
        let edge = Language::Edge(KINDS.map(|kind| vec![(kind, false)]).into());
        let language = if seed % 2 == 0 { edge.any_number() } else { edge.clone().then(edge).any_number() };
        // Other seeds may leave out the node table, which holds the kinds.
        let atlas = graph.build(&scratch, 4 * seed, &[".*"]);
        let pattern = atlas.pattern(&language.to_string()).unwrap().with_visits(&atlas, &KINDS).unwrap();
        let pattern = pattern.with_stay(&atlas, KINDS[0], Duration::from_millis(STAY)).unwrap();
        let [from, to] = [(); 2].map(|()| random.usize(..8));
        let depart = 1000 * random.u64(..86_400);
        let cost_in = |order: [usize; 3]| {
            let mut reached = BTreeSet::from([(from, language.clone(), 0)]);
            for kind in order {
                let onward = reached.into_iter().flat_map(|(here, rest, before)| {
                    let stay = if kind == 0 { STAY } else { 0 };
                    let found = graph.explore(here, &rest, depart + before).into_iter();
                    found.map(move |((place, rest), cost)| (place, rest, before + cost + stay))
                });
                reached = onward.filter(|(place, ..)| graph.kinds.get(place) == Some(&KINDS[kind])).collect();
            }
            let finish = |(here, rest, before)| Some(before + graph.naive([here, to], &rest, depart + before)?);
            Some((reached.into_iter().filter_map(finish).min()?, order))
        };
        let best =
            [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]].into_iter().filter_map(cost_in).min();
        let query = Query::new(node(from), node(to), &pattern).depart(atlas.time_at(depart as i64 / 1000));
        let cost = atlas.router().route(&query).unwrap().map(|route| thousandths(route.cost()));
        assert_eq!(cost, best.map(|(cost, _)| cost), "seed {seed}");
        best_orders.extend(best.map(|(_, order)| order));
    }
    assert_eq!(best_orders.len(), 6);
}

const ERRANDS: [&str; 2] = ["@bank", "@shop"];

/// Dijkstra's algorithm on a vertex, what remains of the pattern, and the errands that are done. A visit is a letter of
/// the pattern or, if it does an errand, may also pass the pattern by.
fn naive(graph: &Graph, [from, to]: [usize; 2], language: &Language) -> Option<u64> {
    let mut open = BTreeSet::from([(0, from, language.clone(), BTreeSet::new())]);
    let mut settled = BTreeSet::new();
    while let Some((cost, here, rest, done)) = open.pop_first() {
        if rest.is_dead() || !settled.insert((here, rest.clone(), done.clone())) {
            continue;
        }
        if here == to && rest.accepts_nothing_more() && done.len() == ERRANDS.len() {
            return Some(cost);
        }
        for edge in graph.edges.iter().filter(|edge| edge.ends[0] == here) {
            open.insert((cost + edge.cost, edge.ends[1], rest.after(&edge.tags), done.clone()));
        }
        if let Some(&kind) = graph.kinds.get(&here) {
            let mut more = done.clone();
            if more.insert(kind) {
                open.insert((cost, here, rest.clone(), more.clone()));
            }
            open.insert((cost, here, rest.after(&[kind]), more));
        }
    }
    None
}

#[test]
fn a_visit_may_be_a_letter_of_the_pattern_or_interrupt_it() {
    let tags = [&TAGS[..2], &ERRANDS[..]].concat();
    let mut found = 0;
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let mut graph = Graph::random(&mut random, 8, 1000);
        graph.kinds = (0..4).map(|at| (at, ERRANDS[at % 2])).collect();
        let atlas = graph.build(&scratch, 4 * seed, &[".*"]);
        for _ in 0..6 {
            let language = Language::random(&mut random, &tags, 2).then(Language::random(&mut random, &tags, 1));
            let pattern = atlas.pattern(&language.to_string()).unwrap().with_visits(&atlas, &ERRANDS).unwrap();
            let ends = [(); 2].map(|()| random.usize(..8));
            let expected = naive(&graph, ends, &language);
            let query = Query::new(node(ends[0]), node(ends[1]), &pattern);
            for (engine, route) in answers(&mut atlas.router(), &query, &mut [0; 16]) {
                let cost = route.map(|route| thousandths(route.cost()));
                assert_eq!(cost, expected, "seed {seed}, {engine}, {language}, {ends:?}");
            }
            found += u32::from(expected.is_some());
        }
    }
    assert!(found > 40, "only {found} trials had a route");
}
