//! Routes trips and writes their rows.

use super::{
    Args,
    loads::Loads,
    trips::{Request, Trip},
};
use crate::render;
use std::time::Instant;
use wayword_runtime::{Error, Router, Time};

pub const HEADER: &str = "id,status,cost,meters,depart,arrive,legs,engine,settled,micros,error";

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub ok: u64,
    pub no_route: u64,
    pub error: u64,
}

impl Tally {
    pub fn total(self) -> u64 {
        self.ok + self.no_route + self.error
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, more: Self) {
        *self = Self { ok: self.ok + more.ok, no_route: self.no_route + more.no_route, error: self.error + more.error };
    }
}

/// The columns from `cost` to `legs` if there is a route, and those from `engine` to `micros`.
fn columns(
    router: &mut Router<'_>,
    request: &Request,
    args: &Args,
    loads: &mut Loads,
) -> Result<(Option<[String; 5]>, [String; 3]), Error> {
    let text = |time: Option<Time>| time.map(|time| time.to_string()).unwrap_or_default();
    let (query, start) = (request.query(&args.query), Instant::now());
    let (elapsed, found);
    if args.cost_only {
        let cost = router.cost(&query)?;
        elapsed = start.elapsed();
        found = cost.map(|c| [c.cost().to_string(), String::new(), text(c.depart()), text(c.arrive()), String::new()]);
    } else {
        let route = router.route(&query)?;
        elapsed = start.elapsed();
        route.iter().filter(|_| args.loads.is_some()).for_each(|route| loads.add(route));
        found = route
            .map(|r| [r.cost().to_string(), r.meters().to_string(), text(r.depart()), text(r.arrive()), r.outline()]);
    }
    let (stats, micros) = (router.stats(), format!("{:.2}", elapsed.as_secs_f64() * 1e6));
    Ok((found, [stats.engine.to_string(), stats.settled.to_string(), micros]))
}

pub fn group(router: &mut Router<'_>, trips: Vec<Trip>, args: &Args) -> (Vec<u8>, Tally, Loads) {
    let mut loads = Loads::default();
    let (mut out, mut tally) = (csv::Writer::from_writer(Vec::new()), Tally::default());
    for Trip { id, request } in trips {
        let answer =
            request.and_then(|request| columns(router, &request, args, &mut loads).map_err(|fault| fault.to_string()));
        let (status, count, route, work, error) = match answer {
            Ok((Some(route), work)) => ("ok", &mut tally.ok, route, work, String::new()),
            Ok((None, work)) => ("no_route", &mut tally.no_route, Default::default(), work, String::new()),
            Err(error) => ("error", &mut tally.error, Default::default(), Default::default(), error),
        };
        *count += 1;
        let cells =
            [id.as_str(), status].into_iter().chain(route.iter().chain(&work).chain([&error]).map(String::as_str));
        let cells: Vec<_> = cells.map(render::cell).collect();
        out.write_record(cells.iter().map(|cell| cell.as_bytes()))
            .expect("rows are equally long, and memory takes any write");
    }
    (out.into_inner().unwrap_or_default(), tally, loads)
}
