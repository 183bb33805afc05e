//! Finds the lanes from which the route can be driven at each junction.
//!
//! The arrows on a road may be for its next junction, or for one just beyond, as past a slip road or a median. Those that no arm
//! answers are carried on.

use crate::{
    angles::{NARROW, WIDE, graded, hand_of},
    course::Course,
    decision::Decision,
    markings::{Arrows, Lane},
    street::Streets,
};
use alloc::vec::Vec;
use wayword_engine::turn::{Hand, Turn};

/// Arrows are carried on for at most so many metres.
const CARRIED_METERS: f64 = 150.0;
/// A lane is chosen for the next turn too, if there are fewer metres than this for each change of lane.
const ANTICIPATED_METERS: f64 = 200.0;

/// Which lanes lead where at one junction.
struct Matching<'m> {
    lanes: &'m [Arrows],
    /// Each arrow that some lane has, from left to right, with its angle and the position of its arm.
    arrows: Vec<(Arrows, f64, Option<usize>)>,
}

impl<'m> Matching<'m> {
    /// `arms` are the angles of the open arms, from left to right.
    fn new(lanes: &'m [Arrows], arms: &[f64]) -> Self {
        let all = lanes.iter().fold(Arrows::default(), |all, &lane| all.with(lane));
        let has_blank = lanes.iter().any(|lane| lane.is_blank());
        let mut arrows = Vec::from_iter(
            all.pointing().filter(|&(arrow, _)| arrow != Arrows::REVERSE).map(|(arrow, angle)| (arrow, angle, None)),
        );
        arrows.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
        let is_near = |arrow: f64, arm: f64| {
            (arrow - arm).abs() <= WIDE + 10.0 && (arrow * arm >= 0.0 || arm.abs() < NARROW / 2.0)
        };
        let fits_in_order = arrows.len() == arms.len()
            && !has_blank
            && arrows.iter().zip(arms).all(|(arrow, &arm)| (arrow.1 - arm).abs() <= 100.0);
        let angles = Vec::from_iter(arrows.iter().map(|arrow| arrow.1));
        for (position, (_, angle, arm)) in arrows.iter_mut().enumerate() {
            let off = |arm: &usize| (*angle - arms[*arm]).abs();
            let is_best_for = |arm: &usize| angles.iter().all(|other| (other - arms[*arm]).abs() >= off(arm));
            let nearest = (0..arms.len()).filter(is_best_for).min_by(|a, b| off(a).total_cmp(&off(b)));
            *arm = if fits_in_order { Some(position) } else { nearest.filter(|&arm| is_near(*angle, arms[arm])) };
        }
        Self { lanes, arrows }
    }

    fn arrows_for(&self, arm: Option<usize>) -> Arrows {
        self.arrows.iter().filter(|arrow| arrow.2 == arm).fold(Arrows::default(), |all, arrow| all.with(arrow.0))
    }

    /// Lanes without arrows lead ahead, unless a turning lane lies further in. The outermost also leads to an arm that no arrow points at.
    fn validity(&self, followed: Arrows, angle: f64) -> Vec<bool> {
        let lanes = self.lanes;
        let points_to = |lanes: &[Arrows], side: f64| {
            lanes.iter().flat_map(|lane| lane.pointing()).any(|(_, angle)| angle * side > 0.0)
        };
        let outermost = if angle < 0.0 { 0 } else { lanes.len() - 1 };
        let is_valid = |(position, lane): (usize, &Arrows)| {
            let leads_ahead = !points_to(&lanes[..position], 1.0) && !points_to(&lanes[position..], -1.0);
            match (lane.is_blank(), followed == Arrows::default()) {
                _ if lane.meets(Arrows::CLOSED) => false,
                (false, _) => lane.meets(followed),
                (true, false) => leads_ahead && followed.meets(Arrows::STRAIGHT),
                (true, true) => leads_ahead && angle.abs() < WIDE || position == outermost && angle.abs() >= NARROW,
            }
        };
        lanes.iter().enumerate().map(is_valid).collect()
    }

    /// The arrow that is nearest to a turn as a whole.
    fn arrow_for(&self, turn: Turn, angle: f64, traffic_side: Hand) -> Arrows {
        let is_on_its_side = |arrow: f64| {
            hand_of(turn).map_or(arrow == 0.0, |hand| arrow != 0.0 && (arrow > 0.0) == (hand == Hand::Right))
        };
        let nearest = self
            .arrows
            .iter()
            .filter(|arrow| is_on_its_side(arrow.1))
            .min_by(|a, b| (a.1 - angle).abs().total_cmp(&(b.1 - angle).abs()));
        let innermost = match traffic_side {
            Hand::Right => self.arrows.first().filter(|arrow| arrow.1 < 0.0),
            Hand::Left => self.arrows.last().filter(|arrow| arrow.1 > 0.0),
        };
        match turn {
            Turn::Back if self.lanes.iter().any(|lane| lane.meets(Arrows::REVERSE)) => Arrows::REVERSE,
            Turn::Back => innermost.map(|arrow| arrow.0).unwrap_or_default(),
            _ => nearest.map(|arrow| arrow.0).unwrap_or_default(),
        }
    }
}

/// What the arrows say at one junction.
#[derive(Default)]
struct Advice {
    lanes: Vec<Lane>,
    /// Whether the arrows were painted for this junction, and not just past a driveway.
    is_for_here: bool,
    /// Whether some arrows are left for the next junction.
    is_carried: bool,
}

