//! Settles the heights as a net of springs would: each station is tied to its estimate, and to its neighbours.
//!
//! That evens out the short ways between two strokes. Where there is no estimate, as in a tunnel, on a bridge or in a void,
//! a street runs straight between its ends. The system is solved by conjugate gradients, with Jacobi's preconditioner.

use super::stations::Stations;
use crate::{elevation::Sample, network::streets::plan::Plan};
use std::collections::VecDeque;
use wayword_formats::Ragged;

/// Neighbours pull on each other over about this many metres.
const REACH_METERS: f64 = 12.0;
/// The search ends once no station is this many metres from its balance.
const TOLERANCE: f32 = 0.002;
const MOST_ROUNDS: usize = 1000;

struct Net {
    /// Each station's neighbours, with the stiffness of the spring to them.
    springs: Ragged<usize, (u32, f32)>,
    /// The stiffness of each station's tie to its estimate.
    ties: Vec<f32>,
}

impl Net {
    fn new(plan: &Plan<'_>, stations: &Stations, samples: &[Sample], estimates: &[Option<f32>]) -> Self {
        let is_covered = |&segment: &_| stations.of(plan, segment).all(|station| samples[station] != Sample::Outside);
        let links = plan.segment_ids().filter(is_covered).flat_map(|segment| {
            let meters = stations.spacing(plan, segment).max(1.0);
            let passed = stations.of(plan, segment);
            passed
                .clone()
                .zip(passed.skip(1))
                .flat_map(move |(one, other)| [(one, other, meters), (other, one, meters)])
        });
        let mut ties = vec![0.0; samples.len()];
        for (station, _, meters) in links.clone().filter(|&(station, ..)| estimates[station].is_some()) {
            ties[station] += meters as f32 / 2.0;
        }
        let springs = links.map(|(from, to, meters)| (from, (to as u32, (REACH_METERS.powi(2) / meters) as f32)));
        Self { springs: Ragged::grouped(samples.len(), springs), ties }
    }

    /// Starts each station at an estimate that the net joins it to. A station joined to no estimate has no height.
    fn first_guess(&self, estimates: &[Option<f32>]) -> Vec<Option<f32>> {
        let mut guess =
            Vec::from_iter(estimates.iter().zip(&self.ties).map(|(height, &tie)| height.filter(|_| tie > 0.0)));
        let mut open = VecDeque::from_iter((0..guess.len() as u32).filter(|&at| guess[at as usize].is_some()));
        while let Some(station) = open.pop_front() {
            for &(next, _) in &self.springs[station as usize] {
                if guess[next as usize].is_none() {
                    guess[next as usize] = guess[station as usize];
                    open.push_back(next);
                }
            }
        }
        guess
    }

    /// How hard a station's neighbours pull it down.
    fn pull(&self, station: usize, height: impl Fn(usize) -> f32) -> f32 {
        self.springs[station]
            .iter()
            .map(|&(next, stiffness)| stiffness * (height(station) - height(next as usize)))
            .sum()
    }

    /// The moves that balance some forces.
    fn solve(&self, mut forces: Vec<f32>) -> Vec<f32> {
        let all = 0..forces.len();
        let stiffness =
            |station: usize| self.springs[station].iter().fold(self.ties[station], |sum, spring| sum + spring.1);
        let give = Vec::from_iter(all.clone().map(|station| 1.0 / stiffness(station).max(f32::MIN_POSITIVE)));
        let mut moves = vec![0.0; forces.len()];
        let mut direction = moves.clone();
        let mut response = moves.clone();
        let mut last_energy = f64::INFINITY;
        for _ in 0..MOST_ROUNDS {
            if all.clone().all(|at| (forces[at] * give[at]).abs() < TOLERANCE) {
                break;
            }
            let energy: f64 = all.clone().map(|at| f64::from(forces[at] * give[at] * forces[at])).sum();
            let kept = (energy / std::mem::replace(&mut last_energy, energy)) as f32;
            all.clone().for_each(|at| direction[at] = forces[at] * give[at] + kept * direction[at]);
            all.clone().for_each(|at| response[at] = self.ties[at] * direction[at] + self.pull(at, |at| direction[at]));
            let step = (energy / all.clone().map(|at| f64::from(direction[at] * response[at])).sum::<f64>()) as f32;
            all.clone().for_each(|at| moves[at] += step * direction[at]);
            all.clone().for_each(|at| forces[at] -= step * response[at]);
        }
        moves
    }
}

/// The height of each station, in metres.
pub fn heights(
    plan: &Plan<'_>,
    stations: &Stations,
    samples: &[Sample],
    estimates: &[Option<f32>],
) -> Vec<Option<f32>> {
    let net = Net::new(plan, stations, samples, estimates);
    let guess = net.first_guess(estimates);
    let moves = net.solve((0..guess.len()).map(|station| -net.pull(station, |at| guess[at].unwrap_or(0.0))).collect());
    guess.into_iter().zip(moves).map(|(height, by)| Some(height? + by)).collect()
}
