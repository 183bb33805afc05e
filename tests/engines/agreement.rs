//! One question, under random options, asked in every way that must give the same cost: `route` with each engine, `batch`,
//! `matrix`, `reach`, and by its arrival.

use crate::{
    feeds::Feed,
    streets::{STEP, any_location, anywhere, town},
    support::Scratch,
};
use fastrand::Rng;
use std::collections::BTreeMap;
use wayword_answer::{Matrix, Options, Question, Service, specs};
use wayword_engine::{Atlas, Engine, Error, Location, Route};
use wayword_jobs::batch::{Detail, Outcome, Request};

/// The first four are declared.
const PATTERNS: [&str; 12] = [
    "transit",
    "car",
    "bike",
    "walk",
    "car transit",
    "bike walk",
    "transit bike",
    "walk rental walk",
    "car[!toll]",
    "car @fuel walk",
    "ride{1,2}",
    "transit[!tram]",
];
const PREFERENCES: [&str; 4] = ["; primary: 2.5", "; ride: +3m", "; left: +40s", "; walk: 1.7"];

type Flags = Vec<(&'static str, String)>;

fn random_flags(random: &mut Rng) -> Flags {
    let preference = PREFERENCES.get(random.usize(..12)).unwrap_or(&"");
    let (lat, lon) = anywhere(random);
    let corners = [[lon, lat], [lon + STEP, lat], [lon, lat + STEP], [lon, lat]];
    let others = [
        ("exclude", "toll".into()),
        ("avoid", format!(r#"{{"type":"Polygon","coordinates":[{corners:?}]}}"#)),
        ("visit", "fuel".into()),
        ("stay", "fuel=2m".into()),
        ("horizon", "25m".into()),
        ("max-left-turns", random.u8(..3).to_string()),
        ("via", any_location(random).to_string()),
        ("max-walk", random.u32(100..900).to_string()),
        ("max-meters", random.u32(400..2000).to_string()),
        ("max-shared", random.u8(..3).to_string()),
    ];
    let time = format!("2026-06-03T08:{:02}", random.u8(..50));
    let mut flags = vec![
        ("pattern", format!("{}{preference}", PATTERNS[random.usize(..PATTERNS.len())])),
        (if random.u8(..3) == 0 { "arrive-by" } else { "depart" }, time),
    ];
    flags.extend(others.into_iter().filter(|_| random.u8(..9) == 0));
    flags
}

fn with(flags: &Flags, name: &'static str, value: impl ToString) -> Flags {
    [flags.clone(), vec![(name, value.to_string())]].concat()
}

struct Trial<'a> {
    atlas: &'a Atlas,
    flags: Flags,
    from: Location,
    to: Location,
}

impl<'a> Trial<'a> {
    /// `None` if the service does not take one of the flags.
    fn question(&self, service: Service, flags: &Flags) -> Option<Question> {
        let is_taken = |(name, _): &(&str, String)| specs(Some(service)).any(|spec| spec.name == *name);
        let options = flags.iter().all(is_taken).then(|| Options::parse(service, flags.clone()).unwrap())?;
        Question::new(self.atlas, options, self.atlas.time_at(0)).ok()
    }

    fn route(&self, flags: &Flags, to: &Location) -> Result<Option<Route<'a>>, Error> {
        let question = self.question(Service::Route, flags).unwrap();
        let answer = question.route(&mut self.atlas.router(), self.from.clone(), to.clone())?;
        assert_eq!(answer.no_route.is_some(), answer.routes.is_empty());
        Ok(answer.routes.into_iter().next())
    }

    fn cost_to(&self, to: &Location) -> Option<f64> {
        self.route(&self.flags, to).unwrap().map(|route| route.cost())
    }

    fn has(&self, name: &str) -> bool {
        self.flags.iter().any(|(own, _)| *own == name)
    }

    /// Returns how many engines answered.
    fn check_engines(&self, best: Option<&Route<'_>>) -> u32 {
        let mut answered = 0;
        for engine in Engine::all() {
            match self.route(&with(&self.flags, "engine", engine), &self.to) {
                Err(Error::Engine { .. }) => continue,
                found => assert_eq!(found.unwrap().as_ref().map(Route::weight), best.map(Route::weight), "{engine}"),
            }
            answered += 1;
        }
        answered
    }

    fn check_batch(&self, cost: Option<f64>) -> u32 {
        let question = self.question(Service::Batch, &self.flags).unwrap();
        for detail in [Detail::CostOnly, Detail::Whole] {
            let pattern = question.pattern.clone();
            let request = Request { from: self.from.clone(), to: self.to.clone(), pattern, when: None };
            let (outcome, _) = Outcome::of(&mut self.atlas.router(), &question, Ok(request), detail);
            assert_eq!((outcome.cost, outcome.error), (cost, None), "batch");
        }
        1
    }

    fn check_matrix(&self, cost: Option<f64>) -> u32 {
        let Some(question) = self.question(Service::Matrix, &self.flags) else { return 0 };
        let mut router = self.atlas.router();
        let destinations = vec![self.to.clone(), self.from.clone()];
        let matrix = Matrix::new(&mut router, &question, &question.pattern, destinations).unwrap();
        assert_eq!(matrix.row(&mut router, &self.from).unwrap().costs, [[cost, self.cost_to(&self.from)]], "matrix");
        1
    }

    /// Compares every stop, and some junctions. `corners.rs` has the reach for an arrival, whose routes lead the other way.
    fn check_reach(&self, within: u32) -> u32 {
        let flags = with(&self.flags, "within", format!("{within}s"));
        let question = self.question(Service::Reach, &flags);
        let Some(question) = question.filter(|question| question.options.arrive_by.is_none()) else { return 0 };
        let reach = question.reach(&mut self.atlas.router(), self.from.clone()).unwrap();
        let listed = BTreeMap::from_iter(reach.locations.iter().map(|found| (found.location.to_string(), found.cost)));
        let stops = (0..8).map(|id| Location::Stop(id.to_string()));
        for to in stops.chain([6, 12, 18].map(|id| Location::Node(id.to_string()))) {
            let expected = self.cost_to(&to).filter(|&cost| cost <= within.into());
            assert_eq!(listed.get(&to.to_string()).copied(), expected, "reach to {to} within {within}");
        }
        u32::from(!listed.is_empty())
    }

    /// Leaving when an arrive-by answer leaves gives that route's cost, and leaving a second later is too late.
    fn check_arrive_by(&self, best: Option<&Route<'_>>) -> u32 {
        let Some(best) = best.filter(|best| self.has("arrive-by") && best.weight() == best.cost()) else { return 0 };
        let has_preferences = self.flags[0].1.contains(';');
        let due = self.atlas.time(&self.flags[1].1, self.atlas.time_at(0)).unwrap().unix_millis();
        let depart = best.depart().unwrap().unix_millis();
        let leaving = |millis: i64| {
            let mut flags = self.flags.clone();
            flags[1] = ("depart", self.atlas.time_at(millis / 1000).to_string());
            self.route(&flags, &self.to).unwrap().map(|route| route.cost())
        };
        if !has_preferences {
            assert_eq!(leaving(depart), Some(best.cost()), "leaving then");
            assert!(
                leaving(depart + 1000).is_none_or(|cost| (depart + 1000) as f64 + 1000.0 * cost > due as f64 + 0.5)
            );
        }
        assert!(best.arrive().unwrap().unix_millis() <= due);
        1
    }
}

#[test]
fn every_way_of_asking_gives_one_cost() {
    let mut counts = [0; 5];
    for seed in 0..12 {
        let mut random = Rng::with_seed(seed);
        let scratch = Scratch::new();
        let stops = Vec::from_iter((0..8).map(|_| anywhere(&mut random)));
        let built = scratch.build(|config| {
            config.osm = Some(scratch.write("map.osm", town(&mut random)));
            config.gtfs = vec![Feed::random(&mut random).write(&scratch, |stop| stops[stop])];
            config.pattern = PATTERNS[..4].iter().map(|&pattern| pattern.into()).collect();
            let jam = "from,to,kmh,time\n6,7,3,08:00\n6,7,90,08:20\n7,12,2,08:30\n7,12,50,07:50\n";
            config.traffic = (seed % 3 == 0).then(|| scratch.write("traffic.csv", jam));
        });
        let atlas = &built.unwrap().0.0;
        for _ in 0..40 {
            let [from, to] = [(); 2].map(|()| any_location(&mut random));
            let trial = Trial { atlas, flags: random_flags(&mut random), from, to };
            let within = random.u32(60..1500);
            println!("seed {seed}: from {} to {} with {:?}", trial.from, trial.to, trial.flags);
            // Some options do not go together, or name a tag that this town lacks.
            if trial.question(Service::Route, &trial.flags).is_none() {
                continue;
            }
            let best = match trial.route(&trial.flags, &trial.to) {
                Err(Error::Query { .. }) => continue,
                answer => answer.unwrap(),
            };
            let cost = best.as_ref().map(Route::cost);
            let checked = [
                trial.check_engines(best.as_ref()),
                trial.check_batch(cost),
                trial.check_matrix(cost),
                trial.check_reach(within),
                trial.check_arrive_by(best.as_ref()),
            ];
            for (count, more) in counts.iter_mut().zip(checked) {
                *count += more * u32::from(cost.is_some());
            }
        }
    }
    assert!(counts.iter().all(|&count| count >= 30), "{counts:?}");
}
