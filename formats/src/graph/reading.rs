//! The kinds of edge as one traveller meets them at one time.

use crate::{
    ArchivedColumn, ArchivedConditions, Clause, DAY_MINUTES, EdgeKind, Gait, Holds, Passage, Plain, Schedules, Terms,
    Test, Traveller, Vehicle, at_unknown_time, decide,
};

/// The local minutes from `first` to `last`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Period {
    pub first: i64,
    pub last: i64,
}

/// When the edges are taken. Each case has the edges of the one before, at no greater cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Moment {
    /// Whatever restricts at some time holds.
    #[default]
    Unknown,
    /// Whatever restricts at some time of the period holds.
    During(Period),
    /// Each edge is at its best: at any time and, if the vehicle is an ordinary car, for any vehicle.
    Best,
}

#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub conditions: &'a ArchivedConditions,
    pub(super) terms: &'a ArchivedColumn<usize, u32>,
    pub traveller: Traveller,
    pub moment: Moment,
    /// That of the build, in millimetres an hour.
    pub(super) walk_speed: u32,
}

/// A kind at another speed than it was built for.
fn rescaled(kind: EdgeKind, built: u32, asked: u32) -> EdgeKind {
    if asked == built {
        return kind;
    }
    let pace = (u64::from(kind.pace) * u64::from(built)).div_ceil(asked.max(1).into());
    // A quicker edge gains a millisecond, so that rounding never makes it gain more than the ratio of the speeds.
    let extra = kind.extra.cast_signed().max(0).cast_unsigned() + u32::from(asked > built);
    EdgeKind { pace: u32::try_from(pace).unwrap_or(u32::MAX), extra, ..kind }
}

impl Reading<'_> {
    /// The speeds on foot and by bike, as they were built and as a traveller has them.
    pub fn speeds(&self, traveller: Traveller) -> [[u32; 2]; 2] {
        let built = [self.walk_speed, self.conditions.bike_speed.to_native()];
        let or_built = |asked: u32, built: u32| if asked == 0 { built } else { asked };
        [built, [or_built(traveller.walk_speed, built[0]), or_built(traveller.bike_speed, built[1])]]
    }

    fn decide(&self, rule: u32, holds: &mut dyn FnMut(&Clause) -> Holds) -> [u32; 2] {
        decide(&mut self.conditions.rules.of(rule as usize).iter(), holds)
    }

    /// A rule's least value in a period. It is asked again wherever one of the schedules that it has read changes.
    fn least_during(&self, rule: u32, Period { first, last }: Period) -> u32 {
        let mut least = u32::MAX;
        let mut minute = first;
        while minute <= last.min(first + 366 * DAY_MINUTES) {
            let mut next = i64::MAX;
            let [now, _] = self.decide(rule, &mut |clause| match at_unknown_time(clause, &self.traveller.vehicle) {
                Holds::Maybe if clause.schedule != Schedules::UNKNOWN => {
                    let spell = self.conditions.schedules.spell(clause.schedule, minute);
                    next = next.min(spell.end);
                    spell.holds
                }
                holds => holds,
            });
            least = least.min(now);
            minute = next;
        }
        least
    }

    /// The least and the greatest value that a rule may be taken to have.
    fn values(&self, rule: u32, moment: Moment) -> [u32; 2] {
        let vehicle = &self.traveller.vehicle;
        match moment {
            Moment::Unknown => [self.decide(rule, &mut |clause| at_unknown_time(clause, vehicle))[0]; 2],
            Moment::During(period) => [self.least_during(rule, period); 2],
            Moment::Best if *vehicle == Vehicle::CAR => [0, u32::MAX],
            Moment::Best => self.decide(rule, &mut |clause| at_unknown_time(clause, vehicle)),
        }
    }

    fn passes(&self, guard: u32, moment: Moment) -> bool {
        self.conditions.guards.of(guard as usize).iter().all(|Test { rule, least, most }| {
            let [lowest, highest] = self.values(rule, moment);
            lowest <= most && least <= highest
        })
    }

    #[inline(never)]
    fn on_terms(&self, Terms { class, pace, guard, speed, .. }: Terms, stored: EdgeKind) -> EdgeKind {
        let is_open = self.passes(guard, Moment::Unknown) || self.passes(guard, self.moment);
        let class = if is_open { class } else { Plain::load(&self.conditions.closed) };
        EdgeKind { class, pace, ..stored }.at_most(self.values(speed, self.moment)[1])
    }

    /// The terms of the kind at some position, if it has any.
    #[inline(always)]
    pub(super) fn terms(&self, position: usize) -> Option<Terms> {
        Some(self.conditions.terms.at((self.terms.at(position) as usize).checked_sub(Gait::ALL.len())?))
    }

    pub(super) fn gait(&self, position: usize) -> Gait {
        let code = self.terms(position).map_or_else(|| self.terms.at(position), |terms| terms.gait);
        Gait::ALL.get(code as usize).copied().unwrap_or(Gait::Fixed)
    }

    #[inline]
    fn at_top_speed(&self, kind: EdgeKind) -> EdgeKind {
        if self.traveller.top_speed == 0 { kind } else { kind.at_most(self.traveller.top_speed / 1000) }
    }

    /// `stored` is the kind at that position in the blob.
    #[inline(always)]
    pub(super) fn kind(&self, position: usize, stored: EdgeKind) -> EdgeKind {
        let kind = self.terms(position).map_or(stored, |terms| self.on_terms(terms, stored));
        if self.has_own_gait() { self.in_gait(position, kind) } else { kind }
    }

    #[inline(always)]
    fn has_own_gait(&self) -> bool {
        let Traveller { top_speed, walk_speed, bike_speed, change, .. } = self.traveller;
        top_speed | walk_speed | bike_speed | change != 0
    }

    /// False for most kinds, which are read as they are stored.
    #[inline(always)]
    pub(super) fn may_change(&self, position: usize) -> bool {
        self.terms.at(position) as usize >= Gait::ALL.len() || self.has_own_gait()
    }

    #[inline(never)]
    fn in_gait(&self, position: usize, kind: EdgeKind) -> EdgeKind {
        let [[built_walk, built_bike], [walk, bike]] = self.speeds(self.traveller);
        match self.gait(position) {
            Gait::Fixed => kind,
            Gait::Walking => rescaled(kind, built_walk, walk),
            Gait::Cycling => rescaled(kind, built_bike, bike),
            Gait::Pushing => rescaled(kind, built_walk.min(built_bike), walk.min(bike)),
            Gait::Driving => self.at_top_speed(kind),
            Gait::Changing => EdgeKind { extra: kind.extra.max(self.traveller.change), ..kind },
        }
    }

    /// `traffic` is what that has added to the stored weight, modulo 2³². A measured speed stands unless the traveller's own
    /// is lower.
    #[inline(never)]
    pub(super) fn passage(&self, position: usize, stored: EdgeKind, millimeters: u32, traffic: u32) -> Passage {
        let kind = self.kind(position, stored);
        let free = kind.passage(millimeters);
        if traffic == 0 {
            return free;
        }
        let measured = stored.weight(millimeters).wrapping_add(traffic);
        let least = match () {
            () if measured == u32::MAX => return Passage { class: stored.class, weight: measured, millimeters },
            () if kind.pace > stored.pace => free.weight,
            () if self.traveller.top_speed > 0 => self.at_top_speed(EdgeKind { pace: 0, ..kind }).weight(millimeters),
            () => 0,
        };
        Passage { weight: measured.max(least), ..free }
    }
}
