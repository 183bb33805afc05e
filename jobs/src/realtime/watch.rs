//! Polls one source. Its last snapshot is used until another comes or it expires.

use super::{
    fetch::{Failure, Validators},
    source::Source,
};
use crate::error::Error;
use std::time::{Duration, Instant};
use wayword_live::Snapshot;

/// Once a snapshot is this old, the timetable is the better guess.
const MAX_AGE: Duration = Duration::from_secs(600);
/// A mistake in a server's `Retry-After` must not end the polling for good.
const MAX_PAUSE: Duration = Duration::from_secs(86_400);

/// The result of polling a source once.
pub enum Change {
    None,
    /// It works again, after failures.
    Recovered,
    /// It has begun to fail, or fails in another way.
    Failed(Error),
    /// Its snapshot is no longer to be used.
    Expired,
}

/// What tells a new snapshot from the last one.
#[derive(PartialEq)]
enum Version {
    MadeAt(i64),
    Undated(Snapshot),
}

/// The last snapshot that was accepted.
struct Latest {
    version: Version,
    /// Its age counts from when it first came, so that the source's clock need not agree with ours.
    since: Instant,
    is_expired: bool,
}

pub struct Watch {
    pub source: Source,
    validators: Validators,
    latest: Option<Latest>,
    /// The cause, while it fails.
    failing: Option<String>,
    paused_until: Option<Instant>,
}

impl Watch {
    pub fn new(source: Source) -> Self {
        Self { source, validators: Validators::default(), latest: None, failing: None, paused_until: None }
    }

    fn refresh(&mut self, now: Instant, accept: impl FnOnce(Snapshot) -> Result<(), Error>) -> Result<(), Error> {
        let read = self.source.read_if_changed(&self.validators).map_err(|Failure { cause, pause }| {
            // A pause counts from the answer, which comes after `now`.
            self.paused_until = (!pause.is_zero()).then(|| now.max(Instant::now()) + pause.min(MAX_PAUSE));
            self.source.blame(&cause)
        });
        let Some((snapshot, validators)) = read? else { return Ok(()) };
        let version = snapshot.unix_seconds().map_or_else(|| Version::Undated(snapshot.clone()), Version::MadeAt);
        match (&self.latest, &version) {
            (Some(Latest { version: Version::MadeAt(held), is_expired: false, .. }), Version::MadeAt(new))
                if new < held =>
            {
                return Err(self.source.blame(&"its snapshot is older than the one in use; check for a stale cache"));
            }
            (Some(latest), _) if latest.version == version && latest.is_expired => {}
            (Some(latest), _) if latest.version == version => accept(snapshot)?,
            _ => {
                accept(snapshot)?;
                self.latest = Some(Latest { version, since: now, is_expired: false });
            }
        }
        self.validators = validators;
        Ok(())
    }

    /// Polls the source and passes its snapshot to `accept`, unless it is known to be unchanged. `now` is when the poll
    /// begins.
    pub fn look(&mut self, now: Instant, accept: impl FnOnce(Snapshot) -> Result<(), Error>) -> Change {
        let is_paused = self.paused_until.is_some_and(|end| now < end);
        let outcome = (!is_paused).then(|| self.refresh(now, accept));
        if let Some(latest) = self.latest.as_mut().filter(|latest| !latest.is_expired && now - latest.since >= MAX_AGE)
        {
            latest.is_expired = true;
            self.failing = Some(String::new());
            return Change::Expired;
        }
        match outcome {
            Some(Err(fault)) if self.failing != Some(fault.to_string()) => {
                self.failing = Some(fault.to_string());
                Change::Failed(fault)
            }
            Some(Ok(())) if self.failing.is_some() && self.latest.as_ref().is_none_or(|latest| !latest.is_expired) => {
                self.failing = None;
                Change::Recovered
            }
            _ => Change::None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::realtime::Sources;

    /// Looks at a file with some content after so many seconds. It tells the change, and whether a snapshot was accepted.
    fn watcher() -> impl FnMut(u64, &str) -> (&'static str, bool) {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut sources = Sources::new(Duration::ZERO);
        sources.add(file.path().to_str().unwrap()).unwrap();
        let mut watch = Watch::new(sources.all.remove(0));
        let start = Instant::now();
        move |seconds, content| {
            std::fs::write(&file, content).unwrap();
            let mut is_accepted = false;
            let change = watch.look(start + Duration::from_secs(seconds), |_| {
                is_accepted = true;
                Ok(())
            });
            let change = match change {
                Change::None => "",
                Change::Recovered => "recovered",
                Change::Failed(_) => "failed",
                Change::Expired => "expired",
            };
            (change, is_accepted)
        }
    }

    fn made_at(time: u32) -> String {
        format!(r#"{{"last_updated":{time},"data":{{"stations":[]}}}}"#)
    }

    #[test]
    fn a_snapshot_outlasts_ten_minutes_of_failures_and_no_more() {
        let mut look = watcher();
        assert_eq!(look(0, &made_at(50)), ("", true));
        assert_eq!(look(30, "<html>"), ("failed", false));
        assert_eq!(look(60, &made_at(60)), ("recovered", true));
        assert_eq!(look(100, &made_at(55)), ("failed", false));
        assert_eq!(look(659, &made_at(55)), ("", false));
        assert_eq!(look(660, "<html>"), ("expired", false));
        assert_eq!(look(730, "<html>"), ("failed", false));
        assert_eq!(look(760, &made_at(55)), ("recovered", true));
    }

    #[test]
    fn a_frozen_snapshot_expires_and_only_another_takes_its_place() {
        let undated =
            |id: &str| format!(r#"{{"data":{{"stations":[{{"station_id":"{id}","num_bikes_available":1}}]}}}}"#);
        for [frozen, next] in [[made_at(50), made_at(51)], [undated("a"), undated("b")]] {
            let mut look = watcher();
            assert_eq!([0, 599, 600].map(|seconds| look(seconds, &frozen).0), ["", "", "expired"]);
            assert_eq!(look(630, &frozen), ("", false));
            assert_eq!(look(660, &next), ("recovered", true));
            assert_eq!(look(5000, &made_at(99)), ("", true));
        }
    }
}
