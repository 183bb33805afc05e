//! Applies what mappers have stated in `type=manoeuvre` relations.

use crate::{
    course::Course,
    decision::{Decision, Kind},
    street::Streets,
};
use wayword_engine::turn::{Hand, Turn};
use wayword_formats::{ArchivedGuidance, partition_point};

const KINDS: [Kind; 6] = [Kind::Turn, Kind::Fork, Kind::Merge, Kind::OnRamp, Kind::OffRamp, Kind::EndOfRoad];

fn turn_named(name: &str) -> Option<Turn> {
    let to_a_side = [Hand::Left, Hand::Right]
        .into_iter()
        .flat_map(|hand| [Turn::Slight(hand), Turn::Plain(hand), Turn::Sharp(hand)]);
    to_a_side.chain([Turn::Straight, Turn::Back]).find(|turn| turn.name() == name)
}

impl<'r> Course<'r> {
    /// Whether the route comes from a relation's from-way to a junction, and goes on to its to-way, with only via-ways between.
    fn follows(&self, guidance: &ArchivedGuidance, number: usize, at: usize) -> bool {
        let is_on = |role: usize, at: usize| {
            guidance
                .stated_ways
                .of(3 * number + role)
                .iter()
                .any(|segment| segment == self.passed[at].street.directed.segment())
        };
        let before = (0..at).rev().find(|&at| !is_on(1, at));
        let after = (at..self.passed.len()).find(|&at| !is_on(1, at));
        before.is_some_and(|before| is_on(0, before)) && after.is_some_and(|after| is_on(2, after))
    }

    /// What is stated for a junction, given what its geometry says.
    pub fn stated(&self, streets: &Streets<'r>, own: Decision<'r>) -> Option<Decision<'r>> {
        let guidance = streets.guidance.filter(|guidance| !guidance.stated.is_empty())?;
        let all = &guidance.stated;
        let site = streets.head(self.passed[own.first - 1].street.directed);
        let first = partition_point(0..all.len(), |number| all.at(number).site < site);
        let mut here = (first..all.len()).take_while(|&number| all.at(number).site == site);
        let stated = all.at(here.find(|&number| self.follows(guidance, number, own.first))?);
        let kind = match streets.text(Some(stated.kind)) {
            "suppress" => Kind::Silent,
            "" if !matches!(own.kind, Kind::Silent | Kind::NewName) => own.kind,
            name => KINDS.into_iter().find(|kind| kind.name() == name).unwrap_or(Kind::Turn),
        };
        Some(Decision { kind, turn: turn_named(streets.text(Some(stated.modifier))).unwrap_or(own.turn), ..own })
    }
}