/// How many lanes lie to the left of the valid ones, how many are valid, and how many lie to their right.
fn spread(lanes: &[Lane]) -> [usize; 3] {
    let is_invalid = |lane: &&Lane| !lane.valid;
    let [left, right] =
        [lanes.iter().take_while(is_invalid).count(), lanes.iter().rev().take_while(is_invalid).count()];
    [left, lanes.len().saturating_sub(left + right), right]
}

impl<'r> Course<'r> {
    /// `ahead` is the first decision that does not end before the junction.
    fn lanes_at(&self, at: usize, lanes: &[Arrows], ahead: Option<&Decision<'r>>, traffic_side: Hand) -> Advice {
        let open = Vec::from_iter(self.arms(at).iter().filter(|arm| arm.is_open));
        let Some(taken) = open.iter().position(|arm| arm.is_taken) else { return Default::default() };
        let matching = Matching::new(lanes, &Vec::from_iter(open.iter().map(|arm| arm.angle)));
        let unanswered = matching.arrows_for(None);
        let mut angle = open[taken].angle;
        let mut followed = matching.arrows_for(Some(taken));
        let goes_ahead = angle.abs() < NARROW && (followed.meets(Arrows::STRAIGHT) || followed == Arrows::default());
        if let Some(decision) = ahead.filter(|decision| self.length(at..decision.first.max(at)) <= CARRIED_METERS) {
            let whole = self.angle(decision.first, decision.onto);
            let arrow = matching.arrow_for(decision.turn, whole, traffic_side);
            let is_one_place = decision.first <= at && (decision.first < decision.onto || decision.turn == Turn::Back);
            let has_own_arrow =
                followed != Arrows::default() && !followed.meets(Arrows::STRAIGHT) && decision.turn != Turn::Back;
            if is_one_place && !has_own_arrow && arrow != Arrows::default() || goes_ahead && arrow.meets(unanswered) {
                followed = arrow;
                angle = whole;
            }
        }
        let validity = matching.validity(followed, angle);
        let is_shown = validity.contains(&true);
        let shown = lanes.iter().zip(validity).filter(|_| is_shown).map(|(lane, valid)| lane.lane(valid, followed));
        let has_blank = lanes.iter().any(|lane| lane.is_blank());
        let leads_everywhere =
            has_blank || (0..open.len()).all(|arm| matching.arrows_for(Some(arm)) != Arrows::default());
        Advice {
            lanes: shown.collect(),
            is_for_here: leads_everywhere && (open.len() > 1 || unanswered == Arrows::default()),
            is_carried: goes_ahead && unanswered != Arrows::default(),
        }
    }

    /// Keeps as many of the valid lanes at a junction as the next has, on the side that they lie on there.
    fn anticipate(&mut self, at: usize, next: usize, side: Hand) {
        let [left, count, right] = spread(&self.passed[next].lanes);
        let mut valid = Vec::from_iter(self.passed[at].lanes.iter_mut().filter(|lane| lane.valid));
        if side == Hand::Right {
            valid.reverse();
        }
        // Lanes that turn off beyond the wanted ones are passed over.
        let outer = if side == Hand::Left { left } else { right };
        let first = outer.min(count).min(valid.len().saturating_sub(count));
        for (_, lane) in
            valid.into_iter().enumerate().filter(|(position, _)| !(first..first + count).contains(position))
        {
            lane.valid = false;
            lane.valid_indication = None;
        }
    }

    /// Goes backwards over each run of junctions that have arrows of their own.
    fn anticipate_all(&mut self, crossroads: &[usize], marked: &[usize], traffic_side: Hand) {
        let mut side = traffic_side;
        for number in (1..crossroads.len()).rev() {
            let [at, next] = [crossroads[number - 1], crossroads[number]];
            if ![at, next].iter().all(|junction| marked.contains(junction) && !self.passed[*junction].lanes.is_empty())
            {
                side = traffic_side;
                continue;
            }
            side = hand_of(graded(self.angle(next, next))).unwrap_or(side);
            let surplus = spread(&self.passed[at].lanes)[1].saturating_sub(spread(&self.passed[next].lanes)[1]);
            if self.length(at..next) <= ANTICIPATED_METERS * surplus as f64 {
                self.anticipate(at, next, side);
            }
        }
    }

    pub fn add_lanes(&mut self, streets: &Streets<'r>, decisions: &[Decision<'r>]) {
        // The arrows that still hold, and where they were last painted.
        let mut markings = "";
        let mut painted = 0;
        let mut crossroads = Vec::new();
        let mut marked = Vec::new();
        for at in 1..self.passed.len() {
            let own = streets.markings(&self.passed[at - 1].street);
            if !own.is_empty() {
                markings = own;
                painted = at;
            }
            if !self.is_crossroads(at) {
                continue;
            }
            crossroads.push(at);
            let is_in_circle = self.passed[at - 1].street.is_roundabout() || self.passed[at].street.is_roundabout();
            if markings.is_empty() || is_in_circle || self.length(painted..at) > CARRIED_METERS {
                markings = "";
                continue;
            }
            let ahead = decisions.iter().find(|decision| decision.onto >= at);
            let advice = self.lanes_at(at, &Arrows::of_lanes(markings), ahead, streets.view.traffic_side());
            self.passed[at].lanes = advice.lanes;
            marked.extend(advice.is_for_here.then_some(at));
            markings = if advice.is_carried { markings } else { "" };
        }
        self.anticipate_all(&crossroads, &marked, streets.view.traffic_side());
    }
}
