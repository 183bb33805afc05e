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
fn a_stated_way_is_the_only_one_in_its_own_direction() {
    let leaving =
        |built: &Built| built.ask("stop:B", &at(0, 20), "transit", Some("2026-06-01T08:00")).unwrap().unwrap().cost();
    let [without_map, only_in] = builds(&station("S,P,2,0,70\nS,Q,2,0,70"));
    for built in [&without_map, &only_in] {
        assert_eq!(arrival_from(built, -50, -80, "transit", "08:10").unwrap(), "08:24");
        assert_eq!(arrival_from(built, 0, -10, "transit & [!steps]*", "08:10"), None);
    }
    assert!(leaving(&only_in) < 630.0);
    let [_, only_out] = builds(&station("P,S,2,0,70\nQ,S,2,0,70"));
    assert_eq!(arrival_from(&only_out, -50, 20, "transit & [!steps]*", "08:10").unwrap(), "08:24");
    assert!(leaving(&only_out) > 2000.0);
}

/// The station without its northern entrance, and with that `stop_access` for both platforms.
fn with_access(code: &str, pathways: &str) -> Feed {
    let feed = station(pathways).edit("stops.txt", "parent_station", "parent_station,stop_access");
    feed.edit("stops.txt", "0,H", &format!("0,H,{code}")).edit("stops.txt", &format!("\nN,,{},2,H", at(0, 22)), "")
}

#[test]
fn stop_access_says_whether_a_platform_is_reached_from_its_own_street() {
    let stated = "S,P,1,1,70\nS,Q,1,1,70";
    for (code, pathways, from_north) in [
        ("", "", "08:24"),
        ("0", "", "08:44"),
        ("0", "S,M,1,1,10", "08:44"),
        ("", stated, "08:44"),
        ("1", stated, "08:24"),
    ] {
        let [_, built] = builds(&with_access(code, pathways));
        assert_eq!(arrival_from(&built, -50, 20, "transit", "08:00").unwrap(), from_north, "{code} {pathways}");
        assert_eq!(arrival_from(&built, -50, -80, "transit", "08:10").unwrap(), "08:24", "{code} {pathways}");
    }
}

#[test]
fn a_change_between_platforms_inside_a_station_does_not_lead_by_its_entrance() {
    let soon = with_access("0", "").edit("stop_times.txt", "08:14,08:14", "08:11:30,08:11:30");
    builds(&soon).iter().for_each(|built| assert_eq!(built.arrival("B", "C", "08:00"), "08:24"));
}

#[test]
fn a_station_without_entrances_is_entered_at_its_own_position() {
    let feed = with_access("0", "").edit("stops.txt", &format!("S,,{},2,H", at(0, -78)), "");
    let [_, built] = builds(&feed.edit("stops.txt", &format!("H,,{}", at(0, 0)), &format!("H,,{}", at(0, -70))));
    assert_eq!(arrival_from(&built, -50, 20, "transit", "08:00").unwrap(), "08:44");
    assert_eq!(built.route(&at(-50, -80), "stop:Q", "walk").unwrap().meters().round(), 50.0 + 10.0 + 60.0);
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
