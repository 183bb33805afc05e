//! A matrix for an arrival. One backward pass from each destination tells every origin when to leave for it. Range RAPTOR
//! from the origin, over those departures, then tells when each journey arrives.

use super::{
    ends::find_entries,
    journeys::Memory,
    one_to_many::{Egress, RangeSearch},
    pass_query::{Goal, PassQuery},
    search::{Pruning, Search},
    transit_core::{Direction, TransitCore, UNREACHED, narrow},
};
use crate::{engine::Stats, error::Error, index::cch::CchQuery, search::Task, snap::Terminal};
use alloc::{vec, vec::Vec};
use wayword_formats::{CoreArc, Cost, Id, Ragged};

/// Beyond this size, the leads are not kept.
const MAX_BYTES: usize = 256 << 20;

/// How long before one arrival a journey to each destination must be at each node that an origin can enter.
pub struct Leads {
    /// In Unix milliseconds.
    pub due: i64,
    pub bound: Cost,
    destinations: usize,
    /// A row for each node before the onward ones, and a column for each destination.
    leads: Vec<u32>,
}

impl Leads {
    /// `None` if they would take too much memory. The task's own terminals are not read.
    pub fn new(
        core: TransitCore<'_>,
        task: &Task<'_>,
        goals: &Ragged<usize, Terminal>,
        due: i64,
    ) -> Result<Option<Self>, Error> {
        let nodes = core.rounds.kinds().first_onward as usize;
        let destinations = goals.len();
        let bytes = nodes.saturating_mul(destinations).saturating_mul(size_of::<u32>());
        if bytes > MAX_BYTES || bytes as u64 > task.limits.bytes {
            return Ok(None);
        }
        let mut leads = vec![UNREACHED; nodes * destinations];
        let mut memory = task.pool.lease::<Memory>();
        let Memory { passes: [pass, ..], entries: [_, entries], potentials, schedules, cch, .. } = &mut *memory;
        let bound = narrow(task.bound);
        schedules.cover(&core, due - i64::from(bound)..due);
        potentials.reset(core);
        for destination in 0..destinations {
            let task = Task { first: &[], last: &goals[destination], ..*task };
            let stats = &mut Stats::default();
            cch.run_in(core.overlay, core.overlay_state(), &task, stats)?;
            find_entries(core, &task, Direction::Backward, cch, entries);
            pass.reset(core, Goal::Everywhere);
            pass.enter(core, Direction::Backward, entries, 0);
            let pass_query = PassQuery::backward(due, bound, Goal::Everywhere, 0);
            let search = Search::new(core, pass_query, Pruning::Landmarks(potentials), pass);
            search.run(&[], schedules.current(), task.limits, stats)?;
            // A route begins in the first copy.
            let column = leads.iter_mut().skip(destination).step_by(destinations);
            column.zip(&pass.labels.costs).for_each(|(lead, &cost)| *lead = cost);
        }
        Ok(Some(Self { due, bound: task.bound, destinations, leads }))
    }

    /// The least lead of a journey with rides to each destination.
    fn from(&self, entries: &[CoreArc]) -> Vec<u32> {
        let mut least = vec![UNREACHED; self.destinations];
        for entry in entries {
            let row = &self.leads[entry.head.index() * self.destinations..][..self.destinations];
            least.iter_mut().zip(row).for_each(|(least, lead)| *least = (*least).min(lead + entry.weight));
        }
        least
    }

    /// The cost of each destination's route that leaves last. `cch` holds the origin's search space, and `costs` comes with
    /// those of the routes without a ride.
    pub fn lower(
        &self,
        core: TransitCore<'_>,
        task: &Task<'_>,
        cch: &CchQuery,
        egress: &Egress,
        costs: &mut [Cost],
        stats: &mut Stats,
    ) -> Result<(), Error> {
        let mut entries = Vec::new();
        find_entries(core, task, Direction::Forward, cch, &mut entries);
        let mut departures = Vec::new();
        for (destination, riding) in self.from(&entries).into_iter().enumerate() {
            let lead = costs[destination].min(Cost(riding.into()));
            // A ride may still be quicker within the second that the departure is rounded by.
            if lead < task.bound && u64::from(riding) < lead.0 + 1000 {
                departures.push(((self.due - lead.0 as i64).div_euclid(1000) * 1000, destination));
            }
        }
        departures.sort_unstable();
        let Some((&(first, _), &(last, _))) = departures.first().zip(departures.last()) else { return Ok(()) };
        let mut range = RangeSearch::new(core, task, cch, first..last, stats)?;
        for together in departures.chunk_by(|one, other| one.0 == other.0).rev() {
            let (depart, _) = together[0];
            let delay = (depart - first) as u32;
            if depart == last { range.begin(delay) } else { range.start_earlier(delay) }?;
            for &(_, destination) in together {
                let arrival = range.arrival_at(egress, destination);
                if arrival < UNREACHED {
                    costs[destination] = costs[destination].min(Cost((arrival - delay).into()));
                }
            }
        }
        Ok(())
    }
}
