//! A pattern's vehicle, the conditions that follow the clock, and the levels of traffic stress.

use crate::{
    built::{Built, assert_refused},
    map::{map, map_with, street},
};

const PLAIN: &str = "highway=primary";

/// Whether a car passes the middle of a street, eastwards and westwards.
fn passes(built: &Built, settings: &str) -> [bool; 2] {
    [(1, 5), (5, 1)].map(|(from, to)| built.between(from, to, &format!("car; {settings}")).is_some())
}

#[test]
fn a_limit_stops_what_is_larger_on_a_way_and_at_a_barrier() {
    for (limit, fits, too_large) in [
        ("maxheight=3.5", "height=3.5", "height=3.6"),
        ("maxheight:physical=11.5~ft", "height=3.5", "height=3.6"),
        ("maxwidth=220~cm", "width=2.2", "width=2.3"),
        ("maxlength=12", "length=12, weight=40", "length=12.1"),
        ("maxweight=7500~kg", "weight=7.5", "weight=7.6"),
        ("maxweightrating:hgv=3.5", "weight=7.5", "weight=7.5, lorry=yes"),
        ("maxheight:legal=3m50", "height=3.5", "height=3.6"),
        ("maxweight=5~tons", "weight=4.5", "weight=4.6"),
        ("hgv=no", "weight=40", "lorry=yes"),
        ("motor_vehicle:conditional=no~@~(weight>7.5)", "weight=7.5", "weight=8, length=6"),
    ] {
        for built in [street(&format!("{PLAIN} {limit}"), ""), street(PLAIN, &format!("barrier=gate {limit}"))] {
            assert_eq!([fits, too_large].map(|settings| passes(&built, settings)), [[true; 2], [false; 2]], "{limit}");
        }
    }
}

#[test]
fn a_crossing_limits_the_road_but_its_own_width_does_not() {
    let built = street(PLAIN, "railway=level_crossing maxheight=3.5 width=2");
    assert_eq!(
        ["height=3.5, width=2.5", "height=3.6"].map(|settings| passes(&built, settings)),
        [[true; 2], [false; 2]]
    );
}

/// Whether a car of 20 t passes at each of some times of a Monday.
fn passes_on_monday<const N: usize>(tags: &str, times: [&str; N]) -> [bool; N] {
    let built = street(&format!("{PLAIN} {tags}"), "");
    times.map(|time| {
        built.request(&format!("/v1/route?from=node:1&to=node:5&pattern=car; weight=20&depart={time}"))["status"]
            == "ok"
    })
}

#[test]
fn what_cannot_be_read_lifts_no_limit_and_is_counted() {
    let at_noon =
        |value| passes_on_monday(&format!("maxweight=7.5 maxweight:conditional={value}~@~(06:00-20:00)"), ["12:00"]);
    assert_eq!(["none", "heavy", "delivery"].map(at_noon), [[true], [false], [false]]);
    assert_eq!(street(&format!("{PLAIN} maxheight=3-4"), "").skipped("limit"), 1);
}

#[test]
fn a_ban_holds_in_both_rush_hours_and_whatever_its_comment_says() {
    let banned =
        |when: &str| passes_on_monday(&format!("motor_vehicle:conditional=no~@~({when})"), ["08:00", "12:00", "17:00"]);
    assert_eq!(banned("Mo-Fr~07:00-09:00;~Mo-Fr~16:00-18:00"), [false, true, false]);
    assert_eq!(banned("07:00-09:00;~16:00-18:00"), [false, true, false]);
    assert_eq!(banned("Mo-Fr~07:00-09:00;~Mo~16:00-18:00"), [true, true, false]);
    assert_eq!(banned("11:00-13:00~&quot;except~emergency&quot;"), [true, false, true]);
}

#[test]
fn a_limit_may_hold_in_one_direction_or_spare_a_destination() {
    assert_eq!(passes(&street(&format!("{PLAIN} maxweight:forward=3.5"), ""), "weight=5"), [false, true]);
    for exception in ["maxweight:conditional=none~@~destination", "maxweight:destination=none"] {
        let built = street(&format!("{PLAIN} maxweight=3.5 {exception}"), "");
        assert_eq!(passes(&built, "weight=5"), [false; 2]);
        assert_eq!(built.meters(1, 4, "car; weight=5"), Some(1500));
    }
}

