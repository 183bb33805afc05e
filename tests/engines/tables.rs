//! Random edge tables, with ties, free edges, loops and parallel edges, and sometimes delays.

use crate::{Language, METHODS, answers, assert_sound, busy_engines, support::Scratch};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use wayword_runtime::{Atlas, Engine, Location, Query, Route};

pub const TAGS: [&str; 4] = ["a", "b", "c", "x"];
const DAY: u64 = 86_400_000;

pub struct Edge {
    pub ends: [usize; 2],
    pub meters: u64,
    /// Costs and times are in thousandths throughout.
    pub cost: u64,
    pub tags: Vec<&'static str>,
}

#[derive(Default)]
pub struct Graph {
    pub size: usize,
    pub edges: Vec<Edge>,
    /// The kind of place that a vertex is, if any.
    pub kinds: BTreeMap<usize, &'static str>,
    /// Times of day with their costs, in order.
    delays: BTreeMap<[usize; 2], Vec<(u64, u64)>>,
}

impl Graph {
    pub fn random(random: &mut Rng, size: usize, unit: u64) -> Self {
        let edge = |number: usize| {
            let from = if number < size { number } else { random.usize(..size) };
            let to =
                if random.u8(..8) == 0 { random.usize(..size) } else { (from + size + random.usize(..7) - 3) % size };
            let tags =
                TAGS.into_iter().enumerate().filter(|&(at, _)| number == at || random.u8(..5) < 2).map(|(_, tag)| tag);
            let tags = tags.collect();
            Edge { ends: [from, to], meters: 1 + number as u64 % 4, cost: unit * random.u64(..9), tags }
        };
        Self { size, edges: (0..3 * size).map(edge).collect(), ..Self::default() }
    }

    /// A third of the edges get a function, whose steepest fall is just allowed.
    pub fn with_delays(mut self, random: &mut Rng) -> Self {
        for edge in self.edges.iter().step_by(3) {
            let times: BTreeSet<u64> = (0..random.u8(1..6)).map(|_| 1_800_000 * random.u64(..48)).collect();
            self.delays.insert(edge.ends, times.into_iter().map(|time| (time, 450_000 * random.u64(..5))).collect());
        }
        self
    }

    pub fn cost(&self, edge: &Edge, time: u64) -> u64 {
        let Some(points) = self.delays.get(&edge.ends) else { return edge.cost };
        let unrolled: Vec<(u64, u64)> =
            (0..3).flat_map(|day| points.iter().map(move |&(time, cost)| (day * DAY + time, cost))).collect();
        let time = DAY + time % DAY;
        let &[(start, before), (end, after)] = unrolled.windows(2).find(|pair| pair[1].0 > time).unwrap() else {
            unreachable!()
        };
        (before * (end - time) + after * (time - start)) / (end - start)
    }

    /// Bellman and Ford's algorithm on pairs of a vertex and what remains of the pattern.
    pub fn explore(&self, from: usize, language: &Language, depart: u64) -> BTreeMap<(usize, Language), u64> {
        let mut best = BTreeMap::from([((from, language.clone()), 0)]);
        let mut changed = BTreeSet::from([(from, language.clone())]);
        while let Some(tail) = changed.pop_first() {
            for edge in self.edges.iter().filter(|edge| edge.ends[0] == tail.0) {
                let head = (edge.ends[1], tail.1.after(&edge.tags));
                let cost = best[&tail] + self.cost(edge, depart + best[&tail]);
                if !head.1.is_dead() && best.get(&head).is_none_or(|&known| cost < known) {
                    best.insert(head.clone(), cost);
                    changed.insert(head);
                }
            }
        }
        best
    }

    pub fn naive(&self, [from, to]: [usize; 2], language: &Language, depart: u64) -> Option<u64> {
        self.explore(from, language, depart)
            .into_iter()
            .filter(|((vertex, rest), _)| *vertex == to && rest.accepts_nothing_more())
            .map(|(_, cost)| cost)
            .min()
    }

