//! The invariants of the streets' islands, signs and heights.

use super::{Verdict, blame, check, lists, optional, packed, within};
use crate::{Error, view::View};
use wayword_formats::{ArchivedGuidance, ArchivedHeights, ArchivedSigns, Guidance, Heights, Islands, Signs};

pub fn all(view: &View<'_>) -> Result<(), Error> {
    let mut layers = view.section::<Islands>(0)?.into_iter().flat_map(|islands| &islands.layers);
    blame::<Islands>(packed(layers.all(|layer| layer.segments.is_sound())))?;
    optional::<Signs>(view, |section| signs(view, section))?;
    optional::<Guidance>(view, |section| guidance(view, section))?;
    optional::<Heights>(view, |section| heights(view, section))
}

fn signs(view: &View<'_>, signs: &ArchivedSigns) -> Verdict {
    packed(signs.segments.is_sound())?;
    check(signs.segments.len() == view.map.segments.len(), "a street has no sign")?;
    within(signs.segments.iter().map(|number| number as usize), signs.signs.len())?;
    within(signs.signs.iter().flat_map(|sign| [sign.number, sign.towards[0], sign.towards[1]]), view.map.texts.len())
}

fn guidance(view: &View<'_>, guidance: &ArchivedGuidance) -> Verdict {
    let signs = view.section::<Signs>(0).ok().flatten().map(|signs| signs.signs.len());
    check(signs == Some(guidance.details.len()), "a sign has no details")?;
    let texts = view.map.texts.len();
    within(guidance.details.iter().flat_map(|details| [details.lanes[0], details.lanes[1], details.exit]), texts)?;
    within(guidance.stated.iter().flat_map(|stated| [stated.kind, stated.modifier]), texts)?;
    lists(&guidance.stated_ways, 3 * guidance.stated.len())
}

fn heights(view: &View<'_>, heights: &ArchivedHeights) -> Verdict {
    packed(heights.sites.is_sound())?;
    lists(&heights.between, view.map.segments.len())
}
