//! An open blob.

use crate::{
    Error, Prepared, Router, Summary, Time, error::blob_fault, live::SideTable, memo::Memo, time::Zone, view::View,
};
use alloc::{boxed::Box, sync::Arc};
use wayword_formats::container::{ALIGNMENT, Buffer, Directory};

/// An open blob with any live data. The public `Atlas` wraps it, and documents these methods.
pub struct Atlas {
    blob: Arc<Blob>,
    live: Option<Box<SideTable>>,
}

/// The part that atlases share when they differ only in their live data.
struct Blob {
    storage: Box<dyn AsRef<[u8]> + Send + Sync>,
    directory: Directory,
    memo: Memo,
}

impl Blob {
    fn bytes(&self) -> &[u8] {
        (*self.storage).as_ref()
    }
}

impl Atlas {
    pub fn from_bytes(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> Result<Self, Error> {
        let mut storage: Box<dyn AsRef<[u8]> + Send + Sync> = Box::new(bytes);
        let directory = Directory::parse((*storage).as_ref()).map_err(blob_fault)?;
        if !(*storage).as_ref().as_ptr().addr().is_multiple_of(ALIGNMENT) {
            let mut aligned = Buffer::with_capacity((*storage).as_ref().len());
            aligned.extend_from_slice((*storage).as_ref());
            storage = Box::new(aligned);
        }
        let memo = Memo::new(&directory);
        View::new((*storage).as_ref(), &directory, &memo).map_err(blob_fault)?;
        Ok(Self { blob: Arc::new(Blob { storage, directory, memo }), live: None })
    }

    /// An atlas that shares this blob, and has `live` as its only live data.
    pub fn with_side_table(&self, live: Option<SideTable>) -> Self {
        Self { blob: self.blob.clone(), live: live.map(Box::new) }
    }

    pub fn view(&self) -> View<'_> {
        let view = View::new(self.blob.bytes(), &self.blob.directory, &self.blob.memo);
        view.expect("the same bytes passed when the atlas was opened").with_live(self.live.as_deref())
    }

    pub fn verify_checksums(&self) -> Result<(), Error> {
        self.blob.directory.check_sums(self.blob.bytes()).map_err(blob_fault)
    }

    pub fn verify(&self) -> Result<(), Error> {
        self.verify_checksums()?;
        crate::verify::all(&self.view().as_built())
    }

    pub fn pattern(&self, name_or_expression: &str) -> Result<Prepared, Error> {
        Prepared::find_or_compile(&self.view(), name_or_expression)
    }

    pub fn modes(&self, letters: &str) -> Result<Prepared, Error> {
        self.pattern(&crate::pattern::expression_of_modes(&self.view(), letters)?)
    }

    pub fn default_pattern(&self) -> Result<Prepared, Error> {
        Prepared::declared(&self.view(), 0)
    }

    pub fn router(&self) -> Router<'_> {
        Router::new(self.view())
    }

    pub fn time(&self, text: &str, now: Time) -> Result<Time, Error> {
        Zone::of(&self.view()).read(text, now)
    }

    pub fn time_at(&self, unix_seconds: i64) -> Time {
        Zone::of(&self.view()).at(unix_seconds.saturating_mul(1000))
    }

    pub fn summary(&self) -> Result<Summary, Error> {
        Summary::of(&self.view())
    }

    pub fn live(&self) -> Option<&crate::LiveSummary> {
        self.live.as_ref().map(|side| &side.metadata.summary)
    }
}

impl core::fmt::Debug for Atlas {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Atlas").field("bytes", &self.blob.bytes().len()).finish_non_exhaustive()
    }
}
