//! What a ride tells: its shape, its signs, its trip and its clocks.

use crate::{feed::Feed, map::at};

/// `x` goes from `A` at 0 m to `B` at 5 km and on, along points given in metres.
fn shaped(calls: &str, points: &[(i32, i32)]) -> Feed {
    let rows =
        points.iter().enumerate().rev().map(|(number, &(east, north))| format!("s,{},{number}\n", at(east, north)));
    Feed::of(&[&format!("x {calls}")]).with("trips.txt", "trip_id,route_id,service_id,shape_id\nx,x,daily,s").with(
        "shapes.txt",
        &format!("shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n{}", String::from_iter(rows)),
    )
}

fn kilometers(feed: &Feed, from: &str, to: &str) -> (f64, usize) {
    let built = feed.build();
    built.atlas.verify().unwrap();
    let route = built.journey(from, to, "07:00");
    ((route.meters() / 100.0).round() / 10.0, route.shape().len())
}

#[test]
fn a_ride_follows_its_part_of_the_shape_without_needless_points() {
    let bay = [(-500, 0), (0, 0), (0, 1500), (0, 3000), (5000, 3000), (5000, 0), (10_000, 0)];
    let feed = shaped("A 08:00 B 08:20 C 08:30", &bay);
    assert_eq!(kilometers(&feed, "A", "B").0, 11.0);
    assert_eq!(kilometers(&feed, "B", "C"), (5.0, 2));
    assert!(kilometers(&feed, "A", "C").1 <= 7);
}

#[test]
fn a_shape_that_passes_a_stop_twice_is_cut_in_the_order_of_the_calls() {
    let there_and_back = [(0, 0), (10_000, 20), (10_000, 1000), (5000, 1000), (5000, 0)];
    let feed = shaped("A 08:00 C 08:20 B 08:40", &there_and_back);
    assert_eq!([kilometers(&feed, "A", "C").0, kilometers(&feed, "C", "B").0], [10.0, 7.0]);
}

#[test]
fn the_feeds_distances_tell_at_which_pass_each_trip_calls() {
    // In kilometres. The shape leaves B for a loop of 2.4 km, and passes it again a little further off.
    let corners =
        [(0, 0, 0.0), (5000, 0, 5.0), (5000, 1000, 6.0), (5500, 500, 6.7), (5010, 10, 7.4), (10_000, 0, 12.4)];
    let rows =
        (1..).zip(corners).map(|(number, (east, north, done))| format!("\ns,{},{number},{done}", at(east, north)));
    let mut feed = Feed::of(&[])
        .with("trips.txt", "trip_id,route_id,service_id,shape_id")
        .with("stop_times.txt", "trip_id,stop_id,arrival_time,stop_sequence,shape_dist_traveled")
        .with(
            "shapes.txt",
            &format!(
                "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence,shape_dist_traveled{}",
                String::from_iter(rows)
            ),
        );
    // The last is in another unit than its shape, and so tells nothing.
    let trips = [(10, "5", 5.0), (11, "7.4", 7.4), (12, "\"7,4\"", 7.4), (13, "", 5.0), (14, "7400", 5.0)];
    for (hour, done, _) in trips {
        feed = feed.add("trips.txt", &format!("{hour},x,daily,s")).add(
            "stop_times.txt",
            &format!("{hour},A,{hour}:00,1,0\n{hour},B,{hour}:20,2,{done}\n{hour},C,{hour}:40,3,"),
        );
    }
    let built = feed.build();
    for (hour, done, expected) in trips {
        assert_eq!(
            (built.journey("A", "B", &format!("{hour}:00")).meters() / 100.0).round() / 10.0,
            expected,
            "{done}"
        );
    }
}

#[test]
fn a_shape_that_is_elsewhere_missing_or_unreadable_leaves_the_ride_straight() {
    let elsewhere = shaped("A 08:00 B 08:20", &[(0, 9000), (2000, 12_000), (5000, 9000)]);
    let missing = elsewhere.clone().without("shapes.txt");
    let unreadable =
        elsewhere.clone().with("shapes.txt", "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\ns,north,east,1");
    assert_eq!(missing.build().skipped("shapes that the feed lacks"), 1);
    assert_eq!(unreadable.build().skipped("points of shapes"), 1);
    for feed in [elsewhere, missing, unreadable] {
        assert_eq!(kilometers(&feed, "A", "B"), (5.0, 2));
    }
}

#[test]
fn a_ride_gives_its_trip_agency_colours_platform_and_the_sign_where_it_is_boarded() {
    let feed = Feed::of(&["x17 A 08:00 B 08:10 C 08:20"])
        .with("routes.txt", "route_id,route_type,route_color,route_text_color\nx,3,00A0e0,blue")
        .edit("stops.txt", "parent_station\nA,,0,10", "parent_station,platform_code\nA,,0,10,,,3a")
        .edit(
            "stop_times.txt",
            "drop_off_type\nx17,A,08:00,08:00,1",
            "drop_off_type,stop_headsign\nx17,A,08:00,08:00,1,,,Market",
        )
        .build();
    let route = feed.journey("A", "C", "08:00");
    let ride = route.legs().next().unwrap().ride().unwrap();
    assert_eq!((ride.trip_id().as_deref(), ride.agency(), ride.headsign()), (Some("x17"), Some("Buses"), "Market"));
    assert_eq!((ride.color(), ride.text_color(), feed.skipped("colours")), (Some([0, 0xa0, 0xe0]), None, 1));
    assert_eq!(feed.told("A", "C", "08:00")[1], "board at A, platform 3a");
    assert!(feed.told("B", "C", "08:00")[0].contains("towards C"));
}

#[test]
fn each_agency_keeps_its_time_zone_and_each_stop_shows_its_own_clock() {
    let feed = Feed::of(&["x A 08:00 B 08:10", "y B 07:30 C 07:40 D 07:50"])
        .with("agency.txt", "agency_id,agency_timezone\nr,Europe/Rome\nl,Europe/London")
        .with("routes.txt", "route_id,route_type,agency_id\nx,3,r\ny,3,l")
        .edit("stops.txt", "parent_station", "parent_station,stop_timezone")
        .edit("stops.txt", "D,,0,10.135", "S,,0,10.135,1,,Europe/Athens\nD,,0,10.135,0,S")
        .build();
    assert_eq!(feed.arrival("A", "C", "08:00"), "08:40");
    let last_line = |to| feed.told("A", to, "08:00").pop().unwrap();
    assert_eq!(last_line("B"), "get off at B (08:10)");
    assert_eq!(last_line("C"), "get off at C (07:40 local time, Europe/London)");
    assert_eq!(last_line("D"), "get off at D (09:50 local time, Europe/Athens)");
}
