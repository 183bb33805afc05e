//! OSRM's table, nearest, trip and match services.

use crate::{osrm::list, server::Server};
use serde_json::{Value, json};

const POINTS: [&str; 4] = ["2.004,54.7083", "2.044,54.708", "2.02,54.716", "2.006,54.708"];

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_table_has_the_figures_of_each_route() {
    let town = Server::town(&[]);
    for (profile, options) in [("car", ""), ("car", "exclude=primary"), ("errand", ""), ("transit", "depart=08:00")] {
        let table = |wanted| {
            town.get(&format!("/table/v1/{profile}/{}?sources=2;0&annotations={wanted}&{options}", POINTS.join(";")))
                .json(200)
        };
        let both = table("duration,distance");
        assert_eq!(table("duration")["durations"], both["durations"]);
        for ((row, from), (column, to)) in [POINTS[2], POINTS[0]]
            .iter()
            .enumerate()
            .flat_map(|row| POINTS.iter().enumerate().map(move |column| (row, column)))
        {
            let route = &town.get(&format!("/route/v1/{profile}/{from};{to}?{options}")).json(200)["routes"][0];
            assert!(
                (number(&both["durations"][row][column]) - number(&route["duration"])).abs() < 0.06,
                "{profile} {from} {to}"
            );
            assert!(
                (number(&both["distances"][row][column]) - number(&route["distance"])).abs() < 0.5,
                "{profile} {from} {to}"
            );
        }
    }
}

#[test]
fn a_pair_without_a_route_is_null_or_falls_back_to_the_straight_line() {
    let scratch = crate::support::Scratch::new();
    scratch.write("edges.csv", "from,to,cost\na,b,7\n");
    scratch.write("nodes.csv", "id,lat,lon\na,0,1\nb,0,1.01\n");
    crate::server::build(&scratch, &["--edges", "edges.csv", "--nodes", "nodes.csv", "--pattern", "any=.*"]);
    let server = Server::start(scratch, &[]);
    assert_eq!(server.get("/table/v1/any/1,0;1.01,0").json(200)["durations"], json!([[0.0, 7.0], [null, 0.0]]));
    let filled = server.get("/table/v1/any/1,0;1.01,0?fallback_speed=10&scale_factor=2").json(200);
    assert_eq!(
        (&filled["durations"], &filled["fallback_speed_cells"]),
        (&json!([[0.0, 14.0], [222.4, 0.0]]), &json!([[1, 0]]))
    );
    server.get("/trip/v1/any/1,0;1.01,0").assert_refused(400, "NoTrips", "no trip");
    assert_eq!(server.get("/trip/v1/any/1.01,0;1,0?roundtrip=false").json(200)["waypoints"][0]["waypoint_index"], 1);
}

#[test]
fn nearest_lists_the_streets_that_the_profile_can_take() {
    let town = Server::town(&[]);
    let nearest =
        |options: &str| town.get(&format!("/nearest/v1/car/2.0075,54.7076?{options}")).json(200)["waypoints"].take();
    let two = nearest("number=2");
    assert_eq!(
        [&two[0]["name"], &two[1]["name"], &two[1]["nodes"]],
        [&json!("Baker Street"), &json!("High Street"), &json!([120, 121])]
    );
    assert_eq!(nearest("bearings=90,10")[0], two[1]);
    assert_eq!(list(&nearest("number=5&radiuses=40")).len(), 1);
}

#[test]
fn a_trip_keeps_the_ends_that_it_is_given() {
    let town = Server::town(&[]);
    let along_one_road = "2.010,54.708;2.020,54.708;2.002,54.708;2.014,54.708";
    for (options, order, legs) in [
        ("roundtrip=false&source=first", [0, 3, 1, 2], 3),
        ("roundtrip=false&source=first&destination=last", [0, 2, 1, 3], 3),
        ("roundtrip=false&destination=last", [1, 2, 0, 3], 3),
        ("source=first&destination=last", [0, 2, 1, 3], 4),
    ] {
        let answer = town.get(&format!("/trip/v1/walk/{along_one_road}?{options}")).json(200);
        let found = Vec::from_iter(list(&answer["waypoints"]).iter().map(|point| point["waypoint_index"].clone()));
        assert_eq!((json!(found), list(&answer["trips"][0]["legs"]).len()), (json!(order), legs), "{options}");
    }
}

