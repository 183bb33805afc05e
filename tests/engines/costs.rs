//! Traffic, delays and `update`.

use crate::{answers, streets::map, support::Scratch};
use wayword_preprocess::{Config, Error, Report, Silent, Update};
use wayword_runtime::{Atlas, Query, Route};

/// A kilometre of street from node 1 over 2 to 3, which a fuel station splits, and a way round that is twice as long.
fn town(scratch: &Scratch, traffic: Option<&str>) -> Result<(Atlas, Report), Error> {
    let km = 1.0 / 111.195;
    let nodes = [
        (1, (0.0, 0.0), ""),
        (2, (0.0, km / 2.0), ""),
        (3, (0.0, km), ""),
        (4, (0.866 * km, km / 2.0), ""),
        (9, (-0.0001, km / 4.0), "amenity=fuel"),
    ];
    let ways = [vec![1, 2, 3], vec![1, 4, 3]].map(|refs| (refs, "highway=residential".to_owned()));
    scratch.build(|config| {
        config.osm = Some(scratch.write("map.osm", map(&nodes, &ways, "")));
        config.traffic = traffic.map(|text| scratch.write("traffic.csv", text));
        config.index = vec!["all".into()];
    })
}

/// The cost on which all engines agree, to the second.
fn cost(atlas: &Atlas, [from, to]: [&str; 2], time: &str) -> Option<f64> {
    let pattern = atlas.default_pattern().unwrap();
    let query = Query::new(from.parse().unwrap(), to.parse().unwrap(), &pattern)
        .depart(atlas.time(time, atlas.time_at(0)).unwrap());
    let costs: Vec<_> = answers(&mut atlas.router(), &query, &mut [0; 16])
        .iter()
        .map(|(_, route)| route.as_ref().map(Route::cost))
        .collect();
    assert!(costs.len() >= 4 && costs.iter().all(|cost| *cost == costs[0]), "{costs:?}");
    costs[0].map(f64::round)
}

fn update(scratch: &Scratch, configure: impl FnOnce(&mut Update)) -> Result<Atlas, Error> {
    let mut update = Update::default();
    update.blob = scratch.path("test.wayword");
    update.output = scratch.path("test.wayword");
    configure(&mut update);
    wayword_preprocess::update(&update, &Silent)?;
    let atlas = Atlas::open(update.output).unwrap();
    atlas.verify().unwrap();
    Ok(atlas)
}

const ALONG: [&str; 2] = ["node:1", "node:3"];
const RUSH_HOUR: &str = "from,to,kmh,time\n1,2,100,07:00\n1,2,25,08:00\n1,2,25,09:00\n1,2,100,10:00\n2,3,100,00:00\n";

#[test]
fn a_headerless_speed_file_sets_one_direction_across_a_link() {
    let scratch = Scratch::new();
    let back = cost(&town(&scratch, None).unwrap().0, ["node:3", "node:1"], "12:00");
    let (atlas, report) = town(&scratch, Some("1,2,90,1.5\n2,3,60\n7,8,50\n1,3,50\n")).unwrap();
    assert_eq!(cost(&atlas, ALONG, "12:00"), Some(20.0 + 30.0));
    assert_eq!(cost(&atlas, ["node:3", "node:1"], "12:00"), back);
    assert!(
        matches!(&report.skipped[..], [unmatched] if unmatched.count == 2 && unmatched.example.ends_with("line 3"))
    );
}

#[test]
fn speeds_follow_the_time_of_day() {
    let scratch = Scratch::new();
    let (atlas, _) = town(&scratch, Some(RUSH_HOUR)).unwrap();
    assert_eq!(
        ["06:00", "07:30", "08:30", "23:59"].map(|time| cost(&atlas, ALONG, time)),
        [36.0, 63.0, 90.0, 36.0].map(Some)
    );
}

