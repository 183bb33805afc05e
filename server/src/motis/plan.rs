//! `/api/v6/plan`.

use super::{
    itinerary::Style,
    parameters::{Parameters, cannot_be, place},
    pattern::Travel,
    places,
};
use crate::edition::Edition;
use serde_json::{Value, json};
use std::time::Duration;
use wayword_answer::{
    Plan, Service,
    requests::{Refusal, limits::MAX_VIAS},
};
use wayword_engine::{Error, Location, Query, Route, Router, queries, queries::plan::Paging};
use wayword_formats::Cost;

const MAX_ITINERARIES: u32 = 200;
const USUAL_DIRECT_SECONDS: u32 = 1800;
const DAY: Duration = Duration::from_secs(86_400);

fn vias(given: &Parameters) -> Result<Vec<(&'static str, String)>, Refusal> {
    let vias = given.list("via").unwrap_or_default();
    Refusal::at_most(MAX_VIAS, vias.len(), "vias")?;
    let mut options = Vec::from_iter(vias.iter().map(|via| ("via", format!("stop:{via}"))));
    for (number, text) in (1..=vias.len()).zip(given.list("viaMinimumStay").unwrap_or_default()) {
        let minutes: u16 = text.parse().map_err(|_| cannot_be("viaMinimumStay", text, "write whole minutes"))?;
        options.push(("stay", format!("{number}={minutes}m")));
    }
    Ok(options)
}

struct Request<'r> {
    edition: &'r Edition,
    given: &'r Parameters,
    ends: [Location; 2],
    travel: Travel,
    /// What the direct routes and the itineraries share.
    options: Vec<(&'static str, String)>,
}

impl Request<'_> {
    fn with_pattern(&self, pattern: String) -> Vec<(&'static str, String)> {
        [&self.options[..], &[("pattern", pattern)]].concat()
    }

    /// An end that has no street for a mode has no route by it.
    fn direct<'a>(&self, router: &mut Router<'a>, mode: &str) -> Result<Option<Route<'a>>, Refusal> {
        let options = self.with_pattern(self.travel.direct(&router.view, mode)?);
        let question = self.given.question(self.edition, Service::Route, options)?;
        let [from, to] = self.ends.clone();
        let when = question.when.or(Some(wayword_engine::When::Depart(question.now)));
        match queries::route(router, &Query { when, ..question.query(from, to) }) {
            Err(Error::OffTheMap { .. }) => Ok(None),
            route => Ok(route?),
        }
    }

    fn itineraries<'a>(&self, router: &mut Router<'a>, pattern: String, paging: Limits) -> Result<Plan<'a>, Refusal> {
        let mut options = self.with_pattern(pattern);
        options.extend(self.given.text("pageCursor").map(|cursor| ("page", cursor.into())));
        let question = self.given.question(self.edition, Service::Plan, options)?;
        let [from, to] = self.ends.clone();
        let longest = self.travel.longest_ends;
        let longest_ends =
            longest.map(|longest| longest.map_or(Cost::INFINITE, |longest| router.view.cost_of(longest)));
        let usual = question.paging();
        let longest_walk = longest.into_iter().flatten().fold(usual.longest_walk, Duration::max);
        let Limits { count, most, window, horizon } = paging;
        let paging = Paging { count, most, window, longest_walk, offers_rideless: false, ..usual };
        Ok(question.plan_as(
            self.edition,
            router,
            &Query { longest_ends, horizon, ..question.query(from, to) },
            paging,
        )?)
    }
}

/// How many itineraries are wanted, and how long each may take.
#[derive(Clone, Copy)]
struct Limits {
    count: usize,
    most: usize,
    window: Duration,
    horizon: Duration,
}

impl Limits {
    fn read(given: &Parameters) -> Result<Self, Refusal> {
        let most = given.whole("maxItineraries", 1..=u32::MAX)?.unwrap_or(u32::MAX).min(MAX_ITINERARIES);
        let minutes = given.whole("maxTravelTime", 1..=2880)?;
        Ok(Self {
            count: given.whole("numItineraries", 0..=MAX_ITINERARIES)?.unwrap_or(5).clamp(1, most) as usize,
            most: most as usize,
            window: Duration::from_secs(given.whole("searchWindow", 0..=86_400)?.unwrap_or(0).into()),
            horizon: minutes.map_or(DAY, |minutes| Duration::from_secs(60 * u64::from(minutes))),
        })
    }
}

pub fn answer(edition: &Edition, router: &mut Router<'_>, given: &Parameters) -> Result<Value, Refusal> {
    let view = router.view;
    let ends = [place(given.required("fromPlace")?), place(given.required("toPlace")?)];
    let places = [places::end(&view, &ends[0], "START")?, places::end(&view, &ends[1], "END")?];
    let request = Request { edition, given, ends, travel: Travel::read(&view, given)?, options: vias(given)? };
    let limits = Limits::read(given)?;
    let direct_modes = given.list("directModes").unwrap_or(vec!["WALK"]);
    let longest_direct = given.whole("maxDirectTime", 0..=u32::MAX)?.unwrap_or(USUAL_DIRECT_SECONDS);
    let is_first_page = given.text("pageCursor").is_none();
    let has_detailed_legs = given.flag("detailedLegs", true)?;
    let style = Style {
        audience: &given.question(edition, Service::Plan, Vec::new())?.options.audience,
        has_detailed_legs,
        has_detailed_transfers: given.flag("detailedTransfers", has_detailed_legs)?,
        joins_interlined: given.flag("joinInterlinedLegs", true)?,
        has_fares: given.flag("withFares", false)?,
    };
    given.refuse_the_rest()?;

    let mut direct = Vec::new();
    let mut is_walkable = false;
    for mode in std::collections::BTreeSet::from_iter(direct_modes) {
        let Some(route) = request.direct(router, mode)?.filter(|route| route.cost() <= longest_direct.into()) else {
            continue;
        };
        is_walkable |= mode == "WALK";
        direct.extend(is_first_page.then(|| style.itinerary(&view, &route, &places)));
    }
    let pattern = request.travel.transit(is_walkable);
    let plan = pattern.map(|pattern| request.itineraries(router, pattern, limits)).transpose()?;
    let journeys = plan.iter().flat_map(|plan| &plan.answer.routes).filter(|route| route.rides() > 0);
    let [earlier, later] = plan
        .as_ref()
        .map(|plan| [&plan.earlier, &plan.later].map(|cursor| cursor.as_deref().unwrap_or("")))
        .unwrap_or_default();
    let mut whole = json!({
        "requestParameters": {},
        "debugOutput": {},
        "from": places[0],
        "to": places[1],
        "previousPageCursor": earlier,
        "nextPageCursor": later,
    });
    whole["direct"] = direct.into();
    whole["itineraries"] = journeys.map(|route| style.itinerary(&view, route, &places)).collect();
    Ok(whole)
}
