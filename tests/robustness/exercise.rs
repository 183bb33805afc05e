//! Asks a blob everything that the public API can, at places of the village and of the small table.
//!
//! The fuzz targets share this file.

use std::hint::black_box;
use wayword_runtime::{
    Atlas, Engine, Error, Query, Route,
    answer::{Request, directions},
};

pub const EDGES: &str = "from,to,cost,tags\n1,2,3,a\n2,3,1.5,b\n3,4,2,a b\n4,1,7,b\n2,5,4,a\n5,4,0,\n3,2,1,c\n";
pub const NODES: &str = "id,lat,lon\n1,47,8\n2,47,8.01\n3,47,8.02\n4,47.005,8.02\n5,47.005,8.01\n";
pub const DELAYS: &str = "from,to,time,cost\n3,2,07:00,1\n3,2,08:00,60\n3,2,09:00,2\n";
/// The first meets the delays, and the second does not.
pub const TABLE_PATTERNS: [&str; 2] = [".*", "a+ b [!c]*"];

const TRIPS: [(&str, &str); 4] =
    [("47.0001,8.002", "47.0049,8.018"), ("node:1", "node:4"), ("stop:A", "stop:C"), ("node:5", "47.0001,8.012")];

/// These read the sections of the golden maps of format 3 that no plain route does.
const REQUESTS: [&str; 10] = [
    "/v1/route?from=47,8&to=47.005,8.01&pattern=car; height=3.6, top_speed=40&depart=21:59",
    "/v1/route?from=47,8&to=47.005,8.01&pattern=bike; bike_speed=24",
    "/v1/route?from=47,8&to=47.005,8.02&pattern=walk @pharmacy walk; open=yes&depart=08:00",
    "/v1/route?from=stop:P&to=stop:I&pattern=transit&depart=08:00",
    "/v1/plan?from=stop:A&to=stop:C&pattern=transit&count=2",
    "/v1/departures?stop=stop:A",
    "/v1/trip?id=tram",
    "/v1/reach?from=47,8&within=5m&pattern=car",
    "/v1/find?text=high st and mill lane",
    "/route/v1/driving/8.001,47;8.01,47.004?steps=true&voice_instructions=true&annotations=maxspeed,nodes",
];

fn read(route: &Route<'_>) {
    black_box((route.cost(), route.meters(), route.arrive().map(|time| time.to_string()), route.shape()));
    black_box((directions(route), route.ascent(), route.weight()));
    for leg in route.legs() {
        black_box((leg.cost(), leg.wait(), leg.meters(), leg.depart(), leg.arrive()));
        if let Some(ride) = leg.ride() {
            black_box((ride.vehicle(), ride.line(), ride.headsign(), ride.stops().collect::<Vec<_>>()));
            black_box((ride.trip_id(), ride.agency(), ride.color(), ride.stays_seated()));
        }
        for step in leg.steps() {
            black_box((step.cost(), step.is_letter(), step.tags().count(), step.name(), step.from(), step.to()));
        }
    }
}

/// The number of routes found. Only an error that blames the blob is passed on.
pub fn exercise(atlas: &Atlas) -> Result<usize, Error> {
    fn excuse<T>(outcome: Result<T, Error>) -> Result<Option<T>, Error> {
        match outcome {
            Err(error @ Error::Blob { .. }) => Err(error),
            outcome => Ok(outcome.ok()),
        }
    }
    let declared = atlas.summary()?.patterns;
    let time = atlas.time("2026-06-02T08:00", atlas.time_at(0))?;
    let later = atlas.time("08:30", time)?;
    for text in ["pharmacy", "hihg st 1", "s", "47.0001,8.002"] {
        black_box(excuse(atlas.find(text, None, 5))?);
    }
    let mut router = atlas.router();
    let is_golden = declared.iter().any(|pattern| pattern.name == "lorry");
    for (path, query) in REQUESTS.iter().filter(|_| is_golden).filter_map(|request| request.split_once('?')) {
        let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
        black_box(Request::new(path).parameters(pairs).answer(atlas, &mut router, time));
    }
    let mut found = 0;
    for text in declared.iter().map(|pattern| &pattern.name[..]).chain([". . .+"]) {
        let Some(pattern) = excuse(atlas.pattern(text))? else { continue };
        for ((from, to), engine) in TRIPS.iter().flat_map(|trip| Engine::all().map(move |engine| (trip, engine))) {
            let query = Query::new(from.parse()?, to.parse()?, &pattern).engine(engine);
            let backwards = (engine == Engine::Auto).then(|| query.clone().arrive_by(later));
            if engine == Engine::Auto {
                excuse(router.choices(&query.clone().depart(time), None))?.iter().flatten().for_each(read);
            }
            for query in backwards.into_iter().chain([query.depart(time)]) {
                if let Some(route) = excuse(router.route(&query))?.flatten() {
                    read(&route);
                    found += 1;
                }
            }
        }
    }
    Ok(found)
}
