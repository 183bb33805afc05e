//! Times cost-only queries under `.*` against fast_paths and routingkit-cch, and checks that all three agree.
//!
//! The rivals take node numbers, while wayword's time includes looking up the nodes' ids. fast_paths has no query
//! without the path, so its time includes unpacking.

use anyhow::{Context, ensure};
use routingkit_cch::{CCH, CCHMetric, CCHQuery, compute_order_inertial};
use std::{collections::HashMap, time::Instant};
use wayword_preprocess::{Config, Silent};
use wayword_runtime::{Atlas, Location, Query};

const TRIPS: usize = 10_000;
/// The contenders take turns, and each keeps its best round.
const ROUNDS: usize = 5;

#[derive(Default)]
struct Graph {
    ids: Vec<String>,
    lats: Vec<f32>,
    lons: Vec<f32>,
    tails: Vec<u32>,
    heads: Vec<u32>,
    weights: Vec<u32>,
}

fn read(edges: &str, nodes: &str) -> anyhow::Result<Graph> {
    let mut graph = Graph::default();
    let mut numbers = HashMap::new();
    for row in csv::Reader::from_path(nodes)?.into_records() {
        let row = row?;
        numbers.insert(row[0].to_owned(), graph.ids.len() as u32);
        graph.ids.push(row[0].into());
        graph.lats.push(row[1].parse()?);
        graph.lons.push(row[2].parse()?);
    }
    for row in csv::Reader::from_path(edges)?.into_records() {
        let row = row?;
        let number = |id: &str| numbers.get(id).copied().with_context(|| format!("{nodes} lacks node {id}"));
        graph.tails.push(number(&row[0])?);
        graph.heads.push(number(&row[1])?);
        graph.weights.push(row[2].parse().context("the rivals need whole costs")?);
    }
    Ok(graph)
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// fast_paths refuses edges of no cost. So costs are scaled, and those edges get one step that rounding removes.
const SCALE: usize = 10_000;

fn contract(graph: &Graph) -> fast_paths::FastGraph {
    let mut input = fast_paths::InputGraph::new();
    for ((&tail, &head), &weight) in graph.tails.iter().zip(&graph.heads).zip(&graph.weights) {
        input.add_edge(tail as usize, head as usize, (weight as usize * SCALE).max(1));
    }
    input.freeze();
    fast_paths::prepare(&input)
}

struct Contender<'a> {
    name: &'static str,
    build_seconds: f64,
    /// The cost of the trip with that number.
    cost: Box<dyn FnMut(usize) -> Option<u64> + 'a>,
}

fn race(mut contenders: [Contender<'_>; 3]) -> anyhow::Result<()> {
    let mut best = [[f64::INFINITY; 2]; 3];
    let mut expected = None;
    for _ in 0..ROUNDS {
        for (contender, best) in contenders.iter_mut().zip(&mut best) {
            let (costs, mut seconds): (Vec<_>, Vec<_>) =
                (0..TRIPS).map(|trip| timed(|| (contender.cost)(trip))).unzip();
            ensure!(*expected.get_or_insert_with(|| costs.clone()) == costs, "{} disagrees", contender.name);
            seconds.sort_by(f64::total_cmp);
            let micros = [50, 99].map(|percent| 1e6 * seconds[TRIPS * percent / 100]);
            *best = if micros[0] < best[0] { micros } else { *best };
        }
    }
    println!("name,build_s,median_us,p99_us,times_wayword");
    for (Contender { name, build_seconds, .. }, [median, p99]) in contenders.iter().zip(best) {
        println!("{name},{build_seconds:.2},{median:.2},{p99:.2},{:.2}", median / best[0][0]);
    }
    Ok(())
}

fn main() -> anyhow::Result<()> {
    let [_, edges, nodes] = &std::env::args().collect::<Vec<_>>()[..] else {
        anyhow::bail!("usage: rivals EDGES.csv NODES.csv, which begin with the columns from,to,cost and id,lat,lon");
    };
    let graph = read(edges, nodes)?;
    let mut random = fastrand::Rng::with_seed(1);
    let mut end = || graph.tails[random.usize(..graph.tails.len())];
    let trips: Vec<[u32; 2]> = (0..TRIPS).map(|_| [end(), end()]).collect();

    let folder = tempfile::tempdir()?;
    let mut config = Config::default();
    let blob = folder.path().join("race.wayword");
    config.edges = Some(edges.into());
    config.nodes = Some(nodes.into());
    config.output = Some(blob.clone());
    config.index = vec!["overlay".into()];
    let (built, own_seconds) = timed(|| wayword_preprocess::build(&config, &Silent));
    built?;
    let atlas = Atlas::open(blob)?;
    let pattern = atlas.pattern(".*")?;
    let mut router = atlas.router();
    let node = |number: u32| Location::Node(graph.ids[number as usize].clone());
    let queries: Vec<Query<'_>> = trips.iter().map(|&[from, to]| Query::new(node(from), node(to), &pattern)).collect();
    let own = |trip: usize| router.cost(&queries[trip]).expect("both ends exist").map(|totals| totals.cost() as u64);

    let (hierarchy, ch_seconds) = timed(|| contract(&graph));
    let mut calculator = fast_paths::create_calculator(&hierarchy);
    let ch = |trip: usize| {
        let [from, to] = trips[trip].map(|node| node as usize);
        calculator.calc_path(&hierarchy, from, to).map(|path| (path.get_weight() / SCALE) as u64)
    };

    let Graph { tails, heads, lats, lons, .. } = &graph;
    let order = || compute_order_inertial(lats.len() as u32, tails, heads, lats, lons);
    let (topology, order_seconds) = timed(|| CCH::new(&order(), tails, heads, |_| {}, false));
    let (metric, metric_seconds) = timed(|| CCHMetric::new(&topology, graph.weights.clone()));
    let mut query = CCHQuery::new(&metric);
    let cch = |trip: usize| {
        query.add_source(trips[trip][0], 0);
        query.add_target(trips[trip][1], 0);
        query.run().distance().map(u64::from)
    };

    race([
        Contender { name: "wayword", build_seconds: own_seconds, cost: Box::new(own) },
        Contender { name: "fast_paths", build_seconds: ch_seconds, cost: Box::new(ch) },
        Contender { name: "routingkit-cch", build_seconds: order_seconds + metric_seconds, cost: Box::new(cch) },
    ])
}
