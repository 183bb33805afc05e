//! `match`, and the best order of vias.

use crate::{WEST, assert_contains, support::sample, town};

fn column(rows: &str, number: usize) -> Vec<&str> {
    rows.lines().skip(1).map(|row| row.split(',').nth(number).unwrap()).collect()
}

#[test]
fn a_gpx_track_is_matched_and_drawn_in_each_format() {
    let town = town();
    let run =
        |format| town.run(&["match", "town.wayword", &sample("ride.gpx"), "--pattern", "bike", "--format", format]);
    let rows = run("csv").output();
    let mut streets = column(&rows, 6);
    streets.dedup();
    assert_eq!(streets, ["High Street", "Baker Street", "Market Street"]);
    let features = run("geojson").json()["features"].take();
    assert_eq!((&features[0]["properties"]["trace"], features.as_array().unwrap().len()), (&"To the market".into(), 1));
    town.write("again.gpx", run("gpx").output());
    assert_contains(
        &town.run(&["match", "town.wayword", "again.gpx", "--pattern", "bike"]).output(),
        &["To the market,1,,1,"],
    );
}

#[test]
fn a_tables_traces_may_be_mixed_out_of_order_and_across_midnight() {
    let town = town();
    let rows =
        "trace;time;latitude;longitude\n=a;00:00:10;54,7081;2,004\nb;08:00:00;10;10\n=a;23:59:50;54,7079;2,002\n";
    town.write("fixes.csv", rows);
    let ran = town.run(&["match", "town.wayword", "fixes.csv", "--pattern", "car"]);
    assert_contains(&ran.err, &["2 of 3 fixes match"]);
    let expected = "'=a,1,-10,1,54.708,2.002,High Street,11.1,0\n'=a,2,10,1,54.708,2.004,High Street,11.1,128.5\nb,1,28800,,,,,,\n";
    assert_eq!(ran.output().split_once('\n').unwrap().1, expected);
}

#[test]
fn a_count_of_time_is_read_in_its_own_unit() {
    let town = town();
    for (column, times, seconds) in [
        ("timestamp", ["1780301400000", "1780301430500"], ["1780301400", "1780301430.5"]),
        ("time", ["1780301400000000000", "1780301430000000000"], ["1780301400", "1780301430"]),
        ("time", ["20260601081000", "20260601081101"], ["1780301400", "1780301461"]),
        ("time", ["20260601T081000Z", "2026-06-01 10:10:30+02:00"], ["1780301400", "1780301430"]),
        ("time", ["1.6.2026 8:10", "1-Jun-2026 8:10:30 AM"], ["1780301400", "1780301430"]),
        ("time", ["11:59:50 PM", "0:00:10"], ["86390", "86410"]),
        ("seconds", ["\"1,199.5\"", "\"1,230\""], ["1199.5", "1230"]),
        ("seconds", ["46174", "46174.04"], ["46174", "46174.04"]),
        ("time", ["12:49:34", "12:49:34.04"], ["46174", "46174.04"]),
    ] {
        town.write("fixes.csv", format!("lat,lon,{column}\n54.708,2.002,{}\n54.708,2.0021,{}\n", times[0], times[1]));
        let output = town.run(&["match", "town.wayword", "fixes.csv", "--pattern", "car"]).output();
        assert_eq!(Vec::from_iter(output.lines().skip(1).filter_map(|row| row.split(',').nth(2))), seconds);
    }
}

