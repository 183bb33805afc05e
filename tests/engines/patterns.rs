//! The pattern language: names, equal languages, error messages and limits.

use crate::{feeds::Feed, streets::map, support::Scratch};
use wayword_runtime::{Atlas, Error};

fn town(scratch: &Scratch, declared: &[&str]) -> Atlas {
    let nodes = [(1, (0.0, 0.0), ""), (2, (0.0, 0.01), ""), (3, (0.01, 0.01), "")];
    let ways = [(vec![1, 2], "highway=residential".into()), (vec![2, 3], "highway=primary toll=yes".into())];
    let built = scratch.build(|config| {
        config.osm = Some(scratch.write("map.osm", map(&nodes, &ways, "")));
        config.gtfs =
            vec![Feed::random(&mut fastrand::Rng::with_seed(1)).write(scratch, |stop| (0.0, 0.001 * stop as f64))];
        config.pattern = declared.iter().map(|&text| text.into()).collect();
    });
    built.unwrap().0
}

fn fault(atlas: &Atlas, text: &str) -> (usize, String) {
    match atlas.pattern(text) {
        Err(Error::Pattern(fault)) => (fault.column(), fault.message().into()),
        other => panic!("{text} gives {other:?}"),
    }
}

#[test]
fn built_in_names_mean_their_definitions() {
    for (name, meaning, other) in [
        ("car[!toll]", "[car, !toll]*", "car [!toll]"),
        ("ride[route=\"1\"]", "[walk]* [ride, route=1] [walk]*", "ride"),
        ("tram", "[walk]* [ride, tram] [walk]*", "[tram]"),
        ("transit[!bus]", "([walk] | [ride, !bus])*", "transit"),
        ("ride{1,2}", "ride | ride ride", "ride+"),
    ] {
        let scratch = Scratch::new();
        let atlas = town(&scratch, &[name]);
        assert_eq!([meaning, other].map(|text| atlas.pattern(text).unwrap().is_declared()), [true, false], "{name}");
    }
}

#[test]
fn a_declared_pattern_is_found_by_name_and_the_first_is_the_default() {
    let scratch = Scratch::new();
    let atlas = town(&scratch, &["no-tolls=car[!toll]", "ride[route=1]"]);
    assert_eq!(atlas.pattern("no-tolls").unwrap().expression(), "car[!toll]");
    assert_eq!(atlas.default_pattern().unwrap().expression(), "car[!toll]");
    assert_eq!(atlas.modes("wbw").unwrap().expression(), "[walk]+ [ride, bus]+ [walk]+");
    assert!(atlas.pattern("walk[!steps] @pharmacy ferry").is_ok(), "built-in tags are known where the map has none");
}

#[test]
fn a_fault_is_placed_and_comes_with_its_remedy() {
    let scratch = Scratch::new();
    let atlas = town(&scratch, &["errand=walk"]);
    for (text, column, remedy) in [
        ("wlak", 1, "did you mean `walk`"),
        ("car[!tol]", 6, "did you mean `toll`"),
        ("walk pharmacy walk", 6, "did you mean `@pharmacy`"),
        ("walk @pharmcy walk", 6, "did you mean `@pharmacy`"),
        ("walk @library walk", 6, "define it with `wayword build --place`"),
        ("erand", 1, "did you mean `errand`"),
        ("errand car", 1, "write its expression"),
        ("car{2}", 4, "`[car]{2}`"),
        ("transit{1,2}", 8, "`ride{1,2}`"),
        ("ride{3,1}", 5, "write {1,3}"),
        ("ride{x}", 6, "{1,3}"),
        ("(walk | car", 1, "add a `)`"),
        ("walk)", 5, "closes nothing"),
        ("[car toll]", 6, "separate tags"),
        ("[car,", 6, "expected a tag"),
        ("ride[route=\"é", 12, "quote is never closed"),
        ("* walk", 1, "nothing to repeat"),
        ("!toll", 1, "`[!toll]`"),
        ("walk |", 7, "`()` matches no edge"),
        ("", 1, "ends where a part should follow"),
    ] {
        let (at, message) = fault(&atlas, text);
        assert!(at == column && message.contains(remedy), "{text}: column {at}: {message}");
    }
}

#[test]
fn a_pattern_that_would_explode_is_refused_by_a_limit() {
    let scratch = Scratch::new();
    let atlas = town(&scratch, &[]);
    let nested = |open: &str, close: &str| format!("{}.{}", open.repeat(10_000), close.repeat(10_000));
    let counts = [".* toll .{40}", "toll{1000000}", "((toll{99}){99}){99}", "toll{99999999999}"].map(String::from);
    for text in counts.into_iter().chain([nested("(", ")"), nested("~", ""), nested("", "?"), nested("toll ", "")]) {
        assert!(fault(&atlas, &text).1.contains("limit"), "{}", &text[..10]);
    }
    assert!(["toll{1000}", "(toll*){1000000}", ".* toll .{8}"].iter().all(|text| atlas.pattern(text).is_ok()));
}

#[test]
fn a_pattern_of_another_blob_is_refused() {
    let one = Scratch::new();
    let other = Scratch::new();
    let pattern = town(&one, &["car"]).default_pattern().unwrap();
    let query = wayword_runtime::Query::new("node:1".parse().unwrap(), "node:2".parse().unwrap(), &pattern);
    assert!(matches!(town(&other, &["walk"]).router().cost(&query), Err(Error::Query { .. })));
}
