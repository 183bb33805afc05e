//! An open blob.

use crate::{Error, Pattern, Router, Summary, Time, measured::Measured, time::Zone, view::View};
use alloc::{boxed::Box, sync::Arc};
use wayword_formats::container::{ALIGNMENT, Buffer, Directory};

/// An open blob: a network with its declared patterns and their indexes. Share one between threads.
pub struct Atlas {
    blob: Arc<Blob>,
    #[cfg(feature = "live")]
    live: Option<Box<crate::metric::live::SideTable>>,
}

/// What atlases share that differ only in their live data.
struct Blob {
    storage: Box<dyn AsRef<[u8]> + Send + Sync>,
    directory: Directory,
    measured: Measured,
}

impl Blob {
    fn bytes(&self) -> &[u8] {
        (*self.storage).as_ref()
    }
}

impl Atlas {
    /// Maps a blob into memory. This checks the header and the bounds of each array, and scans nothing.
    ///
    /// Replace a blob by renaming another over it, as `wayword build` does. Writing into an open one is undefined.
    #[cfg(feature = "std")]
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        let file = std::fs::File::open(path)?;
        if !file.metadata()?.is_file() {
            return Err(Error::from_fault(wayword_formats::container::Fault::NotABlob));
        }
        // SAFETY: the map is read-only, and blobs are replaced by renaming, so its bytes do not change.
        #[allow(unsafe_code)]
        let map = unsafe { memmap2::Mmap::map(&file)? };
        Self::from_bytes(map)
    }

    /// Opens a blob that is already in memory or flash. It is read in place if it is aligned to 16 bytes, and copied
    /// otherwise.
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        let mut storage: Box<dyn AsRef<[u8]> + Send + Sync> = Box::new(bytes);
        let directory = Directory::parse((*storage).as_ref()).map_err(Error::from_fault)?;
        if !(*storage).as_ref().as_ptr().addr().is_multiple_of(ALIGNMENT) {
            let mut aligned = Buffer::with_capacity((*storage).as_ref().len());
            aligned.extend_from_slice((*storage).as_ref());
            storage = Box::new(aligned);
        }
        let measured = Measured::default();
        View::new((*storage).as_ref(), &directory, &measured).map_err(Error::from_fault)?;
        Ok(Self {
            blob: Arc::new(Blob { storage, directory, measured }),
            #[cfg(feature = "live")]
            live: None,
        })
    }

    /// Reads the whole blob and compares it with its checksums.
    pub fn verify_checksums(&self) -> Result<(), Error> {
        self.blob.directory.check_sums(self.blob.bytes()).map_err(Error::from_fault)
    }

    /// Checks the checksums and every invariant that queries rely on. After it, no query can fail on the data.
    pub fn verify(&self) -> Result<(), Error> {
        self.verify_checksums()?;
        crate::verify::all(&self.view().as_built())
    }

    /// Finds a declared pattern by its name, or compiles an expression. An expression with the same language as a
    /// declared pattern gets that pattern's indexes.
    pub fn pattern(&self, name_or_expression: &str) -> Result<Pattern, Error> {
        Pattern::find_or_compile(&self.view(), name_or_expression)
    }

    /// TRANSIMS's form of a pattern: `wcw` is `[walk]+ [car]+ [walk]+`. The letters are `w` walk, `i` bike, `c` car,
    /// `b` bus, `r` rail and `t` any ride, or on a table its tags.
    pub fn modes(&self, letters: &str) -> Result<Pattern, Error> {
        Pattern::of_modes(&self.view(), letters)
    }

    /// The first declared pattern.
    pub fn default_pattern(&self) -> Result<Pattern, Error> {
        Pattern::by_number(&self.view(), 0)
    }

    /// Reads lines such as `S -> a S b | ()`. The first symbol starts. A word without a rule is a tag; `[…]` and `.`
    /// match one edge as in a pattern, and `#` begins a comment.
    #[cfg(feature = "queries")]
    pub fn grammar(&self, text: &str) -> Result<crate::Grammar, Error> {
        let rules = crate::pattern::grammar::Rules::compile(&self.view(), text)?;
        Ok(crate::Grammar { rules, search: crate::queries::by_grammar })
    }

    /// Makes a router, which owns the memory that searches need. Keep one for each thread.
    pub fn router(&self) -> Router<'_> {
        Router::new(self.view())
    }

    /// Reads a local date and time such as `2026-06-01T08:10`. A time that occurs twice means the first, unless it
    /// ends in an offset.
    ///
    /// A time alone, such as `08:10`, is on the date of `now` if the timetable covers it, and otherwise on the first
    /// day of service.
    pub fn time(&self, text: &str, now: Time) -> Result<Time, Error> {
        Zone::of(&self.view()).read(text, now)
    }

    /// The moment that is `unix_seconds` after the start of 1970 in UTC. A blob without a timetable has no zone, and
    /// shows it unshifted.
    pub fn time_at(&self, unix_seconds: i64) -> Time {
        Zone::of(&self.view()).at(unix_seconds.saturating_mul(1000))
    }

    /// What the blob holds.
    pub fn summary(&self) -> Result<Summary, Error> {
        Summary::of(&self.view())
    }

    #[doc(hidden)]
    pub fn view(&self) -> View<'_> {
        let view = View::new(self.blob.bytes(), &self.blob.directory, &self.blob.measured)
            .expect("the same bytes passed when the atlas was opened");
        #[cfg(feature = "live")]
        let view = view.with_live(self.live.as_deref());
        view
    }
}

