//! Visits that wait for their place to open, against trying each place by itself.

use crate::{
    answers,
    conditions::{Spell, millis},
    feeds::{DAY, Feed, MINUTE, MONDAY},
    streets::{SIDE, STEP, anywhere, map},
    support::Scratch,
};
use fastrand::Rng;
use std::time::Duration;
use wayword_runtime::{Atlas, Engine, Location, Pattern, Query};

const STAY: i64 = 4 * MINUTE;
/// A longer route waits for the next week, which the naive solver does not know.
const LONGEST: i64 = 300 * MINUTE;

struct Shop {
    node: usize,
    /// None if its hours are unknown.
    hours: Option<Spell>,
}

impl Shop {
    /// When a visitor who has come at some time can leave again.
    fn leaving(&self, arrive: i64) -> Option<i64> {
        let Some(Spell { start, end }) = self.hours else { return Some(arrive + STAY) };
        Some(arrive.max(start) + STAY).filter(|&leave| leave <= end)
    }
}

/// A grid of streets, where each shop stands on a junction.
fn town(shops: &[Shop]) -> String {
    let position = |node: usize| (STEP * (node / SIDE) as f64, STEP * (node % SIDE) as f64);
    let hours = |shop: &Shop| shop.hours.map(|spell| format!("opening_hours={}", spell.text())).unwrap_or_default();
    let tags = Vec::from_iter(shops.iter().map(|shop| format!("amenity=pharmacy {}", hours(shop))));
    let mut nodes = Vec::from_iter((0..SIDE * SIDE).map(|node| (node, position(node), "")));
    nodes.extend((100..).zip(shops).zip(&tags).map(|((id, shop), tags)| (id, position(shop.node), tags.as_str())));
    let rows = (0..SIDE).map(|row| Vec::from_iter(row * SIDE..(row + 1) * SIDE));
    let columns = (0..SIDE).map(|column| Vec::from_iter((column..SIDE * SIDE).step_by(SIDE)));
    let ways = Vec::from_iter(rows.chain(columns).map(|nodes| (nodes, "highway=residential".to_owned())));
    map(&nodes, &ways, "").replace('~', " ")
}

fn node(id: usize) -> Location {
    Location::Node(id.to_string())
}

/// The earliest arrival by any shop. `part` is the pattern before and after the visit.
fn naive(atlas: &Atlas, part: &Pattern, shops: &[Shop], [from, to]: [usize; 2], depart: i64) -> Option<i64> {
    let arrival = |from, to, depart: i64| {
        // A query's time has whole seconds. That does not move a ride.
        let second = (depart + 999) / 1000;
        let time = atlas.time_at(MONDAY / 1000 + second);
        let query = Query::new(node(from), node(to), part).depart(time).engine(Engine::Dijkstra);
        let route = atlas.router().route(&query).unwrap()?;
        Some(if route.rides() > 0 { 1000 * second } else { depart } + millis(route.cost()))
    };
    shops.iter().filter_map(|shop| arrival(shop.node, to, shop.leaving(arrival(from, shop.node, depart)?)?)).min()
}

#[test]
fn a_visit_is_made_at_the_open_place_that_arrives_first() {
    let mut count = [0; 16];
    let [mut waits, mut rides] = [0; 2];
    for seed in 0..16 {
        let mut random = Rng::with_seed(seed);
        let shop = |number| Shop {
            node: random.usize(..SIDE * SIDE),
            hours: (number > 0 || seed % 4 == 0).then(|| Spell::random(&mut random, 45)),
        };
        let shops = Vec::from_iter((0..5).map(shop));
        let part = if seed % 2 == 0 { "walk" } else { "transit" };
        let stops = [(); 8].map(|()| anywhere(&mut random));
        let scratch = Scratch::new();
        let built = scratch.build(|config| {
            config.osm = Some(scratch.write("map.osm", town(&shops)));
            config.gtfs = vec![Feed::random(&mut random).write(&scratch, |stop| stops[stop])];
            config.pattern = vec![part.into(), format!("{part} @pharmacy {part}")];
            config.walk_speed = Some(2.0);
            // Otherwise the boarding after a visit would be a change, and the naive solver's a first one.
            config.min_change = Some(0);
        });
        let (atlas, _) = built.unwrap();
        let visiting = atlas.pattern(&format!("{part} @pharmacy {part}; open=yes")).unwrap();
        let visiting = visiting.with_stay(&atlas, "pharmacy", Duration::from_millis(STAY as u64)).unwrap();
        let part = atlas.pattern(part).unwrap();
        let mut router = atlas.router();
        for _ in 0..15 {
            let ends = [(); 2].map(|()| random.usize(..SIDE * SIDE));
            let moment = 3 * DAY + 1000 * random.i64(-3600..3600);
            let time = atlas.time_at((MONDAY + moment) / 1000);
            println!("seed {seed}, {ends:?} at {time}");
            let query = Query::new(node(ends[0]), node(ends[1]), &visiting).horizon(Duration::from_secs(6 * 3600));
            let arrival = |depart| naive(&atlas, &part, &shops, ends, depart);
            for (engine, route) in answers(&mut router, &query.clone().depart(time), &mut count) {
                let route = route.filter(|route| millis(route.cost()) < LONGEST);
                let expected = arrival(moment).filter(|arrive| arrive - moment < LONGEST);
                assert_eq!(route.as_ref().map(|route| moment + millis(route.cost())), expected, "{engine}");
                waits += u32::from(route.iter().flat_map(|route| route.legs()).any(|leg| leg.wait() > 0.0));
                rides += u32::from(route.is_some_and(|route| route.rides() > 0));
            }
            let in_time = |depart| arrival(depart).is_some_and(|arrive| arrive <= moment);
            for (engine, route) in answers(&mut router, &query.arrive_by(time), &mut count) {
                let depart = route.map(|route| route.depart().unwrap().unix_millis() - MONDAY);
                match depart.filter(|depart| moment - depart < LONGEST) {
                    Some(depart) => assert_eq!([depart - 1000, depart + 1000].map(in_time), [true, false], "{engine}"),
                    None => assert!(!in_time(moment - LONGEST + 1000), "{engine}"),
                }
            }
        }
    }
    assert!(waits > 50 && rides > 20, "{waits} {rides}");
}
