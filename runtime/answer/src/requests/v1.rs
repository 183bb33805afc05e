//! `/v1/route`, `/v1/reach` and `/v1/find`.

use crate::{
    Found, Service,
    requests::{
        host::Host,
        limits::MAX_ISOCHRONES,
        parameters::{Pairs, Parameters, names},
        refusal::Refusal,
    },
};
use alloc::string::String;
use wayword_engine::Router;

pub fn route(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs) -> Result<String, Refusal> {
    let given = Parameters::new(pairs, &names(&["from", "to"], Service::Route))?;
    let from = given.location("from")?;
    let to = given.location("to")?;
    let question = given.question(host, Service::Route, 1)?;
    Ok(question.route_with(host, router, from, to)?.json())
}

/// Like [`route`], unless that takes more than `steps` steps, might wait for an overlay, or finds no route.
pub fn short_route(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs, steps: u64) -> Option<String> {
    let given = Parameters::new(pairs, &["from", "to", "pattern", "depart", "arrive-by", "window"]).ok()?;
    let mut question = given.question(host, Service::Route, 1).ok()?;
    question.options.max_work = question.options.max_work.map(|most| most.min(steps));
    if question.price(&router.view).is_some() {
        return None;
    }
    let answer = question.route(router, given.location("from").ok()?, given.location("to").ok()?).ok()?;
    (!answer.routes.is_empty()).then(|| answer.json())
}

pub fn reach(host: &dyn Host, router: &mut Router<'_>, pairs: Pairs) -> Result<String, Refusal> {
    let given = Parameters::new(pairs, &names(&["from"], Service::Reach))?;
    let from = given.location("from")?;
    let isochrones = given.each("within").flat_map(|list| list.split(',')).count();
    Refusal::at_most(MAX_ISOCHRONES, isochrones, "limits to reach within")?;
    let question = given.question(host, Service::Reach, isochrones)?;
    let isochrones = question.isochrones(router, from);
    question.count_reach(host, router);
    Ok(isochrones?)
}

pub fn find(host: &dyn Host, _: &mut Router<'_>, pairs: Pairs) -> Result<String, Refusal> {
    let given = Parameters::new(pairs, &["text", "near", "limit"])?;
    let text = given.text("text").ok_or_else(|| Refusal::bad("text is missing; give a name, or LAT,LON"))?;
    Ok(Found::new(host.atlas(), text, given.text("near"), given.text("limit"))?.json())
}
