//! Entrances, and the ways within stations.

use crate::{
    built::Built,
    feed::Feed,
    map::{at, map_with},
};
use wayword_runtime::answer::directions;

const HEADER: &str = "from_stop_id,to_stop_id,pathway_mode,is_bidirectional,traversal_time,stair_count";
/// The platforms lie under the northern street. The entrance `S` is on the southern one, which meets it a kilometre away.
const STREETS: &str =
    "node 1 -1000,20\n node 2 1000,20\n node 3 1000,-80\n node 4 -1000,-80\n way 1 1,2,3,4 highway=residential";

fn station(pathways: &str) -> Feed {
    let stops =
        [("H", 0, 0, "1,"), ("P", 0, 10, "0,H"), ("Q", 0, -10, "0,H"), ("S", 0, -78, "2,H"), ("N", 0, 22, "2,H")];
    let rows = stops.map(|(id, east, north, kind)| format!("{id},,{},{kind}", at(east, north)));
    Feed::of(&["x B 08:00 P 08:10", "y Q 08:14 C 08:24", "z Q 08:34 C 08:44"])
        .add("stops.txt", &(rows.join("\n") + "\nM,,,,3,H\nQ1,,,,4,Q"))
        .with("pathways.txt", &format!("{HEADER}\n{pathways}"))
}

/// Without a map and with one, each with the default indexes.
fn builds(feed: &Feed) -> [Built; 2] {
    let configure = |scratch: &crate::support::Scratch, config: &mut wayword_preprocess::Config| {
        config.gtfs = vec![feed.write(scratch, "feed")];
        config.index.clear();
    };
    let both = [crate::built::build(configure).unwrap(), map_with(STREETS, configure).unwrap()];
    both.iter().for_each(|built| built.atlas.verify().unwrap());
    both
}

fn arrival_from(built: &Built, east: i32, north: i32, pattern: &str, depart: &str) -> Option<String> {
    let route = built.ask(&at(east, north), "stop:C", pattern, Some(&format!("2026-06-01T{depart}"))).unwrap();
    route.map(|route| route.arrive().unwrap().to_string()[11..16].into())
}

#[test]
fn a_change_takes_its_pathways_time_with_or_without_an_entrance() {
    for entrance in ["", "S,P,1,1,300\n"] {
        for (seconds, expected) in [(180, "08:24"), (181, "08:44")] {
            for built in builds(&station(&format!("{entrance}P,M,1,1,{}\nM,Q1,1,1,100", seconds - 100))) {
                assert_eq!(built.arrival("B", "C", "08:00"), expected, "{entrance:?}");
            }
        }
    }
}

#[test]
fn a_pathway_in_one_direction_leads_only_that_way() {
    let [built, _] = builds(&station("Q,P,4,0,30"));
    assert_eq!(built.arrival("B", "C", "08:00"), "never");
}

#[test]
fn a_step_free_pattern_takes_the_lift() {
    for (mode, name) in [("2,1,30", "stairs"), ("4,1,30", "escalator"), ("1,1,30,12", "stairs")] {
        for built in builds(&station(&format!("S,P,1,1,30\nP,Q,{mode}\nP,Q,5,1,400"))) {
            assert_eq!(built.arrival("B", "C", "08:00"), "08:24");
            assert!(built.told("B", "C", "08:00").contains(&format!("take the {name}")));
            let lift = built.ask("stop:B", "stop:C", "transit & [!steps]*", Some("2026-06-01T08:00")).unwrap().unwrap();
            assert_eq!(lift.arrive().unwrap().clock(), (8, 44, 0));
            assert!(directions(&lift).concat().contains(&"take the lift".into()));
        }
    }
}

#[test]
fn a_station_is_entered_and_left_only_by_its_entrances() {
    let [without_map, built] = builds(&station("S,P,1,1,70\nS,Q,1,1,70"));
    assert_eq!(arrival_from(&built, -50, -80, "transit", "08:10").unwrap(), "08:24");
    assert_eq!(arrival_from(&built, -50, 20, "transit", "08:00").unwrap(), "08:44");
    for built in [without_map, built] {
        let leaving = built.ask("stop:B", &at(0, -78), "transit", Some("2026-06-01T08:00")).unwrap().unwrap();
        assert!((670.0..675.0).contains(&leaving.cost()), "{leaving:?}");
    }
}

#[test]
fn an_entrance_without_pathways_is_one_more_way_in() {
    let [_, built] = builds(&station(""));
    for north in [-80, 20] {
        assert_eq!(arrival_from(&built, -50, north, "transit", "08:10").unwrap(), "08:24");
    }
}

#[test]
fn a_station_is_no_shortcut_for_walkers() {
    let [_, built] = builds(&station("S,M,1,1,10\nN,M,1,1,10\nM,P,1,1,10\nM,Q,1,1,10"));
    assert!(built.route(&at(-50, -80), &at(-50, 20), "walk").unwrap().meters() > 2000.0);
}

#[test]
fn a_rule_for_a_change_holds_over_the_pathways_too() {
    for (rule, expected) in [("2,241", "08:44"), ("2,240", "08:24"), ("3,", "never")] {
        let feed = station("S,P,1,1,30\nP,Q,1,1,30");
        let feed =
            feed.with("transfers.txt", &format!("from_stop_id,to_stop_id,transfer_type,min_transfer_time\nP,Q,{rule}"));
        let [built, _] = builds(&feed);
        assert_eq!(built.arrival_by("ride [walk]* ride", "B", "C", "08:00"), expected);
        assert_eq!(built.arrival("B", "C", "08:00"), expected);
    }
}

#[test]
fn a_pathway_that_cannot_be_read_costs_its_row() {
    for row in ["P,Q,9,1,30", "P,Q,1,1,-5", "P,nowhere,1,1,30", "P,Q,1,2,30"] {
        let feed = station(row);
        assert_eq!(feed.try_build(false).unwrap().skipped("cannot be read"), 1, "{row}");
        crate::built::assert_refused(feed.try_build(true), &["pathways.txt line 2"]);
    }
}
