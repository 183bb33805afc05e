//! Limits, speeds and conditions by the clock. The naive solver writes a plain map for each set of conditions that may be in
//! force, searches them all, and keeps the routes that their sets cover.

use crate::{
    answers, busy_engines,
    feeds::{DAY, MINUTE, MONDAY},
    streets::{SIDE, STEP, fit_for, map},
    support::Scratch,
};
use fastrand::Rng;
use wayword_runtime::{Atlas, Engine, Location, Query, Route};

const SPELLS: usize = 3;
const WEEKDAYS: [&str; 7] = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"];

/// Some minutes that begin on one day of the week, perhaps to end on the next.
#[derive(Clone, Copy)]
pub struct Spell {
    pub start: i64,
    pub end: i64,
}

impl Spell {
    /// Near the midnight between Wednesday and Thursday.
    pub fn random(random: &mut Rng, spread: i64) -> Self {
        let start = 3 * DAY + MINUTE * random.i64(-spread..spread);
        Self { start, end: start + MINUTE * random.i64(1..spread) }
    }

    /// In the syntax of `opening_hours`, with `~` for the space.
    pub fn text(self) -> String {
        let clock = |time: i64| format!("{:02}:{:02}", time % DAY / MINUTE / 60, time / MINUTE % 60);
        format!("{}~{}-{}", WEEKDAYS[(self.start / DAY) as usize], clock(self.start), clock(self.end))
    }
}

/// What a street's signs say. A number is that of a spell.
#[derive(Clone, Copy)]
enum Sign {
    None,
    Closed(usize),
    OneWay(usize),
    Slow(usize),
    Height(f64),
    Weight(f64),
    WeightExceptForAccess(f64),
    WeightAtTimes(f64, usize),
    NoLorries,
}

#[derive(Clone, Copy)]
struct Vehicle {
    settings: &'static str,
    height: f64,
    weight: f64,
    is_lorry: bool,
}

const VEHICLES: [Vehicle; 3] = [
    Vehicle { settings: "", height: 0.0, weight: 0.0, is_lorry: false },
    Vehicle { settings: "; height=3.6, weight=7.5, lorry=yes", height: 3.6, weight: 7.5, is_lorry: true },
    Vehicle { settings: "; height=3, weight=4", height: 3.0, weight: 4.0, is_lorry: false },
];

impl Sign {
    fn random(random: &mut Rng) -> Self {
        let spell = random.usize(..SPELLS);
        let tonnes = [3.5, 4.0, 7.5][random.usize(..3)];
        match random.u8(..12) {
            0 | 1 => Self::Closed(spell),
            2 | 3 => Self::OneWay(spell),
            4 | 5 => Self::Slow(spell),
            6 => Self::Height([2.5, 3.0, 3.5][random.usize(..3)]),
            7 => Self::Weight(tonnes),
            8 => Self::WeightExceptForAccess(tonnes),
            9 => Self::WeightAtTimes(tonnes, spell),
            10 => Self::NoLorries,
            _ => Self::None,
        }
    }

    fn can_make_private(self) -> bool {
        matches!(self, Self::Closed(_) | Self::WeightExceptForAccess(_))
    }

    fn tags(self, spells: &[Spell]) -> String {
        let during = |spell: usize| format!("~@~({})", spells[spell].text());
        match self {
            Self::None => String::new(),
            Self::Closed(spell) => format!("motor_vehicle:conditional=no{}", during(spell)),
            Self::OneWay(spell) => format!("oneway:conditional=yes{}", during(spell)),
            Self::Slow(spell) => format!("maxspeed:conditional=10{}", during(spell)),
            Self::Height(meters) => format!("maxheight={meters}"),
            Self::Weight(tonnes) => format!("maxweight={tonnes}"),
            Self::WeightExceptForAccess(tonnes) => {
                format!("maxweight={tonnes} maxweight:conditional=none~@~destination")
            }
            Self::WeightAtTimes(tonnes, spell) => format!("maxweight:conditional={tonnes}{}", during(spell)),
            Self::NoLorries => "hgv=no".into(),
        }
    }

    /// What it comes to. A street that is too small stays on the map as a toll road, so that the junctions keep their shape.
    fn plain_tags(self, vehicle: Vehicle, holds: impl Fn(usize) -> bool) -> &'static str {
        match self {
            Self::Closed(spell) if holds(spell) => "motor_vehicle=private",
            Self::OneWay(spell) if holds(spell) => "oneway=yes",
            Self::Slow(spell) if holds(spell) => "maxspeed=10",
            Self::Height(most) if vehicle.height > most => "toll=yes",
            Self::Weight(most) if vehicle.weight > most => "toll=yes",
            Self::WeightExceptForAccess(most) if vehicle.weight > most => "motor_vehicle=private",
            Self::WeightAtTimes(most, spell) if vehicle.weight > most && holds(spell) => "toll=yes",
            Self::NoLorries if vehicle.is_lorry => "toll=yes",
            _ => "",
        }
    }
}

