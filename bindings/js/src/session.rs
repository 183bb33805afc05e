//! An open blob, with what is kept from one request to the next.

use alloc::{format, string::String, sync::Arc, vec::Vec};
use core::cell::{OnceCell, RefCell};
use wayword_answer::{
    Freshness, Overlays, PatternOptions, Price, Question, compact,
    requests::{
        self, Extent, Host, Refusal,
        limits::Caps,
        page,
        parameters::Pairs,
        tiles::{self, Group, Square},
    },
};
use wayword_engine::{
    Atlas, Error, Prepared, Router, Time,
    customize::{Positions, SizeLimits, sections::with_overlay},
    router::Memory,
    threads::Threads,
};
use wayword_formats::container::Buffer;
use wayword_live::{Snapshot, with_live};

const KEPT_PATTERNS: usize = 16;

struct Kept {
    options: PatternOptions,
    pattern: Arc<Prepared>,
    /// The steps that its requests have taken. `None` once customizing has been tried.
    spent: Option<u64>,
}

pub struct Session {
    /// The atlas with any live data.
    atlas: Atlas,
    caps: Caps,
    now: Time,
    /// The most recently used pattern comes last.
    patterns: RefCell<Vec<Kept>>,
    memory: RefCell<Memory>,
    /// This field and the next two are computed when the map page first needs them.
    extent: OnceCell<Extent>,
    groups: OnceCell<Vec<Group>>,
}

impl Session {
    pub fn open(blob: Buffer, caps: Caps) -> Result<Self, Refusal> {
        let atlas = Atlas::from_bytes(blob)?;
        atlas.verify_checksums()?;
        Ok(Self {
            now: atlas.time_at(0),
            atlas,
            caps,
            patterns: RefCell::default(),
            memory: RefCell::default(),
            extent: OnceCell::new(),
            groups: OnceCell::new(),
        })
    }

    pub fn has_zone(&self) -> bool {
        self.atlas.view().timetable.is_some()
    }

    /// A blob without a time zone takes the caller's local time as its own.
    pub fn set_clock(&mut self, unix_seconds: i64, utc_offset: i32) {
        let shift = if self.has_zone() { 0 } else { utc_offset };
        self.now = self.atlas.time_at(unix_seconds + i64::from(shift));
    }

    /// Returns the summary of the live data as JSON. On an error, the atlas stays as it was.
    pub fn set_live<'b>(&mut self, sources: impl Iterator<Item = (String, &'b [u8])>) -> Result<String, Refusal> {
        let mut snapshots = Vec::new();
        for ((feed, bytes), number) in sources.zip(1..) {
            let snapshot = Snapshot::new(bytes).map_err(|fault| Refusal::bad(format!("source {number}: {fault}")))?;
            snapshots.push(if feed.is_empty() { snapshot } else { snapshot.for_feed(&feed) });
        }
        self.atlas = with_live(&self.atlas, &snapshots)?;
        // The searches remember which runs there are, so they must forget them.
        self.memory.take();
        Ok(compact(&Freshness::of(&self.atlas.router())))
    }

    pub fn answer(&self, path: &str, body: &str, pairs: Pairs) -> Result<Vec<u8>, Refusal> {
        let mut router = self.atlas.router();
        router.memory = self.memory.take();
        let answer = self.answer_with(&mut router, path, body, pairs);
        self.memory.replace(router.memory);
        answer
    }

    fn answer_with(&self, router: &mut Router<'_>, path: &str, body: &str, pairs: Pairs) -> Result<Vec<u8>, Refusal> {
        let extent = || self.extent.get_or_init(|| Extent::of(&self.atlas));
        let json = match path {
            "/page/about" => page::about(self, "", &self.atlas.summary()?, extent()),
            "/page/pattern" => page::pattern(self, router, pairs),
            "/page/gpx" => page::gpx(self, router, pairs),
            "/page/searched" => return page::searched(self, router, pairs),
            _ if !path.starts_with("/tiles/") => requests::by_path(self, router, path, pairs, body),
            _ => {
                let square = Square::of_path(path)?;
                let groups = self.groups.get_or_init(|| tiles::groups(&router.view, extent()));
                return Ok(tiles::tile(&router.view, extent(), groups, square));
            }
        };
        json.map(Vec::from)
    }
}

impl Overlays for Session {
    fn kept(&self, options: &PatternOptions) -> Option<Arc<Prepared>> {
        self.pattern(options).ok()
    }

    fn customized(&self, question: &Question) -> Option<Arc<Prepared>> {
        // That makes it the most recently used.
        self.kept(&question.options.pattern)?;
        let mut all = self.patterns.borrow_mut();
        let (asked, older) = all.split_last_mut()?;
        asked.spent.take()?;
        let view = self.atlas.view().as_built();
        let memory = (self.caps.max_memory_mib as usize).saturating_mul(1 << 20);
        let positions = Positions::stored(&view, question.pattern.automaton()).ok()??;
        let limits = SizeLimits::most(&view).within(memory, question.pattern.automaton());
        let pattern = Arc::new(with_overlay(&view, &question.pattern, &positions, limits, Threads::ONE).ok()?);
        asked.pattern = pattern.clone();
        // The overlays that are kept take at most a quarter of a search's memory, but for the latest.
        let mut bytes = pattern.bytes();
        let fitting = older.iter().rev().take_while(|kept| {
            bytes += kept.pattern.bytes();
            bytes <= memory / 4
        });
        let evicted = older.len() - fitting.count();
        all.drain(..evicted);
        Some(pattern)
    }

    /// There is no background here, so the request that passes the price waits.
    fn count_work(&self, question: &Question, steps: u64, price: Price) {
        let spend = |kept: &mut Kept| {
            kept.spent = kept.spent.map(|spent| spent.saturating_add(steps));
            kept.spent
        };
        let spent =
            self.patterns.borrow_mut().iter_mut().find(|kept| kept.options == question.options.pattern).and_then(spend);
        if spent >= Some(price.steps) {
            self.customized(question);
        }
    }
}

impl Host for Session {
    fn atlas(&self) -> &Atlas {
        &self.atlas
    }

    fn caps(&self) -> Caps {
        self.caps
    }

    fn overlays(&self) -> &dyn Overlays {
        self
    }

    fn now(&self) -> Time {
        self.now
    }

    fn pattern(&self, options: &PatternOptions) -> Result<Arc<Prepared>, Error> {
        let mut kept = self.patterns.borrow_mut();
        let asked = match kept.iter().position(|known| known.options == *options) {
            Some(position) => kept.remove(position),
            None => Kept { options: options.clone(), pattern: Arc::new(options.compile(&self.atlas)?), spent: Some(0) },
        };
        if kept.len() == KEPT_PATTERNS {
            kept.remove(0);
        }
        let pattern = asked.pattern.clone();
        kept.push(asked);
        Ok(pattern)
    }
}
