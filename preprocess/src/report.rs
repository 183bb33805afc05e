//! What a build read, and what it left out and why.

use crate::{
    Error,
    publish::Published,
    tables::{Field, Table},
};
use serde::{Serialize, Serializer};
use serde_json::json;
use wayword_engine::FeedInfo;

/// The summary of a finished build.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The size of the blob.
    pub bytes: u64,
    /// One line for each input, on what was taken from it.
    pub read: Vec<String>,
    /// What was left out, by cause.
    pub skipped: Vec<Skipped>,
    /// What else may need attention.
    pub warnings: Vec<String>,
    /// What became of each of the blob's feeds.
    #[serde(serialize_with = "feeds_as_data")]
    pub feeds: Vec<FeedInfo>,
}

/// A feed as the report and `inspect --json` write it.
#[doc(hidden)]
pub fn feed_as_data(feed: &FeedInfo) -> serde_json::Value {
    let (first, last) = feed.service.map(|(first, last)| (first.to_string(), last.to_string())).unzip();
    let FeedInfo { name, status, stops, trips, error, .. } = feed;
    json!({"name": name, "status": status, "first": first, "last": last, "stops": stops, "trips": trips, "error": error})
}

fn feeds_as_data<S: Serializer>(feeds: &[FeedInfo], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(feeds.iter().map(feed_as_data))
}

/// Things that were left out for one cause.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// What they are, and why they were left out.
    pub reason: &'static str,
    /// How many there were.
    pub count: u64,
    /// The first of them.
    pub example: String,
}

/// Collects the report during a build.
pub(crate) struct Notes {
    report: Report,
    strict: bool,
}

impl Notes {
    pub fn new(strict: bool) -> Self {
        Self { report: Report::default(), strict }
    }

    /// Notes for an input that may turn out to be of no use.
    pub fn blank(&self) -> Self {
        Self::new(self.strict)
    }

    pub fn append(&mut self, mut more: Self) {
        self.report.read.append(&mut more.report.read);
        self.report.warnings.append(&mut more.report.warnings);
        for more in more.report.skipped {
            match self.report.skipped.iter_mut().find(|skipped| skipped.reason == more.reason) {
                Some(skipped) => skipped.count += more.count,
                None => self.report.skipped.push(more),
            }
        }
    }

    pub fn read(&mut self, line: String) {
        self.report.read.push(line);
    }

    pub fn warn(&mut self, warning: String) {
        self.report.warnings.push(warning);
    }

    pub fn warn_of_unread(&mut self, table: &Table<'_>, optional: &[Field]) {
        self.report.warnings.extend(table.unread_beside(optional));
    }

    /// Warns of an input that is of no use. In a strict build that is an error.
    pub fn doubt(&mut self, fault: Error) -> Result<(), Error> {
        if self.strict {
            return Err(fault);
        }
        self.warn(fault.to_string());
        Ok(())
    }

    /// Counts something that is left out, of a kind that every real input has.
    pub fn skip(&mut self, reason: &'static str, example: impl FnOnce() -> String) {
        match self.report.skipped.iter_mut().find(|skipped| skipped.reason == reason) {
            Some(skipped) => skipped.count += 1,
            None => self.report.skipped.push(Skipped { reason, count: 1, example: example() }),
        }
    }

    /// Counts something that is left out because it breaks its format's rules. In a strict build that is an error.
    pub fn reject(&mut self, reason: &'static str, fault: impl FnOnce() -> Error) -> Result<(), Error> {
        if !self.strict {
            self.skip(reason, || fault().to_string());
            return Ok(());
        }
        Err(match fault() {
            Error::Input { file, line, message } => Error::Input {
                file,
                line,
                message: format!("{message}; mend it, or build without --strict to skip it"),
            },
            other => other,
        })
    }

    pub fn into_report(self, Published { bytes, feeds }: Published) -> Report {
        Report { bytes, feeds, ..self.report }
    }
}