struct Town {
    spells: [Spell; SPELLS],
    /// Each street's nodes, class and sign.
    streets: Vec<([usize; 2], &'static str, Sign)>,
    /// The streets from and to which a turn is banned in a spell.
    bans: Vec<([usize; 2], usize)>,
}

impl Town {
    /// The columns and the first row have no signs, so no sign shuts any other street in. Nor do two private streets meet,
    /// since those count as one area at any hour.
    fn random(random: &mut Rng) -> Self {
        let mut streets = Vec::new();
        for node in 0..SIDE * SIDE {
            let class = ["residential", "tertiary"][random.usize(..2)];
            if node % SIDE + 1 < SIDE {
                let fits = |sign: &Sign| node >= SIDE && ((node % SIDE).is_multiple_of(2) || !sign.can_make_private());
                streets.push(([node, node + 1], class, Some(Sign::random(random)).filter(fits).unwrap_or(Sign::None)));
            }
            if node + SIDE < SIDE * SIDE {
                streets.push(([node, node + SIDE], "residential", Sign::None));
            }
        }
        let onward = |from: usize| streets.iter().position(|street| street.0[0] == streets[from].0[1]);
        let bans = (0..streets.len()).step_by(4).filter_map(|from| Some(([from, onward(from)?], from % SPELLS)));
        Self { spells: [(); SPELLS].map(|()| Spell::random(random, 5)), bans: bans.collect(), streets }
    }

    fn map(&self, sign: impl Fn(Sign) -> String, ban: impl Fn(usize) -> String) -> String {
        let nodes = Vec::from_iter((0..SIDE * SIDE).map(|id| (id, position(id), "")));
        let way =
            |&(ends, class, own): &([usize; 2], &str, Sign)| (ends.to_vec(), format!("highway={class} {}", sign(own)));
        let relation = |&([from, to], spell): &([usize; 2], usize)| {
            format!(
                "<relation id='{from}'><member type='way' role='from' ref='{from}'/><member type='node' role='via' ref='{}'/>\
                 <member type='way' role='to' ref='{to}'/><tag k='type' v='restriction'/>{}</relation>\n",
                self.streets[to].0[0],
                ban(spell)
            )
        };
        let ways = Vec::from_iter(self.streets.iter().map(way));
        map(&nodes, &ways, &String::from_iter(self.bans.iter().map(relation))).replace('~', " ")
    }

    fn signed_map(&self) -> String {
        let ban = |spell: usize| {
            format!("<tag k='restriction:conditional' v='no_left_turn @ ({})'/>", self.spells[spell].text())
        };
        self.map(|sign| sign.tags(&self.spells), ban)
    }

    /// A plain map for each set of spells, which has a bit for each.
    fn plain_maps(&self, vehicle: Vehicle) -> Vec<(Atlas, Scratch)> {
        let build = |set: usize| {
            let holds = |spell: usize| set >> spell & 1 == 1;
            let ban =
                |spell| if holds(spell) { "<tag k='restriction' v='no_left_turn'/>".into() } else { String::new() };
            let osm = self.map(|sign| sign.plain_tags(vehicle, holds).into(), ban);
            let scratch = Scratch::new();
            let built =
                scratch.build(|c| (c.osm, c.index) = (Some(scratch.write("map.osm", osm)), vec!["none".into()]));
            (built.unwrap().0, scratch)
        };
        (0..1 << SPELLS).map(build).collect()
    }

