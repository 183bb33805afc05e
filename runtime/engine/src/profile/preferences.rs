//! From a pattern's preferences to what each class weighs beyond its cost.

use super::Profile;
use crate::{
    duration,
    pattern::{Automaton, Misread, compile::passes, dfa::Budget, syntax::Preference},
    view::View,
};
use alloc::{format, vec, vec::Vec};
use wayword_formats::{Action, ClassId, Cost, Extra, Id, Layer, ids};

const MOST_FACTOR: f64 = 100.0;
/// In seconds or a table's unit, as 32 bits of thousandths allow.
const MOST_PENALTY: f64 = 4_000_000.0;

enum Amount {
    Factor(f64),
    Penalty(f64),
}

fn amount(preference: &Preference<'_>, is_table: bool) -> Result<Amount, Misread> {
    let text = preference.amount;
    let (amount, remedy) = match text.strip_prefix('+').map(str::trim) {
        Some(penalty) => {
            let size = duration::cost(penalty, is_table).ok().filter(|&size| size <= MOST_PENALTY);
            let remedy = if is_table {
                "write a cost from 0 to 4000000"
            } else {
                "write a duration such as +30s or +5m, up to 46 days"
            };
            (size.map(Amount::Penalty), remedy)
        }
        None => (
            text.parse::<f64>().ok().filter(|factor| (1.0..=MOST_FACTOR).contains(factor)).map(Amount::Factor),
            "write a factor from 1 to 100, or a penalty after `+`; to favour a tag, weigh its opposite, as in `[!lit]: 2`",
        ),
    };
    amount.ok_or_else(|| Misread { at: preference.at, message: format!("a preference cannot be `{text}`; {remedy}") })
}

/// The extra weight of each class. Empty if the preferences change no weight.
pub fn extras(view: &View<'_>, preferences: &[Preference<'_>], budget: &mut Budget) -> Result<Vec<Extra>, Misread> {
    let class_count = if preferences.is_empty() { 0 } else { view.alphabet.actions.len() };
    let mut factors = vec![1.0; class_count];
    let mut penalties = vec![0.0; class_count];
    for preference in preferences {
        let amount = amount(preference, view.is_table())?;
        let literals: usize = preference.test.iter().map(Vec::len).sum();
        budget.spend(class_count * literals).map_err(|limit| limit.at(preference.at))?;
        for class in ids::<ClassId>(class_count).filter(|&class| passes(&preference.test, class, view.alphabet)) {
            match (&amount, view.alphabet.action(class)) {
                (_, action) if !action.is_letter() => {}
                (Amount::Factor(_), Action::Travel(Layer::Ride)) => {}
                (Amount::Factor(factor), _) => factors[class.index()] *= factor,
                (Amount::Penalty(penalty), _) => penalties[class.index()] += penalty,
            }
        }
    }
    let extra = |(factor, penalty): (f64, f64)| Extra {
        share: ((factor - 1.0) * f64::from(Extra::WHOLE) + 0.5) as u32,
        penalty: (penalty * 1000.0 + 0.5) as u32,
    };
    let extras = Vec::from_iter(factors.into_iter().zip(penalties).map(extra));
    Ok(if extras.iter().all(|&extra| extra == Extra::default()) { Vec::new() } else { extras })
}

/// A core for a limit on walks has an arc for each walk, and beyond this many milliseconds those are too many.
const LONGEST_LISTED_WALK: u32 = 3_600_000;

/// Whether each stretch around the rides is one walk.
fn only_walks_and_rides(automaton: &Automaton) -> bool {
    let layers = automaton.layers();
    let is_on_foot = layers.iter().all(|layer| matches!(layer, Layer::Walk | Layer::Ride));
    is_on_foot && layers.has(Layer::Ride) && !automaton.has_visits()
}

/// The penalty for each ride. `None` unless all rides have the same penalty, no other edge has an extra, any limit on walks
/// suits a core, and no visit waits.
pub fn ride_penalty(view: &View<'_>, profile: &Profile, automaton: &Automaton) -> Option<Cost> {
    let mut penalty = None;
    for (class, &extra) in ids::<ClassId>(profile.extras.len()).zip(&profile.extras) {
        let is_ride = view.alphabet.action(class) == Action::Travel(Layer::Ride);
        let matters = is_ride || extra != Extra::default();
        if matters && automaton.states().any(|state| automaton.step(state, class).is_some()) {
            if !is_ride || penalty.is_some_and(|known| known != extra.penalty) {
                return None;
            }
            penalty = Some(extra.penalty);
        }
    }
    let is_free =
        profile.longest_walk().is_none_or(|longest| longest <= LONGEST_LISTED_WALK && only_walks_and_rides(automaton))
            && profile.settings.waits_for_opening == 0;
    is_free.then(|| Cost(penalty.unwrap_or(0).into()))
}

/// The share that a factor adds to all walking. `None` unless the pattern only walks and rides, and no walk has another extra.
pub fn walk_share(view: &View<'_>, profile: &Profile, automaton: &Automaton) -> Option<u32> {
    let is_used = |class| automaton.states().any(|state| automaton.step(state, class).is_some());
    let is_walk = |class| view.alphabet.action(class) == Action::Travel(Layer::Walk);
    let extras = ids::<ClassId>(profile.extras.len()).zip(&profile.extras);
    let mut of_walks = extras.filter(|&(class, _)| is_walk(class) && is_used(class)).map(|(_, &extra)| extra);
    let first = of_walks.next().unwrap_or_default();
    let is_uniform = first.penalty == 0 && of_walks.all(|extra| extra == first);
    (is_uniform && only_walks_and_rides(automaton)).then_some(first.share)
}
