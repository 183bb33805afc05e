//! Budgets, alternatives, simple paths, grammars, vias, matrices and reach, against enumeration.

use crate::{
    Language, assert_sound,
    support::Scratch,
    tables::{Graph, node, thousandths},
    trials::{Trial, for_trials},
};
use fastrand::Rng;
use std::{collections::BTreeSet, time::Duration};
use wayword_runtime::{Error, Query, Route};

#[test]
fn a_simple_path_is_the_best_of_all_by_enumeration() {
    // Without delays these graphs are narrow, and go to the tree decomposition.
    for_trials(0..90, 10, |trial, _| {
        let is_simple = |walk: &[usize]| {
            let mut seen = BTreeSet::from([trial.ends[0]]);
            walk.iter().all(|&edge| seen.insert(trial.graph.edges[edge].ends[1]))
        };
        let expected = trial.cheapest(&is_simple);
        assert_eq!(trial.cost(&trial.query().simple()), expected);
        assert_eq!(trial.cost(&trial.query().simple().max_meters(1e6)), expected, "a budget takes the other method");
        expected.is_some() && expected != trial.cost(&trial.query())
    });
}

#[test]
fn a_ladder_with_a_triangle_has_an_even_walk_but_no_even_simple_path() {
    let rails = (0..998).map(|at| (at, at + 2)).chain((0..500).map(|rung| (2 * rung, 2 * rung + 1)));
    let edges: String =
        rails.chain([(500, 1000), (1000, 1001), (1001, 500)]).map(|(a, b)| format!("{a},{b},1\n{b},{a},1\n")).collect();
    let scratch = Scratch::new();
    let (atlas, _) =
        scratch.build(|config| config.edges = Some(scratch.write("e.csv", format!("from,to,cost\n{edges}")))).unwrap();
    let pattern = atlas.pattern("(. .)+").unwrap();
    let mut router = atlas.router();
    let query = Query::new(node(0), node(998), &pattern);
    assert_eq!(router.cost(&query).unwrap().map(|totals| totals.cost()), Some(502.0));
    assert!(router.route(&query.clone().simple().max_work(1_000_000)).unwrap().is_none());
    assert!(matches!(router.route(&query.simple().max_work(1500)), Err(Error::Limit { .. })));
}

#[test]
fn a_length_budget_is_kept_exactly_and_epsilon_within_its_factor() {
    for_trials(100..160, 8, |trial, random| {
        let budget = random.u64(2..9);
        let expected =
            trial.cheapest(&|walk| walk.iter().map(|&edge| trial.graph.edges[edge].meters).sum::<u64>() <= budget);
        let query = trial.query().max_meters(budget as f64);
        assert_eq!(trial.cost(&query), expected);
        if !trial.pattern.depends_on_time() {
            let rough = trial.route(&query.epsilon(0.5));
            assert_eq!(rough.is_some(), expected.is_some());
            assert!(
                rough
                    .zip(expected)
                    .is_none_or(|(r, best)| r.meters() <= budget as f64 && 2 * thousandths(r.cost()) <= 3 * best)
            );
        }
        expected.is_some() && expected != trial.cost(&trial.query())
    });
}

#[test]
fn a_route_shares_at_most_so_many_edges_with_the_best() {
    for_trials(200..260, 6, |trial, random| {
        let walks = trial.walks(&|walk| walk.len() <= 6);
        let Some(least) = trial.cost(&trial.query()) else { return false };
        // With ties, the best route is not known here.
        let [(best, _)] = walks.iter().filter(|&&(_, cost)| cost == least).collect::<Vec<_>>()[..] else {
            return false;
        };
        let limit = random.usize(..2);
        let steps = |query: &Query<'_>| trial.route(query).map(|r| r.legs().flat_map(|leg| leg.steps()).count());
        let query = trial.query().max_shared(limit as u32);
        let allowed = walks.iter().filter(|(walk, _)| walk.iter().filter(|edge| best.contains(edge)).count() <= limit);
        let is_enumerated = steps(&query) <= Some(6) && steps(&trial.query()) <= Some(6);
        assert!(!is_enumerated || trial.cost(&query) == allowed.map(|&(_, cost)| cost).min());
        is_enumerated && trial.cost(&query) > Some(least)
    });
}

#[test]
fn alternatives_begin_with_the_best_and_are_short_and_different_walks() {
    for_trials(600..660, 7, |trial, _| {
        let routes = trial.atlas.router().alternatives(&trial.query(), 3).unwrap();
        let costs: Vec<u64> = routes.iter().map(|route| thousandths(route.cost())).collect();
        assert_eq!(costs.first().copied(), trial.graph.naive(trial.ends, trial.language, trial.depart));
        assert!(costs.len() <= 3 && costs.is_sorted() && costs.iter().all(|&cost| 2 * cost <= 3 * costs[0]));
        let mut seen = BTreeSet::new();
        for route in &routes {
            assert_sound(route, trial.language);
            trial.graph.assert_walk(route, trial.ends, trial.depart);
            let steps = route.legs().flat_map(|leg| leg.steps());
            let edges =
                steps.map(|step| format!("{:?}", (step.to(), step.meters(), step.cost(), Vec::from_iter(step.tags()))));
            assert!(seen.insert(Vec::from_iter(edges)), "{route:?} comes twice");
        }
        routes.len() > 1
    });
}

