//! What the feeds say beyond their times: what a traveller is told, and what live data refers to. Format 1 has none of it.
//!
//! Its texts are among those of the timetable.

use crate::{
    ClassId, Column, Framed, Names, Narrow, Offset, PlaceId, Plain, Point, Ragged, RouteId, RunId, ServiceId,
    SortedTexts, StopId, TextId, Texts, VertexId, packed::fields,
};
use rkyv::{Archive, Deserialize, Serialize};

#[derive(Archive, Serialize, Default)]
pub struct Feeds {
    pub labels: Texts<usize>,
    pub agencies: Column<usize, Agency>,
    pub route_ids: Names<RouteId>,
    pub routes: Column<RouteId, FeedRoute>,
    pub stops: Column<StopId, FeedStop>,
    /// Where each stop is boarded and left by the trips that no rule for changes names.
    #[rkyv(with = Framed)]
    pub doors: Ragged<StopId, Door>,
    /// The time zone of each row of `Calendar::day_starts`.
    pub zone_names: Texts<usize>,
    pub zone_offsets: Ragged<usize, Offset>,
    /// The trip id of each run. The runs of one trip follow each other, in order of time.
    pub trip_ids: SortedTexts,
    #[rkyv(with = Framed)]
    pub kind_of_run: Column<RunId, u32>,
    pub kinds: Column<usize, TripKind>,
    /// The `stop_sequence` of each call.
    #[rkyv(with = Narrow)]
    pub sequences: Ragged<usize, u32>,
    /// The `stop_headsign` of each call, or `NONE`. A list is empty if no call has one.
    pub headsigns: Ragged<usize, TextId>,
    /// A run stands in several lines if it has a seat, or calls at a stop that bars wheelchairs. These are the runs of the
    /// timetable's trips, and the positions of each run's copies there.
    #[rkyv(with = Narrow)]
    pub run_of_trip: Column<usize, RunId>,
    #[rkyv(with = Framed)]
    pub copies: Ragged<RunId, u32>,
    /// For each run, the runs that its vehicle continues as. `continued` has the reverse.
    #[rkyv(with = Framed)]
    pub continuations: Ragged<RunId, Continuation>,
    #[rkyv(with = Framed)]
    pub continued: Ragged<RunId, RunId>,
    pub layovers: Column<usize, Layover>,
    /// The seats' exits and platforms come after the stops' own.
    pub first_seat: Seat,
    /// Seats at which no line calls. They serve runs that live data has brought too close for an ordinary change.
    pub spare_seats: Column<usize, Seat>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct Agency {
    pub id: TextId,
    pub name: TextId,
    pub feed: u32,
    pub zone: u32,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct FeedRoute {
    pub name: TextId,
    pub agency: u32,
    /// Its `route_type`.
    pub kind: u32,
    /// The class of a trip that takes neither wheelchairs nor bicycles.
    pub class: ClassId,
    /// The colours of the line and of text on it, each `0xRRGGBB` or `u32::MAX`.
    pub colors: [u32; 2],
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct FeedStop {
    /// Its `platform_code`.
    pub platform: TextId,
    /// May be `NONE`.
    pub station: StopId,
    /// `u32::MAX` if the stop is in the time zone of the agency that calls.
    pub zone: u32,
    /// 1 or 0.
    pub bars_wheelchairs: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Door {
    /// `NONE` for all routes that have no door of their own.
    pub route: RouteId,
    pub exit: VertexId,
    /// Its position among the platforms.
    pub platform: u32,
}

// Adding one wraps `NONE` to zero, which keeps the field narrow.
fields!(Door: |door| [door.route.0.wrapping_add(1), door.exit.0, door.platform],
    |[route, exit, platform]| Self { route: RouteId(route.wrapping_sub(1)), exit: VertexId(exit), platform }
);

/// What many trips have in common.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TripKind {
    pub route: RouteId,
    pub class: ClassId,
    /// `class` without the tag `wheelchair`, or `NONE` if it has no such tag.
    pub class_if_barred: ClassId,
    pub sequences: u32,
    pub headsigns: u32,
    /// Its `direction_id`, or `u8::MAX`.
    pub direction: u8,
    /// 1 or 0.
    pub runs_by_frequency: u8,
}

/// A run's vehicle goes on as another run, and its riders may stay seated.
#[derive(Clone, Copy, Debug)]
pub struct Continuation {
    pub next: RunId,
    /// The service days of the first run.
    pub days: ServiceId,
    pub layover: u32,
}

fields!(Continuation: |on| [on.next.0, on.days.0, on.layover],
    |[next, days, layover]| Self { next: RunId(next), days: ServiceId(days), layover }
);

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layover {
    /// 1 if the second run is on the next service day, and otherwise 0.
    pub days_later: u32,
    /// The seconds of an ordinary change that would serve as well as a seat, or `u32::MAX`.
    pub change: u32,
    /// The seat's exit is `NONE` if the timetable leaves time for an ordinary change.
    pub seat: Seat,
}

/// An exit that leads only to a platform, at no cost.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Seat {
    pub exit: VertexId,
    /// Its position among the platforms.
    pub platform: u32,
}

impl ArchivedFeeds {
    pub fn kind_of(&self, run: RunId) -> TripKind {
        self.kinds.at(self.kind_of_run.at(run) as usize)
    }

    pub fn first_seat(&self) -> Seat {
        Seat::load(&self.first_seat)
    }

    pub fn agency_of(&self, route: RouteId) -> Agency {
        self.agencies.at(self.routes.at(route).agency as usize)
    }

    /// A platform's station, or else the stop itself.
    pub fn station_of(&self, stop: StopId) -> StopId {
        self.stops.at(stop).station.some().unwrap_or(stop)
    }
}

/// What else a passenger is told of the feeds. Format 2 has none of it.
#[derive(Archive, Serialize, Default)]
pub struct FeedDetails {
    pub agency_urls: Texts<usize>,
    pub agency_phones: Texts<usize>,
    pub short_names: Texts<RouteId>,
    pub long_names: Texts<RouteId>,
    /// For each [`TripKind`], what each call needs. A list is empty if no call needs anything.
    pub arrangements: Ragged<usize, Arrangements>,
}

/// What a rider must do to be picked up at a call, and to be set down there.
#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arrangements(u8);

impl Arrangements {
    /// From a `pickup_type` and a `drop_off_type`.
    pub fn of(codes: [u32; 2]) -> Self {
        let [pickup, drop_off] = codes.map(|code| if matches!(code, 2 | 3) { code as u8 } else { 0 });
        Self(pickup | drop_off << 2)
    }

    /// Each is `phone` for a booking with the agency, or `driver` for a request to the driver.
    pub fn names(self) -> [Option<&'static str>; 2] {
        [self.0, self.0 >> 2].map(|code| [None, None, Some("phone"), Some("driver")][usize::from(code & 3)])
    }
}

/// The ways that vehicles take between their stops.
#[derive(Archive, Serialize, Default)]
pub struct RideShapes {
    /// For each of the timetable's calls, the hop that leads to it.
    #[rkyv(with = Framed)]
    pub hop_of_call: Column<usize, u32>,
    /// The points between the two stops.
    #[rkyv(with = Framed)]
    pub hops: Ragged<usize, Point>,
}

/// The rental stations that came from GBFS.
#[derive(Archive, Serialize, Default)]
pub struct RentalStations {
    /// One label for each GBFS file.
    pub labels: Texts<usize>,
    pub ids: Names<usize>,
    pub stations: Column<usize, RentalStation>,
}

#[derive(Archive, Serialize, Deserialize, Clone, Copy, Debug)]
pub struct RentalStation {
    pub place: PlaceId,
    pub system: u32,
}

/// The vehicle types of GBFS that are no bikes, such as scooters and cars.
#[derive(Archive, Serialize, Default)]
pub struct OtherVehicles {
    pub ids: Names<usize>,
    pub systems: Column<usize, u32>,
}
