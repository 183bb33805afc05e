//! Fares of both versions.

use crate::{
    built::{Built, column},
    feed::Feed,
};

const ATTRIBUTES: &str = "fare_id,price,currency_type,transfers,transfer_duration";
const RULES: &str = "fare_id,route_id,origin_id,destination_id,contains_id";
const TRANSFERS: &str = "from_leg_group_id,to_leg_group_id,transfer_count,duration_limit,duration_limit_type,fare_transfer_type,fare_product_id";

/// Four rides in a row, from zone to zone. The routes `x` and `y` are a network, and `z` is another.
fn chain() -> Feed {
    Feed::of(&["x A 08:00 B 08:10", "y B 08:20 C 08:30", "x2 C 08:40 D 08:50", "z D 09:00 E 09:10"])
        .with(
            "stops.txt",
            "stop_id,stop_lat,stop_lon,zone_id\nA,0,10,1\nB,0,10.045,1\nC,0,10.09,2\nD,0,10.135,3\nE,0,10.18,3",
        )
        .with("routes.txt", "route_id,route_type,network_id\nx,3,town\ny,3,town\nz,3,coast")
}

fn version1(attributes: &str, rules: &str) -> Built {
    chain()
        .with("fare_attributes.txt", ATTRIBUTES)
        .add("fare_attributes.txt", attributes)
        .with("fare_rules.txt", RULES)
        .add("fare_rules.txt", rules)
        .build()
}

fn version2(leg_rules: &str) -> Feed {
    let products = "fare_product_id,amount,currency\none,1,EUR\ntwo,2,EUR\nfive,5,EUR\nchange,0.25,EUR";
    chain().with("fare_products.txt", products).with("fare_leg_rules.txt", leg_rules)
}

fn amounts<const N: usize>(built: &Built, trips: [&str; N], more: &str) -> [String; N] {
    built.atlas.verify().unwrap();
    trips.map(|ends| {
        let route =
            built.request(&format!("/v1/route?from=stop:{}&to=stop:{}&depart=07:55{more}", &ends[..1], &ends[1..]));
        assert_eq!(route["status"], "ok", "{route}");
        route["fare"]["amount"].as_str().unwrap_or("unknown").into()
    })
}

#[test]
fn a_ticket_covers_its_transfers_from_the_first_boarding_to_the_last() {
    let trips = ["AC", "AD", "AE"];
    assert_eq!(amounts(&version1("t,0.10,EUR,1,", ""), trips, ""), ["0.10", "0.20", "0.20"]);
    assert_eq!(amounts(&version1("t,0.10,EUR,,2400", ""), trips, ""), ["0.10", "0.10", "0.20"]);
    assert_eq!(amounts(&version1("t,0.10,EUR,0,", ""), trips, ""), ["0.20", "0.30", "0.40"]);
}

#[test]
fn zones_and_routes_choose_the_cheapest_tickets_and_a_ride_without_any_has_no_fare() {
    let built =
        version1("inner,2,EUR,,\nout,3,EUR,,\nx,1.5,EUR,0,", "inner,,,,1\ninner,,,,2\nout,y,1,3,\nout,x,1,3,\nx,x,,,");
    assert_eq!(amounts(&built, ["AB", "AC", "AD", "AE"], ""), ["1.50", "2.00", "3.00", "unknown"]);
    let fare = &built.request("/v1/route?from=stop:A&to=stop:D&depart=07:55")["fare"];
    assert_eq!(["/id", "/first_leg", "/last_leg"].map(|name| column(&fare["tickets"], name)), [["out"], ["0"], ["2"]]);
}

#[test]
fn a_fare_from_zone_to_zone_is_not_split_into_cheaper_ones() {
    let built = version1("short,1,EUR,,\nlong,3,EUR,,", "short,,1,2,\nshort,,2,3,\nlong,,1,3,");
    assert_eq!(amounts(&built, ["AC", "AD"], ""), ["1.00", "3.00"]);
}

#[test]
fn a_faulty_row_costs_that_row_and_makes_no_fare_cheaper() {
    let built =
        version1("good,2,EUR,0,\nlost,1,EUR,0,\nfree,gratis,EUR,0,\nodd,1,euros,0,", "lost,w,,,\ngood,x,,,\nnone,x,,,");
    assert_eq!((amounts(&built, ["AB", "BC"], ""), built.skipped("fares")), (["2.00", "unknown"].map(String::from), 4));
    let built = version2("network_id,fare_product_id\ntown,lost\n,one").build();
    assert_eq!((amounts(&built, ["AB", "DE"], ""), built.skipped("fares")), (["unknown", "1.00"].map(String::from), 1));
    let broken = chain()
        .with("fare_attributes.txt", "fare_id,price,currency_type\nt,1,EUR")
        .with("fare_rules.txt", "what,ever\n1,2")
        .build();
    assert!(
        amounts(&broken, ["AB"], "") == ["unknown"] && broken.report.warnings.concat().contains("fares are left out")
    );
}

#[test]
fn a_blank_stands_for_what_is_not_listed_unless_the_rules_have_priorities() {
    let fares = |rules| amounts(&version2(rules).build(), ["AB", "DE"], "");
    assert_eq!(fares("network_id,fare_product_id\ntown,five\n,one"), ["5.00", "1.00"]);
    assert_eq!(fares("network_id,fare_product_id,rule_priority\ntown,five,\n,one,"), ["1.00", "1.00"]);
    assert_eq!(fares("network_id,fare_product_id,rule_priority\ntown,five,1\n,one,"), ["5.00", "1.00"]);
}

