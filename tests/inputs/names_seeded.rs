//! Seeded towns of made-up addresses, against a scan of them all.

use crate::map::{at, map};
use fastrand::Rng;
use std::fmt::Write;

struct House {
    street: String,
    number: u32,
    east: i32,
    north: i32,
}

/// Any two differ in three letters at least, so that one slip leaves one answer.
fn street_name(number: usize) -> String {
    const SYLLABLES: [&str; 6] = ["bär", "kol", "min", "stu", "wed", "fyz"];
    format!("{}{}straße", SYLLABLES[number % 6], SYLLABLES[number / 6])
}

fn town(random: &mut Rng) -> (Vec<House>, String) {
    let mut houses = Vec::new();
    let mut sketch = String::from("node 1 0,-900\nnode 2 100,-900\nway 1 1,2 highway=residential\n");
    for street in (0..36).map(street_name) {
        let centre = [random.i32(0..3000), random.i32(0..3000)];
        for number in 1..random.u32(2..20) {
            let [east, north] = centre.map(|middle| middle + random.i32(0..300));
            let id = houses.len() + 3;
            writeln!(sketch, "node {id} {east},{north} addr:street={street} addr:housenumber={number}").unwrap();
            houses.push(House { street: street.clone(), number, east, north });
        }
    }
    (houses, sketch)
}

fn with_a_slip(word: &str, random: &mut Rng) -> String {
    let mut letters = Vec::from_iter(word.chars());
    let place = random.usize(..letters.len() - 1);
    match random.u8(..4) {
        0 => _ = letters.remove(place),
        1 => letters.insert(place, random.lowercase()),
        2 => letters[place] = random.lowercase(),
        _ => letters.swap(place, place + 1),
    }
    letters.into_iter().collect()
}

#[test]
fn every_address_is_found_however_it_is_typed() {
    for seed in 0..3 {
        let mut random = Rng::with_seed(seed);
        let (houses, sketch) = town(&mut random);
        let built = map(&sketch);
        for House { street, number, .. } in &houses {
            let plain = street.replace('ä', random.choice(["a", "ae"]).unwrap()).replace('ß', "ss");
            let texts = [
                format!("{} {number}", street.to_uppercase()),
                format!(
                    "{number} {}",
                    plain.replace("strasse", random.choice(["str", "str.", " strasse", "-str"]).unwrap())
                ),
                format!("{number}, {}", with_a_slip(&plain.replace("ae", "a"), &mut random)),
            ];
            for text in texts {
                let best = built.atlas.find(&text, None, 1).unwrap().pop().map(|place| place.name);
                assert_eq!(best, Some(format!("{street} {number}")), "seed {seed}: {text}");
            }
        }
    }
}

#[test]
fn a_position_gives_the_nearest_houses() {
    let mut random = Rng::with_seed(7);
    let (houses, sketch) = town(&mut random);
    let built = map(&sketch);
    for _ in 0..200 {
        let [east, north] = [(); 2].map(|()| random.i32(0..3300));
        let meters = |house: &House| f64::from(house.east - east).hypot(f64::from(house.north - north));
        let mut expected = Vec::from_iter(houses.iter().map(meters).filter(|&meters| meters < 499.0));
        expected.sort_by(f64::total_cmp);
        let found = built.atlas.find(&at(east, north), None, 3).unwrap();
        assert!(found.len() >= expected.len().min(3));
        for (place, expected) in found.iter().zip(expected) {
            let house = houses.iter().find(|house| format!("{} {}", house.street, house.number) == place.name).unwrap();
            assert!((meters(house) - expected).abs() < 0.3, "{place} at {east},{north}");
        }
    }
}
