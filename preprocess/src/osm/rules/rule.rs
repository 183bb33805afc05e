//! What holds for some vehicles or at some times, as the decision lists that a blob stores.

use super::{Access, conditional::Condition};
use std::sync::Arc;
use wayword_formats::{Clause, Holds, Schedules, Vehicle, at_unknown_time, decide};

/// In each list the first clause that applies gives the value, and the least value of all lists counts. A value is an
/// [`Access`], or a speed in metres an hour.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rule {
    /// Each with the text of its times, if it has any. Until that is read, its schedule is the unknown one.
    pub clauses: Vec<(Clause, Option<Arc<str>>)>,
}

fn is_unconditional(clause: &Clause) -> bool {
    let is_for_all_sizes = clause.most == Condition::ALWAYS.most && clause.applies_to(&Vehicle::CAR);
    clause.schedule == Schedules::ALWAYS && is_for_all_sizes
}

impl Rule {
    pub fn constant(value: u32) -> Self {
        Self::default().with_list([(Condition::ALWAYS, value)])
    }

    #[must_use]
    pub fn with_list(mut self, list: impl IntoIterator<Item = (Condition, u32)>) -> Self {
        for (Condition { times, least, most, is_for_lorries }, value) in list {
            if (0..least.len()).any(|size| least[size] > most[size].min(Vehicle::LARGEST[size])) {
                continue;
            }
            let schedule = if times.is_some() { Schedules::UNKNOWN } else { Schedules::ALWAYS };
            let clause = Clause { value, schedule, least, most, is_for_lorries: is_for_lorries.into(), ends_list: 0 };
            self.clauses.push((clause, times));
            if is_unconditional(&clause) {
                break;
            }
        }
        if let Some((last, _)) = self.clauses.last_mut() {
            last.ends_list = 1;
        }
        self
    }

    /// The lesser of two rules.
    #[must_use]
    pub fn and(mut self, other: &Self) -> Self {
        self.clauses.extend_from_slice(&other.clauses);
        self
    }

    /// This rule with one access in place of another.
    #[must_use]
    pub fn replacing(mut self, old: Access, new: Access) -> Self {
        for (clause, _) in self.clauses.iter_mut().filter(|(clause, _)| clause.value == old as u32) {
            clause.value = new as u32;
        }
        self
    }

    fn decide(&self, mut holds: impl FnMut(&Clause) -> Holds) -> [u32; 2] {
        decide(&mut self.clauses.iter().map(|&(clause, _)| clause), &mut holds)
    }

    /// Its value for an ordinary car, or on foot or by bike, if whatever restricts holds.
    pub fn ordinary(&self) -> u32 {
        self.decide(|clause| at_unknown_time(clause, &Vehicle::CAR))[0]
    }

    /// Its least and its greatest value, for any vehicle and at any time.
    pub fn range(&self) -> [u32; 2] {
        self.decide(|clause| if is_unconditional(clause) { Holds::Yes } else { Holds::Maybe })
    }

    pub fn can_be_private(&self) -> bool {
        let private = Access::Private as u32;
        self.range()[1] >= private && self.clauses.iter().any(|(clause, _)| clause.value == private)
    }
}

/// An access that may depend on the vehicle or the clock.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Permission {
    pub ordinary: Access,
    pub best: Access,
    /// `None` if it is the same for all, at all times.
    pub varying: Option<Arc<Rule>>,
}

impl From<Access> for Permission {
    fn from(access: Access) -> Self {
        Self { ordinary: access, best: access, varying: None }
    }
}

impl From<Rule> for Permission {
    fn from(rule: Rule) -> Self {
        let [worst, best] = rule.range().map(Access::of_value);
        if worst == best {
            return best.into();
        }
        Self { ordinary: Access::of_value(rule.ordinary()), best, varying: Some(rule.into()) }
    }
}

impl Permission {
    pub fn rule(&self) -> Rule {
        self.varying.as_deref().cloned().unwrap_or_else(|| Rule::constant(self.best as u32))
    }

    /// The lesser of two permissions.
    #[must_use]
    pub fn and(&self, other: &Self) -> Self {
        match (&self.varying, &other.varying) {
            (None, None) => self.best.min(other.best).into(),
            (_, None) if other.best == Access::Yes => self.clone(),
            _ => self.rule().and(&other.rule()).into(),
        }
    }

    #[must_use]
    pub fn replacing(&self, old: Access, new: Access) -> Self {
        self.rule().replacing(old, new).into()
    }

    pub fn can_be_private(&self) -> bool {
        self.varying.as_ref().map_or(self.best == Access::Private, |rule| rule.can_be_private())
    }

    /// For the smallest lorry at its best time. No lorry has more.
    pub fn for_lorries(&self) -> Access {
        const LORRY: Vehicle = Vehicle { is_lorry: 1, ..Vehicle::CAR };
        let at_best = |rule: &Arc<Rule>| rule.decide(|clause| at_unknown_time(clause, &LORRY))[1];
        self.varying.as_ref().map_or(self.best, |rule| Access::of_value(at_best(rule)))
    }

    /// Private for lorries, and open to all others.
    pub fn private_for_lorries() -> Self {
        Rule::default().with_list([(Condition::of_key(&["hgv"]), Access::Private as u32)]).into()
    }

    pub fn worst(&self) -> Access {
        self.varying.as_ref().map_or(self.best, |rule| Access::of_value(rule.range()[0]))
    }
}
