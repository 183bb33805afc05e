//! The invariants of the backdrop.

use super::{Verdict, check, lists, packed, within};
use wayword_formats::{ArchivedBackdrop, SORTS};

pub fn backdrop(ArchivedBackdrop { figures, shapes, texts }: &ArchivedBackdrop) -> Verdict {
    packed(figures.is_sound())?;
    check(texts.is_sound(), "its texts are malformed")?;
    lists(shapes, figures.len())?;
    within(figures.iter().map(|figure| figure.sort as usize), SORTS.len())?;
    within(figures.iter().map(|figure| figure.name), texts.len())
}