#[test]
fn a_match_leaves_out_a_stray_and_splits_at_a_pause() {
    let town = Server::town(&[]);
    let trace = "2.002,54.7081;2.004,54.7079;2.004,54.710;2.006,54.708;2.010,54.7081;2.012,54.708";
    let ask =
        |options: &str| town.get(&format!("/match/v1/car/{trace}?timestamps=0;10;20;30;900;910&{options}")).json(200);
    let of_each = |answer: &Value, key: &str| {
        json!(Vec::from_iter(list(&answer["tracepoints"]).iter().map(|point| point[key].clone())))
    };
    assert_eq!(of_each(&ask(""), "matchings_index"), json!([0, 0, null, 0, 1, 1]));
    let whole = ask("gaps=ignore&waypoints=0;5&steps=true");
    assert_eq!(of_each(&whole, "waypoint_index"), json!([0, null, null, null, null, 1]));
    let leg = &whole["matchings"][0]["legs"][0];
    assert_eq!((list(&leg["steps"]).len(), number(&leg["distance"]).round()), (2, 642.0));
}

#[test]
fn waypoints_leave_an_island_together_or_not_at_all() {
    let scratch = crate::support::Scratch::new();
    let nodes = [(1, 0.0, 0.0), (2, 0.0, 0.02), (3, 0.001, 0.005), (4, 0.001, 0.007)];
    let nodes = nodes.map(|(id, lat, lon)| format!("<node id='{id}' lat='{lat}' lon='{lon}'/>")).concat();
    let tags = |name| format!("<tag k='highway' v='residential'/><tag k='name' v='{name}'/>");
    let ways = [(1, "Main"), (3, "Isle")]
        .map(|(id, name)| format!("<way id='{id}'><nd ref='{id}'/><nd ref='{}'/>{}</way>", id + 1, tags(name)));
    scratch.write("map.osm", format!("<osm>{nodes}{}</osm>", ways.concat()));
    crate::server::build(&scratch, &["--osm", "map.osm"]);
    let server = Server::start(scratch, &[]);
    for (last, street) in [("0.0065,0.001", "Isle"), ("0.015,0", "Main")] {
        for (service, key) in
            [("route", "waypoints"), ("trip", "waypoints"), ("table", "sources"), ("table", "destinations")]
        {
            let answer = server.get(&format!("/{service}/v1/car/0.0055,0.001;0.006,0.001;{last}")).json(200);
            assert!(list(&answer[key]).iter().all(|point| point["name"] == street), "{answer}");
        }
    }
}

#[test]
fn a_round_trips_pattern_may_be_completed_on_the_way_back() {
    let town = Server::town(&[]);
    let points = ["2.013,54.706", "2.008,54.706", "2.012,54.710", "2.002,54.718"];
    let trip = town.get(&format!("/trip/v1/errand/{}?source=first&destination=last", points.join(";"))).json(200);
    let duration = |order: [usize; 5]| {
        number(
            &town.get(&format!("/route/v1/errand/{}", order.map(|at| points[at]).join(";"))).json(200)["routes"][0]["duration"],
        )
    };
    assert_eq!(number(&trip["trips"][0]["duration"]), duration([0, 1, 2, 3, 0]).min(duration([0, 2, 1, 3, 0])));
}

#[test]
fn a_body_asks_what_an_address_does() {
    let town = Server::town(&[]);
    let (pair, line) = (json!([[2.002, 54.7081], [2.005, 54.7079]]), "2.002,54.7081;2.005,54.7079");
    for (service, address, body) in [
        (
            "table",
            "?sources=1&annotations=duration,distance",
            json!({"sources": [1], "annotations": ["duration", "distance"]}),
        ),
        (
            "table",
            "?scale_factor=1.5",
            json!({"destinations": [], "scale_factor": 1.5, "format": "json", "hints": null}),
        ),
        ("route", "?bearings=;270,20&steps=true", json!({"bearings": [null, [270, 20]], "steps": true})),
        (
            "route",
            "?exclude=toll,primary&radiuses=unlimited;50",
            json!({"exclude": ["toll", "primary"], "radiuses": ["unlimited", 50]}),
        ),
        ("trip", "?roundtrip=false&source=first", json!({"roundtrip": false, "source": "first"})),
        ("match", "?timestamps=0;20&annotations=true", json!({"timestamps": [0, 20], "annotations": true})),
    ] {
        let mut body = body;
        body["coordinates"] = pair.clone();
        let expected = town.get(&format!("/{service}/v1/driving/{line}{address}")).json(200);
        assert_eq!(town.post(&format!("/{service}/v1/driving"), &body).json(200), expected, "{body}");
    }
    for (body, code, words) in [
        (json!([]), "InvalidQuery", "not a JSON object"),
        (json!({}), "InvalidQuery", "coordinates are missing"),
        (json!({"coordinates": [2.002, 54.7081]}), "InvalidQuery", "[[LON,LAT]"),
        (json!({"coordinates": pair, "source": [0]}), "InvalidQuery", "not a parameter"),
        (json!({"coordinates": pair, "format": "flatbuffers"}), "InvalidQuery", "use json"),
        (json!({"coordinates": pair, "radiuses": [5]}), "InvalidOptions", "for each coordinate"),
    ] {
        town.post("/table/v1/driving", body).assert_refused(400, code, words);
    }
}
