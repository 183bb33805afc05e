//! The `wayword` command. Results go to standard output, and everything else to standard error.
//!
//! It is not an API. It is a library so that the Python package can install the same command.

mod access;
mod batch;
mod bench;
mod boards;
mod build;
mod completions;
mod draft;
mod explain;
mod find;
mod inspect;
mod matching;
mod matrix;
mod options;
mod patch;
mod plan;
mod progress;
mod reach;
mod realtime;
mod route;
mod serve;
mod update;
mod verify;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use std::{
    ffi::OsString,
    io::{self, Write},
    panic,
    sync::OnceLock,
};
use wayword_answer::{printable, underline};
use wayword_jobs::log;

/// Finds the fastest route whose sequence of edges matches a pattern.
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 done, 1 nothing found (`route`, `plan`, `find` and `match` only), 2 error."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a map, timetables or an edge table into a blob
    Build(Box<build::Args>),
    /// Find one route and print its itinerary
    Route(route::Args),
    /// List the next journeys, as a passenger expects them
    Plan(plan::Args),
    /// List what leaves a stop or a station
    Departures(boards::DeparturesArgs),
    /// List the calls of one trip
    Trip(boards::TripArgs),
    /// Find addresses, streets, stops and other places by name
    Find(find::Args),
    /// Route every row of a CSV file of trips
    Batch(batch::Args),
    /// Describe a blob
    Inspect(inspect::Args),
    /// Check every checksum and invariant of a blob
    Verify(verify::Args),
    /// Show a pattern's automaton, and the engines that can answer it
    Explain(explain::Args),
    /// Time every available engine on the same trips, and check that they agree
    Bench(bench::Args),
    /// Give a blob new timetables, traffic or delays, without its other input files
    Update(update::Args),
    /// Write a small patch that turns one blob into another
    Diff(patch::DiffArgs),
    /// Apply a patch to a blob
    Patch(patch::PatchArgs),
    /// Print the cost from each origin to each destination
    Matrix(matrix::Args),
    /// Add up, for each origin, the destinations that it reaches within a cost
    Access(access::Args),
    /// List or outline everything that can be reached within a cost
    Reach(reach::Args),
    /// Find the streets that recorded GPS traces took
    Match(matching::Args),
    /// Serve a map page, a JSON API, and OSRM's and MOTIS's services
    Serve(serve::Args),
    /// Print a script that completes these commands in a shell
    Completions(completions::Args),
}

impl Command {
    /// `flags` holds the subcommand's flags for the query and for live data, which are not fields of its `Args`.
    fn run(self, flags: &ArgMatches) -> anyhow::Result<u8> {
        match self {
            Self::Route(args) => return route::run(&args, flags),
            Self::Plan(args) => return plan::run(&args, flags),
            Self::Departures(args) => boards::departures(&args, flags),
            Self::Trip(args) => boards::trip(&args, flags),
            Self::Find(args) => return find::run(&args),
            Self::Match(args) => return matching::run(&args, flags),
            Self::Build(args) => build::run(*args),
            Self::Batch(args) => batch::run(&args, flags),
            Self::Inspect(args) => inspect::run(&args),
            Self::Verify(args) => verify::run(&args),
            Self::Explain(args) => explain::run(&args),
            Self::Bench(args) => bench::run(&args, flags),
            Self::Update(args) => update::run(args),
            Self::Diff(args) => patch::diff(&args),
            Self::Patch(args) => patch::patch(&args),
            Self::Matrix(args) => matrix::run(&args, flags),
            Self::Access(args) => access::run(&args, flags),
            Self::Reach(args) => reach::run(&args, flags),
            Self::Serve(args) => serve::run(&args, flags),
            Self::Completions(args) => completions::run(&args, Cli::command()),
        }
        .map(|()| 0)
    }
}

fn describe(error: &anyhow::Error) -> String {
    let in_build = || match error.downcast_ref() {
        Some(wayword_preprocess::Error::Runtime(inner)) => Some(inner),
        _ => None,
    };
    match error.downcast_ref().or_else(in_build) {
        Some(wayword_engine::Error::Pattern(fault)) => format!("{fault}\n{}", underline(fault)),
        _ => printable(&format!("{error:#}")).into_owned(),
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(wayword_jobs::Error::Io(cause)) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

/// Runs the command, and returns its exit status. The first argument is its own name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    static PANIC: OnceLock<String> = OnceLock::new();
    let matches = Cli::command().get_matches_from(arguments);
    let command = Cli::from_arg_matches(&matches).unwrap_or_else(|fault| fault.exit()).command;
    let (_, flags) = matches.subcommand().expect("clap requires a subcommand");
    let reads_blob = !matches!(command, Command::Build(_));
    // Opening a blob scans nothing, so damage can surface as an index out of bounds.
    panic::set_hook(Box::new(|info| _ = PANIC.set(info.location().map(ToString::to_string).unwrap_or_default())));
    let outcome = panic::catch_unwind(panic::AssertUnwindSafe(|| command.run(flags)));
    // Python exits without flushing Rust's buffer.
    _ = io::stdout().flush();
    let message = match outcome {
        Ok(Ok(status)) => return status,
        Ok(Err(error)) if is_closed_pipe(&error) => return 0,
        Ok(Err(error)) => describe(&error),
        Err(_) => {
            let place = PANIC.get().map_or("", String::as_str);
            if reads_blob {
                format!(
                    "the blob looks damaged; check it with `wayword verify`. If it is whole, please report a fault at {place}"
                )
            } else {
                format!("internal fault at {place}; nothing was published. Please report it with your inputs")
            }
        }
    };
    log(format_args!("error: {message}"));
    2
}
