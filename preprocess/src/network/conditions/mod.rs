//! Collects the rules, guards and opening hours of a network, each stored once.

mod schedules;
mod times;

use crate::{
    numbering::Numbering,
    osm::rules::{Access, Rule},
    report::Notes,
};
use schedules::Source;
use std::{collections::BTreeSet, ops::RangeInclusive, sync::Arc};
use wayword_formats::{Clause, Column, Conditions, DAY_MINUTES, Layer, Layers, PlaceId, Schedules, Test};

/// The position of a guard. An edge is open if all of its guard's tests pass.
pub type GuardId = u32;
pub const UNGUARDED: GuardId = 0;

pub struct ConditionsBuilder {
    rules: Numbering<usize, Rule>,
    guards: Numbering<usize, Vec<Test>>,
    hours_texts: Numbering<usize, Arc<str>>,
    hours: Column<PlaceId, u32>,
    timed_layers: Layers,
    /// The latest timestamp of the map, in Unix seconds.
    pub map_date: Option<i64>,
}

impl Default for ConditionsBuilder {
    fn default() -> Self {
        let mut builder = Self {
            rules: Numbering::default(),
            guards: Numbering::default(),
            hours_texts: Numbering::default(),
            hours: Column::default(),
            timed_layers: Layers::default(),
            map_date: None,
        };
        builder.rules.id(Rule::default());
        builder.guards.id(Vec::new());
        builder.hours_texts.id("".into());
        builder
    }
}

impl ConditionsBuilder {
    pub fn rule(&mut self, rule: &Rule) -> u32 {
        self.rules.id(rule.clone()) as u32
    }

    /// The test that a rule gives one of some accesses.
    pub fn test(&mut self, rule: &Rule, passing: RangeInclusive<Access>) -> Test {
        // A rule that limits nothing has a greater value than any access.
        let most = if *passing.end() == Access::Yes { u32::MAX } else { *passing.end() as u32 };
        Test { rule: self.rule(rule), least: *passing.start() as u32, most }
    }

    /// A guard with further tests.
    pub fn guard(&mut self, guard: GuardId, more: &[Test]) -> GuardId {
        if more.is_empty() {
            guard
        } else {
            self.guards.id([&self.guards.values[guard as usize], more].concat()) as GuardId
        }
    }

    /// Whether a guard lets an ordinary traveller without a time through.
    pub fn is_open(&self, guard: GuardId) -> bool {
        let passes = |test: &Test| (test.least..=test.most).contains(&self.ordinary(test.rule));
        self.guards.values[guard as usize].iter().all(passes)
    }

    pub fn ordinary(&self, rule: u32) -> u32 {
        self.rules.values[rule as usize].ordinary()
    }

    /// Notes that a layer has an edge with a guard and a rule for its speed.
    pub fn note_use(&mut self, layer: Layer, guard: GuardId, speed: u32) {
        let mut rules = self.guards.values[guard as usize].iter().map(|test| test.rule).chain([speed]);
        if rules.any(|rule| self.rules.values[rule as usize].clauses.iter().any(|(_, times)| times.is_some())) {
            self.timed_layers = self.timed_layers.with(layer);
        }
    }

    /// Must be called for each place in turn.
    pub fn add_hours(&mut self, text: &str) {
        self.hours.push(self.hours_texts.id(text.into()) as u32);
    }

    /// The section still lacks its terms, its closed class and its speed.
    pub fn finish(self, notes: &mut Notes) -> Conditions {
        let mut sources: Numbering<usize, Source> = Numbering::default();
        let mut schedule_of = |source| Schedules::UNKNOWN + 1 + sources.id(source) as u32;
        let mut scheduled = |(clause, times): &(Clause, Option<Arc<str>>)| Clause {
            schedule: times.clone().map_or(Schedules::ALWAYS, |text| schedule_of(Source::Condition(text))),
            ..*clause
        };
        let rules =
            self.rules.values.as_slice().iter().map(|rule| Vec::from_iter(rule.clauses.iter().map(&mut scheduled)));
        let rules = Vec::from_iter(rules).into_iter().collect();
        let texts = self.hours_texts.values.as_slice();
        let of_places = texts[1..].iter().map(|text| schedule_of(Source::OpeningHours(text.clone())));
        let hours_schedules = [Schedules::UNKNOWN].into_iter().chain(of_places).collect();

        let sources = sources.values.as_slice();
        let (schedules, are_understood) = schedules::compile(sources, self.map_date);
        for (source, _) in sources.iter().zip(are_understood).filter(|&(_, is_understood)| !is_understood) {
            let (reason, text) = match source {
                Source::Condition(text) => ("distinct conditions that cannot be read, and restrict at all times", text),
                Source::OpeningHours(text) => ("distinct opening hours that cannot be read, and count as open", text),
            };
            notes.skip(reason, || format!("{text:?}"));
        }
        let condition_count = sources.iter().filter(|source| matches!(source, Source::Condition(_))).count();
        Conditions {
            guards: self.guards.values.as_slice().iter().cloned().collect(),
            rules,
            changes: changes(&schedules, Schedules::UNKNOWN as usize + 1 + condition_count),
            schedules,
            timed_layers: self.timed_layers,
            hours: self.hours,
            hours_texts: texts.iter().collect(),
            hours_schedules,
            ..Conditions::default()
        }
    }
}

/// The minutes of the day at which one of the first schedules changes.
fn changes(schedules: &Schedules, count: usize) -> Column<usize, u16> {
    let seasons = (0..count).flat_map(|schedule| &schedules.seasons[schedule]);
    let days = BTreeSet::from_iter(seasons.flat_map(|season| schedules.weeks[season.week as usize]));
    let ends = days.into_iter().flat_map(|day| &schedules.days[day as usize]).map(|span| span.end % DAY_MINUTES as u16);
    BTreeSet::from_iter(ends).into_iter().collect()
}
