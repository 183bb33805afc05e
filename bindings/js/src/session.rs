//! An open blob, with what is kept from one request to the next.

use alloc::{format, sync::Arc, vec::Vec};
use core::cell::RefCell;
use wayword_formats::container::Buffer;
use wayword_requests::{Cause, Host, Refusal, limits::Caps, parameters::Pairs};
use wayword_runtime::{Atlas, Error, Pattern, Router, Time, answer::internal::Recipe, internal::Memory};

const KEPT_PATTERNS: usize = 16;

pub struct Session {
    /// With any live data.
    atlas: Atlas,
    caps: Caps,
    now: Time,
    /// The latest last.
    patterns: RefCell<Vec<(Recipe, Arc<Pattern>)>>,
    memory: RefCell<Memory>,
    #[cfg(feature = "full")]
    page: crate::full::Page,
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
            #[cfg(feature = "full")]
            page: Default::default(),
        })
    }

    pub fn has_zone(&self) -> bool {
        self.atlas.view().timetable.is_some()
    }

    /// Without a zone, its now is what the caller's clock shows.
    pub fn set_clock(&mut self, unix_seconds: i64, utc_offset: i32) {
        let shift = if self.has_zone() { 0 } else { utc_offset };
        self.now = self.atlas.time_at(unix_seconds + i64::from(shift));
    }

    /// The searches remember which runs there are, so they must forget them.
    #[cfg(feature = "full")]
    pub fn atlas_to_change(&mut self) -> &mut Atlas {
        self.memory.take();
        &mut self.atlas
    }

    pub fn answer(&self, path: &str, body: &str, pairs: Pairs) -> Result<Vec<u8>, Refusal> {
        let mut router = self.atlas.router();
        router.swap_memory(&mut self.memory.borrow_mut());
        let answer = self.answer_with(&mut router, path, body, pairs);
        router.swap_memory(&mut self.memory.borrow_mut());
        answer
    }

    fn answer_with(&self, router: &mut Router<'_>, path: &str, body: &str, pairs: Pairs) -> Result<Vec<u8>, Refusal> {
        let json = match path {
            "/v1/route" => wayword_requests::route(self, router, pairs),
            "/v1/matrix" => wayword_requests::matrix(self, router, body),
            "/v1/reach" => wayword_requests::reach(self, router, pairs),
            "/v1/find" => wayword_requests::find(self, router, pairs),
            #[cfg(feature = "full")]
            _ if !path.starts_with("/v1/") => return self.page.answer(self, router, path, pairs),
            _ => Err(Refusal::new(Cause::Path, format!("there is nothing at {path}"))),
        };
        json.map(Vec::from)
    }
}

impl Host for Session {
    fn atlas(&self) -> &Atlas {
        &self.atlas
    }

    fn caps(&self) -> Caps {
        self.caps
    }

    fn now(&self) -> Time {
        self.now
    }

    fn pattern(&self, recipe: &Recipe) -> Result<Arc<Pattern>, Error> {
        let mut kept = self.patterns.borrow_mut();
        let (recipe, pattern) = match kept.iter().position(|(known, _)| known == recipe) {
            Some(position) => kept.remove(position),
            None => (recipe.clone(), Arc::new(recipe.compile(&self.atlas)?)),
        };
        if kept.len() == KEPT_PATTERNS {
            kept.remove(0);
        }
        kept.push((recipe, pattern.clone()));
        Ok(pattern)
    }
}
