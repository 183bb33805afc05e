//! Held and Karp's dynamic programme: the least weight for each set of stops, last stop and situation there.

use super::{Visit, Weights};
use alloc::{vec, vec::Vec};

struct Labels<'w> {
    weights: &'w Weights,
    least: Vec<f64>,
}

impl Labels<'_> {
    fn position(&self, set: usize, (stop, situation): Visit) -> usize {
        (set * self.weights.stops + stop) * self.weights.situations + situation
    }

    fn visits(&self, set: usize) -> impl Iterator<Item = Visit> + use<> {
        let Weights { stops, situations, .. } = *self.weights;
        (0..stops)
            .filter(move |stop| set >> stop & 1 == 1)
            .flat_map(move |stop| (0..situations).map(move |situation| (stop, situation)))
    }

    /// The least weight of a path through all stops of `set` and on to `next`, and that path's last visit in `set`.
    fn best_before(&self, set: usize, next: Visit) -> Option<(f64, Visit)> {
        let through = |last| (self.least[self.position(set, last)] + self.weights.between(last, next), last);
        self.visits(set).map(through).min_by(|one, other| one.0.total_cmp(&other.0))
    }
}

pub fn order(weights: &Weights) -> Option<Vec<usize>> {
    let mut set = (1 << weights.stops) - 1;
    let mut labels = Labels { weights, least: vec![f64::INFINITY; (set + 1) * weights.stops * weights.situations] };
    for subset in 1..=set {
        for last in labels.visits(subset) {
            let before = labels.best_before(subset & !(1 << last.0), last);
            let position = labels.position(subset, last);
            labels.least[position] =
                before.map_or_else(|| weights.between(weights.terminal(), last), |(weight, _)| weight);
        }
    }
    let mut order = Vec::new();
    let mut next = weights.terminal();
    while set != 0 {
        (_, next) = labels.best_before(set, next).filter(|(weight, _)| weight.is_finite())?;
        order.push(next.0);
        set &= !(1 << next.0);
    }
    order.reverse();
    Some(order)
}