#[test]
fn transfers_hold_for_their_count_and_from_the_first_of_their_legs() {
    let fares = |rules: &str| {
        let feed = version2("leg_group_id,fare_product_id\nall,two").with("fare_transfer_rules.txt", TRANSFERS);
        amounts(&feed.add("fare_transfer_rules.txt", rules).build(), ["AC", "AD", "AE"], "")
    };
    assert_eq!(fares("all,all,-1,,,0,"), ["2.00"; 3]);
    assert_eq!(fares("all,all,1,,,0,"), ["2.00", "4.00", "4.00"]);
    assert_eq!(fares("all,all,1,,,0,\nall,all,-1,,,0,change"), ["2.00", "2.25", "2.50"]);
    assert_eq!(fares("all,all,-1,2400,1,0,"), ["2.00", "2.00", "4.00"]);
    assert_eq!(fares("all,all,-1,2400,0,0,"), ["2.00", "4.00", "4.00"]);
    // Four legs are cheapest as two pairs.
    assert_eq!(fares(",,-1,,,2,change"), ["0.25", "0.50", "0.50"]);
}

#[test]
fn joined_rides_are_priced_from_their_first_area_to_their_last() {
    let feed = version2("from_area_id,to_area_id,fare_product_id\na,b,two\nb,c,two\na,c,one")
        .with("areas.txt", "area_id\na\nb\nc")
        .with("stop_areas.txt", "area_id,stop_id\na,A\nb,B\nc,C");
    let fare = |stops: &str| {
        let joins = format!("from_network_id,to_network_id,from_stop_id,to_stop_id\ntown,town,{stops}");
        amounts(&feed.clone().with("fare_leg_join_rules.txt", &joins).build(), ["AC"], "")
    };
    assert_eq!([",", "B,B", "C,C"].map(fare), [["1.00"], ["1.00"], ["4.00"]]);
}

#[test]
fn the_rider_the_media_and_the_time_of_day_choose_a_product() {
    let products = "fare_product_id,amount,currency,rider_category_id,fare_media_id\n\
                    peak,3,EUR,adult,cash\npeak,2.5,EUR,adult,card\npeak,1,EUR,child,\ncalm,2,EUR,,";
    let built = version2("from_timeframe_group_id,fare_product_id\nearly,peak\nlate,calm")
        .with("fare_products.txt", products)
        .with("rider_categories.txt", "rider_category_id,is_default_fare_category\nadult,1\nchild,0")
        .with("fare_media.txt", "fare_media_id\ncash\ncard")
        .with("timeframes.txt", "timeframe_group_id,start_time,end_time,service_id\nearly,06:00:00,09:00:00,daily\nlate,09:00:00,24:00:00,daily")
        .build();
    let fares = |more| amounts(&built, ["AB", "DE"], more);
    assert_eq!(
        ["", "&fare-media=cash", "&rider=child"].map(fares),
        [["2.50", "2.00"], ["3.00", "2.00"], ["1.00", "2.00"]]
    );
    assert!(
        built.request("/v1/route?from=stop:A&to=stop:B&rider=dog")["message"].to_string().contains("use adult, child")
    );
}

#[test]
fn a_join_rule_without_stops_holds_only_within_a_station() {
    let fare = |second_ride| {
        let built = Feed::of(&["x A 08:00 B 08:10", second_ride])
            .with("stops.txt", "stop_id,stop_lat,stop_lon\nA,0,10\nB,0,10.045\nC,0,10.046\nD,0,10.135")
            .with("routes.txt", "route_id,route_type,network_id\nx,3,town\ny,3,town")
            .with("fare_products.txt", "fare_product_id,amount,currency\ntwo,2,EUR")
            .with("fare_leg_rules.txt", "fare_product_id\ntwo")
            .with("fare_leg_join_rules.txt", "from_network_id,to_network_id\ntown,town")
            .build();
        amounts(&built, ["AD"], "")
    };
    assert_eq!(["y B 08:20 D 08:30", "y C 08:20 D 08:30"].map(fare), [["2.00"], ["4.00"]]);
}

#[test]
fn a_lost_rule_that_would_widen_another_leaves_the_fares_out() {
    let shifted = version1("free,0,EUR,,\nfull,3,EUR,,", "free,z,,,,surplus");
    let outranked = version2("network_id,fare_product_id,rule_priority\ntown,lost,1\n,one,").build();
    for built in [shifted, outranked] {
        assert_eq!(amounts(&built, ["AB"], ""), ["unknown"]);
        assert!(built.report.warnings.concat().contains("rules.txt line 2"), "{:?}", built.report.warnings);
    }
}

#[test]
fn without_leg_rules_no_table_of_version_2_is_read() {
    let feed = chain().with("fare_attributes.txt", "fare_id,price,currency_type\nt,1,EUR");
    assert_eq!(amounts(&feed.with("timeframes.txt", "timeframe_id,start_time").build(), ["AB"], ""), ["1.00"]);
}

#[test]
fn a_sole_rider_category_is_the_default() {
    let built = version2("fare_product_id\none")
        .with("fare_products.txt", "fare_product_id,amount,currency,rider_category_id\none,1,EUR,adult")
        .with("rider_categories.txt", "rider_category_id,is_default_fare_category\nadult,0")
        .build();
    assert_eq!(amounts(&built, ["AB"], ""), ["1.00"]);
}