    /// Whether a set has every spell that is in force at some moment of a route.
    fn is_covered(&self, set: usize, depart: i64, arrive: i64) -> bool {
        (0..).zip(self.spells).all(|(bit, spell)| set >> bit & 1 == 1 || arrive < spell.start || spell.end <= depart)
    }
}

fn position(node: usize) -> (f64, f64) {
    (STEP * (node / SIDE) as f64, STEP * (node % SIDE) as f64)
}

pub fn millis(seconds: f64) -> i64 {
    (seconds * 1000.0).round() as i64
}

/// A limit that holds only at times is rounded apart from a plain one, by up to a millisecond for each edge.
#[track_caller]
fn assert_near(found: Option<i64>, expected: Option<i64>, engine: Engine) {
    let is_near = found.zip(expected).map_or(found == expected, |(found, expected)| found.abs_diff(expected) <= 4);
    assert!(is_near, "{engine}: {found:?} against {expected:?}");
}

/// Where a car may turn back depends on which streets are public without a time, so these patterns never do.
const DRIVING: &str = "[car, !u_turn, !toll]*";

#[test]
fn limits_and_conditions_equal_the_best_of_all_plain_maps() {
    let mut count = [0; 16];
    let [mut eased, mut grown, mut early] = [0; 3];
    for seed in 0..12 {
        let mut random = Rng::with_seed(seed);
        let town = Town::random(&mut random);
        let vehicle = VEHICLES[seed as usize % 3];
        let text = format!("{DRIVING}{}", vehicle.settings);
        let is_compact = seed % 4 == 3;
        let scratch = Scratch::new();
        let built = scratch.build(|config| {
            config.osm = Some(scratch.write("map.osm", town.signed_map()));
            config.pattern = vec![if seed % 2 == 0 { text.clone() } else { DRIVING.into() }];
            config.index = vec![if is_compact { "overlay" } else { "all" }.into()];
            config.compact = is_compact;
        });
        let (atlas, _) = built.unwrap();
        atlas.verify().unwrap();
        let pattern = atlas.pattern(&text).unwrap();
        let plain_maps = town.plain_maps(vehicle);
        let mut router = atlas.router();
        for _ in 0..50 {
            let ends = [(); 2].map(|()| Location::Node(random.usize(..SIDE * SIDE).to_string()));
            let cost_on = |(plain, _): &(Atlas, Scratch)| {
                let driving = plain.pattern(DRIVING).unwrap();
                let query = Query::new(ends[0].clone(), ends[1].clone(), &driving).engine(Engine::Dijkstra);
                plain.router().route(&query).unwrap().map(|route| millis(route.cost()))
            };
            let costs = Vec::from_iter(plain_maps.iter().map(cost_on));
            let routes = || costs.iter().enumerate().filter_map(|(set, cost)| Some((set, (*cost)?)));
            let moment = 3 * DAY + 1000 * random.i64(-420..420);
            let time = atlas.time_at((MONDAY + moment) / 1000);
            let [from, to] = ends.clone().map(|end| fit_for(is_compact, end));
            println!("seed {seed}, {from} to {to} at {time}");
            let query = Query::new(from, to.clone(), &pattern);
            let cost = |route: &Option<Route<'_>>| route.as_ref().map(|route| millis(route.cost()));

            let untimed = costs[costs.len() - 1];
            for (engine, route) in answers(&mut router, &query, &mut count) {
                assert_near(cost(&route), untimed, engine);
            }

            let quickest =
                routes().filter(|&(set, cost)| town.is_covered(set, moment, moment + cost)).map(|(_, cost)| cost).min();
            let leaving = query.clone().depart(time);
            for (engine, route) in answers(&mut router, &leaving, &mut count) {
                assert_near(cost(&route), quickest, engine);
            }
            let destinations = router.destinations(&pattern, vec![to]).unwrap();
            assert_near(router.matrix_row(&leaving, &destinations).unwrap()[0].map(millis), quickest, Engine::Auto);
            eased += u32::from(quickest != untimed);
            let at_first =
                routes().filter(|&(set, _)| town.is_covered(set, moment, moment)).map(|(_, cost)| cost).min();
            grown += u32::from(quickest != at_first);

            let arrivals = town.spells.iter().map(|spell| spell.start - 1).filter(|&end| end < moment).chain([moment]);
            let timed = arrivals.flat_map(|arrive| routes().map(move |(set, cost)| (set, arrive - cost, arrive)));
            let latest = timed
                .filter(|&(set, depart, arrive)| town.is_covered(set, depart, arrive))
                .map(|(_, depart, arrive)| (depart, arrive))
                .max();
            for (engine, route) in answers(&mut router, &query.arrive_by(time), &mut count) {
                let depart = route.map(|route| route.depart().unwrap().unix_millis() - MONDAY);
                assert_eq!(depart, latest.map(|(depart, _)| depart / 1000 * 1000), "{engine} backwards");
            }
            early += u32::from(latest.is_some_and(|(_, arrive)| arrive < moment));
        }
    }
    assert!(eased > 100 && grown > 10 && early > 3, "{eased} {grown} {early}");
    assert_eq!(busy_engines(&count, 40).len(), Engine::all().count());
}
