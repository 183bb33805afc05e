//! Queries on random tables that are small enough to list every walk.

use crate::{
    Language, assert_sound,
    support::Scratch,
    tables::{Graph, TAGS, node, thousandths},
};
use fastrand::Rng;
use wayword_runtime::{Atlas, Pattern, Query, Route};

/// A walk as edge positions, with its cost.
pub type Walk = (Vec<usize>, u64);

pub struct Trial<'a> {
    pub graph: &'a Graph,
    pub atlas: &'a Atlas,
    pub language: &'a Language,
    pub pattern: &'a Pattern,
    pub ends: [usize; 2],
    pub depart: u64,
}

impl<'a> Trial<'a> {
    pub fn query(&self) -> Query<'a> {
        Query::new(node(self.ends[0]), node(self.ends[1]), self.pattern)
            .depart(self.atlas.time_at(self.depart as i64 / 1000))
    }

    pub fn route(&self, query: &Query<'_>) -> Option<Route<'a>> {
        let route = self.atlas.router().route(query).unwrap();
        route.iter().for_each(|route| assert_sound(route, self.language));
        route
    }

    pub fn cost(&self, query: &Query<'_>) -> Option<u64> {
        let route = self.route(query)?;
        self.graph.assert_walk(&route, self.ends, self.depart);
        Some(thousandths(route.cost()))
    }

    /// Every matching walk between the ends, all of whose beginnings are `worth` going on from.
    pub fn walks(&self, worth: &dyn Fn(&[usize]) -> bool) -> Vec<Walk> {
        let mut open = vec![(Vec::new(), 0, self.ends[0], self.language.clone())];
        let mut found = Vec::new();
        while let Some((walk, cost, here, rest)) = open.pop() {
            for (number, edge) in self.graph.edges.iter().enumerate().filter(|(_, edge)| edge.ends[0] == here) {
                let longer = [&walk[..], &[number]].concat();
                let rest = rest.after(&edge.tags);
                if worth(&longer) && !rest.is_dead() {
                    open.push((longer, cost + self.graph.cost(edge, self.depart + cost), edge.ends[1], rest));
                }
            }
            found.extend((here == self.ends[1] && rest.accepts_nothing_more()).then_some((walk, cost)));
        }
        found
    }

    pub fn cheapest(&self, worth: &dyn Fn(&[usize]) -> bool) -> Option<u64> {
        self.walks(worth).into_iter().map(|(_, cost)| cost).min()
    }
}

/// A third of the graphs have delays. `check` says whether a trial was telling, and enough of them must be.
pub fn for_trials(seeds: std::ops::Range<u64>, size: usize, mut check: impl FnMut(&Trial<'_>, &mut Rng) -> bool) {
    let mut telling = 0;
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let graph = Graph::random(&mut random, size, 200_000);
        let mut graph = if seed % 3 == 0 { graph.with_delays(&mut random) } else { graph };
        for edge in graph.edges.iter_mut().step_by(2) {
            edge.tags.push("left");
            edge.tags.sort_unstable();
        }
        let any = Language::Edge(Vec::new());
        let languages =
            [any.clone().any_number(), any.clone().then(any).any_number(), Language::random(&mut random, &TAGS, 2)];
        let atlas = graph.build(&scratch, seed, &languages[..2]);
        for language in languages.iter().cycle().take(12) {
            let pattern = atlas.pattern(&language.to_string()).unwrap();
            let ends = [(); 2].map(|()| random.usize(..size));
            println!("seed {seed}, {language}, {ends:?}");
            let trial = Trial {
                graph: &graph,
                atlas: &atlas,
                language,
                pattern: &pattern,
                ends,
                depart: 1000 * random.u64(..86_400),
            };
            telling += u32::from(check(&trial, &mut random));
        }
    }
    assert!(telling >= 10, "only {telling} trials were telling");
}
