//! The tags that preferences use, and the ways that an ordinary traveller cannot take.

use crate::map::{map, map_with, street};

/// Those of the middle street, after its layer and class, and without its level of stress.
fn tags(way: &str, node: &str, pattern: &str) -> String {
    let built = street(way, node);
    let route = built.between(2, 4, pattern).unwrap();
    let step = route.legs().flat_map(|leg| leg.steps()).next().unwrap();
    Vec::from_iter(step.tags().skip(2).filter(|tag| !tag.starts_with("stress"))).join(" ")
}

#[test]
fn each_tag_comes_from_its_keys_in_its_layers() {
    for (way, node, pattern, expected) in [
        ("highway=track ford=stepping_stones", "", "walk", "unpaved ford"),
        ("highway=service", "ford=yes", "car", "ford"),
        ("highway=path incline=-9%", "", "bike", "steep"),
        ("highway=path incline=4° lit=no", "", "bike", ""),
        ("highway=service lit=yes surface=sett smoothness=bad", "", "car", "lit cobbles rough"),
        ("highway=primary cycleway:right=lane sidewalk=separate", "", "bike", "cycle_lane"),
        ("highway=primary cycleway:right=lane sidewalk=separate", "", "walk", "no_pavement"),
        ("highway=primary sidewalk:left=no sidewalk:right=yes", "", "walk", ""),
        ("highway=footway wheelchair=no", "", "walk", "rough"),
        ("highway=footway", "barrier=kerb kerb=raised", "walk", "rough"),
        ("highway=footway", "barrier=kerb kerb=lowered", "walk", ""),
        ("highway=primary", "highway=crossing kerb=raised", "walk", ""),
        ("highway=footway", "shop=bakery wheelchair=no", "walk", ""),
        ("highway=footway", "barrier=turnstile", "walk", "rough"),
        ("highway=path bicycle:conditional=dismount~@~(10:00-18:00)", "", "bike", "push"),
        ("highway=footway bicycle:forward=dismount", "", "bike", "push"),
        ("highway=footway bicycle=dismount", "", "bike", "push"),
    ] {
        assert_eq!(tags(way, node, pattern), expected, "{way} {node}");
    }
}

#[test]
fn climbs_narrows_doors_and_roads_for_others_are_closed() {
    for (way, node, open_to) in [
        ("highway=path sac_scale=hiking mtb:scale=1", "", "walk bike"),
        ("highway=path sac_scale=mountain_hiking", "", "walk"),
        ("highway=path mtb:scale=3+", "", "walk"),
        ("highway=path sac_scale=alpine_hiking foot=designated", "", ""),
        ("highway=path via_ferrata_scale=2", "", ""),
        ("highway=primary maxheight=1.5", "", "walk bike"),
        ("highway=primary maxwidth=2.2 maxweight=3.5 maxheight=default", "", "walk bike car"),
        ("highway=primary", "barrier=height_restrictor maxheight=1.2", "walk bike"),
        ("highway=primary motor_vehicle=hgv", "", "walk bike"),
        ("highway=primary access=bicycle", "", "bike"),
        ("highway=primary hov:lanes=designated|designated", "", "walk bike"),
        ("highway=primary hov:lanes=designated|", "", "walk bike car"),
        ("highway=primary", "motor_vehicle=no", "walk bike"),
        ("highway=primary", "entrance=yes access=private", ""),
        ("highway=primary", "highway=crossing bicycle=no", "walk bike car"),
        ("highway=primary", "amenity=parking access=private", "walk bike car"),
        ("highway=primary 4wd_only=yes", "", "walk bike"),
        ("highway=path", "entrance=emergency", ""),
        ("highway=primary hov=only", "", "walk bike"),
        ("highway=primary maxheight:forward=1.5", "", "walk bike"),
        ("highway=primary", "maxheight=1.5", "walk bike"),
        ("highway=primary", "access=no emergency=yes", ""),
        ("highway=path", "entrance=yes amenity=school access=private", ""),
        ("highway=path sac_scale=hiking;alpine_hiking", "", ""),
        ("highway=path access=private bicycle=dismount", "", ""),
        ("route=shuttle_train", "", "car"),
    ] {
        let built = street(way, node);
        let open = ["walk", "bike", "car"].into_iter().filter(|mode| built.between(1, 5, mode).is_some());
        assert_eq!(Vec::from_iter(open).join(" "), open_to, "{way} {node}");
    }
}

