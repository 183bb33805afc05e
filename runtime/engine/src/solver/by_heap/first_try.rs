//! The best route of an overlay that allows more than the query. If the query allows that route at the same cost, it is the
//! query's best too, and no heap search is needed.

use crate::{
    error::Error,
    index::{Bounding, CchQuery, overlay_of},
    metric::{Basis, IndexKind, differs_by_conditions},
    prepared::Stretches,
    search::{Output, Task},
};
use wayword_formats::{Cost, OverlayView, State};

/// `None` if a search must decide. Otherwise the least cost, with its path, or the proof that there is no route.
type Verdict = Result<Option<Option<Cost>>, Error>;

/// `is_own` is whether all of the overlay's own arcs are open to the query.
fn by_overlay(
    overlay: OverlayView<'_>,
    state: Option<State>,
    is_own: bool,
    task: &Task<'_>,
    out: &mut Output<'_>,
) -> Verdict {
    let mut cch = task.pool.lease::<CchQuery>();
    let Some(cost) = cch.run_in(overlay, state, task, out.stats)? else { return Ok(Some(None)) };
    cch.path(overlay, task, out.path)?;
    let holds = is_own && !cch.is_shortened(overlay) || out.path.weight_if_matching(task.product) == Some(cost);
    Ok(holds.then_some(Some(cost)))
}

/// The overlay has the query's pattern, but not its vehicle or its time.
pub fn by_own_overlay(bounding: Bounding<'_>, task: &Task<'_>, out: &mut Output<'_>) -> Verdict {
    if !bounding.is_often_exact {
        return Ok(None);
    }
    by_overlay(bounding.overlay, None, bounding.is_for_same_traveller, task, out)
}

/// The overlay is that of a wider pattern.
pub fn by_base(stretches: &Stretches, task: &Task<'_>, out: &mut Output<'_>) -> Verdict {
    let view = task.product.view;
    let has_its_costs = differs_by_conditions(&Basis::stored(IndexKind::OVERLAY), &task.product.metric);
    let Some(base) = stretches.only_base().filter(|base| has_its_costs && base.offset == 0) else { return Ok(None) };
    if view.index_entry(IndexKind::OVERLAY, base.key).is_none() {
        return Ok(None);
    }
    let overlay = overlay_of(view, base)?;
    // The wider pattern's cells cannot be searched under this one.
    if overlay.lacks_cells() { Ok(None) } else { by_overlay(overlay, Some(base.state), false, task, out) }
}
