//! Snapping beside tunnels, viaducts and streets that are cut off.

use crate::{
    built::tens_of_meters,
    map::{at, map},
};
use wayword_runtime::Query;

#[test]
fn a_point_belongs_to_the_street_beside_it_unless_it_is_on_the_road_above_or_below() {
    let first_street = |tags: &str, north: i32| {
        let built = map(&format!(
            "node 1 -900,0\n node 2 900,0\n node 3 -900,40\n node 4 900,40
             way 1 1,2 highway=primary name=Main {tags}\n way 2 1,3,4,2 highway=residential name=Side"
        ));
        let route = built.route(&at(0, north), "node:2", "car").unwrap();
        route.legs().flat_map(|leg| leg.steps()).find_map(|step| step.name().map(String::from)).unwrap()
    };
    assert_eq!([0, 5, 15].map(|north| first_street("tunnel=yes", north)), ["Main", "Side", "Side"]);
    assert_eq!([0, 5, 15].map(|north| first_street("bridge=viaduct", north)), ["Main", "Main", "Side"]);
    assert_eq!(first_street("tunnel=building_passage", 15), "Main");
}

#[test]
fn a_one_way_street_over_the_border_is_driven_as_far_as_it_leads() {
    let built = map("node 1 0,0\n node 2 1000,0\n node 3 9000,0\n node 4 1000,400\n node 5 1400,400
        way 1 1,2,3 highway=primary\n way 2 2,4,5 highway=primary oneway=yes");
    let stub = at(1200, 400);
    assert_eq!(built.route("node:1", &stub, "car").unwrap().cost().round(), 96.0);
    assert_eq!(built.route(&stub, "node:1", "car").map(tens_of_meters), Some(1600));
}

#[test]
fn an_island_is_passed_over_unless_both_ends_lie_on_it_in_routes_and_matrices_alike() {
    let built = map("node 1 0,0\n node 2 9000,0\n node 3 1000,200\n node 4 3000,200
        way 1 1,2 highway=primary\n way 2 3,4 highway=service");
    let ends = [at(100, 0), at(1100, 200), at(2900, 200), "node:4".into()];
    let meters = |from: usize, to: usize| built.route(&ends[from], &ends[to], "car").map(tens_of_meters);
    assert_eq!([meters(0, 1), meters(1, 2), meters(1, 3), meters(0, 3)], [Some(1200), Some(1800), Some(1900), None]);

    let pattern = built.atlas.pattern("car").unwrap();
    let mut router = built.atlas.router();
    let destinations = router.destinations(&pattern, ends.iter().map(|end| end.parse().unwrap()).collect()).unwrap();
    for from in &ends {
        let row = router.matrix_row(&Query::around(from.parse().unwrap(), &pattern), &destinations).unwrap();
        assert_eq!(row, ends.each_ref().map(|to| built.route(from, to, "car").map(|route| route.cost())));
    }
}