    pub fn build(&self, scratch: &Scratch, seed: u64, declared: &[impl ToString]) -> Atlas {
        let mut random = Rng::with_seed(seed);
        let edges = self.edges.iter().map(|Edge { ends: [from, to], cost, tags, meters }| {
            format!("{from},{to},{meters},{},{}\n", cost / 1000, tags.join(" "))
        });
        let nodes = (0..self.size).map(|id| {
            let lat = 48.0 + id as f64 / 1e3 + random.f64() / 1e3;
            let lon = 11.0 + random.f64() / 1e3;
            format!("{id},{lat:.6},{lon:.6},{}\n", self.kinds.get(&id).unwrap_or(&""))
        });
        let delays = self.delays.iter().flat_map(|([from, to], points)| {
            points.iter().map(move |(time, cost)| {
                format!("{from},{to},{}:{:02},{}\n", time / 3_600_000, time / 60_000 % 60, cost / 1000)
            })
        });
        let table = |name: &str, header: &str, rows: String| Some(scratch.write(name, format!("{header}\n{rows}")));
        let built = scratch.build(|config| {
            config.edges = table("edges.csv", "from,to,meters,cost,tags", edges.collect());
            config.nodes = table("nodes.csv", "id,lat,lon,tags", nodes.collect()).filter(|_| seed % 4 != 3);
            config.delays =
                table("delays.csv", "from,to,time,cost", delays.collect()).filter(|_| !self.delays.is_empty());
            config.pattern = declared.iter().map(ToString::to_string).collect();
            config.index = vec!["all".into()];
            config.compact = seed % 7 >= 5;
            config.landmark_method = Some(METHODS[seed as usize % 5].into());
        });
        let (atlas, _) = built.unwrap();
        atlas.verify().unwrap();
        atlas
    }

    /// Asserts that the route is a walk between the two vertices, over edges that cost what it says.
    pub fn assert_walk(&self, route: &Route<'_>, [from, to]: [usize; 2], depart: u64) {
        let mut here = from;
        let mut time = depart;
        for step in route.legs().flat_map(|leg| leg.steps()) {
            let fits = |edge: &&Edge| {
                let is_there = edge.ends[0] == here && [step.from(), step.to()] == edge.ends.map(node);
                is_there
                    && step.tags().eq(edge.tags.iter().copied())
                    && self.cost(edge, time) == thousandths(step.cost())
            };
            let edge = self.edges.iter().find(fits).unwrap_or_else(|| panic!("{route:?} leaves the graph at {here}"));
            here = edge.ends[1];
            time = time + self.cost(edge, time);
        }
        assert_eq!(here, to);
    }
}

pub fn node(id: usize) -> Location {
    Location::Node(id.to_string())
}

pub fn thousandths(cost: f64) -> u64 {
    (cost * 1000.0).round() as u64
}

/// Two of each graph's three patterns are declared. Returns the engines that found many routes.
fn compare(seeds: std::ops::Range<u64>, make: impl Fn(&mut Rng) -> Graph) -> Vec<&'static str> {
    let mut count = [0; 16];
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let graph = make(&mut random);
        let languages = [(); 3].map(|()| Language::random(&mut random, &TAGS, 3));
        let atlas = graph.build(&scratch, seed, &languages[..2]);
        let mut router = atlas.router();
        for language in &languages {
            let pattern = atlas.pattern(&language.to_string()).unwrap();
            for _ in 0..8 {
                let ends = [(); 2].map(|()| random.usize(..graph.size));
                let depart = 1000 * random.u64(..86_400);
                let query =
                    Query::new(node(ends[0]), node(ends[1]), &pattern).depart(atlas.time_at(depart as i64 / 1000));
                let expected = graph.naive(ends, language, depart);
                for (engine, route) in answers(&mut router, &query, &mut count) {
                    assert_eq!(
                        route.as_ref().map(|r| thousandths(r.cost())),
                        expected,
                        "seed {seed}, {engine}, {language}, {ends:?}"
                    );
                    if let Some(route) = route {
                        assert_sound(&route, language);
                        graph.assert_walk(&route, ends, depart);
                    }
                }
            }
        }
    }
    busy_engines(&count, 20)
}

fn every_engine() -> Vec<&'static str> {
    Engine::all().map(Engine::name).collect()
}

#[test]
fn every_engine_agrees_with_the_naive_solver_on_small_graphs() {
    assert_eq!(compare(0..150, |random| Graph::random(&mut random.fork(), random.usize(4..25), 1000)), every_engine());
}

#[test]
fn every_engine_agrees_on_graphs_with_several_levels_and_large_costs() {
    assert_eq!(compare(1000..1015, |random| Graph::random(random, 200, 37_001_000)), every_engine());
}