#[cfg(feature = "live")]
impl Atlas {
    /// The same blob with live data, in place of any that this atlas has. It shares the blob, which does not change, and
    /// takes the same patterns. Of two updates for one run, the later counts.
    ///
    /// What matches nothing in the blob is counted in [`Atlas::live`], and is no error.
    pub fn with_live<'s>(&self, snapshots: impl IntoIterator<Item = &'s crate::Snapshot>) -> Result<Self, Error> {
        let live = crate::live::apply(&self.view().as_built(), &mut snapshots.into_iter())?;
        Ok(Self { blob: self.blob.clone(), live: live.map(Box::new) })
    }

    /// What came of its live data, if it has any.
    pub fn live(&self) -> Option<&crate::LiveSummary> {
        self.live.as_ref().map(|side| &side.news.summary)
    }
}

#[cfg(feature = "names")]
impl Atlas {
    /// Up to `limit` addresses, streets, towns, stops and other places that a text may mean, the best first. Of those that fit
    /// equally well, the important ones and those that lie `near` come first. A position as the text gives what lies there.
    ///
    /// It fails if the blob has no names, or the text is empty or has over 200 characters.
    pub fn find(
        &self,
        text: &str,
        near: Option<crate::Coordinate>,
        limit: usize,
    ) -> Result<alloc::vec::Vec<crate::Place>, Error> {
        crate::names::find(&self.view(), text, near, limit)
    }
}

#[cfg(feature = "queries")]
impl Pattern {
    /// The same routes, with at most that many left turns: `P & [!left]* ([left] [!left]*){,K}`.
    pub fn with_max_left_turns(&self, atlas: &Atlas, turns: u32) -> Result<Self, Error> {
        self.limit_left_turns(&atlas.view(), turns)
    }

    /// The same routes, interrupted to visit a place of each kind, in whichever order is best. Up to 6 kinds.
    pub fn with_visits(&self, atlas: &Atlas, kinds: &[&str]) -> Result<Self, Error> {
        self.add_visits(&atlas.view(), kinds)
    }

    /// The same routes, where each visit to a place of that kind takes that long. Later connections shift with it.
    pub fn with_stay(&self, atlas: &Atlas, kind: &str, stay: core::time::Duration) -> Result<Self, Error> {
        self.add_stay(&atlas.view(), kind, stay)
    }
}

impl core::fmt::Debug for Atlas {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Atlas").field("bytes", &self.blob.bytes().len()).finish_non_exhaustive()
    }
}
