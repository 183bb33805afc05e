//! The README and the pages under `docs/` hold what they show: their commands run and print that, and their flags exist.

use crate::{
    EAST, WEST, assert_contains,
    support::{Ran, Scratch, sample},
    town,
};
use std::{collections::BTreeMap, env, fs, path::Path, process::Command, thread};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// The programs that an example may run.
const RUN: [&str; 3] = ["wayword", "cp", "mv"];
/// These need a toolchain, a browser, a server or root. A program on neither list fails the test.
const SKIPPED: [&str; 11] =
    ["podman", "cargo", "rustup", "cc", "./route", "pip", "node", "npm", "npx", "curl", "systemctl"];
/// How the README runs the command before it is installed.
const UNINSTALLED: &str = "cargo run --release -- ";

struct Page {
    name: String,
    text: String,
}

impl Page {
    fn read(name: &str) -> Self {
        let text = fs::read_to_string(Path::new(ROOT).join(name)).unwrap();
        Self { name: name.into(), text: text.replace("\\\n", " ").replace(UNINSTALLED, "wayword ") }
    }

    fn all() -> Vec<Self> {
        Self::under("docs").into_iter().chain([Self::read("README.md")]).collect()
    }

    fn under(folder: &str) -> Vec<Self> {
        let mut pages = Vec::new();
        for entry in fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(Result::unwrap) {
            let name = format!("{folder}/{}", entry.file_name().display());
            if entry.path().is_dir() {
                pages.extend(Self::under(&name));
            } else if name.ends_with(".md") {
                pages.push(Self::read(&name));
            }
        }
        pages
    }

    fn prose(&self) -> impl Iterator<Item = &str> {
        self.text.split("```").step_by(2)
    }

    /// The anchors of its headings, as GitHub makes them.
    fn anchors(&self) -> Vec<String> {
        let headings = self.prose().flat_map(str::lines).filter(|line| line.starts_with('#'));
        let is_dropped = |c: char| !c.is_alphanumeric() && !"-_ ".contains(c);
        headings.map(|line| line.replace(is_dropped, "").trim().to_lowercase().replace(' ', "-")).collect()
    }

    fn links(&self) -> impl Iterator<Item = &str> {
        let outside_spans = self.prose().flat_map(|prose| prose.split('`').step_by(2));
        outside_spans.flat_map(|text| text.split("](").skip(1)).filter_map(|rest| rest.split(')').next())
    }

    /// The language and the text of each fenced block.
    fn blocks(&self) -> impl Iterator<Item = (&str, &str)> {
        self.text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
    }

    fn blocks_in(&self, wanted: &str) -> impl Iterator<Item = &str> {
        self.blocks().filter(move |&(language, _)| language == wanted).map(|(_, text)| text)
    }

    /// What the prose sets in backticks.
    fn spans(&self) -> impl Iterator<Item = &str> {
        self.prose().flat_map(|prose| prose.split('`').skip(1).step_by(2))
    }
}

/// The words of each command on a line of shell, without quotes, comments and leading variables.
fn commands(line: &str) -> Vec<Vec<String>> {
    let mut words = vec![String::new()];
    let mut quote = None;
    for c in line.chars() {
        match (quote, c) {
            (None, '\'' | '"') => quote = Some(c),
            (Some(open), _) if open == c => quote = None,
            (None, '#') => break,
            (None, ' ' | '\n') => words.push(String::new()),
            _ => words.last_mut().unwrap().push(c),
        }
    }
    let is_variable = |word: &str| word.contains('=') && word.starts_with(|c: char| c.is_ascii_uppercase());
    words.retain(|word| !word.is_empty());
    words
        .split(|word| ["&&", "||", "|"].contains(&word.as_str()))
        .map(|command| command.iter().skip_while(|word| is_variable(word)).cloned().collect::<Vec<_>>())
        .filter(|command| !command.is_empty())
        .collect()
}

fn is_skipped(page: &Page, command: &[String]) -> bool {
    let is_on_outside_data = page.name == "docs/benchmarks.md" && !command.concat().contains("data-samples/");
    match command {
        // It would never return. `tests/serve` runs it, and the requests of the `curl` examples.
        [program, subcommand, ..] if program == "wayword" && subcommand == "serve" => true,
        [program, ..] if program == "wayword" || program == "python" => is_on_outside_data,
        _ => SKIPPED.contains(&command[0].as_str()),
    }
}

/// Leaves out blobs, so that a page has to build what it uses.
fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        fs::create_dir_all(to).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            copy(&entry.path(), &to.join(entry.file_name()));
        }
    } else if from.extension().is_none_or(|extension| extension != "wayword") {
        fs::copy(from, to).unwrap();
    }
}

