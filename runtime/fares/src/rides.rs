//! A journey's rides as fares see them, and the tickets that are bought for them.

use alloc::vec::Vec;
use wayword_engine::{
    Ride, Route, Stop,
    itinerary::{route_of, route_view, runs::stays_aboard, stop_ids},
};
use wayword_formats::{ArchivedFares, ArchivedFeedFares, FareProduct, Feeds};

/// Its agency, route and stops are numbered within its feed.
pub struct FareRide<'r> {
    pub fares: &'r ArchivedFeedFares,
    /// Its position among the route's legs.
    pub leg: usize,
    pub agency: u32,
    pub route: u32,
    pub stops: Vec<u32>,
    /// These two are for where it is boarded and where it is left.
    pub stations: [u32; 2],
    pub ends: [Stop<'r>; 2],
    /// Whether one stays in the vehicle of the ride before, which is no transfer.
    pub stays_aboard: bool,
}

impl<'r> FareRide<'r> {
    /// `None` if some ride's feed has no fares.
    pub fn all_of(route: &'r Route<'_>, section: &'r ArchivedFares) -> Option<Vec<Self>> {
        let feeds = route_view(route).section::<Feeds>(0).ok()??;
        let mut before: Option<Ride<'_>> = None;
        let mut rides = Vec::new();
        for (leg, ride) in route.legs().enumerate().filter_map(|(number, leg)| Some((number, leg.ride()?))) {
            let id = route_of(&ride)?;
            let fares = section.feeds.iter().find(|fares| fares.feed == feeds.agency_of(id).feed)?;
            let own = |stop: wayword_formats::StopId| stop.0.wrapping_sub(fares.first_stop.to_native());
            let stops = stop_ids(&ride);
            rides.push(Self {
                fares,
                leg,
                agency: feeds.routes.at(id).agency.wrapping_sub(fares.first_agency.to_native()),
                route: id.0.wrapping_sub(fares.first_route.to_native()),
                stations: [stops.clone().next()?, stops.clone().next_back()?].map(|stop| own(feeds.station_of(stop))),
                stops: stops.map(own).collect(),
                ends: [ride.stops().next()?, ride.stops().next_back()?],
                stays_aboard: before.replace(ride).is_some_and(|before| stays_aboard(&before, &ride)),
            });
        }
        Some(rides)
    }

    pub fn first_stop(&self) -> u32 {
        self.stops[0]
    }

    pub fn last_stop(&self) -> u32 {
        self.stops[self.stops.len() - 1]
    }

    /// When it is boarded and left, in Unix seconds.
    pub fn times(&self) -> [i64; 2] {
        [self.ends[0].depart, self.ends[1].arrive].map(|time| time.unix_millis() / 1000)
    }
}

#[derive(Clone, Copy)]
pub struct Purchase {
    pub product: FareProduct,
    /// The legs of its first and its last ride.
    pub legs: [usize; 2],
}

#[derive(Clone, Default)]
pub struct Tickets {
    pub amount: i64,
    pub purchases: Vec<Purchase>,
}

impl Tickets {
    #[must_use]
    pub fn with(&self, purchase: Purchase) -> Self {
        let purchases = self.purchases.iter().copied().chain([purchase]).collect();
        Self { amount: self.amount.saturating_add(purchase.product.amount), purchases }
    }

    /// The cheapest are the best, and among those the fewest.
    pub fn rank(&self) -> (i64, usize) {
        (self.amount, self.purchases.len())
    }
}
