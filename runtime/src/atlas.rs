//! An open blob.

use crate::{Error, Pattern, Router, Summary, Time};
use core::fmt;

/// An open blob: a network with its declared patterns and their indexes. Share one between threads.
pub struct Atlas(#[doc(hidden)] pub wayword_engine::Atlas);

impl Atlas {
    /// Maps a blob into memory. This checks the header and the bounds of each array, and scans nothing.
    ///
    /// Replace a blob by renaming another over it, as `wayword build` does. Writing into an open one is undefined.
    #[cfg(feature = "std")]
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        wayword_engine::Atlas::open(path).map(Self)
    }

    /// Opens a blob that is already in memory or flash. It is read in place if it is aligned to 16 bytes, and copied
    /// otherwise.
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        wayword_engine::Atlas::from_bytes(bytes).map(Self)
    }

    /// Reads the whole blob and compares it with its checksums.
    pub fn verify_checksums(&self) -> Result<(), Error> {
        self.0.verify_checksums()
    }

    /// Checks the checksums and every invariant that queries rely on. After it, no query can fail on the data.
    pub fn verify(&self) -> Result<(), Error> {
        self.0.verify()
    }

    /// Finds a declared pattern by its name, or compiles an expression. An expression with the same language as a
    /// declared pattern gets that pattern's indexes.
    pub fn pattern(&self, name_or_expression: &str) -> Result<Pattern, Error> {
        self.0.pattern(name_or_expression).map(Pattern)
    }

    /// Compiles a pattern in TRANSIMS's form: `wcw` means `[walk]+ [car]+ [walk]+`. The letters are `w` walk, `i` bike,
    /// `c` car, `b` bus, `r` rail and `t` any ride. On an edge table they are the table's tags.
    pub fn modes(&self, letters: &str) -> Result<Pattern, Error> {
        self.0.modes(letters).map(Pattern)
    }

    /// The first declared pattern.
    pub fn default_pattern(&self) -> Result<Pattern, Error> {
        self.0.default_pattern().map(Pattern)
    }

    /// Makes a router, which owns the memory that searches need. Keep one for each thread.
    pub fn router(&self) -> Router<'_> {
        Router(self.0.router())
    }

    /// Reads a local date and time such as `2026-06-01T08:10`. A time that occurs twice means the first, unless it
    /// ends in an offset.
    ///
    /// A time alone, such as `08:10`, is on the date of `now` if the timetable covers it, and otherwise on the first
    /// day of service.
    pub fn time(&self, text: &str, now: Time) -> Result<Time, Error> {
        self.0.time(text, now)
    }

    /// The moment that is `unix_seconds` after the start of 1970 in UTC. A blob without a timetable has no zone, and
    /// shows it unshifted.
    pub fn time_at(&self, unix_seconds: i64) -> Time {
        self.0.time_at(unix_seconds)
    }

    /// The current time, at which a query without a time leaves. On a blob without a timetable, it is what this
    /// machine's clock shows.
    #[cfg(feature = "std")]
    pub fn now(&self) -> Time {
        self.0.now()
    }

    /// Describes the blob's contents.
    pub fn summary(&self) -> Result<Summary, Error> {
        self.0.summary()
    }
}

impl fmt::Debug for Atlas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