#[test]
fn a_limit_on_left_turns_gives_the_best_walk_within_it() {
    for_trials(700..740, 6, |trial, random| {
        let limit = random.usize(..3);
        let lefts =
            |walk: &[usize]| walk.iter().filter(|&&edge| trial.graph.edges[edge].tags.contains(&"left")).count();
        let expected = trial.cheapest(&|walk| walk.len() <= 7 && lefts(walk) <= limit);
        let pattern = trial.pattern.with_max_left_turns(trial.atlas, limit as u32).unwrap();
        let query = Trial { pattern: &pattern, ..*trial }.query();
        let route = trial.route(&query);
        let steps = || route.iter().flat_map(Route::legs).flat_map(|leg| leg.steps());
        assert!(steps().filter(|step| step.tags().any(|tag| tag == "left")).count() <= limit);
        let cost = trial.cost(&query);
        assert!(if steps().count() <= 7 { cost == expected } else { expected.is_none() || cost <= expected });
        cost > trial.cost(&trial.query())
    });
}

#[test]
fn a_grammar_admits_the_best_walk_that_it_derives() {
    /// As many edges with `a` as without, by a grammar with empty and left-recursive rules.
    const BALANCED: &str = "S -> S T | ()  # a comment\nT -> a S [!a] | [!a] S a";
    for_trials(300..345, 6, |trial, _| {
        let grammar = trial.atlas.grammar(BALANCED).unwrap();
        let is_balanced = |tags: Vec<bool>| 2 * tags.iter().filter(|&&has| has).count() == tags.len();
        let walks = trial.walks(&|walk| walk.len() <= 6).into_iter();
        let expected = walks
            .filter(|(walk, _)| is_balanced(walk.iter().map(|&e| trial.graph.edges[e].tags.contains(&"a")).collect()))
            .map(|w| w.1)
            .min();
        let query = trial.query().grammar(&grammar).max_work(300_000);
        let route = match trial.atlas.router().route(&query) {
            Err(Error::Limit { .. }) if trial.pattern.depends_on_time() => return false,
            route => route.unwrap(),
        };
        let letters: Vec<bool> = route
            .iter()
            .flat_map(Route::legs)
            .flat_map(|leg| leg.steps())
            .map(|step| step.tags().any(|tag| tag == "a"))
            .collect();
        let cost = trial.cost(&query);
        assert!(if letters.len() <= 6 { cost == expected } else { expected.is_none() || cost <= expected });
        assert!(is_balanced(letters));
        cost > trial.cost(&trial.query())
    });
}

#[test]
fn a_faulty_grammar_is_reported_with_its_line() {
    let scratch = Scratch::new();
    let atlas = Graph::random(&mut Rng::with_seed(0), 5, 1000).build(&scratch, 0, &[".*"]);
    for (text, expected) in [
        ("S -> a\n\nT a", "line 3: this is not a rule"),
        ("S -> a | ", "line 1: an alternative is empty"),
        ("S -> a\nS -> Tee", "line 2: `Tee` has no rule"),
    ] {
        assert!(atlas.grammar(text).unwrap_err().to_string().starts_with(expected), "{text}");
    }
}

#[test]
fn a_via_is_passed_in_whichever_state_is_best_and_its_stay_shifts_the_rest() {
    for_trials(400..440, 7, |trial, random| {
        let via = random.usize(..7);
        let stay = 600_000;
        let onward = |(rest, cost): (Language, u64)| {
            Some(cost + stay + trial.graph.naive([via, trial.ends[1]], &rest, trial.depart + cost + stay)?)
        };
        let at_via = trial
            .graph
            .explore(trial.ends[0], trial.language, trial.depart)
            .into_iter()
            .filter(|((vertex, _), _)| *vertex == via);
        let expected = at_via.filter_map(|((_, rest), cost)| onward((rest, cost))).min();
        let route = trial.route(&trial.query().via(node(via), Duration::from_millis(stay)));
        assert_eq!(route.map(|route| thousandths(route.cost())), expected);
        expected.is_some()
    });
}

#[test]
fn a_matrix_and_a_reach_agree_with_the_naive_solver() {
    for_trials(500..520, 9, |trial, _| {
        let mut router = trial.atlas.router();
        let expected: Vec<_> =
            (0..9).map(|to| trial.graph.naive([trial.ends[0], to], trial.language, trial.depart)).collect();
        let destinations = router.destinations(trial.pattern, (0..9).map(node).collect()).unwrap();
        let costs = router.matrix_row(&trial.query(), &destinations).unwrap();
        assert_eq!(costs.into_iter().map(|cost| cost.map(thousandths)).collect::<Vec<_>>(), expected);
        let reach = router.reach(&trial.query(), 1600.0).unwrap();
        let reached: BTreeSet<_> =
            reach.locations.iter().map(|place| (place.location.to_string(), thousandths(place.cost))).collect();
        assert_eq!(
            reached,
            (0..9)
                .filter_map(|to| Some((node(to).to_string(), expected[to].filter(|&cost| cost <= 1_600_000)?)))
                .collect()
        );
        (2..9).contains(&reached.len())
    });
}
