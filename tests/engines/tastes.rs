//! Random preferences, and what they add to a letter.

use crate::Language;
use fastrand::Rng;
use std::fmt;

/// Each has a tag that a letter must have or lack, a factor in halves, and a penalty in whole seconds.
#[derive(Clone)]
pub struct Taste(pub Vec<(&'static str, bool, u64, u64)>);

impl Taste {
    /// `factored` and `penalized` are the tags that each kind may be about.
    pub fn random(random: &mut Rng, factored: &[&'static str], penalized: &[&'static str], unit: u64) -> Self {
        let one = |_| match random.bool() && !factored.is_empty() {
            true => (factored[random.usize(..factored.len())], random.u8(..4) > 0, random.u64(3..7), 0),
            false => (penalized[random.usize(..penalized.len())], true, 2, unit * random.u64(1..8)),
        };
        Self((0..3).map(one).collect())
    }

    /// In thousandths, as the cost without traffic is.
    pub fn extra(&self, tags: &[&str], cost: u64) -> u64 {
        let matching = self.0.iter().filter(|(tag, is_wanted, ..)| tags.contains(tag) == *is_wanted);
        let factor: f64 = matching.clone().map(|&(.., halves, _)| halves as f64 / 2.0).product();
        let by_factor = if tags.contains(&"ride") { 0.0 } else { (factor - 1.0) * cost as f64 };
        by_factor.round() as u64 + 1000 * matching.map(|&(.., penalty)| penalty).sum::<u64>()
    }

    pub fn on(&self, language: &Language) -> String {
        format!("{language}; {self}")
    }
}

impl fmt::Display for Taste {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let one = |&(tag, is_wanted, halves, penalty): &(&str, bool, u64, u64)| {
            let atom = if is_wanted { tag.to_owned() } else { format!("[!{tag}]") };
            if penalty > 0 { format!("{atom}: +{penalty}s") } else { format!("{atom}:{}", halves as f64 / 2.0) }
        };
        write!(f, "{}", Vec::from_iter(self.0.iter().map(one)).join(", "))
    }
}
