//! Which indexes a build is to make.

use super::choice::choose;
use crate::Error;
use wayword_engine::{View, customize::Extent};
use wayword_formats::IndexSetup;

/// How landmark distances are constrained, in the words of the lcSDALT paper.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LandmarkMethod {
    Bas,
    Adv,
    Spe,
    AdvLc,
    MixLc,
}

const METHODS: [(&str, LandmarkMethod); 5] = [
    ("bas", LandmarkMethod::Bas),
    ("adv", LandmarkMethod::Adv),
    ("spe", LandmarkMethod::Spe),
    ("adv-lc", LandmarkMethod::AdvLc),
    ("mix-lc", LandmarkMethod::MixLc),
];
const COMPACT: &str = "compact";
const KINDS: [&str; 6] = ["overlay", "landmarks", "flags", "containers", "all", "none"];

#[derive(Default)]
pub struct Indexes {
    pub overlay: bool,
    /// The tables that serve every pattern.
    pub general_landmarks: bool,
    /// Tables for each declared pattern.
    pub pattern_landmarks: Option<LandmarkMethod>,
    pub flags: bool,
    pub containers: bool,
    /// Whether `all` was asked for, which means all that the input allows.
    pub is_all: bool,
    pub is_compact: bool,
    /// The values of `--index` and `--landmark-method`.
    words: [String; 2],
}

impl Indexes {
    pub fn parse(index: &[String], method: Option<&str>, is_compact: bool) -> Result<Self, Error> {
        let index = index.join(",");
        let method = method.unwrap_or("").to_owned();
        let listed = |text: &String| Vec::from_iter((!text.is_empty()).then(|| text.clone()));
        let kinds = choose("index", &listed(&index), &KINDS.map(|kind| (kind, kind)))?;
        let chosen = choose("landmark method", &listed(&method), &METHODS)?.pop();
        let has = |kind| kinds.contains(&kind) || kinds.contains(&"all");
        if chosen.is_some() && !kinds.is_empty() && !has("landmarks") {
            return Err(Error::config("--landmark-method needs landmarks; add --index landmarks"));
        }
        Ok(Self {
            overlay: kinds.is_empty() || has("overlay"),
            general_landmarks: chosen.is_some() || has("landmarks"),
            pattern_landmarks: chosen.or(has("landmarks").then_some(LandmarkMethod::MixLc)),
            flags: has("flags"),
            containers: has("containers"),
            is_all: kinds.contains(&"all"),
            is_compact,
            words: [index, method],
        })
    }

    pub fn extent(&self) -> Extent {
        if self.is_compact { Extent::AboveCells } else { Extent::Whole }
    }

    /// The settings that a blob was built with.
    pub fn stored(view: &View<'_>) -> Result<Self, Error> {
        let words = Vec::from_iter(view.section::<IndexSetup>(0)?.iter().flat_map(|setup| setup.settings.iter()));
        let index = Vec::from_iter(words.first().map(|&index| index.into()));
        Self::parse(&index, words.get(1).copied(), words.get(2) == Some(&COMPACT))
    }

    /// The settings as the blob stores them for `update`.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(String::as_str).chain(self.is_compact.then_some(COMPACT))
    }
}