#[test]
fn a_private_door_on_a_junction_closes_the_lesser_way_and_not_the_street() {
    let built = map("node 1 0,0\n node 2 500,0 amenity=parking_entrance access=private\n node 3 1000,0
        node 4 500,500\n node 5 500,1500
        way 1 1,2 highway=primary\n way 2 2,3 highway=primary\n way 3 2,4 highway=service\n way 4 4,5 highway=primary");
    assert_eq!([3, 4, 5].map(|to| built.meters(1, to, "car")), [Some(1000), Some(1000), None]);
}

#[test]
fn a_bike_is_pushed_at_walking_speed_either_way() {
    let built = street("highway=pedestrian bicycle=dismount oneway=yes", "");
    assert_eq!([[2, 4], [4, 2]].map(|[from, to]| built.between(from, to, "bike").unwrap().cost().round()), [720.0; 2]);
}

#[test]
fn a_ferry_relation_shares_its_duration_among_its_ways() {
    let built = map("node 1 0,0\n node 2 1000,0\n node 3 4000,0
        way 1 1,2\n way 2 2,3 route=ferry
        relation 1 :way:1,:way:2 type=route route=ferry motorcar=yes duration=00:20");
    assert_eq!([2, 3].map(|to| built.between(1, to, "car").unwrap().cost().round()), [300.0, 1200.0]);
}

#[test]
fn a_ferry_relation_times_one_crossing_and_opens_nothing_that_its_way_forbids() {
    let ferry = |way: &str, members: &str| {
        map(&format!(
            "node 1 0,0\n node 2 1000,0\n node 3 5000,0\n node 4 3000,1
             way 1 1,2 highway=primary\n way 2 2,3 {way}\n way 3 3,4,2
             relation 1 {members} type=route route=ferry motorcar=yes duration=00:20"
        ))
    };
    for members in [":way:2,:way:2", ":way:1,:way:2", ":way:2,:way:3", "forward:way:2,backward:way:3"] {
        assert_eq!(ferry("", members).between(2, 3, "car").unwrap().cost().round(), 1200.0, "{members}");
    }
    let closed = ferry("route=ferry motorcar=no", ":way:2");
    assert_eq!(["walk", "car"].map(|mode| closed.between(2, 3, mode).is_some()), [true, false]);
}

#[test]
fn a_slip_road_is_slower_than_the_road_that_it_bypasses() {
    for link in ["trunk_link", "motorway_link", "primary_link"] {
        let built = map(&format!(
            "node 1 0,0\n node 2 1000,0\n node 3 1500,60\n node 4 2000,0\n node 5 3000,0\n node 6 1500,0
             way 1 1,2 highway=trunk oneway=yes maxspeed=120\n way 4 2,3,4,5 highway=trunk oneway=yes maxspeed=60
             way 2 2,6 highway={link} oneway=yes maxspeed=100\n way 3 6,4 highway={link} oneway=yes maxspeed=130"
        ));
        assert_eq!(built.meters(1, 5, "car"), Some(3010), "{link}");
    }
}

#[test]
fn driving_on_the_left_mirrors_the_costs_of_turns() {
    let costs = |side: &str| {
        let sketch = "node 1 0,-500\n node 2 0,0\n node 3 -500,0\n node 4 500,0
            way 1 1,2 highway=residential\n way 2 3,2,4 highway=residential";
        let built = map_with(sketch, |_, config| config.drive_on = Some(side.into()))?;
        Ok::<_, String>([3, 4].map(|to| built.between(1, to, "car").unwrap().cost().round()))
    };
    assert_eq!(["right", "left"].map(costs), [Ok([127.0, 123.0]), Ok([123.0, 127.0])]);
    assert!(costs("middle").unwrap_err().contains("left or right"));
}
