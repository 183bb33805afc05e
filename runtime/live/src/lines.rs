//! Partitions the live runs into lines, as a build does with a feed's trips.
//!
//! A seat is one more call at a run's first or last stop, so that a run needs no copy for it.

use super::{
    run::{ARRIVAL, DEPARTURE, LiveRun, TimedCall},
    scheduled::Scheduled,
};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use wayword_engine::live::{LiveLine, LiveMetadata};
use wayword_formats::{
    Calendar, Call, ClassId, Id, Line, LineCall, LineId, Ragged, RouteId, ServiceId, TextId, Timetable, Timing, Trip,
    VertexId, WHEELCHAIR_PARTS,
};

/// What the runs of a line have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct LineKey {
    route: RouteId,
    class: ClassId,
    is_novel: bool,
    model: Option<(LineId, Vec<u16>)>,
    calls: Vec<Call>,
}

struct RunTimes {
    /// Each arrival and departure in turn.
    times: Vec<i64>,
    headsign: TextId,
    /// Its position in `LiveMetadata::runs`.
    number: usize,
}

/// A run's calls, between one more call for each of its first and last seats.
fn with_seats(run: &LiveRun) -> Vec<TimedCall> {
    let [first, last] = [run.first(), run.last()];
    let depart = first.times[DEPARTURE];
    let arrive = last.times[ARRIVAL];
    let before = |&board| TimedCall { call: Call { board, alight: VertexId::NONE, ..first.call }, times: [depart; 2] };
    let after = |&alight| TimedCall { call: Call { alight, board: u32::MAX, ..last.call }, times: [arrive; 2] };
    let own =
        run.calls.iter().map(|call| TimedCall { times: call.times.map(|time| time.clamp(depart, arrive)), ..*call });
    run.first_seats.iter().map(before).chain(own).chain(run.last_seats.iter().map(after)).collect()
}

/// A run's calls for each class that its rides have.
fn parts(scheduled: Scheduled<'_>, run: &LiveRun, calls: Vec<Call>) -> Vec<(ClassId, Vec<Call>)> {
    let is_barred = |call: &Call| scheduled.feeds.stops.at(call.stop).bars_wheelchairs == 1;
    if run.class_if_barred == ClassId::NONE || !calls.iter().any(is_barred) {
        return vec![(run.class, calls)];
    }
    let first_seat = scheduled.feeds.first_seat();
    let parts = WHEELCHAIR_PARTS.map(|part| {
        let narrow = |call: &Call| {
            let boards = part.boarding.admits(is_barred(call) && call.board < first_seat.platform);
            let alights = part.alighting.admits(is_barred(call) && call.alight < first_seat.exit);
            Call {
                board: if boards { call.board } else { u32::MAX },
                alight: if alights { call.alight } else { VertexId::NONE },
                ..*call
            }
        };
        (if part.keeps_tag { run.class } else { run.class_if_barred }, calls.iter().map(narrow).collect())
    });
    parts.into()
}

/// Partitions runs by first fit into lines in which no run overtakes another.
fn without_overtaking(mut runs: Vec<RunTimes>) -> Vec<Vec<RunTimes>> {
    runs.sort_by(|one, other| (&one.times, one.number).cmp(&(&other.times, other.number)));
    let mut lines: Vec<Vec<RunTimes>> = Vec::new();
    for run in runs {
        let precedes = |other: &RunTimes| other.times.iter().zip(&run.times).all(|(earlier, later)| earlier <= later);
        match lines.iter_mut().find(|line| line.last().is_some_and(precedes)) {
            Some(line) => line.push(run),
            None => lines.push(vec![run]),
        }
    }
    lines
}

fn group(
    scheduled: Scheduled<'_>,
    live_runs: Vec<LiveRun>,
    metadata: &mut LiveMetadata,
) -> BTreeMap<LineKey, Vec<RunTimes>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for mut run in live_runs {
        let timed = with_seats(&run);
        for (class, calls) in parts(scheduled, &run, timed.iter().map(|timed| timed.call).collect()) {
            let key =
                LineKey { route: run.metadata.route, class, is_novel: run.is_novel, model: run.model.clone(), calls };
            let times = timed.iter().flat_map(|timed| timed.times).collect();
            groups.entry(key).or_default().push(RunTimes {
                times,
                headsign: run.headsign,
                number: metadata.runs.len(),
            });
        }
        run.metadata.first_call = run.first_seats.len();
        metadata.runs.push(run.metadata);
    }
    groups
}

/// The side table's calendar has one service and one long day, which starts with the first run.
fn calendar(day_start: i64, end: i64) -> Calendar {
    Calendar {
        day_count: 1,
        latest: (end - day_start) as u32,
        services: [[1]].into_iter().collect(),
        day_starts: [[day_start]].into_iter().collect(),
        ..Calendar::default()
    }
}

fn list_calls(table: &mut Timetable, scheduled: Scheduled<'_>) {
    let stored = scheduled.timetable;
    let mut boardings = Vec::new();
    let mut alightings = Vec::new();
    for line in wayword_formats::ids::<LineId>(table.lines.len()) {
        for (call, position) in table.calls[line].iter().zip(0..) {
            let line_call = LineCall { line, position };
            boardings.extend((call.board != u32::MAX).then_some((call.board as usize, line_call)));
            alightings.extend(call.alight.some().and_then(|exit| stored.exit(exit)).map(|exit| (exit, line_call)));
        }
    }
    table.first_platform = stored.first_platform.to_native();
    table.boardings = Ragged::grouped(stored.boardings.len(), boardings.iter().copied());
    table.alightings = Ragged::grouped(stored.alightings.len(), alightings.iter().copied());
}

pub fn timetable(scheduled: Scheduled<'_>, live_runs: Vec<LiveRun>, metadata: &mut LiveMetadata) -> Timetable {
    let day_start = live_runs.iter().map(|run| run.first().times[DEPARTURE]).min().unwrap_or(0);
    let end = live_runs.iter().map(|run| run.last().times[ARRIVAL]).max().unwrap_or(0);
    let mut table = Timetable { calendar: calendar(day_start, end), ..Timetable::default() };
    let days = ServiceId::new(0);
    for (LineKey { route, class, is_novel, model, calls }, runs) in group(scheduled, live_runs, metadata) {
        for runs in without_overtaking(runs) {
            table.lines.push(Line { class, name: scheduled.feeds.routes.at(route).name, zone: 0, days });
            table.calls.push(calls.iter().copied());
            metadata.lines.push(LiveLine { is_novel, model: model.clone() });
            table.trips.push(runs.iter().map(|RunTimes { times, headsign, number }| {
                let first_timing = table.timings.len() as u32;
                for pair in times.chunks(2) {
                    let [arrive, depart] = [ARRIVAL, DEPARTURE].map(|side| (pair[side] - times[0]) as u32);
                    table.timings.push(Timing { arrive, depart });
                }
                metadata.run_of_trip.push(*number);
                Trip { start: (times[0] - day_start) as u32, first_timing, days, headsign: *headsign }
            }));
        }
    }
    list_calls(&mut table, scheduled);
    table
}
