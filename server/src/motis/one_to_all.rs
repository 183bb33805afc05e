//! `/api/v6/one-to-all`.

use super::{
    parameters::{Parameters, cannot_be, place},
    pattern::Travel,
    places::{self, Stops},
};
use crate::edition::Edition;
use serde_json::{Value, json};
use wayword_answer::{Service, requests::Refusal};
use wayword_engine::{Location, Router, itinerary::board::stops_of};

const MAX_MINUTES: u32 = 24 * 60;

pub fn answer(edition: &Edition, router: &mut Router<'_>, given: &Parameters) -> Result<Value, Refusal> {
    let view = router.view;
    let stops = Stops::of(&view)?;
    let one = place(given.required("one")?);
    let minutes = given.whole("maxTravelTime", 0..=MAX_MINUTES)?.unwrap_or(90);
    let mut travel = Travel::read(&view, given)?;
    for name in ["preTransitModes", "postTransitModes"] {
        if let Some(mode) = given.list(name).into_iter().flatten().find(|&mode| mode != "WALK") {
            return Err(cannot_be(name, mode, "one-to-all cannot limit the time in a vehicle, so use WALK"));
        }
    }
    // A search to all stops knows no last ride, so the limit on the way to the first holds for each walk.
    travel.longest_walk = travel.longest_ends[usize::from(given.flag("arriveBy", false)?)];
    let pattern = travel.transit(true).map_or_else(|| travel.direct(&view, "WALK"), Ok)?;
    let options = vec![("pattern", pattern), ("within", format!("{minutes}m"))];
    let question = given.question(edition, Service::Reach, options)?;
    given.refuse_the_rest()?;
    let origin = places::end(&view, &one, "")?;
    let mut all = Vec::new();
    for reached in question.reach(router, one)?.locations {
        if let Location::Stop(_) = reached.location {
            let place = stops.place(stops_of(&view, &reached.location)?[0]);
            all.push(json!({"place": place, "duration": (reached.cost / 60.0).ceil() as u32}));
        }
    }
    Ok(json!({"one": origin, "all": all}))
}
