//! A plan's pages against one long page, and its journeys against the time-expanded solver.

use crate::{
    assert_sound,
    feeds::{MINUTE, MONDAY},
    timetables::{arrival, for_random_queries},
};
use wayword_runtime::{
    Atlas, Mode, Route,
    answer::{Options, Plan, Question, Service},
};

const SECOND: i64 = 1000;

#[derive(Clone, Debug, PartialEq)]
struct Journey {
    depart: i64,
    arrive: i64,
    runs: Vec<(String, i64)>,
    boardings: i64,
    walks: Vec<i64>,
}

impl Journey {
    fn of(route: &Route<'_>) -> Self {
        let rides = Vec::from_iter(route.legs().filter_map(|leg| leg.ride()));
        let run = |ride: &wayword_runtime::Ride<'_>| {
            (ride.trip_id().unwrap(), ride.stops().last().unwrap().arrive.unix_millis())
        };
        let walks = route.legs().filter(|leg| leg.mode() == Mode::Walk);
        Self {
            depart: route.depart().unwrap().unix_millis() - MONDAY,
            arrive: arrival(route),
            runs: rides.iter().map(run).collect(),
            boardings: rides.iter().filter(|ride| !ride.stays_seated()).count() as i64,
            walks: walks.map(|leg| (leg.cost() * 1000.0).round() as i64).collect(),
        }
    }

    /// By the rules of `docs/trips/transit.md`.
    fn beats(&self, other: &Self) -> bool {
        let lost = (self.arrive - other.arrive).max(0) + (other.depart - self.depart).max(0);
        let walks_more = self.walks.iter().sum::<i64>() - other.walks.iter().sum::<i64>();
        let is_simpler = self.runs.len() < other.runs.len() && lost < 3 * MINUTE * (other.boardings - self.boardings);
        is_simpler && walks_more < 5 * MINUTE || lost == 0 && self.runs.len() <= other.runs.len() && self != other
    }
}

struct Asked<'a> {
    atlas: &'a Atlas,
    ends: [String; 2],
    options: Vec<(&'static str, String)>,
}

impl<'a> Asked<'a> {
    fn page(&self, count: usize, cursor: Option<&str>) -> Plan<'a> {
        let paging = [("count", count.to_string())].into_iter().chain(cursor.map(|cursor| ("page", cursor.into())));
        let options = Options::parse(Service::Plan, self.options.iter().cloned().chain(paging)).unwrap();
        let question = Question::new(self.atlas, options, self.atlas.time_at(0)).unwrap();
        let [from, to] = self.ends.each_ref().map(|end| end.parse().unwrap());
        question.plan(&mut self.atlas.router(), from, to).unwrap()
    }

    /// The first `wanted` journeys that short pages give in one direction, in the order of a plan.
    fn by_pages(&self, mut page: Plan<'a>, count: usize, is_later: bool, wanted: usize) -> Vec<Journey> {
        let mut pages = Vec::new();
        loop {
            pages.push(journeys(&page));
            let cursor = if is_later { page.later() } else { page.earlier() };
            match cursor.filter(|_| pages.concat().len() < wanted) {
                Some(cursor) => page = self.page(count, Some(cursor)),
                None => break,
            }
        }
        let in_order =
            pages.into_iter().flat_map(|page| if is_later { page } else { page.into_iter().rev().collect() });
        let mut all = Vec::from_iter(in_order.take(wanted));
        if !is_later {
            all.reverse();
        }
        all
    }
}

/// Without the walk, which stands first on its page.
fn journeys(page: &Plan<'_>) -> Vec<Journey> {
    page.journeys().iter().filter(|route| route.rides() > 0).map(Journey::of).collect()
}

#[test]
fn short_pages_give_the_journeys_of_one_long_page_and_none_is_beaten() {
    let mut listed = 0;
    let mut with_changes = 0;
    let mut number = 0;
    for_random_queries(500..530, |atlas, _, language, time, naive| {
        number += 1;
        let is_arrive_by = number % 3 == 0;
        let when = atlas.time_at((MONDAY + time) / SECOND).to_string();
        let options =
            vec![("pattern", language.to_string()), (if is_arrive_by { "arrive-by" } else { "depart" }, when)];
        let asked = Asked { atlas, ends: naive.ends.map(|stop| format!("stop:{stop}")), options };
        let count = 1 + number % 4;
        let whole = asked.page(1000, None);
        whole.journeys().iter().for_each(|route| assert_sound(route, language));
        let day = journeys(&whole);
        assert_eq!(asked.by_pages(asked.page(count, None), count, !is_arrive_by, day.len()), day);
        if let Some(cursor) = if is_arrive_by { whole.later() } else { whole.earlier() } {
            let other_side = journeys(&asked.page(1000, Some(cursor)));
            assert_eq!(
                asked.by_pages(asked.page(count, Some(cursor)), count, is_arrive_by, other_side.len()),
                other_side
            );
            assert!(other_side.iter().all(|journey| if is_arrive_by {
                journey.arrive > time
            } else {
                journey.depart < time
            }));
        }

        assert!(day.is_sorted_by_key(|journey| journey.depart));
        for journey in &day {
            assert!(if is_arrive_by { journey.arrive <= time } else { journey.depart >= time });
            assert!(day.iter().all(|other| !other.beats(journey)), "{journey:?} in {day:?}");
            assert_eq!(day.iter().filter(|other| other.runs == journey.runs).count(), 1);
            // Seven stops apart is a walk of 25 minutes, which the naive solver would take.
            if naive.ends[0].abs_diff(naive.ends[1]) < 3 {
                let matches = |depart| naive.riding_front(depart).contains(&(journey.arrive, journey.runs.len()));
                assert!(matches(journey.depart) && !matches(journey.depart + SECOND), "{journey:?}");
            }
            with_changes += usize::from(journey.boardings > 1);
        }
        listed += day.len();
    });
    assert!(listed > 300 && with_changes > 20, "{listed}, {with_changes}");
}
