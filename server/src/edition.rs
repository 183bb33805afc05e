//! One blob as it is served, with all that is kept for it.

use crate::{
    limits::Limits,
    workers::{Memories, Workers},
};
use std::{
    path::Path,
    sync::{Arc, OnceLock},
    time::SystemTime,
};
use wayword_answer::requests::osrm::Profile;
use wayword_answer::{
    Overlays, PatternOptions, Price, Question,
    requests::{Extent, Host, limits::Caps, tiles::Group},
};
use wayword_engine::{Atlas, Prepared, Summary, Time};
use wayword_jobs::{Error, Patterns, blob, pipeline::thread_count};

pub struct Edition {
    /// The atlas without live data.
    pub atlas: Arc<Atlas>,
    pub summary: Summary,
    pub extent: Extent,
    pub limits: Limits,
    pub patterns: Patterns,
    /// Differs from one edition to the next.
    pub stamp: u64,
    /// The index for tiles, built when the first tile is asked for.
    pub groups: OnceLock<Vec<Group>>,
    /// When the blob's file was last modified.
    pub modified: Option<SystemTime>,
    /// One for each declared pattern.
    pub profiles: Vec<Profile>,
    pub memories: Memories,
    pub workers: Workers,
}

impl Edition {
    pub fn open(path: &Path, stamp: u64, limits: Limits) -> Result<Arc<Self>, Error> {
        let atlas = Arc::new(blob::open_checked(path)?);
        let summary = atlas.summary()?;
        let extent = Extent::of(&atlas);
        let profiles = summary
            .patterns
            .iter()
            .map(|declared| Profile::new(&atlas, &declared.name, limits.caps, atlas.now()))
            .collect::<Result<_, _>>()?;
        let workers = Workers::start(thread_count(limits.threads))?;
        Ok(Arc::new(Self {
            atlas,
            summary,
            extent,
            limits,
            patterns: Patterns::within(limits.cache_mib),
            stamp,
            groups: OnceLock::new(),
            modified: path.metadata().and_then(|file| file.modified()).ok(),
            profiles,
            memories: Memories::default(),
            workers,
        }))
    }
}

impl Overlays for Edition {
    fn kept(&self, options: &PatternOptions) -> Option<Arc<Prepared>> {
        self.pattern(options).ok()
    }

    fn customized(&self, question: &Question) -> Option<Arc<Prepared>> {
        self.patterns.of(&self.atlas).customized(question)
    }

    fn count_work(&self, question: &Question, steps: u64, price: Price) {
        self.patterns.of(&self.atlas).count_work(question, steps, price);
    }
}

impl Host for Edition {
    fn atlas(&self) -> &Atlas {
        &self.atlas
    }

    fn caps(&self) -> Caps {
        self.limits.caps
    }

    fn overlays(&self) -> &dyn Overlays {
        self
    }

    fn now(&self) -> Time {
        self.atlas.now()
    }

    fn pattern(&self, options: &PatternOptions) -> Result<Arc<Prepared>, wayword_engine::Error> {
        self.patterns.compiled(&self.atlas, options)
    }
}