#[test]
fn a_lorry_reaches_a_street_whose_one_road_is_closed_to_it_and_whose_other_is_for_destinations() {
    let built = map("node 1 0,0\nnode 2 5000,0\nnode 3 5000,100\nnode 4 4900,100\nnode 5 4900,0
         way 1 1,5,2 highway=primary
         way 2 2,3 highway=residential hgv=destination
         way 3 3,4 highway=residential
         way 4 4,5 highway=residential hgv=no");
    assert_eq!(["car", "car; lorry=yes"].map(|pattern| built.meters(1, 4, pattern)), [Some(5000), Some(5200)]);
}

#[test]
fn a_lorry_has_its_own_access_and_speed() {
    let built = street(&format!("{PLAIN} motor_vehicle=no hgv=yes"), "");
    assert_eq!([passes(&built, "lorry=yes"), passes(&built, "lorry=no")], [[true; 2], [false; 2]]);
    let built = street(&format!("{PLAIN} maxspeed=100 maxspeed:hgv=50"), "");
    let seconds = |pattern| built.between(2, 4, pattern).unwrap().cost().round();
    assert_eq!(["car", "car; lorry=yes", "car; top_speed=60"].map(seconds), [40.0, 80.0, 60.0]);
}

#[test]
fn a_faulty_setting_is_named_with_its_column() {
    let built = street(PLAIN, "");
    for (pattern, words) in [
        ("car; hieght=3", &["column 6", "did you mean `height`"][..]),
        ("car; toll: 2, height=tall", &["column 15", "`height` cannot be `tall`"]),
        ("car; weight=3, weight=4", &["column 16", "set twice"]),
        ("few-left-turns; height=tall", &["`few-left-turns; height=tall`", "column 17"]),
        ("walk; height=3", &["column 7", "does not drive"]),
        ("car; open=yes", &["column 6", "visits no place"]),
    ] {
        assert_refused(built.atlas.pattern(pattern), words);
    }
}

/// Whether a car that leaves then passes through. The drive takes just over three minutes.
fn passes_at(built: &Built, time: &str) -> bool {
    built.ask("node:1", "node:5", "car", Some(time)).unwrap().is_some()
}

#[test]
fn a_condition_holds_if_it_is_in_force_at_any_moment_of_the_route() {
    let built = street(&format!("{PLAIN} motor_vehicle:conditional=no~@~(Mo-Fr~12:00-12:45)"), "");
    let monday = ["11:56", "11:58", "12:44", "12:45"].map(|clock| passes_at(&built, &format!("2026-06-01T{clock}")));
    assert_eq!(monday, [true, false, false, true]);
    assert!(passes_at(&built, "2026-06-06T12:10"));
    assert!(built.between(1, 5, "car").is_none());
}

#[test]
fn a_season_is_followed_and_a_holiday_may_be_any_day() {
    let closed = |when: &str| street(&format!("{PLAIN} motor_vehicle:conditional=no~@~({when})"), "");
    let days = ["2026-10-31T12:00", "2026-11-01T12:00", "2027-03-02T12:00"];
    let winter = closed("Nov~01-Mar~01");
    assert_eq!(days.map(|time| passes_at(&winter, time)), [true, false, true]);
    let holidays = closed("Su,PH~10:00-18:00");
    assert_eq!(["2026-06-01T09:00", "2026-06-01T11:00"].map(|time| passes_at(&holidays, time)), [true, false]);
}

#[test]
fn a_condition_that_cannot_be_read_always_holds_and_is_counted() {
    for when in ["when~flooded", "sunset-sunrise", "Mo~25:61-99:00", "9999~Dec~31+~-99999999999~days"] {
        let built = street(&format!("{PLAIN} motor_vehicle:conditional=no~@~({when})"), "");
        assert!(!passes_at(&built, "2026-06-01T12:00"), "{when}");
        assert_eq!(built.skipped("conditions that cannot be read"), 1, "{when}");
    }
}

#[test]
fn a_visit_tells_its_hours_and_waits_for_them_if_asked() {
    let built = map("node 1 0,0
         node 2 500,0
         node 3 0,10 amenity=pharmacy opening_hours=Mo-Fr~08:00-18:00
         node 4 500,10 shop=bakery
         way 1 1,2 highway=residential");
    let visit = |pattern| {
        let route = built.ask("node:1", "node:2", pattern, Some("2026-06-01T07:30")).unwrap().unwrap();
        let hours = route.legs().find_map(|leg| leg.opening_hours().map(String::from));
        (hours, (route.legs().map(|leg| leg.wait()).sum::<f64>() / 60.0).round())
    };
    let hours = Some("Mo-Fr 08:00-18:00".to_owned());
    assert_eq!(visit("walk @pharmacy walk"), (hours.clone(), 0.0));
    assert_eq!(visit("walk @pharmacy walk; open=yes"), (hours, 30.0));
    assert_eq!(visit("walk @bakery walk; open=yes"), (None, 0.0));
}

#[test]
fn stress_follows_the_class_the_limit_the_lanes_and_the_room() {
    for (way, level) in [
        ("highway=cycleway", 1),
        ("highway=residential maxspeed=50", 1),
        ("highway=primary cycleway=track", 1),
        ("highway=primary maxspeed=30", 2),
        ("highway=tertiary lanes=2", 2),
        ("highway=tertiary maxspeed=50 cycleway=lane", 2),
        ("highway=tertiary maxspeed=50", 3),
        ("highway=primary cycleway:right=lane", 3),
        ("highway=primary maxspeed=30 lanes=4", 4),
        ("highway=residential lts=4", 4),
    ] {
        let built = street(way, "");
        let levels = (1..=4).filter(|level| built.between(2, 4, &format!("bike[stress{level}]")).is_some());
        assert_eq!(Vec::from_iter(levels), [level], "{way}");
    }
}

#[test]
fn roundabouts_that_run_against_the_side_of_the_road_get_a_warning() {
    let is_warned = |nodes: &str, side: &str| {
        let sketch = format!(
            "node 1 0,30\nnode 2 30,0\nnode 3 0,-30\nnode 4 -30,0\nway 1 {nodes} highway=primary junction=roundabout"
        );
        let built = map_with(&sketch, |_, config| config.drive_on = Some(side.into())).unwrap();
        built.report.warnings.iter().any(|warning| warning.contains("--drive-on left"))
    };
    assert_eq!(["right", "left"].map(|side| is_warned("1,2,3,4,1", side)), [true, false]);
    assert_eq!(["right", "left"].map(|side| is_warned("1,4,3,2,1", side)), [false, true]);
}
