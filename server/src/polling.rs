//! Keeps the live data fresh. Each source has a thread, so that a slow one holds up neither a request nor another source.

use crate::published::Published;
use std::{
    thread,
    time::{Duration, Instant},
};
use wayword_jobs::{
    Error, log,
    realtime::{Change, Source, Watch, describe},
};

/// Where the live data comes from, and how often.
pub struct Polling {
    /// The sources, of which there may be none.
    pub sources: Vec<Source>,
    /// The time from the start of one poll to the start of the next.
    pub every: Duration,
}

fn report(published: &Published, number: usize, source: &Source, change: Change) {
    match change {
        Change::None => {}
        Change::Recovered => log(format_args!("{source} works again")),
        Change::Failed(fault) => log(format_args!("warning: {fault}")),
        Change::Expired => {
            log(format_args!("warning: {source} has had no new snapshot for ten minutes; its last is no longer used"));
            if let Err(fault) = published.set_snapshot(number, None) {
                log(format_args!("warning: {fault}"));
            }
        }
    }
}

fn poll(published: &Published, number: usize, mut watch: Watch, every: Duration) {
    let mut last = Instant::now();
    loop {
        thread::sleep(every.saturating_sub(last.elapsed()));
        last = Instant::now();
        let change = watch.look(last, |snapshot| published.set_snapshot(number, Some(snapshot)));
        report(published, number, &watch.source, change);
    }
}

/// Polls each source once before it returns. A URL that is down is only logged; any other failure is a fault of the
/// command line, and an error.
pub fn start(published: &Published, polling: Polling) -> Result<(), Error> {
    for (number, source) in polling.sources.into_iter().enumerate() {
        let mut watch = Watch::new(source);
        let mut has_answered = false;
        let change = watch.look(Instant::now(), |snapshot| {
            has_answered = true;
            published.set_snapshot(number, Some(snapshot))
        });
        match change {
            Change::Failed(fault) if has_answered || !watch.source.is_remote() => return Err(fault),
            change => report(published, number, &watch.source, change),
        }
        let published = published.clone();
        thread::Builder::new().spawn(move || poll(&published, number, watch, polling.every))?;
    }
    if let Some(live) = published.live_atlas().live() {
        log(describe(live));
    }
    Ok(())
}
