//! What a navigator says during a step, about the manoeuvre at its end.

use super::stretches::Stretch;
use crate::{
    json::thousandths,
    printing::{element, printable},
    writer::Writer,
};
use alloc::{format, string::String, vec::Vec};
use wayword_directions::{FOOT_METERS, MILE_METERS, Wording, by_side, language::fill};
use wayword_engine::turn::Hand;

/// A manoeuvre is announced about so many seconds ahead.
const ANNOUNCED_SECONDS: [f64; 2] = [75.0, 25.0];
/// It is called for so many seconds ahead, but no fewer metres.
const CALLED_SECONDS: f64 = 7.0;
const CALLED_METERS: f64 = 15.0;
/// A prompt takes about this long to say.
const PROMPT_SECONDS: f64 = 6.0;
/// Announcements are made at these distances, which are round in metres, and in feet or miles.
const ROUND_METERS: [[f64; 8]; 2] = [
    [50.0, 100.0, 200.0, 300.0, 500.0, 800.0, 1000.0, 2000.0],
    [
        200.0 * FOOT_METERS,
        300.0 * FOOT_METERS,
        500.0 * FOOT_METERS,
        800.0 * FOOT_METERS,
        0.3 * MILE_METERS,
        0.5 * MILE_METERS,
        MILE_METERS,
        2.0 * MILE_METERS,
    ],
];

/// With a capital and a full stop.
pub fn sentence(words: &str) -> String {
    let mut letters = words.chars();
    let capital = String::from_iter(letters.next().into_iter().flat_map(char::to_uppercase));
    format!("{capital}{}{}", letters.as_str(), if words.ends_with('.') { "" } else { "." })
}

pub struct Voice {
    pub wording: Wording,
    /// On which side of its street the destination lies.
    pub side: Option<Hand>,
}

impl Voice {
    fn instruction<'s>(&self, stretch: &'s Stretch<'_>) -> &'s str {
        if stretch.kind == "arrive" { by_side(self.wording.messages.arrivals, self.side) } else { &stretch.instruction }
    }

    fn then(&self, first: &str, second: &Stretch<'_>) -> String {
        fill(self.wording.messages.then, &[("first", first), ("second", self.instruction(second))])
    }

    /// The call for the first of some steps. It tells of the next too, if there will be no time for that.
    fn call(&self, steps: &[Stretch<'_>]) -> String {
        match steps {
            [own, next, ..]
                if own.seconds < CALLED_SECONDS + PROMPT_SECONDS
                    && !next.kind.starts_with("exit")
                    && next.kind != "new name" =>
            {
                self.then(&own.instruction, next)
            }
            [own, _, ..] => own.instruction.clone(),
            _ => by_side(self.wording.messages.arrived, self.side).into(),
        }
    }

    /// Each prompt of the first of some steps, with the metres that are then left of it.
    fn prompts(&self, steps: &[Stretch<'_>]) -> Vec<(f64, String)> {
        let [own, next, ..] = steps else { return Vec::new() };
        let messages = self.wording.messages;
        let speed = own.meters / own.seconds.max(0.1);
        let mut prompts = Vec::new();
        // How much of the step is left when the last prompt has been said.
        let mut left = own.meters - speed * PROMPT_SECONDS;
        if own.kind == "depart" && !own.instruction.is_empty() {
            prompts.push((own.meters, self.call(steps)));
        } else if own.seconds > 2.0 * ANNOUNCED_SECONDS[0] {
            prompts
                .push((own.meters, fill(messages.go_on, &[("distance", &self.wording.spoken_distance(own.meters))])));
        }
        let called = (speed * CALLED_SECONDS).max(CALLED_METERS);
        let round = ROUND_METERS[usize::from(self.wording.is_imperial)];
        // One who just follows the road needs no warning.
        for seconds in ANNOUNCED_SECONDS.into_iter().filter(|_| next.kind != "new name") {
            let off = |meters: &f64| (meters - speed * seconds).abs();
            let meters = round.into_iter().min_by(|a, b| off(a).total_cmp(&off(b))).unwrap_or(0.0);
            if meters <= left && meters - speed * PROMPT_SECONDS >= called {
                let distance = self.wording.spoken_distance(meters);
                prompts.push((
                    meters,
                    fill(messages.ahead, &[("distance", &distance), ("instruction", self.instruction(next))]),
                ));
                left = meters - speed * PROMPT_SECONDS;
            }
        }
        // One has arrived only at the very end.
        let called = if next.kind == "arrive" { CALLED_METERS } else { called };
        let room = if prompts.is_empty() { own.meters } else { own.meters / 2.0 };
        prompts.push((called.min(room), self.call(&steps[1..])));
        prompts
    }

    pub fn write(&self, json: &mut Writer, steps: &[Stretch<'_>]) {
        json.list(self.prompts(steps), |json, (meters, words)| {
            let text = sentence(&printable(&words));
            json.raw(r#"{"distanceAlongGeometry":"#).number(thousandths(meters));
            json.raw(r#","announcement":"#)
                .string(&text)
                .raw(r#","ssmlAnnouncement":"#)
                .string(&element("speak", &text))
                .raw("}")
        });
    }
}
