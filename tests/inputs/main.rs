//! What the builder makes of maps, feeds and tables, judged by the routes that come out.

#[path = "../support/mod.rs"]
mod support;

mod built;
mod feed;
mod map;

mod access;
mod answers;
mod blank_files;
mod directions;
mod expiry;
mod fares;
mod features;
mod feed_faults;
mod feeds;
mod guidance;
mod heights;
mod islands;
mod live;
mod live_corners;
mod live_trips;
mod manoeuvres;
mod map_files;
mod matching;
mod names;
mod names_seeded;
mod passengers;
mod pathways;
mod pbf;
mod places;
mod regions;
mod restrictions;
mod rides;
mod service;
mod snapping;
mod speeds;
mod squares;
mod stations;
mod tables;
mod timetables;
mod transfers;
mod vehicles;
mod wheelchairs;
