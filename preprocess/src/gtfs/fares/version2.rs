//! The tables of Fares v2: products, riders, media, networks, areas, timeframes, and the rules for legs, joins and transfers.

use super::{Header, Ids, Schedule, Tables, reference};
use crate::{
    Error,
    gtfs::{flag, time},
    tables::{Field, Row},
};
use std::collections::BTreeSet;
use wayword_formats::{
    FareColumn, FareProduct, FeedFares, JoinRule, LegRule, ServiceId, TextId, Timeframe, TransferRule,
};

pub const LEG_RULES: Header = Header::with(&[&["fare_product_id"]]);
const DAY_SECONDS: u32 = 86_400;

/// What an id stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Rider,
    Media,
    Product,
    Network,
    Area,
    Timeframe,
    LegGroup,
}

#[derive(Default)]
struct Draft {
    fares: FeedFares,
    ids: Ids,
    defined: BTreeSet<(Kind, TextId)>,
    listed: [BTreeSet<TextId>; FareColumn::COUNT],
}

impl Draft {
    fn define(&mut self, kind: Kind, text: &str) -> TextId {
        let id = self.ids.of(text);
        self.defined.insert((kind, id));
        id
    }

    /// The id in a field, which must be blank or defined.
    fn follow(&mut self, kind: Kind, row: &Row<'_>, field: Field) -> Result<TextId, Error> {
        let id = self.ids.of(row.text(field));
        if id != TextId::NONE && !self.defined.contains(&(kind, id)) {
            return Err(row.invalid(field, "defined in the feed; check its spelling"));
        }
        Ok(id)
    }

    fn follow_both(&mut self, kind: Kind, row: &Row<'_>, [from, to]: [Field; 2]) -> Result<[TextId; 2], Error> {
        Ok([self.follow(kind, row, from)?, self.follow(kind, row, to)?])
    }

    /// Even a faulty row lists its ids, so that a rule with a blank does not take its place.
    fn list(&mut self, column: FareColumn, row: &Row<'_>, field: Field) {
        self.listed[column as usize].extend(self.ids.of(row.text(field)).some());
    }

    fn read_payers(&mut self, tables: &mut Tables<'_>) -> Result<(), Error> {
        let header = Header::with(&[&["rider_category_id"]]);
        let columns = ["rider_category_id", "is_default_fare_category"];
        tables.each_row("rider_categories.txt", header, columns, |row, [id, is_default]| {
            if flag(row, is_default)? {
                self.list(FareColumn::DefaultRider, row, id);
            }
            self.define(Kind::Rider, row.required(id)?);
            self.list(FareColumn::Rider, row, id);
            Ok(())
        })?;
        // GTFS asks for a default only among several categories.
        let riders = self.listed[FareColumn::Rider as usize].clone();
        if riders.len() == 1 {
            self.listed[FareColumn::DefaultRider as usize] = riders;
        }
        tables.each_row("fare_media.txt", Header::with(&[&["fare_media_id"]]), ["fare_media_id"], |row, [id]| {
            self.define(Kind::Media, row.required(id)?);
            self.list(FareColumn::Media, row, id);
            Ok(())
        })
    }

    fn read_products(&mut self, tables: &mut Tables<'_>) -> Result<(), Error> {
        let header = Header::with(&[&["fare_product_id", "amount", "currency"]]);
        let columns =
            ["fare_product_id", "fare_product_name", "amount", "currency", "rider_category_id", "fare_media_id"];
        tables.each_row("fare_products.txt", header, columns, |row, [id, name, amount, currency, rider, media]| {
            let product = FareProduct {
                amount: row.money(amount)?,
                currency: self.ids.currency(row, currency)?,
                rider: self.follow(Kind::Rider, row, rider)?,
                media: self.follow(Kind::Media, row, media)?,
                name: self.ids.of(row.text(name)),
                id: self.define(Kind::Product, row.required(id)?),
            };
            self.fares.products.push(product);
            Ok(())
        })?;
        self.fares.products.as_mut_slice().sort_by_key(|product| product.id);
        Ok(())
    }

