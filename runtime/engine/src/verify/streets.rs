//! The invariants of the streets' islands, signs and heights.

use super::{Verdict, blame, check, lists, optional, packed, within};
use crate::{Error, view::View};
use wayword_formats::{ArchivedHeights, ArchivedSigns, Heights, Islands, Signs};

pub fn all(view: &View<'_>) -> Result<(), Error> {
    let mut layers = view.section::<Islands>(0)?.into_iter().flat_map(|islands| &islands.layers);
    blame::<Islands>(packed(layers.all(|layer| layer.segments.is_sound())))?;
    optional::<Signs>(view, |section| signs(view, section))?;
    optional::<Heights>(view, |section| heights(view, section))
}

fn signs(view: &View<'_>, signs: &ArchivedSigns) -> Verdict {
    packed(signs.segments.is_sound())?;
    check(signs.segments.len() == view.map.segments.len(), "a street has no sign")?;
    within(signs.segments.iter().map(|number| number as usize), signs.signs.len())?;
    within(signs.signs.iter().flat_map(|sign| [sign.number, sign.towards[0], sign.towards[1]]), view.map.texts.len())
}

fn heights(view: &View<'_>, heights: &ArchivedHeights) -> Verdict {
    packed(heights.sites.is_sound())?;
    lists(&heights.between, view.map.segments.len())
}
