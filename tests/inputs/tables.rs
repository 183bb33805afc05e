//! Edge tables and DIMACS graphs, and through them the reader of every CSV file.

use crate::built::{Built, assert_refused, build, gzip};

const CLEAN: &str = "from,to,cost,tags\nKöln,Liège,1.5,road\nLiège,Gent,20,road toll\n";

fn edges(content: impl AsRef<[u8]>) -> Result<Built, String> {
    build(|scratch, config| config.edges = Some(scratch.write("edges.csv", content)))
}

#[track_caller]
fn assert_reads_as_clean(content: impl AsRef<[u8]>) {
    let table = edges(content).unwrap();
    assert_eq!(table.route("node:Köln", "node:Gent", "[road, !toll] toll").unwrap().cost(), 21.5);
}

/// A table of one row for each cost, and its total.
fn total(delimiter: char, costs: &[&str]) -> Result<f64, String> {
    let rows = (0..).zip(costs).map(|(at, cost)| format!("{at}{delimiter}{}{delimiter}\"{cost}\"\n", at + 1));
    let table = edges(format!("from{delimiter}to{delimiter}cost\n{}", rows.collect::<String>()))?;
    Ok(table.between(0, costs.len() as i64, ".*").unwrap().cost())
}

#[test]
fn every_usual_encoding_reads_the_same() {
    let marked = format!("\u{feff}{CLEAN}");
    assert_reads_as_clean(&marked);
    for text in [marked.as_str(), CLEAN] {
        assert_reads_as_clean(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_reads_as_clean(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    assert_reads_as_clean(CLEAN.chars().map(|c| c as u8).collect::<Vec<_>>());
    assert_reads_as_clean(gzip(CLEAN.as_bytes()));
}

#[test]
fn a_stray_byte_spoils_only_itself() {
    let table = edges([b"from,to,cost\n", "Köln".as_bytes(), b"\xe9,b,1\n"].concat()).unwrap();
    assert_eq!(table.route("node:Kölné", "node:b", ".").unwrap().cost(), 1.0);
}

#[test]
fn another_scripts_code_page_is_refused_where_it_is_read() {
    let cyrillic = b"\xcc\xee\xf1\xea\xe2\xe0";
    assert_refused(
        edges([&b"cost,from,to\n1,a,"[..], cyrillic].concat()),
        &["line 2", "`to`", "save the file as UTF-8"],
    );
    let noted = edges([&b"from,to,cost,note\n1,2,7,"[..], cyrillic].concat()).unwrap();
    assert_eq!(noted.between(1, 2, ".").unwrap().cost(), 7.0);
}

#[test]
fn every_line_ending_and_delimiter_reads_the_same() {
    for (old, new) in [("\n", "\r\n"), ("\n", "\r"), ("\n", ",,\n"), (",", ";"), (",", "\t"), (",", "|"), (",", " , ")]
    {
        assert_reads_as_clean(CLEAN.replace(old, new));
    }
    assert_reads_as_clean(CLEAN.replace("Köln", "Köln\0\0"));
    assert_reads_as_clean(CLEAN.trim_end());
}

#[test]
fn a_header_may_be_padded_cased_quoted_and_in_any_order() {
    assert_reads_as_clean(
        " TAGS ,Note,\"Cost\", To, \"From\"\nroad,,1.5,Liège,Köln\nroad toll,\"a, b\nc\",20,Gent,Liège",
    );
}

#[test]
fn titles_and_empty_rows_are_passed_over() {
    assert_reads_as_clean(format!("Road links, 2026\n\n,,,\n{}", CLEAN.replace('\n', "\n\n,,,\n")));
    assert_reads_as_clean(format!("sep=;\n{}", CLEAN.replace(',', ";")));
}

#[test]
fn decimal_commas_and_grouped_thousands_are_read_where_they_are_clear() {
    for (delimiter, costs, expected) in [
        (';', &["1,5", "2,250"][..], 3.75),
        (',', &["1,5", "2,250"], 3.75),
        (';', &["1,5", "1.250"], 1251.5),
        (',', &["1.5", "1,250"], 1251.5),
        (',', &["1.250", "1.5"], 2.75),
        (';', &["1.234,5", "1 000"], 2234.5),
        (',', &["1,234.5", "1,000,000"], 1_001_234.5),
        (',', &["1.5E+3", "0.125"], 1500.125),
    ] {
        assert_eq!(total(delimiter, costs), Ok(expected), "{costs:?}");
    }
}

#[test]
fn a_number_that_could_mean_two_things_is_refused_in_any_order() {
    assert_refused(total(',', &["1,250"]), &["line 2", "1250 or 1.250"]);
    assert_refused(total(';', &["1.250", "2,5"]), &["line 2", "line 3", "without grouping"]);
    assert_refused(total(';', &["1,250", "2.5"]), &["line 2", "line 3", "without grouping"]);
    assert_refused(total(';', &["2.5", "1,250"]), &["line 3", "1250 or 1.250"]);
}

#[test]
fn a_quote_that_is_never_closed_swallows_no_rows() {
    assert_refused(edges("from,to,cost,tags\na,b,1,\"road\nb,c,1,road\n"), &["line 2", "never closed"]);
    assert_reads_as_clean(CLEAN.replace("road toll\n", "\"road toll\""));
}

#[test]
fn whole_costs_stay_exact() {
    assert_eq!(total(',', &["4294967295", "4294967295", "1"]), Ok(8_589_934_591.0));
}

#[test]
fn costs_are_rounded_to_six_decimals_with_a_warning() {
    let table = edges("from,to,cost\n1,2,0.12345678").unwrap();
    assert_eq!(table.between(1, 2, ".").unwrap().cost(), 0.123457);
    assert!(table.report.warnings[0].contains("rounded to 6 decimals"));
}

#[test]
fn a_faulty_table_is_refused_with_its_line_and_remedy() {
    for (content, words) in [
        ("from,to,cost\na,b,1\na,b,-1", ["line 3", "from 0 up"]),
        ("from,to,cost\na,b,n/a", ["line 2", "write one such as"]),
        ("from,to,cost\na,b,4294967296", ["line 2", "larger unit"]),
        ("from,to,cost\n\na,,1", ["line 3", "`to` is blank"]),
        ("from,to,cost\n\"a\nb\",c,1\na,b,1,5", ["line 4", "quote any value"]),
        ("from,to,cost\na,b,1\n\"a,b,1\nb,c,1", ["line 3", "never closed"]),
        ("title\nfrom,to,time\na,b,1", ["line 2", "no column `cost`"]),
        ("from,to,cost,Cost\na,b,1,2", ["line 1", "two columns"]),
        ("a,b,1", ["line 1", "must name the columns from,to,cost"]),
        ("from,to,cost\n", ["no edges", "add a row"]),
        ("", ["empty", "from,to,cost"]),
        ("PK\x03\x04", ["spreadsheet", "give a CSV file"]),
    ] {
        assert_refused(edges(content), &["edges.csv", words[0], words[1]]);
    }
}

fn with_nodes(nodes: &str) -> Result<Built, String> {
    build(|scratch, config| {
        config.edges = Some(scratch.write("edges.csv", "from,to,cost\na,b,7"));
        config.nodes = Some(scratch.write("nodes.csv", nodes));
    })
}

#[test]
fn nodes_give_a_table_its_coordinates() {
    let table = with_nodes("ID;Longitude;Latitude\na;\u{2212}70,650;-33,450\nb;-70,660;-33,450").unwrap();
    assert_eq!(table.route("-33.4501,-70.6501", "-33.45,-70.66", ".").unwrap().cost(), 7.0);
}

#[test]
fn faulty_nodes_are_refused() {
    assert_refused(with_nodes("id,lat,lon\na,0,0"), &["nodes.csv", "\"b\"", "has no row"]);
    assert_refused(with_nodes("id,lat,lon\na,0,0\nb,0,1\na,1,1"), &["line 4", "other coordinates"]);
    assert_refused(with_nodes("id,lat,lon\na,-122.6,45.5"), &["line 2", "swapped"]);
}

fn dimacs(content: impl AsRef<[u8]>) -> Result<Built, String> {
    build(|scratch, config| config.dimacs = Some(scratch.write("graph.gr", content)))
}

#[test]
fn dimacs_arcs_are_directed_and_may_be_parallel() {
    let text = "c a graph\r\np sp 4 3\r\n\r\na 1 2 9\r\na\t1 2  5\r\nc more\r\na 2 3 0\r\n";
    for graph in [dimacs(text).unwrap(), dimacs(gzip(text.as_bytes())).unwrap()] {
        let cost = |(from, to)| graph.between(from, to, ".*").map(|route| route.cost());
        assert_eq!([(1, 3), (3, 1), (1, 4)].map(cost), [Some(5.0), None, None]);
    }
}

#[test]
fn a_faulty_dimacs_graph_is_refused() {
    for (content, words) in [
        ("p sp 2 2\na 1 2 1", ["promises 2 arcs", "cut short"]),
        ("p sp 2 1\na 0 2 1", ["line 2", "from 1 to 2"]),
        ("p sp 2 1\na 1 2 -1", ["line 2", "from 0"]),
        ("p sp 2 1\na 1 2", ["line 2", "a FROM TO COST"]),
        ("p aux sp co 2\nv 1 0 0", ["line 1", "p sp NODES ARCS"]),
        ("p sp 4000000000 1\na 1 2 1", ["too many", "correct the header"]),
    ] {
        assert_refused(dimacs(content), &["graph.gr", words[0], words[1]]);
    }
}

#[test]
fn a_column_that_is_not_read_is_told_only_if_an_optional_one_is_missing() {
    let warnings = |header: &str| edges(format!("from,to,cost,{header}\na,b,1\n")).unwrap().report.warnings;
    let told = warnings("meters,tag").concat();
    assert!(told.contains("line 1: nothing is read from `tag`; rename a column that is meant as `tags`"), "{told}");
    assert!(warnings("meters,tags,remark").is_empty() && warnings("meters,").is_empty());
}
