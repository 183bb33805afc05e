//! Which tile holds what. `tests/page` reads their geometry.

use crate::{
    server::{Server, build},
    support::{Scratch, sample},
};
use std::fmt::Write;

/// Too many streets to show all from afar: 1,100 short footways, and a motorway, just north-east of 0°, 0°.
fn crowded() -> Server {
    let mut map = String::from("<osm version='0.6'>");
    for way in 1..=1101 {
        let (class, name) = if way == 1 { ("motorway", "Long Road") } else { ("footway", "Short Cut") };
        for end in [0, 1] {
            let lat = 0.001 + f64::from(way) * 1e-6;
            write!(map, "<node id='{}' lat='{lat}' lon='0.00{}'/>", 2 * way + end, 1 + 3 * end).unwrap();
        }
        write!(map, "<way id='{way}'><nd ref='{}'/><nd ref='{}'/>", 2 * way, 2 * way + 1).unwrap();
        write!(map, "<tag k='highway' v='{class}'/><tag k='name' v='{name}'/></way>").unwrap();
    }
    let scratch = Scratch::new();
    scratch.write("map.osm", map + "</osm>");
    build(&scratch, &["--osm", "map.osm"]);
    Server::start(scratch, &[])
}

#[test]
fn a_tile_holds_the_streets_that_cross_it_and_from_afar_only_the_major_ones() {
    let server = crowded();
    let holds = |tile: &str| {
        let reply = server.get(&format!("/tiles/{tile}.mvt"));
        assert_eq!(reply.status, 200);
        ["Long Road", "Short Cut"].map(|name| reply.body.contains(name))
    };
    assert_eq!(holds("16/32768/32767"), [true, true]);
    assert_eq!(holds("8/128/127"), [true, false]);
    assert_eq!(holds("16/32770/32767"), [false, false]);
    // No street has a point in this one.
    assert_eq!(holds("20/524295/524283"), [false, true]);
}

#[test]
fn a_tile_outside_the_grid_is_refused() {
    let server = Server::edge(1);
    for tile in ["2/4/0.mvt", "23/0/0.mvt", "99/0/0.mvt", "1/-1/0.mvt", "1/0/0.png", "1/0/0"] {
        server.get(&format!("/tiles/{tile}")).assert_refused(400, "bad_request", "is no tile");
    }
    let without_coordinates = server.get("/tiles/0/0/0.mvt");
    assert_eq!((without_coordinates.status, &without_coordinates.body[..]), (200, ""));
}

#[test]
fn the_backdrop_is_in_the_tiles_unless_it_is_left_out() {
    let holds = |flags: &[&str]| {
        let scratch = Scratch::new();
        build(&scratch, &[&["--osm", &sample("town.osm")], flags].concat());
        let tile = Server::start(scratch, &[]).get("/tiles/10/517/325.mvt").body;
        ["River Quill", "Otter Meadow", "places"].map(|word| tile.contains(word))
    };
    assert_eq!(holds(&[]), [true; 3]);
    assert_eq!(holds(&["--no-backdrop"]), [false; 3]);
    assert_eq!(holds(&["--compact"]), [false; 3]);
}
