//! Who may use a way or pass a node, and in which direction.

use crate::{
    built::{Built, tens_of_meters},
    map::{at, map, street},
};

/// The layers that get through, each marked `>` or `<` if in one direction only.
fn users(street: &Built) -> String {
    let user = |layer: &str| match [(1, 5), (5, 1)].map(|(from, to)| street.between(from, to, layer).is_some()) {
        [false, false] => None,
        [along, against] => Some(format!(
            "{layer}{}",
            if !against {
                ">"
            } else if along {
                ""
            } else {
                "<"
            }
        )),
    };
    ["walk", "bike", "car"].into_iter().filter_map(user).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn ways(rows: &[(&str, &str)]) {
    rows.iter().for_each(|&(tags, expected)| assert_eq!(users(&street(tags, "")), expected, "{tags}"));
}

#[track_caller]
fn roads(rows: &[(&str, &str)]) {
    rows.iter().for_each(|&(tags, expected)| ways(&[(&format!("highway=residential {tags}"), expected)]));
}

#[track_caller]
fn barriers(rows: &[(&str, &str)]) {
    rows.iter().for_each(|&(tags, expected)| assert_eq!(users(&street("highway=road", tags)), expected, "{tags}"));
}

#[test]
fn each_class_has_its_usual_users() {
    ways(&[
        ("highway=primary", "walk bike car"),
        ("highway=service", "walk bike car"),
        ("highway=motorway", "car>"),
        ("highway=motorway_link", "car>"),
        ("highway=trunk motorroad=yes", "car"),
        ("highway=track", "walk bike"),
        ("highway=cycleway", "walk bike"),
        ("highway=path", "walk bike"),
        ("highway=footway", "walk"),
        ("highway=pedestrian", "walk"),
        ("highway=steps", "walk"),
        ("highway=busway", ""),
        ("highway=service service=emergency_access", "walk bike"),
        ("highway=service area=yes", "walk bike"),
    ]);
}

#[test]
fn what_is_not_built_or_not_passable_is_closed() {
    ways(&[
        ("highway=construction construction=primary", ""),
        ("highway=proposed", ""),
        ("highway=raceway", ""),
        ("highway=road impassable=yes", ""),
        ("highway=road smoothness=impassable", "walk"),
    ]);
}

#[test]
fn platforms_and_piers_are_walked() {
    for tags in ["railway=platform", "highway=platform", "highway=bus_stop public_transport=platform", "man_made=pier"]
    {
        ways(&[(tags, "walk")]);
    }
}

#[test]
fn the_most_specific_access_key_decides() {
    roads(&[
        ("access=no", ""),
        ("access=no foot=yes", "walk"),
        ("access=no bicycle=designated", "bike"),
        ("access=no motorcar=permissive", "car"),
        ("vehicle=no", "walk"),
        ("vehicle=no motor_vehicle=yes", "walk car"),
        ("motor_vehicle=no motorcar=yes", "walk bike car"),
        ("motor_vehicle=yes motorcar=no", "walk bike"),
        ("motor_vehicle=agricultural;forestry", "walk bike"),
        ("motor_vehicle=agricultural;yes", "walk bike car"),
        ("access=no foot=unknown", ""),
        ("bicycle=dismount", "walk bike car"),
        ("bicycle=use_sidepath", "walk car"),
        ("hgv=no", "walk bike car"),
    ]);
}

#[test]
fn only_a_modes_own_key_opens_a_class_to_it() {
    ways(&[
        ("highway=footway access=yes", "walk"),
        ("highway=footway bicycle=yes", "walk bike"),
        ("highway=pedestrian motor_vehicle=yes", "walk car"),
        ("highway=motorway bicycle=yes", "bike> car>"),
        ("highway=steps motorcar=yes", "walk"),
    ]);
}

#[test]
fn a_one_way_is_read_in_every_spelling() {
    for tags in
        ["oneway=yes", "oneway=true", "oneway=1", "junction=roundabout", "junction=circular", "vehicle:backward=no"]
    {
        roads(&[(tags, "walk bike> car>")]);
    }
    roads(&[
        ("oneway=-1", "walk bike< car<"),
        ("oneway=reverse", "walk bike< car<"),
        ("oneway=reversible", "walk"),
        ("oneway=alternating", "walk bike car"),
        ("junction=roundabout oneway=no", "walk bike car"),
        ("oneway:motor_vehicle=yes", "walk bike car>"),
        ("oneway:foot=yes", "walk> bike car"),
    ]);
    ways(&[("highway=motorway oneway=no", "car"), ("highway=steps conveying=backward", "walk<")]);
}

#[test]
fn bicycles_have_their_exceptions_to_one_ways() {
    for tags in [
        "oneway:bicycle=no",
        "cycleway=opposite",
        "cycleway:left=opposite_track",
        "cycleway:left=lane cycleway:left:oneway=-1",
        "cycleway:right=track cycleway:right:oneway=no",
        "bicycle:backward=yes",
    ] {
        roads(&[(&format!("oneway=yes {tags}"), "walk bike car>")]);
    }
    roads(&[("oneway=yes cycleway:left=lane", "walk bike> car>"), ("oneway:bicycle=yes", "walk bike> car")]);
}

#[test]
fn a_condition_may_close_a_way_but_never_opens_one() {
    roads(&[
        ("motor_vehicle:conditional=no~@~(Mo-Fr~07:00-09:00;~Sa~10:00-12:00)", "walk bike"),
        ("access:conditional=no~@~winter foot=yes", "walk"),
        ("motor_vehicle=no motor_vehicle:conditional=yes~@~(20:00-06:00)", "walk bike"),
        ("oneway:conditional=yes~@~Su", "walk bike> car>"),
        ("oneway=yes oneway:conditional=no~@~Su", "walk bike> car>"),
    ]);
}

#[test]
fn a_condition_for_lorries_is_ignored() {
    roads(&[("motor_vehicle:conditional=no~@~(weight>7.5)", "walk bike car")]);
}

#[test]
fn a_ferry_takes_cars_only_if_it_says_so() {
    ways(&[
        ("route=ferry", "walk bike"),
        ("route=ferry motor_vehicle=yes", "walk bike car"),
        ("route=ferry ferry=secondary", "walk bike car"),
        ("route=ferry ferry=secondary motorcar=no bicycle=no", "walk"),
        ("route=ferry ferry=footway", "walk bike"),
    ]);
}

#[test]
fn each_barrier_stops_its_usual_users() {
    barriers(&[
        ("barrier=gate", "walk bike car"),
        ("barrier=toll_booth", "walk bike car"),
        ("barrier=cattle_grid", "walk bike car"),
        ("barrier=bollard", "walk bike"),
        ("barrier=cycle_barrier", "walk bike"),
        ("barrier=something_new", "walk bike"),
        ("barrier=stile", "walk"),
        ("barrier=wall", ""),
    ]);
}

#[test]
fn a_barriers_own_tags_come_first() {
    barriers(&[
        ("barrier=gate access=no", ""),
        ("barrier=gate access=private foot=yes", "walk"),
        ("barrier=gate locked=yes", ""),
        ("barrier=lift_gate motor_vehicle=no", "walk bike"),
        ("barrier=bollard motorcar=yes", "walk bike car"),
        ("barrier=kissing_gate bicycle=yes", "walk bike"),
        ("highway=crossing bicycle=no", "walk bike car"),
    ]);
}

#[test]
fn plain_access_opens_a_barrier_unless_it_is_locked_or_only_walkers_fit() {
    barriers(&[
        ("barrier=chain access=yes", "walk bike car"),
        ("barrier=bollard access=permissive", "walk bike car"),
        ("barrier=fence access=yes", "walk bike car"),
        ("barrier=chain access=yes vehicle=no", "walk"),
        ("barrier=chain access=unknown", "walk bike"),
        ("barrier=chain access=yes access:conditional=no~@~Su", ""),
        ("barrier=chain access=yes locked=yes", ""),
        ("barrier=stile access=yes", "walk"),
    ]);
}

#[test]
fn a_bike_is_pushed_on_foot() {
    let footway = street("highway=footway", "");
    let route = footway.between(1, 5, "[bike] walk [bike]").unwrap();
    assert_eq!(route.legs().map(|leg| leg.mode().name()).collect::<Vec<_>>(), ["bike", "walk", "bike"]);
}

#[test]
fn a_private_street_is_entered_and_left_but_not_cut_through() {
    for access in ["private", "destination", "customers", "delivery"] {
        let street = street(&format!("highway=residential access={access}"), "");
        assert_eq!(street.route("node:1", &at(1200, 0), "car").map(tens_of_meters), Some(1200), "{access}");
        assert_eq!(street.route(&at(1200, 0), "node:1", "car").map(tens_of_meters), Some(1200), "{access}");
        assert_eq!(users(&street), "", "{access}");
    }
}

/// A long road from 1 to 3, and from its middle a drive to an untagged lane that ends at 6.
fn estate(drive_tags: &str, gate_tags: &str) -> Built {
    map(&format!(
        "node 1 0,0
         node 2 5000,0
         node 3 10000,0
         node 4 5000,100 {gate_tags}
         node 5 5000,200
         node 6 5000,500
         way 1 1,2,3 highway=primary
         way 2 2,4,5 highway=service {drive_tags}
         way 3 5,6 highway=residential"
    ))
}

#[test]
fn untagged_streets_behind_a_private_drive_or_gate_are_reached() {
    for estate in [estate("access=private", ""), estate("", "barrier=gate access=private")] {
        for layer in ["walk", "bike", "car"] {
            assert_eq!([estate.meters(1, 6, layer), estate.meters(6, 3, layer)], [Some(5500); 2], "{layer}");
        }
    }
}

#[test]
fn a_private_chain_lets_cars_reach_what_is_behind_it() {
    assert_eq!(estate("", "barrier=chain access=private").meters(1, 6, "car"), Some(5500));
}

#[test]
fn streets_behind_a_closed_gate_are_not_reached() {
    assert_eq!(estate("", "barrier=gate access=no").meters(1, 6, "car"), None);
}

#[test]
fn an_edge_has_the_tags_of_its_way() {
    for (way, node, expected) in [
        ("highway=trunk_link", "", "car trunk"),
        ("highway=primary toll=yes bridge=viaduct", "", "car primary toll bridge"),
        ("highway=primary tunnel=yes toll=no bridge=no", "", "car primary tunnel"),
        ("highway=primary toll:hgv=yes", "", "car primary"),
        ("highway=primary", "barrier=toll_booth", "car primary toll"),
        ("highway=road surface=gravel", "", "car road unpaved"),
        ("highway=track motorcar=yes", "", "car track unpaved"),
        ("highway=track motorcar=yes tracktype=grade1", "", "car track"),
    ] {
        let street = street(way, node);
        let route = street.between(2, 4, "car").unwrap();
        let step = route.legs().next().unwrap().steps().next().unwrap();
        assert_eq!(step.tags().collect::<Vec<_>>().join(" "), expected, "{way} {node}");
    }
}

#[test]
fn a_toll_booths_most_specific_tag_says_whether_cars_pay() {
    for (tags, is_free) in [
        ("toll=no", true),
        ("toll=yes toll:motorcar=no", true),
        ("toll:motor_vehicle=no toll:hgv=yes", true),
        ("toll=no toll:motorcar=yes", false),
        ("toll:bicycle=no", false),
    ] {
        let street = street("highway=primary", &format!("barrier=toll_booth {tags}"));
        assert_eq!(street.between(1, 5, "car[!toll]").is_some(), is_free, "{tags}");
    }
}
