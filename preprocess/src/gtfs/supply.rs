//! Reads all the feeds of a blob, and decides what becomes of each one that cannot be used.

use super::{Feed, LastGood};
use crate::{Error, Progress, config::Bbox, input, provenance::digest, report::Notes};
use std::path::{Path, PathBuf};
use wayword_engine::time::date_of;
use wayword_formats::{FeedFigures, FeedReports, Input};

/// The percentage of its last good copy's trips that a feed may lose.
const USUAL_MAX_LOSS: f64 = 50.0;

#[derive(Clone, Copy)]
pub struct FeedPolicy<'a> {
    pub bbox: Option<Bbox>,
    pub skips_bad_feeds: bool,
    pub last_good: Option<&'a Path>,
    pub max_loss: Option<f64>,
    pub refuses_expired: bool,
}

#[derive(Default)]
pub struct Supply {
    pub feeds: Vec<Feed>,
    /// The file of each of the feeds.
    pub inputs: Vec<(String, Input)>,
    /// Also of the feeds that were left out.
    pub reports: FeedReports,
    pub copies: LastGood,
}

/// A feed that can be used, with what its reading has to report.
struct Usable {
    feed: Feed,
    input: (String, Input),
    notes: Notes,
}

fn has_expired(last_day: i32) -> bool {
    (i64::from(last_day) + 1) * 86_400 < jiff::Timestamp::now().as_second()
}

/// One fault stays as it is, and several become one that names them all.
fn all_of(mut faults: Vec<(&Path, Error)>) -> Option<Error> {
    if faults.len() < 2 {
        return faults.pop().map(|(_, fault)| fault);
    }
    let files = Vec::from_iter(faults.iter().map(|(path, _)| path.display().to_string()));
    let causes = String::from_iter(faults.iter().map(|(_, fault)| format!("\n  {fault}")));
    Some(Error::in_file(files.join(", "), format!("these {} feeds cannot be used:{causes}", faults.len())))
}

impl FeedPolicy<'_> {
    pub fn validate(&self) -> Result<(), Error> {
        match self.max_loss {
            Some(_) if self.last_good.is_none() => {
                Err(Error::config("--max-loss compares a feed with its last good copy; add --last-good FOLDER"))
            }
            Some(loss) if !(0.0..=100.0).contains(&loss) => {
                Err(Error::config("give --max-loss in percent, from 0 to 100"))
            }
            _ => Ok(()),
        }
    }

    fn read(&self, path: &Path, name: &str, notes: &Notes, progress: &dyn Progress) -> Result<Usable, Error> {
        progress.stage(&format!("reading {}", path.display()), 0);
        let mut notes = notes.blank();
        let (feed, input) = rayon::join(|| Feed::read(path, name, self.bbox, &mut notes), || digest(path));
        let feed = feed?;
        let [_, last_day] = feed.figures().days;
        if has_expired(last_day) {
            let last = date_of(last_day);
            if self.refuses_expired {
                let message = format!("it expired on {last}; get a newer feed, or leave out --strict");
                return Err(Error::in_file(path.display(), message));
            }
            notes.warn(format!("{} expired on {last}; get a newer feed, or ask for dates up to then", path.display()));
        }
        let input = input.map_err(|cause| Error::unreadable(path, &cause))?;
        Ok(Usable { feed, input: (input::file_name(path), input), notes })
    }

    /// A feed with far fewer trips than its copy has collapsed, unless that copy has expired and the feed has not.
    fn check_loss(&self, path: &Path, usable: Usable, copies: &LastGood) -> Result<Usable, Error> {
        let FeedFigures { trips, days: [_, last_day], .. } = usable.feed.figures();
        let copy = copies.remembered(&usable.feed.label);
        let Some(copy) = copy.filter(|copy| !has_expired(copy.last_day) || has_expired(last_day)) else {
            return Ok(usable);
        };
        if 100.0 * f64::from(trips) >= (100.0 - self.max_loss.unwrap_or(USUAL_MAX_LOSS)) * f64::from(copy.trips) {
            return Ok(usable);
        }
        let message =
            format!("it has {trips} trips, and its last good copy {}; if that is meant, raise --max-loss", copy.trips);
        Err(Error::in_file(path.display(), message))
    }

    /// Reads every feed, even after one that stops the build.
    pub fn supply(&self, paths: &[PathBuf], notes: &mut Notes, progress: &dyn Progress) -> Result<Supply, Error> {
        let mut supply = Supply { copies: LastGood::open(self.last_good)?, ..Supply::default() };
        let mut names: Vec<String> = Vec::new();
        let mut faults = Vec::new();
        for path in paths {
            let name = input::label(path, names.iter().map(String::as_str));
            let own =
                self.read(path, &name, notes, progress).and_then(|own| self.check_loss(path, own, &supply.copies));
            let error = own.as_ref().err().map(Error::to_string).unwrap_or_default();
            let usable = match own {
                Ok(own) => {
                    supply.copies.note_fresh(&name, path, own.feed.figures());
                    Some(own)
                }
                Err(fault) => {
                    let copy = supply.copies.copy_of(&name).map(|copy| self.read(&copy, &name, notes, progress));
                    match &copy {
                        Some(Ok(_)) => notes.warn(format!("{fault}; its last good copy takes its place")),
                        _ => faults.push((path.as_path(), fault)),
                    }
                    copy.and_then(|copy| copy.inspect_err(|fault| notes.warn(fault.to_string())).ok())
                }
            };
            supply.reports.names.push(&name);
            supply.reports.errors.push(&error);
            supply.reports.figures.push(usable.as_ref().map(|usable| usable.feed.figures()).unwrap_or_default());
            if let Some(Usable { feed, input, notes: its_notes }) = usable {
                notes.append(its_notes);
                supply.feeds.push(feed);
                supply.inputs.push(input);
            }
            names.push(name);
        }
        if self.skips_bad_feeds && !supply.feeds.is_empty() {
            faults.drain(..).for_each(|(_, fault)| notes.warn(format!("{fault}; this feed is left out")));
        }
        all_of(faults).map_or(Ok(supply), Err)
    }
}
