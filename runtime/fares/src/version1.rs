//! Fares v1. A ticket covers consecutive rides, and dynamic programming finds the cheapest way to cut a journey into tickets.

use crate::rides::{FareRide, Purchase, Tickets};
use alloc::{collections::BTreeSet, vec::Vec};
use wayword_formats::{FareAttributes, FareProduct, FareRule, TextId, partition_point};

/// The rules that suit where some rides begin and end, and the zones that they pass.
fn rules_for(rides: &[FareRide<'_>]) -> Vec<FareRule> {
    let fares = rides[0].fares;
    let zone = |stop: u32| fares.zones.get(stop as usize).unwrap_or(TextId::NONE);
    let passed = BTreeSet::from_iter(rides.iter().flat_map(|ride| &ride.stops).filter_map(|&stop| zone(stop).some()));
    let origin = zone(rides[0].first_stop());
    let destination = zone(rides[rides.len() - 1].last_stop());
    let mut rules = Vec::new();
    for zones in [[origin, destination], [origin, TextId::NONE], [TextId::NONE, destination], [TextId::NONE; 2]] {
        let first = partition_point(0..fares.rules.len(), |position| fares.rules.at(position).zones < zones);
        for position in (first..fares.rules.len()).take_while(|&position| fares.rules.at(position).zones == zones) {
            let contained = fares.contained.of(position);
            if contained.is_empty() || contained.iter().eq(passed.iter().copied()) {
                rules.push(fares.rules.at(position));
            }
        }
    }
    rules
}

fn allows(attributes: FareAttributes, rides: &[FareRide<'_>]) -> bool {
    let transfers = rides[1..].iter().filter(|ride| !ride.stays_aboard);
    let seconds = transfers.clone().next_back().map_or(0, |last| last.times()[0] - rides[0].times()[0]);
    transfers.count() <= attributes.transfers as usize
        && seconds <= attributes.transfer_duration.into()
        && rides.iter().all(|ride| [ride.agency, u32::MAX].contains(&attributes.agency))
}

#[derive(Clone, Copy)]
struct Offer {
    product: FareProduct,
    /// Whether its rule names both the origin and the destination.
    is_point_to_point: bool,
}

/// The cheapest single ticket for some rides.
fn ticket(rides: &[FareRide<'_>], currency: &str) -> Option<Offer> {
    let fares = rides[0].fares;
    let rules = rules_for(rides);
    let has_route = |fare: u32, ride: &FareRide<'_>| {
        rules.iter().any(|rule| rule.fare == fare && [ride.route, u32::MAX].contains(&rule.route))
    };
    let on_first_route = rules.iter().filter(|rule| [rides[0].route, u32::MAX].contains(&rule.route));
    let valid = on_first_route.filter(|rule| {
        allows(fares.attributes.at(rule.fare as usize), rides) && rides.iter().all(|ride| has_route(rule.fare, ride))
    });
    let offers = valid.map(|rule| Offer {
        product: fares.products.at(rule.fare as usize),
        is_point_to_point: !rule.zones.contains(&TextId::NONE),
    });
    offers.filter(|offer| fares.texts.at(offer.product.currency) == currency).min_by_key(|offer| offer.product.amount)
}

/// A point-to-point fare is never split into two others, since the passenger would have to leave the system between them.
pub fn cheapest(rides: &[FareRide<'_>], currency: &str) -> Option<Tickets> {
    // Both tables go by a ticket's last ride, and then by its first. `best` has the best tickets that end with that one.
    let offers_to = |last: usize| Vec::from_iter((0..=last).map(|first| ticket(&rides[first..=last], currency)));
    let offers = Vec::from_iter((0..rides.len()).map(offers_to));
    let is_point_to_point =
        |first: usize, last: usize| offers[last][first].is_some_and(|offer| offer.is_point_to_point);
    let mut best: Vec<Vec<Option<Tickets>>> = Vec::new();
    for last in 0..rides.len() {
        let with_ticket_from = |first: usize| {
            let purchase =
                Purchase { product: offers[last][first]?.product, legs: [rides[first].leg, rides[last].leg] };
            if first == 0 {
                return Some(Tickets::default().with(purchase));
            }
            let splits = |earlier: usize| {
                is_point_to_point(earlier, last)
                    && is_point_to_point(earlier, first - 1)
                    && is_point_to_point(first, last)
            };
            let before =
                (0..first).filter(|&earlier| !splits(earlier)).filter_map(|earlier| best[first - 1][earlier].as_ref());
            Some(before.min_by_key(|tickets| tickets.rank())?.with(purchase))
        };
        let row = (0..=last).map(with_ticket_from).collect();
        best.push(row);
    }
    best.pop()?.into_iter().flatten().min_by_key(Tickets::rank)
}
