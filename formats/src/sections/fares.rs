//! The fare tables of GTFS, versions 1 and 2.
//!
//! A zone, a network, an area or any other id of these tables is its text. A blank is `NONE`, or `u32::MAX` for a number.

use crate::{Column, Ragged, ServiceId, TextId, Texts};
use alloc::vec::Vec;
use rkyv::{Archive, Deserialize, Serialize};

/// The feeds that have fares.
#[derive(Archive, Serialize, Default)]
pub struct Fares {
    pub feeds: Vec<FeedFares>,
}

/// One feed's tables, of one version. Its stops, routes and agencies count from its own first.
#[derive(Archive, Serialize, Clone, Default)]
pub struct FeedFares {
    pub feed: u32,
    pub first_stop: u32,
    pub first_route: u32,
    pub first_agency: u32,
    pub texts: Texts<TextId>,
    /// In version 1 there is one for each of the `attributes`. In version 2 they are sorted by id.
    pub products: Column<usize, FareProduct>,

    /// The `zone_id` of each stop.
    pub zones: Column<usize, TextId>,
    pub attributes: Column<usize, FareAttributes>,
    /// Sorted.
    pub rules: Column<usize, FareRule>,
    /// The sorted `contains_id` of each rule.
    pub contained: Ragged<usize, TextId>,

    /// The network of each route.
    pub networks: Column<usize, TextId>,
    /// The areas of each stop.
    pub areas: Ragged<usize, TextId>,
    pub timeframes: Column<usize, Timeframe>,
    /// Sorted. Version 1 has none.
    pub leg_rules: Column<usize, LegRule>,
    /// 1 if the leg rules have the column `rule_priority`, which makes a blank match anything.
    pub has_priorities: u32,
    pub join_rules: Column<usize, JoinRule>,
    pub transfer_rules: Column<usize, TransferRule>,
    /// The sorted ids of each [`FareColumn`].
    pub listed: Ragged<usize, TextId>,
}

/// The columns whose ids are listed apart.
#[derive(Clone, Copy)]
pub enum FareColumn {
    Network,
    FromArea,
    ToArea,
    FromGroup,
    ToGroup,
    Rider,
    DefaultRider,
    Media,
}

impl FareColumn {
    pub const COUNT: usize = 8;
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct FareProduct {
    /// In millionths of the currency's unit. A discount is negative.
    pub amount: i64,
    pub id: TextId,
    pub name: TextId,
    pub currency: TextId,
    pub rider: TextId,
    pub media: TextId,
}

impl FareProduct {
    /// The decimal places of an amount.
    pub const PLACES: u32 = 6;
    /// The largest amount. No sum of a journey's tickets overflows.
    pub const MAX_AMOUNT: i64 = 1 << 50;
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct FareAttributes {
    pub agency: u32,
    pub transfers: u32,
    /// In seconds.
    pub transfer_duration: u32,
}

/// The rows of `fare_rules.txt` that differ only in `contains_id`.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FareRule {
    /// The origin and the destination.
    pub zones: [TextId; 2],
    pub fare: u32,
    pub route: u32,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Timeframe {
    pub group: TextId,
    /// Seconds since midnight. The end is excluded.
    pub start: u32,
    pub end: u32,
    pub days: ServiceId,
}

/// Each pair is for where a leg begins and where it ends.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LegRule {
    pub areas: [TextId; 2],
    pub network: TextId,
    pub timeframes: [TextId; 2],
    pub priority: u32,
    pub group: TextId,
    pub product: TextId,
}

/// Each pair is for the leg before a change and the leg after it.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct JoinRule {
    pub networks: [TextId; 2],
    pub stops: [u32; 2],
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct TransferRule {
    pub groups: [TextId; 2],
    pub transfer_count: u32,
    /// In seconds.
    pub duration_limit: u32,
    pub duration_limit_type: u32,
    pub fare_transfer_type: u32,
    pub product: TextId,
}

impl ArchivedFeedFares {
    pub fn ids_in(&self, column: FareColumn) -> impl Iterator<Item = TextId> + Clone {
        self.listed.of(column as usize).iter()
    }

    pub fn lists(&self, column: FareColumn, id: TextId) -> bool {
        let ids = self.listed.of(column as usize);
        let position = ids.partition_point(|other| other < id);
        position < ids.len() && ids.at(position) == id
    }
}
