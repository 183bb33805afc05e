//! `fare_attributes.txt` and `fare_rules.txt`.

use super::{Header, Ids, Keyed, Schedule, Tables, reference};
use crate::Error;
use std::collections::{BTreeMap, BTreeSet};
use wayword_formats::{FareAttributes, FareProduct, FareRule, FeedFares, TextId};

type Fare = (FareProduct, FareAttributes);

fn fares(tables: &mut Tables<'_>, schedule: Schedule<'_>, ids: &mut Ids) -> Result<Keyed<Fare>, Error> {
    let header = Header::with(&[&["fare_id", "price", "currency_type"]]);
    let columns = ["fare_id", "price", "currency_type", "transfers", "transfer_duration", "agency_id"];
    let mut fares = Keyed::new();
    tables.each_row(
        "fare_attributes.txt",
        header,
        columns,
        |row, [id, price, currency, transfers, duration, agency]| {
            let id = row.required(id)?;
            if fares.find(id).is_some() {
                return Err(row.error(format!("fare_id {id:?} is already taken")));
            }
            let amount = row.money(price)?;
            if amount < 0 {
                return Err(row.invalid(price, "a price; write 0 or more"));
            }
            let agency = match schedule.agencies.iter().position(|known| known.id == row.text(agency)) {
                _ if row.text(agency).is_empty() || schedule.agencies.len() == 1 => u32::MAX,
                position => {
                    position.ok_or_else(|| row.invalid(agency, "an id in agency.txt; check its spelling"))? as u32
                }
            };
            let attributes = FareAttributes {
                agency,
                transfers: row.whole(transfers)?.unwrap_or(u32::MAX),
                transfer_duration: row.whole(duration)?.unwrap_or(u32::MAX),
            };
            let [name, rider, media] = [TextId::NONE; 3];
            let product =
                FareProduct { amount, id: ids.of(id), name, currency: ids.currency(row, currency)?, rider, media };
            fares.add(id, (product, attributes));
            Ok(())
        },
    )?;
    Ok(fares)
}

/// Each rule with the zones that it contains. A fare without rules gets one that is blank.
fn rules(
    tables: &mut Tables<'_>,
    schedule: Schedule<'_>,
    fares: &Keyed<Fare>,
    ids: &mut Ids,
) -> Result<BTreeMap<FareRule, BTreeSet<TextId>>, Error> {
    let columns = ["fare_id", "route_id", "origin_id", "destination_id", "contains_id"];
    let mut rules = BTreeMap::<_, BTreeSet<_>>::new();
    let mut without_rules = BTreeSet::from_iter(0..fares.rows.len() as u32);
    tables.each_row("fare_rules.txt", Header::with(&[&["fare_id"]]), columns, |row, fields| {
        let [fare, route, origin, destination, contains] = fields;
        row.required(fare)?;
        let fare = reference(fares, row, fare)?;
        // A fare whose only rule is faulty must not hold everywhere.
        without_rules.remove(&fare);
        let zones = [origin, destination].map(|field| ids.of(row.text(field)));
        let rule = FareRule { zones, fare, route: reference(schedule.routes, row, route)? };
        rules.entry(rule).or_default().extend(ids.of(row.text(contains)).some());
        Ok(())
    })?;
    let blank = |fare| (FareRule { zones: [TextId::NONE; 2], fare, route: u32::MAX }, BTreeSet::new());
    rules.extend(without_rules.into_iter().map(blank));
    Ok(rules)
}

pub fn read(tables: &mut Tables<'_>, schedule: Schedule<'_>) -> Result<FeedFares, Error> {
    let mut ids = Ids::default();
    let fares = fares(tables, schedule, &mut ids)?;
    let rules = rules(tables, schedule, &fares, &mut ids)?;
    let stops = &schedule.stops.rows;
    let zones = stops.iter().map(|stop| match stop.parent {
        Some(station) if stop.fare_zone.is_empty() => ids.of(&stops[station].fare_zone),
        _ => ids.of(&stop.fare_zone),
    });
    Ok(FeedFares {
        zones: zones.collect(),
        products: fares.rows.iter().map(|&(product, _)| product).collect(),
        attributes: fares.rows.iter().map(|&(_, attributes)| attributes).collect(),
        rules: rules.keys().copied().collect(),
        contained: rules.into_values().collect(),
        texts: ids.0.texts,
        ..FeedFares::default()
    })
}