#[test]
fn gpx_is_read_without_its_extensions_and_a_route_without_its_times() {
    let town = town();
    let points = |tag: &str, inner: [&str; 2]| {
        let point = |(lon, inner)| format!("<{tag} lat='54.708' lon='{lon}'>{inner}</{tag}>");
        String::from_iter(["2.002", "2.004"].into_iter().zip(inner).map(point))
    };
    let track = |inner| format!("<trk><trkseg>{}</trkseg></trk>", points("trkpt", inner));
    for body in [
        format!(
            "<rte>{}</rte>",
            points("rtept", ["<time>2026-06-02T00:00:00Z</time>", "<time>2026-06-01T00:00:00Z</time>"])
        ),
        track(["<extensions><trkseg/><trkpt/></extensions>", "<extensions/>"]),
        track(["<x:time>lap 1</x:time>", "<time xmlns='urn:other'>lap 2</time>"]),
        track(["", ""]).replace("<trk>", "<x:trk/><trk xmlns=''>"),
    ] {
        town.write("trace.gpx", format!("<gpx xmlns='http://www.topografix.com/GPX/1/0' xmlns:x='urn:x'>{body}</gpx>"));
        let rows = town.run(&["match", "town.wayword", "trace.gpx", "--pattern", "bike"]).output();
        assert_eq!([0, 2, 5].map(|number| column(&rows, number)), [["1", "1"], ["", ""], ["2.002", "2.004"]], "{body}");
    }
}

#[test]
fn a_column_that_may_hold_the_times_under_another_name_is_told() {
    let town = town();
    town.write("fixes.csv", "lat,lon,when\n54.708,2.002,08:10\n54.708,2.004,08:11\n");
    assert_contains(&town.run(&["match", "town.wayword", "fixes.csv", "-p", "car"]).err, &["`when`", "`seconds`"]);
    town.write("trips.csv", "from,to,departure\nstop:fernby,stop:college,08:10\n");
    assert_contains(&town.run(&["batch", "town.wayword", "trips.csv"]).err, &["`departure`", "`depart`"]);
}

#[test]
fn a_bad_trace_is_refused_with_its_place() {
    let town = town();
    for (text, words) in [
        ("lat,lon,seconds\n54.7,2,soon\n", &["line 2", "seconds", "2026-06-01T08:10:00Z"][..]),
        ("<gpx>\n<trk><trkseg>\n<trkpt lat='54.7'/>", &["line 3", "no lon"]),
        ("<gpx><trk><trkseg><trkpt lat='54.7' lon='2'/>", &["cut short"]),
        ("lat,lon,time\n54.7,2,46174.3403\n54.7,2.001,46174.3410\n", &["trace \"1\"", "spreadsheet's days"]),
        ("lat,lon,time\n54.7,2,03/04/2026 08:10\n", &["line 2", "day or the month"]),
        ("lat,lon,time\n54.7,2,260601081000\n", &["line 2", "neither Unix time nor"]),
        ("lat,lon,time\n54.7,2,2026-06-01\n", &["line 2", "not a time"]),
        ("lat,lon,time\n1,1,46174.3403\n1,1,46174.3410\n1,1,46174.3415\n1,1,46175.5\n", &["spreadsheet's days"]),
        ("<kml/>", &["no GPX file"]),
        ("<gpx/>", &["there is no fix"]),
    ] {
        town.write("trace", text);
        town.run(&["match", "town.wayword", "trace", "--pattern", "car"]).assert_error(words);
    }
    town.run(&["match", "town.wayword", &sample("ride.gpx"), "--pattern", "transit"]).assert_error(&["fixed costs"]);
}

#[test]
fn vias_in_their_best_order_are_told_with_their_own_stays() {
    let town = town();
    let vias = ["--via", "72 High Street", "--via", "30 High Street", "--stay", "2=10m"];
    let trip = [&["route", "town.wayword", WEST, "31 College Avenue", "--pattern", "walk", "--best-order"], &vias[..]]
        .concat();
    assert_contains(
        &town.run(&trip).output(),
        &["Via 30 High Street, Quillhaven\nVia 72", "The vias in their best order: 2, 1"],
    );
    let answer = town.run(&[&trip[..], &["--format", "json"]].concat()).json();
    assert_eq!((&answer["order"], &answer["legs"][1]["cost"]), (&serde_json::json!([1, 0]), &600.0.into()));
}