#[test]
fn traffic_that_would_be_misread_is_refused_with_its_line() {
    for (text, words) in [
        ("from,to,kmh,at\n1,2,50,07:00\n1,2,10,08:00", "line 3: line 2 gives these nodes another speed"),
        ("1,2,50,07:00\n1,2,10,08:00", "line 2: line 1 gives these nodes another speed"),
        ("from,to,kmh,time\n1,2,0,\n1,2,10,08:00", "line 3: line 2 gives these nodes a speed too"),
        ("from,to,speed_mph\n1,2,30", "line 1: this header lacks a column"),
        ("June\nto;from;speed\n\n1;2;30", "line 2: this header lacks a column"),
    ] {
        let message = town(&Scratch::new(), Some(text)).err().unwrap().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn traffic_that_may_be_misread_is_told_in_the_summary() {
    for (text, warning, replaced) in [
        ("from,to,kmh,hour\n1,2,30,7\n1,2,90,8\n2,3,60,8", Some("nothing is read from `hour`"), 1),
        ("tail,head,speed\n1,2,90\n2.0,3.0,60", Some("line 1: this line is skipped"), 0),
        ("Speeds,,\n1,2,30\n1,2,90\n2,3,60\n2,3,60", None, 1),
    ] {
        let scratch = Scratch::new();
        let (atlas, report) = town(&scratch, Some(text)).unwrap();
        assert_eq!(cost(&atlas, ALONG, "12:00"), Some(20.0 + 30.0));
        let of_traffic = report.warnings.iter().find(|warning| warning.contains("traffic.csv"));
        assert_eq!(of_traffic.map(|own| own.contains(warning.unwrap())), warning.map(|_| true), "{report:?}");
        assert_eq!(report.skipped.iter().map(|skipped| skipped.count).sum::<u64>(), replaced, "{report:?}");
    }
}

#[test]
fn a_speed_of_zero_closes_the_street() {
    let scratch = Scratch::new();
    let (atlas, _) = town(&scratch, Some("2,3,0\n1,4,100\n4,3,100\n")).unwrap();
    assert_eq!(cost(&atlas, ALONG, "12:00"), Some(72.0));
}

#[test]
fn an_update_answers_like_a_fresh_build_whatever_the_blob_had() {
    let scratch = Scratch::new();
    let fresh = Scratch::new();
    town(&scratch, None).unwrap();
    for traffic in [RUSH_HOUR, "2,3,0\n", "1,4,300\n4,3,300\n", "from,to,kmh\n"] {
        let updated = update(&scratch, |update| update.traffic = Some(scratch.write("traffic.csv", traffic))).unwrap();
        let (built, _) = town(&fresh, Some(traffic)).unwrap();
        for (ends, time) in [(ALONG, "08:10"), (ALONG, "12:00"), (["0.0,0.001", "0.0,0.008"], "07:20")] {
            assert_eq!(cost(&updated, ends, time), cost(&built, ends, time), "{traffic}");
        }
        let indexes = |atlas: &Atlas| {
            atlas.summary().unwrap().patterns[0].indexes.iter().map(|index| index.kind).collect::<Vec<_>>()
        };
        assert_eq!(indexes(&updated), indexes(&built));
    }
}

fn table(scratch: &Scratch) -> impl FnOnce(&mut Config) {
    |config| config.edges = Some(scratch.write("edges.csv", "from,to,cost\na,b,100\nb,c,50\n"))
}

#[test]
fn delays_wrap_at_midnight_and_may_lie_below_the_plain_cost() {
    let scratch = Scratch::new();
    scratch.build(table(&scratch)).unwrap();
    let atlas = update(&scratch, |update| {
        update.delays = Some(scratch.write("d.csv", "from,to,time,cost\na,b,22:00,10\na,b,02:00,410\n"))
    })
    .unwrap();
    assert_eq!(
        ["22:00", "00:00", "12:00"].map(|time| cost(&atlas, ["node:a", "node:c"], time)),
        [60.0, 260.0, 260.0].map(Some)
    );
}

#[test]
fn a_faulty_delay_is_refused_with_its_line_and_leaves_the_blob_whole() {
    let scratch = Scratch::new();
    scratch.build(table(&scratch)).unwrap();
    let before = std::fs::read(scratch.path("test.wayword")).unwrap();
    for (rows, expected) in [
        ("a,b,08:00,900\na,b,08:10,299", "line 3: starting at 08:10:00 would arrive before"),
        ("a,b,00:05,0\na,b,23:55,601", "line 2: starting at 00:05:00 would arrive before"),
        ("a,b,08:00,-1", "line 2: cost \"-1\" is not a number from 0 up"),
        ("b,a,08:00,1", "line 2: the table has no edge from \"b\" to \"a\""),
        ("a,b,8.15,1", "line 2: time \"8.15\" is not a time of day"),
        ("a,b,08:00,1\na,b,08:00,2", "line 3: line 2 gives this edge another value"),
    ] {
        let fault = update(&scratch, |update| {
            update.delays = Some(scratch.write("d.csv", format!("from,to,time,cost\n{rows}\n")))
        })
        .unwrap_err();
        assert!(fault.to_string().contains(expected), "{fault}");
    }
    assert_eq!(std::fs::read(scratch.path("test.wayword")).unwrap(), before);
}
