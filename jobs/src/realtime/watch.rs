//! One source over time. Its last snapshot is kept through a failure, but not for ever.

use super::{fetch::Validators, source::Source};
use crate::error::Error;
use std::time::{Duration, Instant};
use wayword_engine::live::Snapshot;

/// After failing for this long, the timetable is the better guess.
const PATIENCE: Duration = Duration::from_secs(600);

/// What a look at a source has found.
pub enum Change {
    None,
    /// It works again, after failures.
    Recovered,
    /// It has begun to fail, or fails in another way.
    Failed(Error),
    /// Its snapshot is no longer to be used.
    Expired,
}

pub struct Watch {
    source: Source,
    validators: Validators,
    /// Whether a snapshot of it is in use, and when that was made.
    held: Option<Option<i64>>,
    /// Since when, and the latest message.
    failing: Option<(Instant, String)>,
}

impl Watch {
    pub fn new(source: Source) -> Self {
        Self { source, validators: Validators::default(), held: None, failing: None }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    fn refresh(&mut self, accept: impl FnOnce(Snapshot) -> Result<(), Error>) -> Result<(), Error> {
        let Some((snapshot, validators)) = self.source.read_if_changed(&self.validators)? else { return Ok(()) };
        let time = snapshot.unix_seconds();
        if time.zip(self.held.flatten()).is_some_and(|(new, held)| new < held) {
            return Err(self.source.blame(&"its snapshot is older than the one in use; check for a stale cache"));
        }
        accept(snapshot)?;
        self.validators = validators;
        self.held = Some(time);
        Ok(())
    }

    /// Hands `accept` the snapshot, unless it is known to be the last one. `now` is when the look begins.
    pub fn look(&mut self, now: Instant, accept: impl FnOnce(Snapshot) -> Result<(), Error>) -> Change {
        let Err(fault) = self.refresh(accept) else {
            return if self.failing.take().is_some() { Change::Recovered } else { Change::None };
        };
        let (since, message) = self.failing.get_or_insert((now, String::new()));
        if now.duration_since(*since) >= PATIENCE && self.held.take().is_some() {
            self.validators = Validators::default();
            return Change::Expired;
        }
        if std::mem::replace(message, fault.to_string()) == *message { Change::None } else { Change::Failed(fault) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::realtime::Sources;

    #[test]
    fn a_snapshot_outlasts_ten_minutes_of_failures_and_no_more() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut sources = Sources::new(Duration::ZERO);
        sources.add(file.path().to_str().unwrap()).unwrap();
        let mut watch = Watch::new(sources.into_vec().remove(0));
        let start = Instant::now();
        let mut look = |seconds: u64, content: &str| {
            std::fs::write(&file, content).unwrap();
            let mut accepted = None;
            let change = watch.look(start + Duration::from_secs(seconds), |new| {
                accepted = new.unix_seconds();
                Ok(())
            });
            let change = match change {
                Change::None => "",
                Change::Recovered => "recovered",
                Change::Failed(_) => "failed",
                Change::Expired => "expired",
            };
            (change, accepted)
        };
        let made_at = |time: u32| format!(r#"{{"last_updated":{time},"data":{{"stations":[]}}}}"#);
        assert_eq!(look(0, &made_at(50)), ("", Some(50)));
        assert_eq!(look(30, "<html>"), ("failed", None));
        assert_eq!(look(60, &made_at(60)), ("recovered", Some(60)));
        assert_eq!(look(100, &made_at(55)), ("failed", None));
        assert_eq!(look(699, &made_at(55)), ("", None));
        assert_eq!(look(700, "<html>"), ("expired", None));
        assert_eq!(look(730, "<html>"), ("failed", None));
        assert_eq!(look(760, &made_at(55)), ("recovered", Some(55)));
    }
}