    fn read_networks(&mut self, tables: &mut Tables<'_>, schedule: Schedule<'_>) -> Result<(), Error> {
        self.fares.networks =
            schedule.routes.rows.iter().map(|route| self.define(Kind::Network, &route.network)).collect();
        tables.each_row("networks.txt", Header::with(&[&["network_id"]]), ["network_id"], |row, [id]| {
            self.define(Kind::Network, row.required(id)?);
            Ok(())
        })?;
        const COLUMNS: [&str; 2] = ["network_id", "route_id"];
        tables.each_row("route_networks.txt", Header::with(&[&COLUMNS]), COLUMNS, |row, [network, route]| {
            row.required(route)?;
            let route = reference(schedule.routes, row, route)?;
            self.fares.networks[route as usize] = self.follow(Kind::Network, row, network)?;
            Ok(())
        })
    }

    /// A platform without areas of its own has those of its station.
    fn read_areas(&mut self, tables: &mut Tables<'_>, schedule: Schedule<'_>) -> Result<(), Error> {
        tables.each_row("areas.txt", Header::with(&[&["area_id"]]), ["area_id"], |row, [id]| {
            self.define(Kind::Area, row.required(id)?);
            Ok(())
        })?;
        const COLUMNS: [&str; 2] = ["area_id", "stop_id"];
        let mut own = vec![BTreeSet::new(); schedule.stops.rows.len()];
        tables.each_row("stop_areas.txt", Header::with(&[&COLUMNS]), COLUMNS, |row, [area, stop]| {
            row.required(area).and(row.required(stop))?;
            own[reference(schedule.stops, row, stop)? as usize].insert(self.follow(Kind::Area, row, area)?);
            Ok(())
        })?;
        for (stop, areas) in schedule.stops.rows.iter().zip(&own) {
            let station = stop.parent.filter(|_| areas.is_empty());
            self.fares.areas.push(station.map_or(areas, |station| &own[station]).iter().copied());
        }
        Ok(())
    }

    fn read_timeframes(&mut self, tables: &mut Tables<'_>, schedule: Schedule<'_>) -> Result<(), Error> {
        let header = Header::with(&[&["timeframe_group_id", "service_id"]]);
        let columns = ["timeframe_group_id", "start_time", "end_time", "service_id"];
        tables.each_row("timeframes.txt", header, columns, |row, [group, start_time, end_time, service]| {
            let start = time(row, start_time)?.unwrap_or(0);
            let end = time(row, end_time)?.unwrap_or(DAY_SECONDS);
            if !(start..=DAY_SECONDS).contains(&end) {
                return Err(row.invalid(end_time, "between start_time and 24:00:00; split the row at midnight"));
            }
            row.required(service)?;
            let days = ServiceId(reference(schedule.services, row, service)?);
            let group = self.define(Kind::Timeframe, row.required(group)?);
            self.fares.timeframes.push(Timeframe { group, start, end, days });
            Ok(())
        })
    }

    fn read_leg_rules(&mut self, tables: &mut Tables<'_>) -> Result<(), Error> {
        #[rustfmt::skip]
        let columns = [
            "leg_group_id", "network_id", "from_area_id", "to_area_id", "from_timeframe_group_id",
            "to_timeframe_group_id", "fare_product_id", "rule_priority",
        ];
        // The rules below a lost priority would take its place.
        let mut lost_priority = None;
        tables.each_row("fare_leg_rules.txt", LEG_RULES, columns, |row, fields| {
            let [.., priority] = fields;
            let outcome = self.read_leg_rule(row, fields);
            if let (Err(fault), false) = (&outcome, matches!(row.text(priority), "" | "0")) {
                lost_priority.get_or_insert(Error::config(fault.to_string()));
            }
            outcome
        })?;
        self.fares.leg_rules.as_mut_slice().sort_unstable();
        lost_priority.map_or(Ok(()), Err)
    }

