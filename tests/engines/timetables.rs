//! Random feeds against the time-expanded solver.

use crate::{
    Language, METHODS, answers, assert_sound, busy_engines,
    expanded::Naive,
    feeds::{DAY, Feed, MINUTE, MONDAY, STOPS},
    support::Scratch,
};
use fastrand::Rng;
use wayword_runtime::{Atlas, Engine, Location, Query};

/// Some rides of some kinds, with any walks around them.
pub fn rides_on_foot(random: &mut Rng) -> Language {
    let walks = || Language::tag("walk").any_number();
    let mut some_rides = || {
        let (tag, is_wanted) = [("ride", true), ("bus", false), ("tram", false), ("bus", true)][random.usize(..4)];
        let ride = Language::Edge(vec![vec![("ride", true)], vec![(tag, is_wanted)]]);
        let least = random.u32(..2);
        Language::Repeat(ride.then(walks()).into(), least, random.bool().then_some(least + 1))
    };
    walks().then(some_rides()).then(some_rides())
}

/// Hands `check` seeded queries, each with its time and the naive solver for any departure.
pub fn for_random_queries(
    seeds: std::ops::Range<u64>,
    mut check: impl FnMut(&Atlas, Query<'_>, &Language, i64, &Naive<'_>),
) {
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let feed = Feed::random(&mut random);
        let languages = [
            Language::Edge(Vec::new()).any_number(),
            Language::random(&mut random, &["walk", "ride", "ride", "bus", "tram"], 2),
            rides_on_foot(&mut random),
        ];
        let built = scratch.build(|config| {
            config.gtfs = vec![feed.write(&scratch, |stop| (0.0027 * stop as f64, 0.0))];
            config.pattern = languages[..2].iter().map(Language::to_string).collect();
            config.compact = seed % 4 == 1;
            config.landmark_method = Some(METHODS[seed as usize % 5].into());
        });
        let (atlas, _) = built.unwrap();
        atlas.verify().unwrap();
        for language in &languages {
            let pattern = atlas.pattern(&language.to_string()).unwrap();
            for _ in 0..4 {
                let ends = [(); 2].map(|()| random.usize(..STOPS));
                let time = random.i64(2..4) * DAY + MINUTE * ([470, 500, 1420][random.usize(..3)] + random.i64(0..40));
                let [from, to] = ends.map(|stop| Location::Stop(stop.to_string()));
                println!("seed {seed}, {language}, {ends:?}, {time}");
                check(&atlas, Query::new(from, to, &pattern), language, time, &Naive { feed: &feed, ends, language });
            }
        }
    }
}

pub fn arrival(route: &wayword_runtime::Route<'_>) -> i64 {
    route.depart().unwrap().unix_millis() - MONDAY + (route.cost() * 1000.0).round() as i64
}

#[test]
fn engines_agree_with_the_time_expanded_solver() {
    let mut count = [0; 16];
    for_random_queries(0..40, |atlas, query, language, depart, naive| {
        let query = query.depart(atlas.time_at((MONDAY + depart) / 1000));
        let expected = naive.front(depart);
        for (engine, route) in answers(&mut atlas.router(), &query, &mut count) {
            assert_eq!(route.as_ref().map(arrival), expected.first().map(|&(time, _)| time), "{engine}");
            route.inspect(|route| assert_sound(route, language));
        }
        for engine in [Engine::Auto, Engine::Dijkstra] {
            let journeys = atlas.router().choices(&query.clone().engine(engine), None).unwrap();
            journeys.iter().for_each(|route| assert_sound(route, language));
            assert_eq!(
                Vec::from_iter(journeys.iter().map(|route| (arrival(route), route.rides()))),
                expected,
                "{engine}"
            );
        }
    });
    assert_eq!(busy_engines(&count, 100), ["auto", "dijkstra", "astar", "landmarks", "overlay"]);
}

#[test]
fn arrive_by_gives_the_latest_departure_on_timetables() {
    let mut count = [0; 16];
    for_random_queries(100..125, |atlas, query, _, due, naive| {
        let query = query.arrive_by(atlas.time_at((MONDAY + due) / 1000));
        let in_time = |depart| naive.front(depart).first().map(|&(time, _)| time).filter(|&time| time <= due);
        let answers = answers(&mut atlas.router(), &query, &mut count);
        let summary = |route: &Option<wayword_runtime::Route<'_>>| {
            route.as_ref().map(|r| (r.depart().unwrap().unix_millis() - MONDAY, arrival(r)))
        };
        answers.iter().for_each(|(engine, route)| assert_eq!(summary(route), summary(&answers[0].1), "{engine}"));
        match summary(&answers[0].1) {
            Some((depart, arrive)) => assert_eq!([depart, depart + 1000].map(in_time), [Some(arrive), None]),
            None => assert_eq!(in_time(due - DAY), None),
        }
    });
    assert_eq!(busy_engines(&count, 50), ["auto", "dijkstra", "astar", "landmarks", "overlay"]);
}