#[test]
fn engines_agree_with_the_naive_solver_on_delays() {
    let engines = compare(2000..2060, |random| Graph::random(random, 14, 200_000).with_delays(random));
    assert!(["dijkstra", "astar", "landmarks", "overlay"].iter().all(|engine| engines.contains(engine)), "{engines:?}");
}

#[test]
fn arrive_by_gives_the_latest_departure_on_delays() {
    let mut count = [0; 16];
    for seed in 3000..3030 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let graph = Graph::random(&mut random, 10, 200_000).with_delays(&mut random);
        let language = Language::random(&mut random, &TAGS, 2);
        let atlas = graph.build(&scratch, seed, std::slice::from_ref(&language));
        let pattern = atlas.default_pattern().unwrap();
        for _ in 0..8 {
            let ends = [(); 2].map(|()| random.usize(..graph.size));
            let due = 9 * DAY + 1000 * random.u64(..86_400);
            let query = Query::new(node(ends[0]), node(ends[1]), &pattern).arrive_by(atlas.time_at(due as i64 / 1000));
            let arrival = |depart| graph.naive(ends, &language, depart).map(|cost| depart + cost);
            for (engine, route) in answers(&mut atlas.router(), &query, &mut count) {
                assert_eq!(route.is_some(), arrival(0).is_some(), "seed {seed}, {engine}");
                let Some((depart, cost)) =
                    route.map(|route| (route.depart().unwrap().unix_millis() as u64, route.cost()))
                else {
                    continue;
                };
                assert_eq!(arrival(depart), Some(depart + thousandths(cost)), "seed {seed}, {engine}");
                assert!(arrival(depart) <= Some(due) && arrival(depart + 1000) > Some(due), "seed {seed}, {engine}");
            }
        }
    }
    assert!(busy_engines(&count, 20).len() >= 5);
}

#[test]
fn overdo_stays_within_its_factor_and_sometimes_uses_it() {
    let mut random = Rng::with_seed(5);
    let scratch = Scratch::new();
    let place = |id: usize| (id % 20, id / 20);
    let neighbours = |a: usize, b: usize| place(a).0.abs_diff(place(b).0) + place(a).1.abs_diff(place(b).1) == 1;
    let pairs = (0..400).flat_map(|a| (0..400).filter(move |&b| neighbours(a, b)).map(move |b| (a, b)));
    let edges: String = pairs.map(|(a, b)| format!("{a},{b},{}\n", random.u32(10..16))).collect();
    let nodes: String = (0..400).map(|id| format!("{id},0.{:03},0.{:03}\n", place(id).0, place(id).1)).collect();
    let edges = scratch.write("e.csv", format!("from,to,cost\n{edges}"));
    let nodes = scratch.write("n.csv", format!("id,lat,lon\n{nodes}"));
    let (atlas, _) = scratch.build(|config| (config.edges, config.nodes) = (Some(edges), Some(nodes))).unwrap();
    let pattern = atlas.default_pattern().unwrap();
    let mut router = atlas.router();
    let mut worse = 0;
    for _ in 0..100 {
        let query = Query::new(node(random.usize(..400)), node(random.usize(..400)), &pattern);
        let [best, biased] =
            [0.0, 0.5].map(|overdo| router.route(&query.clone().overdo(overdo)).unwrap().unwrap().cost());
        assert!((best..=1.5 * best).contains(&biased));
        assert!(router.route(&query.overdo(0.5).engine(Engine::Overlay)).is_err());
        worse += u32::from(biased > best);
    }
    assert!(worse > 0);
}

#[test]
fn a_temporary_overlay_answers_an_undeclared_pattern() {
    let mut random = Rng::with_seed(9);
    let scratch = Scratch::new();
    let graph = Graph::random(&mut random, 60, 1000);
    let language = Language::tag("a").any_number().then(Language::Edge(vec![vec![("c", false)]]).any_number());
    let atlas = graph.build(&scratch, 0, &[".*"]);
    let pattern = wayword_preprocess::customize(&atlas, &atlas.pattern(&language.to_string()).unwrap()).unwrap();
    for to in 0..graph.size {
        let route = atlas.router().route(&Query::new(node(0), node(to), &pattern).engine(Engine::Overlay)).unwrap();
        assert_eq!(route.map(|route| thousandths(route.cost())), graph.naive([0, to], &language, 0));
    }
}
