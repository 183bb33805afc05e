//! Answers by an exact overlay, where costs are fixed.

use super::{Attempt, Departure, Method, Problem};
use crate::{index::CchQuery, search::Output};
use wayword_formats::{Cost, OverlayView};

pub struct ByOverlay<'p, 'a> {
    pub problem: &'p Problem<'p, 'a>,
    pub overlay: OverlayView<'p>,
}

impl<'a> Method<'a> for ByOverlay<'_, 'a> {
    fn earliest(&mut self, departure: Departure, out: &mut Output<'_>) -> Attempt<Option<Cost>> {
        self.problem.direct_or(departure, out, |task, _, out| {
            let mut cch = task.pool.lease::<CchQuery>();
            let cost = cch.run(self.overlay, task, out.stats)?;
            if cost.is_some() && departure.with_path {
                cch.path(self.overlay, task, out.path)?;
            }
            Ok(cost)
        })
    }
}
