//! Fares v2: the cheapest products for a sequence of fare legs, under the rules for transfers.
//!
//! This is dynamic programming over the legs. A state holds all that the price of the next leg depends on.

use crate::{
    Payer,
    leg_rules::{FareLeg, fare_legs},
    rides::{FareRide, Purchase, Tickets},
};
use alloc::{collections::BTreeMap, vec, vec::Vec};
use wayword_engine::View;
use wayword_formats::{ArchivedFeedFares, FareColumn, FareProduct, TextId, TransferRule, partition_point};

/// The values of `fare_transfer_type` but the first, which is A + AB.
const A_AB_B: u32 = 1;
const AB: u32 = 2;

/// The products that one rider can buy on one fare media.
struct Shop<'s> {
    fares: &'s ArchivedFeedFares,
    /// `None` stands for the default categories.
    rider: Option<TextId>,
    /// `None` stands for any.
    media: Option<TextId>,
    currency: &'s str,
}

impl Shop<'_> {
    fn buy(&self, id: TextId, legs: [usize; 2]) -> Option<Purchase> {
        let Self { fares, rider, media, currency } = *self;
        let first = partition_point(0..fares.products.len(), |position| fares.products.at(position).id < id);
        let is_for_rider =
            |own: TextId| rider.map_or_else(|| fares.lists(FareColumn::DefaultRider, own), |rider| rider == own);
        let is_sold = |product: &FareProduct| {
            product.rider.some().is_none_or(is_for_rider)
                && product.media.some().zip(media).is_none_or(|(own, asked)| own == asked)
                && fares.texts.at(product.currency) == currency
        };
        let variants = fares.products.range(first..fares.products.len()).iter().take_while(|product| product.id == id);
        variants.filter(is_sold).min_by_key(|product| product.amount).map(|product| Purchase { product, legs })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    /// The leg group of the last leg.
    group: TextId,
    /// The product of the last leg, unless a transfer has led to that leg. A transfer of the type AB replaces it.
    replaceable: Option<TextId>,
    /// The transfers within `group` that have followed each other up to here.
    transfers: usize,
}

/// The rules for a transfer from the last of `legs` but one to the last.
fn transfer_rules(fares: &ArchivedFeedFares, state: State, group: TextId, legs: &[FareLeg]) -> Vec<TransferRule> {
    let as_listed = |column, id: TextId| if fares.lists(column, id) { id } else { TextId::NONE };
    let groups = [as_listed(FareColumn::FromGroup, state.group), as_listed(FareColumn::ToGroup, group)];
    let before = if group == state.group { state.transfers } else { 0 };
    // The limit of a rule that holds several times in a row runs from the first of those legs.
    let [first, next] = [&legs[legs.len() - 2 - before], &legs[legs.len() - 1]].map(|leg| leg.times);
    let durations = [next[1] - first[0], next[0] - first[0], next[0] - first[1], next[1] - first[1]];
    let holds = |rule: &TransferRule| {
        rule.groups == groups
            && before < rule.transfer_count as usize
            && durations[rule.duration_limit_type as usize % durations.len()] <= rule.duration_limit.into()
    };
    let has_groups = state.group != TextId::NONE && group != TextId::NONE;
    let mut rules = Vec::from_iter(fares.transfer_rules.iter().filter(|rule| has_groups && holds(rule)));
    let least = rules.iter().map(|rule| rule.transfer_count).min();
    rules.retain(|rule| Some(rule.transfer_count) == least);
    rules
}

/// The tickets after a transfer to a leg, whose own product is `own`.
fn transfer(
    shop: &Shop<'_>,
    (state, before): (State, &Tickets),
    rule: TransferRule,
    own: Option<Purchase>,
    legs: [usize; 2],
) -> Option<Tickets> {
    let mut tickets = before.clone();
    let mut covered = legs;
    if rule.fare_transfer_type == AB && state.replaceable.is_some() {
        let replaced = tickets.purchases.pop()?;
        tickets.amount -= replaced.product.amount;
        covered[0] = replaced.legs[0];
    }
    match (rule.product.some(), tickets.purchases.last_mut()) {
        (Some(product), _) => tickets = tickets.with(shop.buy(product, covered)?),
        (None, Some(last)) if rule.fare_transfer_type != A_AB_B && covered == legs => last.legs[1] = legs[1],
        (None, _) => {}
    }
    if rule.fare_transfer_type == A_AB_B { Some(tickets.with(own?)) } else { Some(tickets) }
}

fn cheapest_in(shop: &Shop<'_>, legs: &[FareLeg]) -> Option<Tickets> {
    let start = State { group: TextId::NONE, replaceable: None, transfers: 0 };
    let mut states = vec![(start, Tickets::default())];
    for (number, leg) in legs.iter().enumerate() {
        let mut next = BTreeMap::<State, Tickets>::new();
        let mut keep = |state, tickets: Tickets| {
            if next.get(&state).is_none_or(|known| tickets.rank() < known.rank()) {
                next.insert(state, tickets);
            }
        };
        for rule in &leg.rules {
            let group = rule.group;
            let own = shop.buy(rule.product, leg.legs);
            for &(state, ref before) in &states {
                // A rider can always buy a new ticket.
                if let Some(own) = own {
                    keep(State { group, replaceable: Some(rule.product), transfers: 0 }, before.with(own));
                }
                let rules =
                    if number == 0 { Vec::new() } else { transfer_rules(shop.fares, state, group, &legs[..=number]) };
                let transfers = if group == state.group { state.transfers + 1 } else { 0 };
                for tickets in rules.into_iter().filter_map(|rule| transfer(shop, (state, before), rule, own, leg.legs))
                {
                    keep(State { group, replaceable: None, transfers }, tickets);
                }
            }
        }
        states = next.into_iter().collect();
    }
    states.into_iter().map(|(_, tickets)| tickets).min_by_key(Tickets::rank)
}

/// Unless the payer names a media, this is the cheapest single one. Only if none covers the journey are they mixed.
pub fn cheapest(view: &View<'_>, rides: &[FareRide<'_>], payer: &Payer, currency: &str) -> Option<Tickets> {
    let fares = rides[0].fares;
    let find = |column, asked: Option<&str>| fares.ids_in(column).find(|&id| Some(fares.texts.at(id)) == asked);
    let rider = find(FareColumn::Rider, payer.rider.as_deref());
    let legs = fare_legs(view, rides);
    let on = |media| cheapest_in(&Shop { fares, rider, media, currency }, &legs);
    match find(FareColumn::Media, payer.media.as_deref()) {
        Some(media) => on(Some(media)),
        None => fares
            .ids_in(FareColumn::Media)
            .filter_map(|media| on(Some(media)))
            .min_by_key(Tickets::rank)
            .or_else(|| on(None)),
    }
}
