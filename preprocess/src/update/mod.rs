//! Changes a blob without the inputs that it was built from.

mod costs;
mod timetable;

use crate::{Error, Progress, Report, blob, costs::Source, publish::Output, report::Notes, would_replace};
use std::path::{Path, PathBuf};

/// What to update. It has either traffic, delays or feeds, which replace all that the blob had of that kind.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Update {
    /// The blob to start from.
    pub blob: PathBuf,
    /// The blob to write, which may be the same.
    pub output: PathBuf,
    /// Speeds for a map's car layer.
    pub traffic: Option<PathBuf>,
    /// Delays for a table's edges.
    pub delays: Option<PathBuf>,
    /// Timetables, each a zip or a folder.
    pub gtfs: Vec<PathBuf>,
    /// Whether a feed with a faulty row, or one that has expired, cannot be used.
    pub strict: bool,
    /// Whether a feed that cannot be used is left out, if another is left.
    pub skip_bad_feeds: bool,
    /// A folder for a copy of each feed that was published, which takes the place of a bad feed.
    pub last_good: Option<PathBuf>,
    /// The percentage of its copy's trips that a feed may lose; 50 by default.
    pub max_loss: Option<f64>,
    /// How many threads to use; all cores by default.
    pub threads: Option<usize>,
}

impl Update {
    /// Every file and folder that is read, besides the blob.
    #[doc(hidden)]
    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        self.traffic.iter().chain(&self.delays).chain(&self.gtfs).map(PathBuf::as_path)
    }

    fn validate(&self) -> Result<(), Error> {
        let given = [self.traffic.is_some(), self.delays.is_some(), !self.gtfs.is_empty()];
        if given.into_iter().filter(|&is_given| is_given).count() != 1 {
            return Err(Error::config("give either --traffic FILE or --delays FILE or --gtfs FEED"));
        }
        if self.gtfs.is_empty() && (self.skip_bad_feeds || self.last_good.is_some() || self.max_loss.is_some()) {
            return Err(Error::config("--skip-bad-feeds, --last-good and --max-loss belong to feeds; add --gtfs"));
        }
        if self.files_read().any(|input| would_replace(&self.output, input)) {
            return Err(Error::config("the output would replace the input; give another --output"));
        }
        Ok(())
    }
}

/// Writes a blob with new costs or new timetables. The output is replaced only by a whole blob.
pub fn update(update: &Update, progress: &dyn Progress) -> Result<Report, Error> {
    update.validate()?;
    crate::with_threads(update.threads, || {
        let old = blob::open_checked(&update.blob)?;
        let output = Output::prepare(&update.output)?;
        let mut notes = Notes::new(update.strict);
        let copies = match Source::of(update.traffic.as_deref(), update.delays.as_deref()) {
            Some(source) => costs::write(&old, source, &output, &mut notes, progress).map(|()| Default::default())?,
            None => timetable::write(&old, update, &output, &mut notes, progress)?,
        };
        let published = output.publish(|_| Ok(()))?;
        copies.keep_copies(&mut notes);
        Ok(notes.into_report(published))
    })
}