    fn read_leg_rule(&mut self, row: &Row<'_>, fields: [Field; 8]) -> Result<(), Error> {
        let [group, network, from_area, to_area, from_timeframe, to_timeframe, product, priority] = fields;
        self.fares.has_priorities = priority.is_present().into();
        self.list(FareColumn::Network, row, network);
        self.list(FareColumn::FromArea, row, from_area);
        self.list(FareColumn::ToArea, row, to_area);
        row.required(product)?;
        let rule = LegRule {
            areas: self.follow_both(Kind::Area, row, [from_area, to_area])?,
            network: self.follow(Kind::Network, row, network)?,
            timeframes: self.follow_both(Kind::Timeframe, row, [from_timeframe, to_timeframe])?,
            priority: row.whole(priority)?.unwrap_or(0),
            product: self.follow(Kind::Product, row, product)?,
            group: self.define(Kind::LegGroup, row.text(group)),
        };
        self.fares.leg_rules.push(rule);
        Ok(())
    }

    fn read_join_rules(&mut self, tables: &mut Tables<'_>, schedule: Schedule<'_>) -> Result<(), Error> {
        let header = Header::with(&[&["from_network_id", "to_network_id"]]);
        let columns = ["from_network_id", "to_network_id", "from_stop_id", "to_stop_id"];
        tables.each_row("fare_leg_join_rules.txt", header, columns, |row, [from, to, from_stop, to_stop]| {
            row.required(from).and(row.required(to))?;
            let networks = self.follow_both(Kind::Network, row, [from, to])?;
            let stops = [reference(schedule.stops, row, from_stop)?, reference(schedule.stops, row, to_stop)?];
            self.fares.join_rules.push(JoinRule { networks, stops });
            Ok(())
        })
    }

    fn read_transfer_rules(&mut self, tables: &mut Tables<'_>) -> Result<(), Error> {
        #[rustfmt::skip]
        let columns = [
            "from_leg_group_id", "to_leg_group_id", "transfer_count", "duration_limit", "duration_limit_type",
            "fare_transfer_type", "fare_product_id",
        ];
        tables.each_row("fare_transfer_rules.txt", Header::with(&[&["fare_transfer_type"]]), columns, |row, fields| {
            let [from, to, count, limit, limit_type, transfer_type, product] = fields;
            self.list(FareColumn::FromGroup, row, from);
            self.list(FareColumn::ToGroup, row, to);
            let code = |field, last: u32| {
                let code = row.whole(field)?.filter(|&code| code <= last);
                code.ok_or_else(|| row.invalid(field, &format!("a code; write 0 to {last}")))
            };
            let duration_limit = row.whole(limit)?;
            let count = if row.number(count)? == Some(-1.0) { None } else { row.whole(count)? };
            let rule = TransferRule {
                groups: self.follow_both(Kind::LegGroup, row, [from, to])?,
                transfer_count: count.unwrap_or(u32::MAX),
                duration_limit: duration_limit.unwrap_or(u32::MAX),
                duration_limit_type: if duration_limit.is_some() { code(limit_type, 3)? } else { 0 },
                fare_transfer_type: code(transfer_type, 2)?,
                product: self.follow(Kind::Product, row, product)?,
            };
            self.fares.transfer_rules.push(rule);
            Ok(())
        })
    }
}

/// The tables are read in the order in which they refer to each other.
pub fn read(tables: &mut Tables<'_>, schedule: Schedule<'_>) -> Result<FeedFares, Error> {
    let mut draft = Draft::default();
    draft.read_payers(tables)?;
    draft.read_products(tables)?;
    draft.read_networks(tables, schedule)?;
    draft.read_areas(tables, schedule)?;
    draft.read_timeframes(tables, schedule)?;
    draft.read_leg_rules(tables)?;
    draft.read_join_rules(tables, schedule)?;
    draft.read_transfer_rules(tables)?;
    Ok(FeedFares { texts: draft.ids.0.texts, listed: draft.listed.into_iter().collect(), ..draft.fares })
}