/// A fresh checkout, with the sample town also as the reader's own city. Inputs are told apart by content, not by name.
fn checkout() -> Scratch {
    let scratch = Scratch::new();
    for (from, to) in [("", "data-samples"), ("town.osm", "city.osm.pbf"), ("gtfs", "city.zip")] {
        copy(Path::new(&sample(from)), &scratch.path(to));
    }
    scratch.write("trips.csv", format!("from_lat,from_lon,to_lat,to_lon\n{WEST},{EAST}\n"));
    scratch
}

fn shell(scratch: &Scratch, line: &str) -> Ran {
    let folder = Path::new(env!("CARGO_BIN_EXE_wayword")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), env::var("PATH").unwrap());
    Command::new("sh").args(["-c", line]).env("PATH", path).current_dir(scratch.path("")).output().unwrap().into()
}

/// A batch, a matrix and a reach exit with 0 even if they find nothing, so the status alone proves little.
fn is_sensible(arguments: &[String], out: &str, err: &str) -> bool {
    let has = |word: &str| arguments.iter().any(|argument| argument == word);
    let every_row = |holds: fn(&str) -> bool| out.lines().count() > 1 && out.lines().skip(1).all(holds);
    match arguments[0].as_str() {
        _ if has("json") || has("--json") || has("geojson") => {
            serde_json::from_str::<serde_json::Value>(out).is_ok_and(|value| value.is_object()) && out.len() > 200
        }
        "build" | "update" | "diff" | "patch" => {
            err.contains("Wrote ") && !err.contains("Skipped:") && !err.contains("Warnings:")
        }
        "batch" => every_row(|row| row.contains(",ok,") || row.contains(r#""status":"ok""#)),
        "matrix" | "reach" => every_row(|row| row.rsplit(',').next().unwrap().parse::<f64>().is_ok()),
        "verify" => err.contains(": ok"),
        _ => out.lines().count() > 2,
    }
}

/// A block of `text` is what the command before it prints, up to any `…`.
fn whole_or_lines<'t>(language: &'t str, text: &'t str) -> Vec<(&'t str, &'t str)> {
    if language == "text" { vec![(language, text)] } else { text.lines().map(|line| (language, line)).collect() }
}

/// Gives the number of wayword's commands that ran.
fn run_examples(page: &Page) -> usize {
    let mut count = 0;
    let mut others = page.blocks().filter(|&(language, _)| language != "sh").flat_map(|(_, text)| text.lines());
    assert_eq!(others.find(|line| line.starts_with("wayword ")), None, "{}: mark the block as sh", page.name);
    let scratch = checkout();
    page.blocks_in("toml").for_each(|config| _ = scratch.write("city.toml", config));
    let mut printed = String::new();
    let examples = page.blocks().filter(|(language, _)| ["sh", "text"].contains(language));
    for (language, line) in examples.flat_map(|(language, text)| whole_or_lines(language, text)) {
        if language == "text" {
            let is_as_shown = line.strip_suffix("…\n").map_or(printed == line, |start| printed.starts_with(start));
            assert!(is_as_shown, "{} shows\n{line}but it prints\n{printed}", page.name);
            continue;
        }
        let commands = commands(line);
        let place = format!("{}: {line}", page.name);
        if commands.iter().all(|command| is_skipped(page, command)) {
            continue;
        }
        let may_run = |command: &Vec<String>| RUN.contains(&command[0].as_str()) && !is_skipped(page, command);
        assert!(commands.iter().all(may_run), "{place}\nits programs must be all in RUN or all in SKIPPED");
        let ran = shell(&scratch, line);
        assert!(ran.status == Some(0) && !ran.err.contains("warning:"), "{place}\n{ran:?}");
        for command in commands.iter().filter(|command| command[0] == "wayword") {
            let out = match &command[..] {
                [.., sign, file] if sign == ">" => fs::read_to_string(scratch.path(file)).unwrap(),
                _ => ran.out.clone(),
            };
            assert!(is_sensible(&command[1..], &out, &ran.err), "{place}\n{out}{}", ran.err);
            count += 1;
        }
        printed = ran.out;
    }
    count
}

#[test]
fn every_example_runs_as_it_is_written() {
    let pages = Page::all();
    // With a thread for each page, one fault does not hide those of other pages.
    let count: usize = thread::scope(|scope| {
        let runs = Vec::from_iter(pages.iter().map(|page| scope.spawn(|| run_examples(page))));
        runs.into_iter().map(|run| run.join().unwrap()).sum()
    });
    let outputs = pages.iter().flat_map(|page| page.blocks_in("text")).count();
    assert!(count > 40 && outputs > 10, "only {count} commands and {outputs} outputs were found");
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in Page::all() {
        for link in page.links().filter(|link| !link.starts_with("https://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let own = Path::new(&page.name);
            let target = if file.is_empty() { own.into() } else { own.with_file_name(file) };
            let has_anchor = || Page::read(target.to_str().unwrap()).anchors().iter().any(|other| other == anchor);
            if !Path::new(ROOT).join(&target).exists() || !(anchor.is_empty() || has_anchor()) {
                broken.push(format!("{}: {link}", page.name));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn every_rust_example_stands_in_a_test() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let tested = words(&include_str!("examples.rs").replace("../golden/format-2-map", "town"));
    let pages = Page::all();
    let examples = Vec::from_iter(pages.iter().flat_map(|page| page.blocks_in("rust")));
    assert!(examples.len() > 2);
    for example in examples {
        assert!(tested.contains(&words(example)), "examples.rs lacks\n{example}");
    }
}

#[test]
fn every_config_builds_and_passes_its_checks() {
    let page = Page::read("docs/nightly/nightly.md");
    let scratch = checkout();
    assert_ne!(page.blocks_in("toml").count(), 0);
    for config in page.blocks_in("toml") {
        scratch.write("city.toml", config);
        assert_contains(&scratch.run(&["build", "city.toml"]).output(), &["arrive"]);
    }
}

fn flags_among<'a>(words: impl Iterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    let is_flag = |word: &&str| word.starts_with('-') && word.trim_start_matches('-').starts_with(char::is_alphabetic);
    words.filter(is_flag).map(|word| word.trim_end_matches(',').split('=').next().unwrap())
}

/// The flags that each subcommand defines. Those that its help only mentions do not count.
fn flags_by_subcommand() -> BTreeMap<String, Vec<String>> {
    let scratch = Scratch::new();
    let flags_of = |name: &str| {
        let help = scratch.run(&[name, "--help"]).output();
        let heads = help.lines().flat_map(|line| line.split_whitespace().take_while(|word| word.starts_with('-')));
        flags_among(heads).map(String::from).collect()
    };
    let help = scratch.run(&["--help"]).output();
    let lines = help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = lines.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help");
    names.map(|name| (name.into(), flags_of(name))).collect()
}

/// This covers the examples that are skipped, the lines for cron and systemd, and the prose.
#[test]
fn every_subcommand_and_flag_that_a_page_names_exists() {
    let known = flags_by_subcommand();
    let mut count = 0;
    let of_any: Vec<String> = known.values().flatten().cloned().collect();
    for page in Page::all() {
        let blocks = page.blocks().filter(|(language, _)| ["sh", "ini", "crontab", ""].contains(language));
        // A unit file gives the program by its path.
        let lines = blocks.flat_map(|(_, text)| text.lines()).map(|line| line.trim_start_matches("ExecStart="));
        for command in lines.chain(page.spans()).flat_map(commands) {
            let place = format!("{}: {}", page.name, command.join(" "));
            let defined = match &command[..] {
                [program, name, ..] if program.rsplit('/').next() == Some("wayword") && name != "SUBCOMMAND" => {
                    known.get(name).unwrap_or_else(|| panic!("{place}\nthere is no subcommand {name}"))
                }
                [flag, ..] if flag.starts_with("--") => &of_any,
                [name, ..] if known.contains_key(name) => &known[name],
                _ => continue,
            };
            for flag in flags_among(command.iter().map(String::as_str)) {
                assert!(defined.iter().any(|known| known == flag), "{place}\nthere is no flag {flag}");
                count += 1;
            }
        }
    }
    assert!(count > 150, "only {count} flags were found");
}

#[test]
fn every_pattern_of_the_cookbook_has_a_route_across_the_town() {
    let page = Page::read("docs/trips/patterns.md");
    let town = town();
    let cookbook = page.text.split("\n## ").find(|section| section.starts_with("Cookbook")).unwrap();
    let rows: Vec<&str> = cookbook.lines().filter(|line| line.starts_with("| ")).skip(1).collect();
    assert!(rows.len() > 10, "{rows:?}");
    for row in rows {
        let pattern = row.rsplit('`').nth(1).unwrap().replace("\\|", "|");
        let ran = town.run(&["route", "town.wayword", WEST, EAST, "-p", &pattern, "--depart", "2026-06-01T08:10"]);
        assert!(ran.status == Some(0) && ran.out.contains("arrive"), "{pattern}\n{ran:?}");
    }
}
