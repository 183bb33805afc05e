//! The options that shape a pattern.

use alloc::{string::String, sync::Arc, vec::Vec};
use core::time::Duration;
use wayword_engine::{Atlas, Error, Prepared, profile::Area};

/// The options that go into a compiled pattern, and so form the key under which it is cached.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PatternOptions {
    pub(super) pattern: Option<String>,
    pub(super) modes: Option<String>,
    pub(super) max_left_turns: Option<u32>,
    pub(super) exclude: Vec<String>,
    pub(super) visit: Vec<String>,
    /// Each stay has the kind of place at which it is made.
    pub(super) stays: Vec<(String, Duration)>,
    pub(super) avoid: Option<Arc<Area>>,
    /// A plan's limit on walks, for the searches that need it as a setting.
    pub(super) longest_walk: Option<Duration>,
}

impl PatternOptions {
    pub fn names_a_pattern(&self) -> bool {
        self.pattern.is_some() || self.modes.is_some()
    }

    /// Replaces the pattern, and keeps the visits, stays, turns, exclusions and the area to avoid.
    #[must_use]
    pub fn with_pattern(&self, text: &str) -> Self {
        Self { pattern: Some(text.into()), modes: None, ..self.clone() }
    }

    /// A text that differs between different options.
    pub(super) fn key(&self) -> String {
        alloc::format!("{self:?}")
    }

    pub fn compile(&self, atlas: &Atlas) -> Result<Prepared, Error> {
        let view = atlas.view();
        let mut pattern = match (&self.pattern, &self.modes) {
            (Some(text), _) => Prepared::compile(&view, text, !self.visit.is_empty()),
            (_, Some(letters)) => atlas.modes(letters),
            _ => atlas.default_pattern(),
        }?;
        pattern = self.exclude.iter().try_fold(pattern, |pattern, tag| pattern.excluding(&view, tag))?;
        if let Some(turns) = self.max_left_turns {
            pattern = pattern.with_max_left_turns(&view, turns)?;
        }
        if !self.visit.is_empty() {
            pattern = pattern.with_visits(&view, &Vec::from_iter(self.visit.iter().map(String::as_str)))?;
        }
        if let Some(area) = &self.avoid {
            pattern = pattern.avoiding(&view, area.clone())?;
        }
        if let Some(longest) = self.longest_walk {
            pattern = pattern.with_longest_walk(&view, longest);
        }
        self.stays.iter().try_fold(pattern, |pattern, (kind, stay)| pattern.with_stay(&view, kind, *stay))
    }
}
