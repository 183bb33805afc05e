//! Prices a journey that has been found, by the cheapest tickets that its feeds' rules allow. Fares stay out of the search.
//!
//! It is not an API of its own. `wayword_runtime::answer` exports [`Fare`] and [`Ticket`].

#![no_std]
#![allow(missing_docs, reason = "not a public API; an item is documented where its name does not say it all")]

extern crate alloc;

mod amount;
mod leg_rules;
mod rides;
mod transfers;
mod version1;

use alloc::{collections::BTreeSet, format, string::String, vec::Vec};
use core::ops::Range;
use rides::{FareRide, Purchase, Tickets};
use wayword_engine::{Error, Route, View, error::bad_option, itinerary::route_view};
use wayword_formats::{ArchivedFeedFares, FareColumn, Fares};

/// What a journey costs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fare {
    /// An exact decimal, such as `2.80`.
    pub amount: String,
    /// Its ISO 4217 code, such as `EUR`.
    pub currency: String,
    /// What to buy, in the order of travel.
    pub tickets: Vec<Ticket>,
}

/// One thing to buy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ticket {
    /// The feed's `fare_id` or `fare_product_id`.
    pub id: String,
    /// The product's name, if it has one.
    pub name: Option<String>,
    /// An exact decimal. That of a discount is negative.
    pub amount: String,
    /// The positions of the route's legs from its first ride to its last.
    pub legs: Range<usize>,
}

/// Who pays and how, by the feeds' own ids. A feed that lacks the id takes its default rider, or its cheapest media.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Payer {
    pub rider: Option<String>,
    pub media: Option<String>,
}

impl Payer {
    /// Fails unless some feed has each id.
    pub fn check(&self, view: &View<'_>) -> Result<(), Error> {
        let asked = [(&self.rider, FareColumn::Rider, "rider"), (&self.media, FareColumn::Media, "fare-media")];
        for (id, column, option) in asked {
            let Some(id) = id else { continue };
            let feeds = view.section::<Fares>(0)?.into_iter().flat_map(|section| section.feeds.iter());
            let known = BTreeSet::from_iter(feeds.flat_map(|fares| fares.ids_in(column).map(|id| fares.texts.at(id))));
            let remedy = match Vec::from_iter(known.iter().copied()).join(", ") {
                _ if known.contains(id.as_str()) => continue,
                all if all.is_empty() => "no feed of this blob has any, so leave it out".into(),
                all => format!("use {all}"),
            };
            return Err(bad_option(format!("{option} cannot be {id:?}; {remedy}")));
        }
        Ok(())
    }
}

fn ticket(fares: &ArchivedFeedFares, Purchase { product, legs }: Purchase, currency: &str) -> Ticket {
    Ticket {
        id: fares.texts.at(product.id).into(),
        name: product.name.some().map(|name| fares.texts.at(name).into()),
        amount: amount::text(product.amount, currency),
        legs: legs[0]..legs[1] + 1,
    }
}

/// The fare in one currency. No ticket holds in two feeds.
fn fare_in(view: &View<'_>, rides: &[FareRide<'_>], payer: &Payer, currency: &str) -> Option<Fare> {
    let mut total = 0i64;
    let mut tickets = Vec::new();
    for rides in rides.chunk_by(|one, next| core::ptr::eq(one.fares, next.fares)) {
        let fares = rides[0].fares;
        let Tickets { amount, purchases } = match fares.leg_rules.is_empty() {
            true => version1::cheapest(rides, currency),
            false => transfers::cheapest(view, rides, payer, currency),
        }?;
        total = total.checked_add(amount)?;
        tickets.extend(purchases.into_iter().map(|purchase| ticket(fares, purchase, currency)));
    }
    Some(Fare { amount: amount::text(total.max(0), currency), currency: currency.into(), tickets })
}

/// `None` if the route has no ride, if any ride's fare is unknown, or if no one currency pays for all.
pub fn fare(route: &Route<'_>, payer: &Payer) -> Option<Fare> {
    let view = route_view(route);
    let rides = FareRide::all_of(route, view.section::<Fares>(0).ok()??)?;
    let fares = rides.first()?.fares;
    let mut tried = Vec::new();
    fares.products.iter().find_map(|product| {
        if tried.contains(&product.currency) {
            return None;
        }
        tried.push(product.currency);
        fare_in(view, &rides, payer, fares.texts.at(product.currency))
    })
}
